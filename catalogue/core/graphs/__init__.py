"""Plain graphs: rows of bits, graph6, nauty's canonical forms, and random models.

Start with `graph.py`, which also has local complementation.
"""
