"""Queues a census size by size, and records each size that is proved complete."""

from itertools import islice

from sqlalchemy import Connection, func, select

from catalogue.census import published
from catalogue.census.summary import CensusSummary, Shard, finished
from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.storage.schema import job
from catalogue.storage.tables import bulk, census_table
from catalogue.storage.tables.campaign_table import Campaign
from jobs.queue.campaigns import update

_ADD = bulk.insert_given(job, "campaign_id", "position", "input")


def close_size(connection: Connection, stored: Campaign) -> None:
    """Level 0 is that of jobs which only solve orbits that were found earlier."""
    if not stored.level:
        return
    qubits, found = stored.level, stored.level_orbits
    try:
        finished(CensusSummary(qubits=qubits, orbits=found, mass=int(stored.level_mass)), Shard())
        _check_count(qubits, found)
        census_table.mark_complete(connection, qubits, stored.name, orbits=found)
    except InconsistencyError as error:
        raise InconsistencyError(
            f"{error}. Check the catalogue with `mer verify --catalogue`, then delete the campaign "
            f"{stored.name!r} and run it again"
        ) from None


def _check_count(qubits: int, found: int) -> None:
    """This also covers any jobs that were done by a release which checked no groups."""
    if qubits in published.sizes() and found != (
        known := published.published_census(qubits).orbits
    ):
        raise InconsistencyError(f"{found:,} orbits were found on {qubits} qubits, of {known:,}")


def queue_size(connection: Connection, stored: Campaign, qubits: int) -> None:
    """One job for each *root*: each state on two qubits fewer, whether connected or not."""
    from catalogue.orbits.augmentation.children import all_states  # Loads Numba.

    last = connection.scalar(select(func.max(job.c.position)).where(job.c.campaign_id == stored.id))
    roots, total = enumerate(all_states(qubits - 2), (last or 0) + 1), stored.total
    while rows := [
        {"campaign_id": stored.id, "position": position, "input": to_graph6(root.graph)}
        for position, root in islice(roots, 5000)
    ]:
        connection.execute(_ADD, bulk.parameters(rows))
        total += len(rows)
    update(connection, stored, level=qubits, level_orbits=0, level_mass=0, total=total)
