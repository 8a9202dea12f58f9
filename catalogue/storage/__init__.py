"""The PostgreSQL database. All SQL is here, but for the campaigns' queue in `jobs/queue/`.

Start with `schema.py` for the tables and `records.py` for their rows in Python. `tables/` has the
statements on each table, and `server/` runs, migrates and backs up the database. Bounds enter only
through `recording.py`. `database.py` connects, with the help of `address.py` and `session.py`.
"""
