"""The one way in for bounds: new results are replayed, and then tighten their orbits."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import role_values
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.storage import provisional, provisional_merge
from catalogue.storage.records import (
    CENSUS_METHOD,
    PROVISIONAL,
    CensusRows,
    NewResult,
    Orbit,
    SolutionRecord,
    label_of,
)
from catalogue.storage.tables import (
    batch_table,
    graph_table,
    label_table,
    orbit_table,
    solution_table,
)


def record(
    connection: Connection, new_results: Sequence[NewResult], *, adopt: bool = True
) -> list[Orbit]:
    """Store the results, and return the orbit of each as it is after that one.

    Without `adopt`, the caller has seen to the adoption of provisional rows.
    """
    if adopt:
        new_results = [
            provisional_merge.after_adoption(connection, result) for result in new_results
        ]
    label_table.add(
        connection, [new_result.label for new_result in new_results if new_result.label]
    )
    keyed = iter(
        orbit_table.tighten(connection, [f for f in new_results if f.key_version != PROVISIONAL])
    )
    return [
        provisional.tighten(connection, new_result)
        if new_result.key_version == PROVISIONAL
        else next(keyed)
        for new_result in new_results
    ]


def record_census(
    connection: Connection, batches: Sequence[CensusRows], campaign: str | None
) -> int:
    """Store a census's orbits, and return how many of them were not certified before.

    One that is stored already goes the usual way, unless it has these very bounds and a label.
    """
    if not batches:
        return 0
    rows = CensusRows.joined(batches)
    added, anchors = batch_table.add(connection, rows, campaign), rows.anchors.split()
    if added == len(anchors):
        return added
    keys, new_results = [(KEY_VERSION, anchor) for anchor in anchors], []
    stored = orbit_table.by_key(connection, keys, lock=True)
    columns = rows.roles.split(), rows.mers.split(), map(int, rows.edges.split())
    for key, roles, mer, edges in zip(keys, *columns, strict=True):
        if (home := stored.get(key)) is None:
            raise InconsistencyError("two orbits have the same digest")
        if home.label is None or home.mer_edges != edges:
            added += not home.certified
            new_results.append(
                NewResult(
                    key_version=KEY_VERSION,
                    anchor=home.anchor,
                    roles=role_values(roles),
                    mer_edges=edges,
                    lower_bound=edges,
                    method=CENSUS_METHOD,
                    evidence=CENSUS_METHOD,
                    label=label_of(canonical(from_graph6(mer)).graph6),
                    seconds=rows.seconds_each,
                    campaign=campaign,
                )
            )
    record(connection, new_results)
    return added


class Gains(NamedTuple):
    """Numbers of solutions. A first one counts as an improvement."""

    improved: int
    proved: int


def record_solutions(
    connection: Connection, found: Sequence[tuple[tuple[int, str], SolutionRecord]]
) -> Gains:
    """Replay solutions, each on the anchor of its key, and keep those that are better.

    A provisional orbit may have merged into another, whose anchor the solution is then moved to.
    """
    if not found:
        return Gains(0, 0)
    keyed = orbit_table.by_key(connection, {key for key, _ in found if key[0] != PROVISIONAL})
    members = graph_table.find(connection, {key[1] for key, _ in found if key[0] == PROVISIONAL})
    placed = []
    for key, new in found:
        if key in keyed:
            placed.append((keyed[key], new))
        elif key[0] == PROVISIONAL and key[1] in members:
            home, way = members[key[1]]
            placed.append((home, new.moved(way)))
    ids = orbit_table.lock(connection, [home for home, _ in placed]).values()
    before = solution_table.find_all(connection, ids)
    solution_table.improve(connection, placed)
    pairs = [(before.get(at), new) for at, new in solution_table.find_all(connection, ids).items()]
    return Gains(
        improved=sum(old is None or new.cost < old.cost for old, new in pairs),
        proved=sum(new.certified and not (old and old.certified) for old, new in pairs),
    )
