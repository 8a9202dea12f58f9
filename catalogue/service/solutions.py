"""Gives a graph an objective's cheapest witness from the store, and keeps what it has to seek."""

from dataclasses import replace
from typing import Any, NamedTuple

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import SearchInterrupt, Solution, SolveOptions
from catalogue.core.states.clifford import Transform
from catalogue.service.objective_solver import deserves_work, solve, to_store
from catalogue.service.resolver import Resolver, StoredComponent
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.time_limit import SharedTimeLimit
from catalogue.storage.database import Database
from catalogue.storage.records import Orbit, SolutionRecord
from catalogue.storage.tables import solution_table
from catalogue.synthesis import optimizing
from catalogue.synthesis.objective import Objective


class CachedSolution[W](NamedTuple):
    found: Solution[W]
    # The longest time limit that it has had. None if each component has its proved minimum.
    effort: float | None

    def is_due(self, objective: Objective[W], qubits: int, time_limit: float, seed: int) -> bool:
        """A small state can be proved as a whole, even if each component has its minimum."""
        if qubits <= objective.exact_qubits:
            return self.found.cost > self.found.lower_bound
        return self.effort is not None and (time_limit > self.effort or seed != 0)


def get_solution[W](
    database: Database, objective: Objective[W], entry: Entry, effort: SolveOptions, limit: float
) -> Solution[W]:
    if entry.orbit is None:
        return optimizing.search_solution(objective, entry, effort)
    if (whole := optimizing.sought_whole(objective, entry, effort)) is not None:
        return whole
    parts = Resolver(database).stored_components(given := from_graph6(entry.input))
    homes = {part.orbit.id: part for part in parts}
    stored = database.read(lambda db: solution_table.find(db, homes, objective.key))
    graphs, untimed = [part.graph for part in homes.values()], objective.exact_qubits
    time, asked = (SharedTimeLimit(s, graphs, untimed) for s in (effort.time_limit, limit))
    nominal, found = replace(effort, time_limit=asked.share), {}

    def keep(orbit: Orbit, new: Solution[W], spent: SolveOptions) -> None:
        """A shallow witness may cost much, so it only ever replaces a worse one."""
        is_better = orbit.id in stored and new.cost < stored[orbit.id].cost
        if (is_better or not effort.by_depth) and not database.read_only:
            row = to_store(objective, new, spent)
            database.write(lambda connection: solution_table.improve(connection, [(orbit, row)]))

    for id_, (_, graph, orbit, _) in homes.items():
        if not deserves_work(objective, orbit, old := stored.get(id_), nominal):
            found[id_] = stored[id_].found()
            continue
        try:
            found[id_] = solve(objective, orbit, old, replace(effort, time_limit=time.take(graph)))
        except SearchInterrupt as interruption:
            keep(orbit, interruption.found, replace(nominal, time_limit=0))
            raise
        keep(orbit, found[id_], nominal)
    return _joined(objective, given, parts, found)


def kept[W](
    database: Database, objective: Objective[W], graph: Graph, parts: list[StoredComponent]
) -> CachedSolution[W] | None:
    """With no search. None if a component has no witness, or none as good as its best graph."""
    ids = {part.orbit.id for part in parts}
    rows = database.read(lambda db: solution_table.find(db, ids, objective.key))
    return join_stored(objective, graph, parts, rows)


def join_stored[W](
    objective: Objective[W],
    graph: Graph,
    parts: list[StoredComponent],
    rows: dict[int, SolutionRecord],
) -> CachedSolution[W] | None:
    """As `kept`, from `rows` that were fetched for these orbits and possibly others."""
    if not objective.joins and len(parts) != 1:
        return None
    homes = {part.orbit.id: part.orbit for part in parts}
    stored = {id_: rows[id_] for id_ in homes if id_ in rows}
    no_time = SolveOptions(time_limit=0)
    if any(deserves_work(objective, home, stored.get(id_), no_time) for id_, home in homes.items()):
        return None
    sharing = sum(len(home.roles) > objective.exact_qubits for home in homes.values())
    efforts = [round(each.effort * sharing, 9) for each in stored.values() if not each.certified]
    found = _joined(objective, graph, parts, {id_: each.found() for id_, each in stored.items()})
    return CachedSolution(found, min(efforts, default=None))


def _joined[W](
    objective: Objective[W],
    graph: Graph,
    parts: list[StoredComponent],
    found: dict[int, Solution[Any]],
) -> Solution[W]:
    placed = [
        (found[p.orbit.id], Transform.relabelling(p.vertices).then(p.to_anchor)) for p in parts
    ]
    return optimizing.side_by_side(objective, graph, placed)
