"""Rebuilds the orbits' indexes after a bulk load, which leaves about a third of them empty."""

from contextlib import suppress

from catalogue.core.errors import UnavailableError
from catalogue.storage.database import Database

FEWEST_NEW_ORBITS = 100_000
# We look for a deadlock before any other client does, so none of them is the victim. That check is
# also what makes autovacuum give way.
_REBUILD = (
    "SET LOCAL deadlock_timeout = '50ms'; SET LOCAL lock_timeout = '800ms'; REINDEX TABLE orbit"
)


def pack_indexes(database: Database, new_orbits: int) -> None:
    """Other clients wait meanwhile, so a shared server is left to its administrator.

    While a long transaction uses the orbits, nothing is done.
    """
    if database.embedded is not None and new_orbits >= FEWEST_NEW_ORBITS:
        with suppress(UnavailableError):
            database.write(lambda connection: connection.exec_driver_sql(_REBUILD))
