"""Answers graphs from the store, component by component, and solves those that it lacks.

Nothing stored is taken on trust but the lower bound: each answer is replayed from the caller's own
graph, and has to arrive at the very graph for which that bound is stored.
"""

import secrets
from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.canonical import Canonical, canonical
from catalogue.core.graphs.graph import MAX_VERTICES, Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.kernels import clock
from catalogue.core.options import is_due
from catalogue.core.progress import Reporter
from catalogue.core.states.clifford import Transform, reach
from catalogue.formats.named import NamedGraph
from catalogue.orbits.key_version import KEY_VERSIONS, WIDE_KEY_VERSION
from catalogue.service.names import labels
from catalogue.service.names.orbit_keys import orbit_key_of
from catalogue.service.orbit_solver import OrbitRef, OrbitSolver, identify_orbit
from catalogue.solvers.answers.answer import Entry, assemble
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import GUARANTEED_QUBITS, ComponentSolution, SolverState
from catalogue.solvers.time_limit import SharedTimeLimit
from catalogue.storage.database import Database
from catalogue.storage.provisional_merge import adopt_in
from catalogue.storage.recording import record
from catalogue.storage.records import PROVISIONAL, Member, Orbit, StoredMember, label_of
from catalogue.storage.tables import graph_table, label_table, orbit_table


class _Component(NamedTuple):
    vertices: list[int]
    graph: Graph
    form: Canonical


class StoredComponent(NamedTuple):
    """A component, its orbit, and the way from it to that orbit's anchor."""

    vertices: list[int]
    graph: Graph
    orbit: Orbit
    to_anchor: Transform


class Resolver:
    """Answers one batch, with a single query for all its stored graphs.

    A component above `largest_keyed` qubits that is not itself stored counts as a miss. With
    `again`, an open orbit gets its time even if it has had as much before.
    """

    def __init__(
        self,
        database: Database,
        *,
        time_limit: float = 0,
        solve: bool = False,
        report: Reporter | None = None,
        threads: int | None = None,
        largest_keyed: int = MAX_VERTICES,
        again: bool = False,
    ) -> None:
        self._again = again
        self._largest_keyed = largest_keyed
        self._database = database
        self._time_limit = time_limit
        self._solve = solve and not database.read_only
        self._report = report
        self._threads = threads
        self._stored: dict[str, StoredMember] = {}
        # By canonical form: the key version and anchor of each graph whose key was computed.
        self._keys: dict[str, tuple[int, str]] = {}
        self._unsaved: list[tuple[Orbit, Member]] = []
        self._union_labels: dict[tuple[str, ...], str | None] = {}

    def entries(self, graphs: Sequence[NamedGraph]) -> Iterator[Entry]:
        split, seconds = [], []
        for given in graphs:
            began = clock.now()
            split.append(
                [_Component(vs, part, canonical(part)) for vs, part in given.graph.split()]
            )
            seconds.append(clock.now() - began)
        began = clock.now()
        self._fetch({part.form.graph6 for parts in split for part in parts})
        self._fetch_keys([part for parts in split for part in parts])
        query_share = (clock.now() - began) / len(graphs)
        try:
            for given, components, spent in zip(graphs, split, seconds, strict=True):
                yield self._entry(given, components, clock.now() - spent - query_share)
        finally:
            if self._unsaved and not self._database.read_only:
                self._database.write(lambda connection: graph_table.add(connection, self._unsaved))

    def stored_components(self, graph: Graph) -> list[StoredComponent]:
        """Those of its components whose orbits are stored, as `entries` has seen them."""
        found = []
        for vertices, part in graph.split():
            name, order, _ = canonical(part)
            if name not in self._stored:
                self._fetch({name})
            if name not in self._stored:
                ref, member = self._identify(name)
                if ref.orbit is None:
                    continue
                self._stored[name] = StoredMember(ref.orbit, member.to_anchor)
            orbit, way = self._stored[name]
            found.append(
                StoredComponent(vertices, part, orbit, Transform.relabelling(order).then(way))
            )
        return found

    def _fetch(self, canonicals: set[str]) -> None:
        self._stored |= self._database.read(
            lambda connection: graph_table.find(connection, canonicals)
        )

    def _fetch_keys(self, components: list[_Component]) -> None:
        """Place the graphs that are themselves a stored key, as those behind an orbit key are."""
        forms = {
            (version, anchor): form
            for _, graph, form in components
            if form.graph6 not in self._stored
            for anchor in [to_graph6(graph)]
            for version in KEY_VERSIONS
        }
        if not forms:
            return
        for key, orbit in self._database.read(lambda db: orbit_table.by_key(db, forms)).items():
            name, order, _ = forms[key]
            member = Member(name, Transform.relabelling(order).inverse())
            self._stored[name] = StoredMember(orbit, member.to_anchor)
            self._unsaved.append((orbit, member))

    def _entry(self, given: NamedGraph, components: list[_Component], began: float) -> Entry:
        time_limit = None
        parts, found, keys, cached = [], [], [], True
        for vertices, graph, form in components:
            stored = self._stored.get(form.graph6)
            if stored is None or stored.orbit.label is None:
                time_limit = time_limit or SharedTimeLimit(
                    self._time_limit, [part.graph for part in components], GUARANTEED_QUBITS
                )
                stored, was_known = self._settle(graph, form.graph6, time_limit)
                cached &= was_known
            if stored is None:
                parts.append((vertices, SolverState(graph, 0).solution()))
                keys.append(self._keys.get(form.graph6, (PROVISIONAL, form.graph6)))
            else:
                parts.append((vertices, _replay(graph, form, stored)))
                found.append(stored.orbit)
                keys.append((stored.orbit.key_version, stored.orbit.anchor))
        whole = components[0].form if len(components) == 1 else canonical(given.graph)
        complete = len(found) == len(components)
        return Entry(
            **assemble(given, parts),
            canonical=whole.graph6 if whole.exact else None,
            orbit=_identifier(found) if complete else None,
            cached=cached,
            label=self._label(found) if complete else None,
            provisional=any(orbit.key_version == PROVISIONAL for orbit in found),
            orbit_key=orbit_key_of(len(given.graph), keys),
            seconds=round(clock.now() - began, 6),
        )

    def _settle(
        self, graph: Graph, name: str, time_limit: SharedTimeLimit
    ) -> tuple[StoredMember | None, bool]:
        """The orbit after any work that is due, and whether the store had the answer already."""
        is_stored = name in self._stored
        if not is_stored and len(graph) > self._largest_keyed:
            return None, False
        ref, member = self._identify(name)
        orbit = ref.orbit
        if self._database.read_only:
            return orbit and StoredMember(orbit, member.to_anchor), orbit is not None
        if orbit is None and ref.key_version == WIDE_KEY_VERSION:
            orbit = adopt_in(self._database, ref.anchor)
            ref = ref._replace(orbit=orbit)
        seconds = inf if self._again else time_limit.share
        due = self._solve and (orbit is None or _deserves_work(orbit, len(graph), seconds))
        improves = orbit is not None and graph.edge_count < orbit.mer_edges
        if due or improves:
            solver = OrbitSolver(ref, time_limit.take(graph), self._report)
            try:
                if due:
                    seed = secrets.randbits(63) if orbit else 0
                    settings = Settings(seed=seed).on_threads(self._threads, len(graph))
                    solver.solve(settings, time_limit.share)
            except KeyboardInterrupt:
                self._store(solver, member)
                raise
            stored = self._store(solver, member)
        elif orbit is None:
            return None, False
        else:
            stored = StoredMember(orbit, member.to_anchor)
        orbit = stored.orbit
        if orbit.certified and orbit.label is None:  # Two results met, each with one bound.
            member = Member(name, stored.to_anchor)
            stored = self._store(
                OrbitSolver(OrbitRef(orbit.key_version, orbit.anchor, member, orbit), 0), member
            )
        elif not (is_stored or due or improves):
            self._unsaved.append((orbit, member))
        self._stored[name] = stored
        return stored, not (due or improves)

    def _identify(self, name: str) -> tuple[OrbitRef, Member]:
        if name in self._stored:
            orbit, way = self._stored[name]
            # An earlier graph of the batch may have merged it.
            if orbit.key_version == PROVISIONAL:
                self._fetch({name})
                orbit, way = self._stored[name]
            ref = OrbitRef(orbit.key_version, orbit.anchor, Member(name, way))
        else:
            ref = identify_orbit(name)
        key = self._keys[name] = ref.key_version, ref.anchor
        stored = self._database.read(lambda connection: orbit_table.by_key(connection, [key]))
        assert ref.member is not None
        return ref._replace(orbit=stored.get(key)), ref.member

    def _store(self, solver: OrbitSolver, member: Member) -> StoredMember:
        new_result = solver.new_result()

        def write(connection: Connection) -> StoredMember:
            [orbit] = record(connection, [new_result])
            if new_result.key_version == PROVISIONAL:
                return graph_table.find(connection, [member.canonical])[member.canonical]
            graph_table.add(connection, [(orbit, member)])
            return StoredMember(orbit, member.to_anchor)

        return self._database.write(write)

    def _label(self, found: list[Orbit]) -> str | None:
        if len(found) == 1:
            return found[0].label
        parts = tuple(sorted(orbit.label for orbit in found if orbit.label))
        if len(parts) < len(found):
            return None
        if parts not in self._union_labels:
            stored = self._database.read(lambda connection: label_table.of_union(connection, parts))
            self._union_labels[parts] = stored or self._new_union_label(parts)
        return self._union_labels[parts]

    def _new_union_label(self, parts: tuple[str, ...]) -> str | None:
        if self._database.read_only:  # A label is given out only once it will resolve.
            return None
        graphs = self._database.read(lambda connection: label_table.graphs(connection, parts))
        label = labels.union_label([graphs[part] for part in parts])
        self._database.write(lambda connection: label_table.add(connection, [label], parts))
        return label.name


def orbit_entry(orbit: Orbit, labelled: str | None) -> Entry:
    """A stored orbit, shown as the graph behind its label, or else as its best graph."""
    began = clock.now()
    best, _ = reach(from_graph6(orbit.anchor), orbit.role_values)
    _check_arrival(orbit, best, to_graph6(best))
    if labelled is not None and len(best) <= GUARANTEED_QUBITS:
        form = Canonical(labelled, [])
    else:
        form = canonical(best if labelled is None else from_graph6(labelled))
    if labelled is not None and label_of(labelled).name != orbit.label:
        raise InconsistencyError(f"the graph stored for the label {orbit.label} is not its own")
    given = NamedGraph.from_text(form.graph6)
    _check_arrival(orbit, given.graph, orbit.mer)
    solution = ComponentSolution(given.graph, [], orbit.lower_bound, orbit.method, orbit.evidence)
    return Entry(
        **assemble(given, [([], solution)]),
        canonical=form.graph6 if form.exact else None,
        orbit=_identifier([orbit]),
        cached=True,
        label=orbit.label,
        provisional=orbit.key_version == PROVISIONAL,
        orbit_key=orbit_key_of(len(best), [(orbit.key_version, orbit.anchor)]),
        seconds=round(clock.now() - began, 6),
    )


def _deserves_work(orbit: Orbit, qubits: int, seconds: float) -> bool:
    is_small = qubits <= GUARANTEED_QUBITS
    return is_due(seconds, orbit.effort, is_proved=orbit.certified, is_worth_a_try=is_small)


def _replay(graph: Graph, form: Canonical, stored: StoredMember) -> ComponentSolution:
    """The stored answer in the numbering of `graph`, reached from it by real complementations."""
    orbit, way = stored
    try:
        to_anchor = Transform([form.order[v] for v in way.order], way.cliffords)
        roles = to_anchor.pull_back(orbit.role_values)
    except IndexError, ValueError:
        raise _damaged(orbit) from None
    if len(roles) != len(graph) or 0 in roles:  # The stored order is no permutation.
        raise _damaged(orbit)
    mer, sequence = reach(graph, roles)
    _check_arrival(orbit, mer, to_graph6(mer, to_anchor.order))
    edges = graph.edge_count
    if edges < orbit.lower_bound:
        raise InconsistencyError(
            f"orbit {orbit.id} is stored with at least {orbit.lower_bound} edges, and its member "
            f"{form.graph6} has {edges}"
        )
    if edges <= orbit.mer_edges:  # Fewer only if the store was not to be written to.
        mer, sequence = graph, []
    return ComponentSolution(mer, sequence, orbit.lower_bound, orbit.method, orbit.evidence)


def _check_arrival(orbit: Orbit, mer: Graph, graph6: str) -> None:
    if graph6 != orbit.mer or mer.edge_count != orbit.mer_edges:
        raise _damaged(orbit)


def _damaged(orbit: Orbit) -> InconsistencyError:
    return InconsistencyError(
        f"the stored sequence does not lead to the stored best graph of orbit {orbit.id}. "
        "The database is damaged; restore it from a backup"
    )


def _identifier(found: list[Orbit]) -> str:
    """As in "17", or "3+17x2" for three components. The graph with no vertices has "0"."""
    if len(found) == 1:
        return str(found[0].id)
    counts = sorted(Counter(orbit.id for orbit in found).items())
    return "+".join(f"{id_}x{count}" if count > 1 else str(id_) for id_, count in counts) or "0"
