"""The SQL of campaigns and their jobs.

Start with `job_table.py`, which leases and settles jobs. `planning.py` queues the jobs that come
from the catalogue itself, and `census_planning.py` those of a census.
"""
