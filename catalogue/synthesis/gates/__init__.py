"""Circuits with few two-qubit gates, or few layers of them.

Start with `search.py`. It takes small states from `table.py`, and those of rank-width 1 from
`spiders.py`. It hands the others to `restarts.py`, each of whose lanes runs the search of `beam.py`
again and again, and bounds them by `bound.py`.
"""
