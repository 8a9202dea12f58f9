"""Circuits whose two-qubit gates lie on a chip's couplers.

Start with `target.py`, which maps an answer to the caller's chip, and `search.py`, which combines
the methods. `relocation.py` and `rerouting.py` then lower the summed error.
"""
