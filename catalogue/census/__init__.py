"""Counts all connected orbits of a size, and finds their minima. It needs no database.

Start with `counting.py`. `summary.py` adds up its results, and `published.py` has those that the
package carries. `storing.py` makes the rows of a stored census. `jobs/census/` spreads the work
over cores and nodes.
"""
