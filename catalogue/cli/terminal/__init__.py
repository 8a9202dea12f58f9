"""Writes to the terminal: results in `output.py`, and progress and messages in `status.py`."""
