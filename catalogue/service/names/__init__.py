"""The citable names of an orbit: labels in `labels.py`, and orbit keys in `orbit_keys.py`."""
