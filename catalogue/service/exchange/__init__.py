"""Results that leave a catalogue or enter it: snapshots, and listings of a search.

`storage/snapshot.py` defines the format. Start with `checking.py`, which checks one record.
`auditing.py` and `importing.py` use that on a whole snapshot or catalogue.
"""
