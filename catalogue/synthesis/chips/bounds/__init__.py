"""Lower bounds on the gates on a chip. Start with `bounds.py`."""
