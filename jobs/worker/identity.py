"""What has to be the same on a driver and its workers."""

import functools
import hashlib
from pathlib import Path

import catalogue
from catalogue.core.graphs.canonical import SCHEME, check_scheme


@functools.cache
def identity() -> dict[str, str]:
    """Raises if this build of nauty does not give the canonical forms of its scheme."""
    check_scheme()
    code = hashlib.sha256()
    for package in (Path(catalogue.__file__).parent, Path(__file__).parent):
        for path in sorted(package.rglob("*.py")):
            code.update(path.relative_to(package).as_posix().encode() + b"\0" + path.read_bytes())
    return {
        "version": catalogue.__version__,
        "code": code.hexdigest()[:16],
        "labelling scheme": SCHEME,
    }
