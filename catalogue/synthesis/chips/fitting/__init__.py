"""Seeks a member of the orbit that is a subgraph of the chip. Start with `fitting.py`."""
