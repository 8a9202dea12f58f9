"""SQL statements, in one module for each table. Each function takes the caller's connection.

Start with `orbit_table.py`. `bulk.py` has what they share for sending many rows at once.
"""
