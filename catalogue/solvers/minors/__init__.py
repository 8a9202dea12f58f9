"""Whether a graph H is a vertex-minor of G: on given vertices in `placed.py`, or `anywhere.py`.

Start with `remnant.py`, which holds what is left of G and how it came about.
"""
