"""Statements that read the history of bounds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC
from typing import Any

from sqlalchemy import Connection, select

from catalogue.storage.records import Result
from catalogue.storage.schema import orbit, result
from catalogue.storage.tables import batch_table, bulk

COLUMNS = [result.c[name] for name in Result._fields]
_IN_BULK = batch_table.RESULTS.where(orbit.c.id == bulk.ANY_ID)
_LATER = (
    select(result.c.orbit_id, *COLUMNS)
    .where(result.c.orbit_id == bulk.ANY_ID)
    .order_by(result.c.id)
)


def result_from(columns: Sequence[Any]) -> Result:
    return Result(*columns)._replace(created_at=columns[-1].astimezone(UTC).isoformat())


def of_orbits(connection: Connection, ids: Iterable[int]) -> dict[int, list[Result]]:
    """The results of each orbit, in the order in which they were stored."""
    found, wanted = defaultdict(list), {"ids": list(ids)}
    for query in (_IN_BULK, _LATER):
        for orbit_id, *columns in connection.execute(query, wanted):
            found[orbit_id].append(result_from(columns))
    return found
