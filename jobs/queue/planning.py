"""Statements that queue the jobs which come from the catalogue itself."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, exists, func, literal, select, true

from catalogue.solvers.search.branch import BRANCH_VERSION, SPLIT_QUBITS
from catalogue.storage.schema import branch, claim, job, orbit, solution
from catalogue.storage.tables import solution_table
from catalogue.storage.tables.campaign_table import Campaign
from catalogue.synthesis.objective import Key
from jobs.queue import job_table
from jobs.queue.campaigns import update

_IS_OPEN = ~orbit.c.certified, orbit.c.merged_into.is_(None)
# Fewest qubits first, since the cost of a proof is exponential in them; then smallest gap.
_PROMISE = orbit.c.qubits, orbit.c.mer_edges - orbit.c.lower_bound, orbit.c.effort, orbit.c.id
_KEY = func.jsonb_build_array(func.jsonb_build_array(orbit.c.key_version, orbit.c.anchor))


def queue_open(
    connection: Connection, stored: Campaign, sizes: tuple[int, int], *, repeat: bool = False
) -> int:
    """Queue the open orbits that have had no job of the campaign, and return how many.

    With `repeat`, those whose job is done are queued again.
    """
    orbits = select(orbit).where(*_IS_OPEN, orbit.c.qubits.between(*sizes))
    return _queue_orbits(connection, stored, orbits, _PROMISE, repeat=repeat)


def queue_unproved(
    connection: Connection,
    stored: Campaign,
    sizes: tuple[int, int],
    objective: Key,
    *,
    repeat: bool = False,
) -> int:
    """As `queue_open`, for the orbits whose solution is missing or not proved minimal.

    Orbits without a solution come first, and then those that have had the least time.
    """
    order = solution.c.effort.nulls_first(), orbit.c.qubits, orbit.c.id
    orbits = select(orbit).outerjoin(solution, solution_table.of_orbit(*objective))
    orbits = orbits.where(
        orbit.c.merged_into.is_(None),
        orbit.c.qubits.between(*sizes),
        solution_table.IS_PROVED.is_not(true()),
    )
    return _queue_orbits(connection, stored, orbits, order, repeat=repeat)


def _queue_orbits(
    connection: Connection,
    stored: Campaign,
    orbits: Select[Any],
    order: Sequence[ColumnElement[Any]],
    *,
    repeat: bool,
) -> int:
    """A job's input is its orbit's anchor, which never changes and so identifies the orbit."""
    has_job = exists().where(job.c.campaign_id == stored.id)
    if repeat:
        has_job = has_job.where(job.c.state != "done")
    position = func.row_number().over(order_by=order) + stored.total
    rows = orbits.with_only_columns(literal(stored.id), position, orbit.c.anchor, _KEY)
    if stored.total:
        # The statistics of the table `job` may be stale, and a nested loop would be quadratic.
        connection.exec_driver_sql("SET LOCAL enable_nestloop = off")
        # In a campaign that release 0.2.0 created, a job's input is the best graph.
        rows = rows.where(
            *(~has_job.where(job.c.input == each) for each in orbit.c["anchor", "mer"])
        )
    return job_table.queue(connection, rows, "orbits")


def queue_branches(connection: Connection, stored: Campaign, sizes: tuple[int, int] | None) -> None:
    """One job for each unfinished branch of the campaign's open orbits, an orbit at a time."""
    if sizes is not None:
        ours = orbit.c.qubits.between(*sizes)
    else:
        met = orbit.alias()
        claimed = met.c.digest == claim.c.digest, claim.c.campaign_id == stored.id
        ours = orbit.c.id.in_(select(func.coalesce(met.c.merged_into, met.c.id)).where(*claimed))
    numbers = func.generate_series(0, stored.branches - 1).table_valued("number").render_derived()
    number = numbers.c.number
    is_finished = (
        exists()
        .correlate(orbit, numbers)
        .where(
            branch.c.orbit_id == orbit.c.id,
            branch.c.version == BRANCH_VERSION,
            branch.c.branches == stored.branches,
            branch.c.number == number,
            branch.c.lower_bound >= orbit.c.mer_edges,
        )
    )
    position = func.row_number().over(order_by=(*_PROMISE, number)) + stored.total + stored.refused
    rows = select(literal(stored.id), position, orbit.c.mer, _KEY, number)
    rows = rows.select_from(orbit.join(numbers, true())).where(
        ours, *_IS_OPEN, orbit.c.qubits.between(SPLIT_QUBITS[0], SPLIT_QUBITS[-1]), ~is_finished
    )
    count = job_table.queue(connection, rows, "orbits", "branch")
    update(connection, stored, total=stored.total + count, branch_jobs=count)
