"""What every other package builds on: graphs, stabilizer states, kernel support and options.

Start with `graphs/graph.py`. `options.py` has the options of a search, and `budget.py` its limits.
"""
