"""What each release stored. A folder is named after the release's commit, and never changes.

`write_files.py` has a release store some results, through the public interface alone. Run it
from an empty folder, on a checkout of the release:

    export PYTHONPATH=CHECKOUT
    MER_HOME=first python -P .../released/write_files.py .../released/COMMIT
    MER_HOME=second python -P .../released/write_files.py .../released/COMMIT --census
"""
