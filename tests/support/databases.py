"""New databases on one server. Copying the schema takes far less time than migrating to it."""

import contextlib
import functools
import itertools

from psycopg.conninfo import make_conninfo

from catalogue import Catalogue


class Databases:
    def __init__(self, server):
        self._server, self._numbers = server, itertools.count()
        # Tests kill processes, but never the machine.
        self._administer("ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()")

    @contextlib.contextmanager
    def lending(self):
        """Yields a function that gives the URL of a new database, for the block's duration."""
        lent = []

        def lend(*, with_schema=False):
            lent.append(name := f"test_{next(self._numbers)}")
            template = self._with_schema if with_schema else "template0"
            self._administer(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY file_copy")
            return self._url(name)

        yield lend
        if lent:
            self._administer(*(f"DROP DATABASE IF EXISTS {name} (FORCE)" for name in lent))

    @functools.cached_property
    def _with_schema(self):
        self._administer("CREATE DATABASE with_schema")
        Catalogue(self._url("with_schema")).close()
        return "with_schema"

    def _url(self, name):
        host = str(self._server.folder / "data")
        return make_conninfo(host=host, port=5432, user="mer", dbname=name)

    def _administer(self, *statements):
        with self._server.connect() as connection:
            connection.autocommit = True
            for statement in statements:
                connection.execute(statement)
