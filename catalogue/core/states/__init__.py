"""Stabilizer states: Pauli strings, local Cliffords, and the stabilizers of a graph state.

Start with `clifford.py`, which explains the roles that the solvers and the store speak in.
`names.py` reads the names of well-known states, which `families.py` lists.
"""
