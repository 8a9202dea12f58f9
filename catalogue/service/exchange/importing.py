"""Merges a snapshot: all of it is checked first, and then all is written in one transaction."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from math import inf
from typing import Any

from sqlalchemy import Connection

from catalogue.core.errors import FalseClaimError, InconsistencyError
from catalogue.core.progress import Progress, Reporter
from catalogue.core.states.clifford import role_values
from catalogue.orbits.key_version import WIDE_KEY_VERSION
from catalogue.service.exchange.checking import RecordChecker
from catalogue.service.exchange.solution_checking import check_solution
from catalogue.storage import provisional, provisional_merge
from catalogue.storage.database import Database
from catalogue.storage.recording import record, record_solutions
from catalogue.storage.records import (
    PROVISIONAL,
    CompleteSize,
    Label,
    LooseLabel,
    Member,
    NewResult,
    Orbit,
    OrbitRecord,
    Record,
)
from catalogue.storage.tables import (
    census_table,
    graph_table,
    label_table,
    orbit_table,
    result_table,
    solution_table,
)

_BATCH = 200
# The time spent on an open orbit cannot be checked, and keeps lookups from working on it.
_MAX_EFFORT = 60.0


@dataclass
class Summary:
    orbits: int = 0
    new: int = 0
    tightened: int = 0
    # Orbits whose lower bound was taken only as far as it could be checked in time.
    unverified: int = 0
    # Labels that were left out, for the same reason.
    unverified_labels: int = 0
    # Sizes that it calls complete, and that have no independent count to check that by.
    unverified_sizes: int = 0
    # Solutions that are an orbit's first for their objective, or that cost less.
    circuits: int = 0


def merge(
    database: Database,
    records: Callable[[], Iterable[Record]],
    checker: RecordChecker,
    *,
    trust: bool,
    report: Reporter,
) -> Summary:
    """`records` reads the snapshot from its start."""
    # By the orbit's line: how much of its lower bound is proved, where that is not all.
    proved: dict[int, int] = {}
    complete: list[CompleteSize] = []
    unproved: set[Label] = set()
    wide_keys: list[str] = []
    checked = unsure = 0
    for orbit_records, others in _batches(records()):
        homes = database.read(partial(_homes, orbit_records=orbit_records))
        ids = [home.id for home in homes if home]
        ours = database.read(partial(solution_table.find_all, ids=ids))
        for orbit_record, home in zip(orbit_records, homes, strict=True):
            line = orbit_record.orbit.id
            try:
                verdict = checker.orbit(orbit_record, home.lower_bound if home else 0)
                if verdict.status == "false":
                    raise FalseClaimError(f"{verdict.reason}: {verdict.better}")
                if home and orbit_record.orbit.lower_bound > home.mer_edges:
                    raise FalseClaimError(f"this catalogue has {home.mer}, which beats its bound")
                for theirs in orbit_record.solutions:
                    own = home and ours.get((home.id, theirs.key))
                    known = own.lower_bound if own else 0
                    check_solution(
                        orbit_record.orbit.anchor, theirs, trust=trust, known_bound=known
                    )
            except FalseClaimError as fault:
                raise FalseClaimError(f"the orbit on line {line} is false: {fault}") from None
            if home and home.lower_bound > orbit_record.orbit.mer_edges:
                raise InconsistencyError(
                    f"the graph on line {line} beats the lower bound that this catalogue holds "
                    f"for orbit {home.id}. Run `mer verify --catalogue`"
                )
            if not verdict.verified:
                proved[line] = verdict.proved_bound
                unproved.update(filter(None, [_label(orbit_record)]))
            if orbit_record.orbit.key_version == WIDE_KEY_VERSION and not (home and home.label):
                wide_keys.append(orbit_record.orbit.anchor)
            report(Progress(f"{(checked := checked + 1):,} orbits checked", None))
        for other in others:
            if isinstance(other, LooseLabel):
                if not checker.label(other):
                    unproved.add(other.label)
            elif checker.size(other):
                complete.append(other)
            else:
                unsure += 1

    def write(connection: Connection) -> Summary:
        summary = Summary(unverified=len(proved), unverified_labels=len(unproved))
        summary.unverified_sizes = unsure
        # Before anything is written, so that only this catalogue's own labels take precedence.
        for anchor in wide_keys:
            provisional_merge.adopt(connection, anchor)
        for orbit_records, others in _batches(records()):
            _write_orbits(connection, orbit_records, proved, trust, summary)
            summary.circuits += _write_solutions(connection, orbit_records, trust)
            for loose in others:
                if isinstance(loose, LooseLabel) and loose.label not in unproved:
                    label_table.add(connection, list(set(loose.parts or ())))
                    parts = None if loose.parts is None else sorted(p.name for p in loose.parts)
                    label_table.add(connection, [loose.label], parts)
            report(Progress(f"storing {checked:,} orbits", summary.orbits / max(checked, 1)))
        for size in complete:
            census_table.mark_complete(connection, size.qubits, size.campaign, orbits=size.orbits)
        return summary

    return database.write(write)


def _batches(
    records: Iterable[Record],
) -> Iterator[tuple[list[OrbitRecord], list[LooseLabel | CompleteSize]]]:
    rest = iter(records)
    while batch := list(islice(rest, _BATCH)):
        others = [record for record in batch if not isinstance(record, OrbitRecord)]
        yield [record for record in batch if isinstance(record, OrbitRecord)], others


def _homes(connection: Connection, orbit_records: list[OrbitRecord]) -> list[Orbit | None]:
    """Each one's orbit in this catalogue."""
    keys = [(each.orbit.key_version, each.orbit.anchor) for each in orbit_records]
    found = graph_table.homes(connection, keys)
    return [found.get(key) for key in keys]


def _write_orbits(
    connection: Connection,
    orbit_records: list[OrbitRecord],
    proved: dict[int, int],
    trust: bool,
    summary: Summary,
) -> None:
    """Their histories are recorded again, less the results that are here already."""
    before = _homes(connection, orbit_records)
    known = result_table.of_orbits(connection, [home.id for home in before if home])
    new_results = []
    for orbit_record, home in zip(orbit_records, before, strict=True):
        seen = {(r.created_at, r.mer_edges, r.lower_bound) for r in known[home.id]} if home else ()
        is_redundant = home and orbit_record.orbit.lower_bound <= home.lower_bound
        standing = "trusted" if trust else "redundant" if is_redundant else "verified"
        theirs = _new_results(orbit_record, proved.get(orbit_record.orbit.id), standing)
        new_results += [f for f in theirs if (f.created_at, f.mer_edges, f.lower_bound) not in seen]
    labels = {_label(each) for each in orbit_records if each.orbit.id not in proved}
    label_table.add(connection, list(filter(None, labels)))
    record(connection, new_results, adopt=False)
    members: list[tuple[Orbit, Member]] = []
    for orbit_record in orbit_records:
        if orbit_record.orbit.key_version == PROVISIONAL:
            _join(connection, orbit_record, is_proved=orbit_record.orbit.id not in proved)
        else:
            members += ((orbit_record.orbit, member) for member in orbit_record.members)
    graph_table.add(connection, members)
    for old, new in zip(before, _homes(connection, orbit_records), strict=True):
        summary.orbits += 1
        summary.new += old is None
        if old and new:
            summary.tightened += (
                old.mer_edges != new.mer_edges or old.lower_bound != new.lower_bound
            )


def _write_solutions(connection: Connection, orbit_records: list[OrbitRecord], trust: bool) -> int:
    max_effort = inf if trust else _MAX_EFFORT
    found = [
        ((orbit.key_version, orbit.anchor), new._replace(effort=min(new.effort, max_effort)))
        for orbit, *_, solutions in orbit_records
        for new in solutions
    ]
    return record_solutions(connection, found).improved


def _label(orbit_record: OrbitRecord) -> Label | None:
    name = orbit_record.orbit.label
    return None if name is None else Label(name, orbit_record.label_graph or "")


def _new_results(
    orbit_record: OrbitRecord, proved: int | None, standing: str
) -> Iterator[NewResult]:
    orbit = orbit_record.orbit
    effort = orbit.effort if standing == "trusted" else min(orbit.effort, _MAX_EFFORT)
    for result in orbit_record.history:
        fields: dict[str, Any] = result._asdict() | {"roles": role_values(result.roles)}
        fields["parameters"] = result.parameters | {"imported": standing}
        new_result = NewResult(key_version=orbit.key_version, anchor=orbit.anchor, **fields)
        if proved is None:
            is_labelled = (
                result.lower_bound == result.mer_edges and orbit.key_version != PROVISIONAL
            )
            label = _label(orbit_record) if is_labelled else None
            yield replace(new_result, label=label, effort=effort)
        elif result.lower_bound > proved:
            yield replace(new_result, lower_bound=proved, evidence="checker", solver=None)
        else:
            yield new_result


def _join(connection: Connection, orbit_record: OrbitRecord, *, is_proved: bool) -> None:
    """Its graphs may merge it with an orbit of ours, whose label then holds. So they come first."""
    for member in orbit_record.members:
        provisional.add_member(connection, orbit_record.orbit.anchor, member)
    [home] = _homes(connection, [orbit_record])
    name = orbit_record.orbit.label if is_proved else None
    if name and home and home.certified and home.mer_edges == orbit_record.orbit.mer_edges:
        orbit_table.attach_label(connection, home, name)
