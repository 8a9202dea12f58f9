"""Statements about jobs. A lease is a token with an expiry, by the database's clock."""

import json
import uuid
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from catalogue.core.errors import InputError
from catalogue.service.orbit_solver import OrbitRef
from catalogue.solvers.search.branch import BRANCH_VERSION, Branch
from catalogue.storage.records import Orbit, orbit_digest
from catalogue.storage.schema import campaign, claim, job
from catalogue.storage.tables import branch_table, bulk, graph_table, orbit_table, solution_table
from catalogue.synthesis.objective import Objective
from jobs.queue import campaigns
from jobs.worker.messages import Key, Task

# How long the jobs of a dead driver lie idle.
LEASE_SECONDS = 12.0

_OURS = job.c.campaign_id == sa.bindparam("campaign")
_LISTED = job.c.position == sa.any_(sa.bindparam("positions", type_=ARRAY(sa.BigInteger)))
_UNTIL = sa.func.now() + sa.bindparam("duration", type_=sa.Interval)
_FREE = (
    sa.select(job.c.position)
    .where(_OURS, job.c.state == sa.bindparam("pending", "pending", literal_execute=True))
    .where(sa.or_(job.c.lease_until.is_(None), job.c.lease_until < sa.func.now()))
    .where((job.c.attempts > 0) == sa.bindparam("retries"))
    .order_by(job.c.position)
    .limit(sa.bindparam("count"))
    .with_for_update(skip_locked=True)
)
_LEASE = (
    job.update()
    .where(_OURS, job.c.position == sa.any_(sa.func.array(_FREE.correlate(None).scalar_subquery())))
    .values(lease=sa.bindparam("token"), lease_until=_UNTIL)
    .returning(job.c.position, job.c.attempts, job.c.input, job.c.orbits, job.c.branch)
)
# These have no join. With statistics from when the queue was short, PostgreSQL would pair each of
# ten thousand jobs with each given row.
_HELD = (
    _OURS,
    _LISTED,
    job.c.lease == sa.any_(sa.bindparam("tokens", type_=ARRAY(sa.Uuid(as_uuid=False)))),
)
_RENEW = job.update().where(*_HELD).values(lease_until=_UNTIL)
_OWNED = (
    sa.select(*job.c["position", "lease", "attempts", "orbits"]).where(*_HELD).with_for_update()
)
_BY_POSITION = sa.select(sa.cast(sa.bindparam("rows", type_=sa.Text), JSONB)).cte("given")
_BY_POSITION = _BY_POSITION.prefix_with("MATERIALIZED")
_NEW = (
    sa.select(*_BY_POSITION.c)
    .scalar_subquery()
    .op("->", return_type=JSONB)(sa.cast(job.c.position, sa.Text))
)
_STATE = _NEW["state"].astext
_SETTLE = (
    job.update()
    .where(_OURS, _LISTED)
    .values(
        state=_STATE,
        attempts=_NEW["attempts"].as_integer(),
        error=sa.func.coalesce(_NEW["error"].astext, job.c.error),
        orbits=sa.case((_STATE != "done", sa.func.coalesce(_NEW["orbits"], job.c.orbits))),
        lease=None,
        lease_until=None,
    )
)
_APPEND = bulk.insert_given(job, "campaign_id", "position", "input", "state", "error")
_CLAIM = (
    bulk.insert_given(claim, "campaign_id", "digest")
    .on_conflict_do_nothing()
    .returning(claim.c.digest)
)


class Input(NamedTuple):
    """One graph6 string of a stream, or a line that was refused, with the reason."""

    text: str
    error: str | None = None
    # Whether the next one can be had without waiting for the writer of a pipe.
    more_is_ready: bool = True


def use_indexes(connection: sa.Connection) -> None:
    """Tables outgrow their statistics here, and a scan that was planned early would stay."""
    connection.exec_driver_sql("SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off")


def lease(
    connection: sa.Connection,
    campaign_id: int,
    count: int,
    *,
    retries: bool,
    objective: Objective[Any] | None = None,
) -> list[Task]:
    """The first free jobs: those that have never failed, or else those that have."""
    use_indexes(connection)
    token = uuid.uuid4()
    options = {"count": count, "retries": retries, "token": token, "duration": lease_duration()}
    rows = sorted(connection.execute(_LEASE, {"campaign": campaign_id, **options}))
    wanted = [(v, anchor) for row in rows for v, anchor in row.orbits or ()]
    if objective is not None:  # Each job has one orbit, which is sent as it is after any merge.
        found = graph_table.homes(connection, wanted)
        homes = [found[key] for key in wanted]
        known = solution_table.find(connection, [home.id for home in homes], objective.key)
        return [
            Task(position, str(token), attempts, text, [], improves=(home, known.get(home.id)))
            for (position, attempts, text, *_), home in zip(rows, homes, strict=True)
        ]
    stored = orbit_table.by_key(connection, wanted)
    tasks = []
    for position, attempts, text, keys, number in rows:
        refs = branch = None
        if keys is not None:
            refs = [OrbitRef(v, anchor, None, stored.get((v, anchor))) for v, anchor in keys]
            refs = [ref for ref in refs if not (ref.orbit and ref.orbit.label)]
        if number is not None and refs and (home := refs[0].orbit):
            branch = _branch(connection, campaign_id, home, number)
        tasks.append(Task(position, str(token), attempts, text, refs, branch))
    return tasks


def _branch(connection: sa.Connection, campaign_id: int, home: Orbit, number: int) -> Branch:
    query = sa.select(campaign.c.branches).where(campaign.c.id == campaign_id)
    count = connection.execute(query).scalar_one()
    return Branch(
        number, count, branch_table.bound(connection, home, BRANCH_VERSION, count, number)
    )


def renew(connection: sa.Connection, campaign_id: int, held: Sequence[tuple[int, str]]) -> None:
    use_indexes(connection)
    connection.execute(_RENEW, _leases(campaign_id, held) | {"duration": lease_duration()})


def owned(
    connection: sa.Connection, campaign_id: int, held: Sequence[tuple[int, str]]
) -> dict[tuple[int, str], tuple[int, list[Key]]]:
    """Locks the jobs whose lease has not gone to another, and gives their failures and orbits."""
    rows = connection.execute(_OWNED, _leases(campaign_id, held))
    return {
        (row.position, str(row.lease)): (row.attempts, [(v, a) for v, a in row.orbits or ()])
        for row in rows
    }


def settle(connection: sa.Connection, campaign_id: int, rows: Sequence[dict[str, Any]]) -> None:
    """End the leases of owned jobs, each with a state and attempts, and any error or orbits."""
    if given := {row["position"]: row for row in rows}:
        which = {"campaign": campaign_id, "positions": list(given)}
        connection.execute(_SETTLE, which | {"rows": json.dumps(given)})


def claim_orbits(connection: sa.Connection, campaign_id: int, keys: Sequence[Key]) -> set[Key]:
    """Those of the orbits that no job of the campaign had claimed.

    A writer that is claiming one of them just now is waited for. All claim in the same order.
    """
    if not keys:
        return set()
    by_digest = {orbit_digest(*key): key for key in keys}
    rows = [{"campaign_id": campaign_id, "digest": digest} for digest in sorted(by_digest)]
    return {by_digest[digest] for digest in connection.scalars(_CLAIM, bulk.parameters(rows))}


def append(
    connection: sa.Connection, name: str, start: int, inputs: Sequence[Input], *, last: bool
) -> int:
    """Add the inputs after the first `start` of a stream, and return the number of pending jobs.

    Inputs that are queued already, by an earlier run or another driver, have to be the same.
    """
    use_indexes(connection)
    stored = campaigns.find(connection, name, lock=True)
    texts = [storable(given.text) for given in inputs]
    end, known = start + len(inputs), stored.total + stored.refused - (stored.branch_jobs or 0)
    query = sa.select(job.c.input).where(_OURS, job.c.position.between(start + 1, end))
    query = query.where(job.c.branch.is_(None))
    old = connection.scalars(query.order_by(job.c.position), {"campaign": stored.id}).all()
    differing = [i for i, text in enumerate(old) if text != texts[i]]
    if differing or (stored.sealed and end > known) or (last and end < known):
        where = start + differing[0] if differing else min(end, known)
        raise InputError(
            f"the campaign {name!r} exists with other inputs, which differ from graph "
            f"{where + 1:,} on. Choose another name"
        )
    rows = [
        {"campaign_id": stored.id, "position": start + i + 1, "input": texts[i]}
        | ({"state": "refused", "error": storable(error)} if error else {"state": "pending"})
        for i, (_, error, _) in enumerate(inputs)
        if i >= len(old)
    ]
    refused = sum(row["state"] == "refused" for row in rows)
    if rows:
        connection.execute(_APPEND, bulk.parameters(rows))
        campaigns.add_counts(connection, stored, total=len(rows) - refused, refused=refused)
    if last:
        campaigns.update(connection, stored, sealed=True)
    return int(stored.total - stored.done - stored.failed) if rows else 0


def queue(connection: sa.Connection, rows: Any, *more_columns: str) -> int:
    """Add a job for each row of a query, which starts with the campaign, position and input."""
    statement = job.insert().from_select(["campaign_id", "position", "input", *more_columns], rows)
    return connection.execute(statement.execution_options(preserve_rowcount=True)).rowcount


def storable(text: str) -> str:
    """PostgreSQL's text holds neither NUL nor a lone surrogate."""
    return text.replace("\0", "\\0").encode(errors="backslashreplace").decode()


def lease_duration() -> timedelta:
    return timedelta(seconds=LEASE_SECONDS)


def _leases(campaign_id: int, held: Sequence[tuple[int, str]]) -> dict[str, Any]:
    """A token is on no job but those that it was issued for, so the pairs need not be kept."""
    positions, tokens = {position for position, _ in held}, {token for _, token in held}
    return {"campaign": campaign_id, "positions": sorted(positions), "tokens": list(tokens)}
