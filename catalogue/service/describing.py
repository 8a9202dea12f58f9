"""Describes a graph from the stored properties of its components, and computes those missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.kernels import clock
from catalogue.core.options import is_due
from catalogue.core.states.clifford import reach, role_values
from catalogue.formats.named import NamedGraph
from catalogue.orbits.invariants.record import MEMBERS_REACH, Witness
from catalogue.orbits.invariants.union import Component, Union
from catalogue.orbits.properties import COSTS
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS, shown_width
from catalogue.service import solutions
from catalogue.service.description import Description
from catalogue.service.names import orbit_names
from catalogue.service.resolver import Resolver, StoredComponent
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.database import Database
from catalogue.storage.records import PROVISIONAL, Orbit
from catalogue.storage.tables import description_table, solution_table
from catalogue.storage.tables.description_table import Described
from catalogue.synthesis.objective import get_objective


def describe_batch(
    database: Database, resolver: Resolver, graphs: list[NamedGraph], seconds: float | None
) -> Iterator[Description]:
    """Yield each graph's description. With None for `seconds`, no property is computed.

    Each run of entries that were stored already takes one query for each table.
    """
    pending: list[tuple[NamedGraph, Entry]] = []
    for index, entry in enumerate(resolver.entries(graphs)):
        pending.append((graphs[index], entry))
        if not entry.cached or index == len(graphs) - 1:
            yield from _describe_entries(database, resolver, pending, seconds)
            pending = []


def _describe_entries(
    database: Database,
    resolver: Resolver,
    entries: list[tuple[NamedGraph, Entry]],
    seconds: float | None,
) -> Iterator[Description]:
    all_parts = [resolver.stored_components(g.graph) if e.orbit else [] for g, e in entries]
    ids = {part.orbit.id for parts in all_parts for part in parts}
    objectives = {name: get_objective(objective) for name, (objective, _) in COSTS.items()}
    known, stored = database.read(
        lambda db: (
            description_table.find(db, ids),
            {name: solution_table.find(db, ids, each.key) for name, each in objectives.items()},
        )
    )
    names: dict[str, list[str]] = {}
    for (given, entry), parts in zip(entries, all_parts, strict=True):
        began, homes = clock.now(), {part.orbit.id: part.orbit for part in parts}
        # The names of a small orbit are decided by its key, whichever member was asked for.
        key = (entry.qubits <= MEMBERS_REACH and entry.certified and entry.orbit_key) or entry.input
        if key not in names:
            names[key] = orbit_names.names_of(entry)
        fields: dict[str, Any] = vars(entry) | {
            "names": [*names[key]],
            "class_number": orbit_names.class_number(entry),
        }
        if entry.orbit is not None:
            if seconds is not None:
                known |= _worked_on(database, list(homes.values()), known, seconds)
            if known.keys() >= homes.keys():
                fields |= _properties(given.graph, entry, parts, known)
            for name, objective in objectives.items():
                if kept := solutions.join_stored(objective, given.graph, parts, stored[name]):
                    _, cost, lower_bound = kept.found
                    fields |= {name: cost, COSTS[name][1]: cost == lower_bound}
        fields["seconds"] = round(entry.seconds + clock.now() - began, 6)
        yield Description(**fields)


def described(orbit: Orbit, seconds: float) -> Described:
    from catalogue.orbits.invariants.computing import invariants_of  # Loads Numba.

    found = invariants_of(from_graph6(orbit.anchor), orbit.roles, orbit.lower_bound, seconds)
    return Described(found, seconds, orbit.mer_edges - orbit.lower_bound)


def with_widths(orbit: Orbit, known: Described) -> Described:
    """For what was stored without them. The rest is kept, and may have taken much longer."""
    from catalogue.orbits.invariants.computing import widths_of  # Loads Numba.

    best = reach(from_graph6(orbit.anchor), role_values(orbit.roles))[0]
    return known._replace(invariants=replace(known.invariants, widths=widths_of(best)))


def deserves_work(orbit: Orbit, known: Described | None, seconds: float) -> bool:
    """A narrower gap between the bounds on edges can settle more of the properties."""
    if known is None:
        return True
    is_small, gap = len(orbit.roles) <= MEMBERS_REACH, orbit.mer_edges - orbit.lower_bound
    return is_due(seconds, known.effort, is_proved=is_small, is_worth_a_try=gap < known.gap)


def _worked_on(
    database: Database, homes: list[Orbit], known: dict[int, Described], seconds: float
) -> dict[int, Described]:
    share = seconds / max(sum(len(home.roles) > MEMBERS_REACH for home in homes), 1)
    new = []
    for home in homes:
        if deserves_work(home, known.get(home.id), share):
            new.append((home, described(home, share)))
        elif not known[home.id].invariants.widths:
            new.append((home, with_widths(home, known[home.id])))
    if new and not database.read_only:
        database.write(lambda connection: description_table.save(connection, new))
    return {
        home.id: each._replace(invariants=known[home.id].invariants.joined_with(each.invariants))
        if home.id in known
        else each
        for home, each in new
    }


def _properties(
    graph: Graph, entry: Entry, parts: list[StoredComponent], known: dict[int, Described]
) -> dict[str, Any]:
    def name(orbit: Orbit) -> int | None:
        return None if orbit.key_version == PROVISIONAL else orbit.id

    union = Union([Component(name(p.orbit), known[p.orbit.id].invariants) for p in parts])

    def member(roles: Sequence[str]) -> dict[str, Any]:
        sequence = [
            part.vertices[v]
            for part, letters in zip(parts, roles, strict=True)
            for v in reach(part.graph, part.to_anchor.pull_back(role_values(letters)))[1]
        ]
        found = graph.after(sequence)
        return {"graph6": to_graph6(found), "edges": found.edge_count, "lc_sequence": sequence}

    def layered(witnesses: Sequence[Witness]) -> dict[str, Any]:
        found = member([witness.roles for witness in witnesses])
        if not entry.lower_bound <= found["edges"] == sum(w.edges for w in witnesses):
            raise InconsistencyError(f"a stored member of the orbit {entry.orbit} does not replay")
        return found | {"depth": max((witness.depth for witness in witnesses), default=0)}

    bipartite, mers, bounds = union.bipartite(), union.mers(), union.bounds()
    trees = union.width_witnesses([[p.vertices[v] for v in p.to_anchor.order] for p in parts])
    for width, tree in trees.items():
        if shown_width(graph, width, tree) != bounds[width].upper:
            raise InconsistencyError(f"the stored {width} of {entry.orbit} does not replay")
    return union.values() | {
        **{WITNESS_FIELDS[width]: tree for width, tree in trees.items()},
        "bounds": {name: list(ends) for name, ends in bounds.items()},
        "shallowest": layered(union.shallowest()),
        "bipartite": None if bipartite is None else member(bipartite),
        "mers": None if mers is None else list(map(layered, mers)),
    }
