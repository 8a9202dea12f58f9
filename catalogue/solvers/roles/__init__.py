"""The role search, which solves the many small orbits of a census. Start with `roles.py`."""
