"""Photonic states from the fewest emitters, with few gates between them.

Start with `search.py`.
"""
