"""How small the ranks of the cuts can be kept along an order of the vertices, or along a tree.

Start with `linear.py`.
"""
