"""The pages, rendered here in full. They have no scripts.

Start with `routes.py`. `entry.py`, `brief.py`, `search.py` and `browse.py` each gather what a page
shows, and `rendering.py` fills its template.
"""
