"""Writes outcomes. Bounds, jobs and counts change in one transaction, or not at all.

Bounds are kept whoever sends them, since they can only tighten. A job changes only under the lease
that it was sent with, so a late or repeated outcome is never counted.

Any number of writers work at once. Each takes its own jobs, then claims, labels and orbits, each in
sorted order, so that writers wait only for an orbit that they share. The campaign's counts come
last, and are held only while the transaction commits.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from catalogue.core.errors import InputError
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.service.orbit_solver import OrbitRef, OrbitSolver
from catalogue.solvers.search.branch import BRANCH_VERSION, Branch
from catalogue.storage import provisional
from catalogue.storage.recording import record, record_census, record_solutions
from catalogue.storage.records import PROVISIONAL, NewResult, Orbit, orbit_digest
from catalogue.storage.tables import branch_table, graph_table, label_table, orbit_table
from jobs.queue import campaigns, job_table
from jobs.worker.messages import Ending, FoundOrbit, Key, Outcome

MAX_ATTEMPTS = 3


def write(connection: Connection, name: str, outcomes: Sequence[Outcome]) -> None:
    job_table.use_indexes(connection)
    new_results = [result for outcome in outcomes for result in outcome.new_results]
    solutions = [new for outcome in outcomes for new in outcome.solutions]
    batches = [rows for outcome in outcomes if outcome.census for rows in outcome.census.rows]
    try:
        campaign = campaigns.find(connection, name)
    except InputError:  # It was deleted while its driver was out of touch.
        record(connection, new_results)
        record_solutions(connection, solutions)
        record_census(connection, batches, name)
        return
    final = [outcome for outcome in outcomes if outcome.ending is not Ending.PARTIAL]
    owned = job_table.owned(connection, campaign.id, [(o.position, o.lease) for o in final])
    final = list({o.position: o for o in final if (o.position, o.lease) in owned}.values())

    found = [seen for outcome in final for seen in outcome.found_orbits]
    writer = _BoundsWriter(connection)
    due = writer.unsettled(seen.key for seen in found)
    unclaimed = job_table.claim_orbits(connection, campaign.id, _keyed(due))
    # The label of a result with another kind of key may yet give way to an older one.
    labels = [new.label for new in new_results if new.label and new.key_version == KEY_VERSION]
    label_table.add(connection, labels)
    searched = [outcome.searched[0] for outcome in outcomes if outcome.searched]
    writer.lock([*due, *searched, *((new.key_version, new.anchor) for new in new_results)])
    writer.record(new_results, solved=True)
    for outcome in outcomes:
        if outcome.searched is not None:
            writer.record_branch(*outcome.searched, name)
    gains = record_solutions(connection, solutions)
    unsettled = writer.admit(found)
    # Only now is it known which orbit a provisional anchor lies in.
    merged = [home for key, home in unsettled.items() if key[0] == PROVISIONAL]
    unclaimed |= job_table.claim_orbits(connection, campaign.id, merged)
    in_bulk = record_census(connection, batches, name)
    parts = [outcome.census for outcome in final if outcome.census]

    rows = []
    for position, lease, ending, _, found_orbits, error, *_ in final:
        failures, claims = owned[position, lease]
        if ending is Ending.SOLVED and not writer.has_all(claims):
            ending = Ending.RETURNED  # An earlier part of its results never arrived.
        row: dict[str, Any] = {"position": position, "state": "pending", "attempts": failures}
        if ending is Ending.ERROR:
            row |= {"attempts": failures + 1, "error": job_table.storable(error or "")}
            row["state"] = "failed" if failures + 1 >= MAX_ATTEMPTS else "pending"
        elif ending is not Ending.RETURNED:
            homes = (unsettled.get(seen.key) for seen in found_orbits)
            claimed = list(dict.fromkeys(key for key in homes if key in unclaimed))
            unclaimed.difference_update(claimed)
            row |= {"orbits": claimed, "attempts": 0} if claimed else {"state": "done"}
        rows.append(row)
    job_table.settle(connection, campaign.id, rows)
    states = Counter(row["state"] for row in rows)
    campaigns.add_counts(
        connection,
        campaign,
        done=states["done"],
        failed=states["failed"],
        tightened=writer.tightened + gains.improved + in_bulk,
        certified=writer.certified + gains.proved + in_bulk,
        level_orbits=sum(part.orbits for part in parts),
        level_mass=sum(part.mass for part in parts),
    )


class _BoundsWriter:
    """Records bounds, and counts what they change."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._known: dict[Key, Orbit] = {}
        self.tightened = self.certified = 0

    def unsettled(self, keys: Iterable[Key]) -> list[Key]:
        """Those that may need work. A provisional anchor is not looked up yet."""
        wanted = list(dict.fromkeys(keys))
        self._known |= orbit_table.by_key(self._connection, _keyed(wanted))
        return [key for key in wanted if key not in self._known or self._known[key].label is None]

    def lock(self, keys: Sequence[Key]) -> None:
        """Hold the orbits that are to change, so that each gain is counted by one writer."""
        if any(version == PROVISIONAL for version, _ in keys):
            provisional.take_turn(self._connection)
        self._fetch(keys, lock=True)

    def record(self, new_results: Sequence[NewResult], *, solved: bool) -> None:
        keys = [(result.key_version, result.anchor) for result in new_results]
        for key, new in zip(keys, record(self._connection, new_results), strict=True):
            old, self._known[key] = self._known.get(key), new
            self.certified += new.certified and not (old and old.certified)
            self.tightened += (_gap(new) < _gap(old)) if old else solved

    def record_branch(self, key: Key, branch: Branch, campaign: str) -> None:
        """The orbit's own bound rises only to the least of all its branches'."""
        split = BRANCH_VERSION, branch.count, branch.index
        home, least = branch_table.tighten(
            self._connection, orbit_digest(*key), *split, branch.lower_bound
        )
        if least > home.lower_bound:
            solver = OrbitSolver(OrbitRef(*key, None, home), 0)
            solver.state.prove(least, "search")
            result = solver.new_result(campaign)
            parameters = {"branches": branch.count}
            self.record([replace(result, method="search", parameters=parameters)], solved=True)

    def admit(self, found_orbits: Sequence[FoundOrbit]) -> dict[Key, Key]:
        """Store the graphs that were seen. Returns the present keys of orbits that need work."""
        self._fetch([seen.key for seen in found_orbits if seen.key[0] == PROVISIONAL])
        better: dict[Key, NewResult] = {}
        for key, _, bounds in found_orbits:
            best = better.get(key) or self._known.get(key)
            if bounds is not None and (best is None or bounds.mer_edges < best.mer_edges):
                better[key] = bounds
        self.record(list(better.values()), solved=False)
        graph_table.add(
            self._connection,
            [(self._known[key], m) for key, m, _ in found_orbits if m and key[0] != PROVISIONAL],
        )
        homes = {key: self._known.get(key) for key, _, _ in found_orbits}
        return {
            key: (orbit.key_version, orbit.anchor) if orbit else key
            for key, orbit in homes.items()
            if orbit is None or orbit.label is None
        }

    def has_all(self, keys: Sequence[Key]) -> bool:
        if missing := [key for key in keys if key not in self._known]:
            self._fetch(missing)
        return all(key in self._known for key in keys)

    def _fetch(self, keys: Sequence[Key], *, lock: bool = False) -> None:
        self._known |= graph_table.homes(self._connection, keys, lock=lock)


def _keyed(keys: Iterable[Key]) -> list[Key]:
    return [key for key in dict.fromkeys(keys) if key[0] != PROVISIONAL]


def _gap(orbit: Orbit) -> int:
    return orbit.mer_edges - orbit.lower_bound
