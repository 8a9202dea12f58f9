"""Looking after the database as a whole: the embedded server, migrations and backups.

Start with `migrate.py`, which opens a database and makes it ready, or with `embedded.py`.
"""
