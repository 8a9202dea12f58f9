"""The public functions for MERs and vertex-minors that need no database, and their result types.

Start with `answer.py` for the fields of an answer, and `solving.py` for `solve`.
"""
