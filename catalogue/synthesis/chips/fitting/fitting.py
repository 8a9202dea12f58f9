"""Seeks a member of the orbit whose edges all lie on couplers, and so cost one gate each."""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph, complement_at, members
from catalogue.core.states.clifford import Transform, Z
from catalogue.core.states.pauli_gates import Gate, graph_layers
from catalogue.core.states.placed import Placed, completed, embedded, replayed
from catalogue.orbits.equivalence import roles_between
from catalogue.solvers.walk.walk import all_minima, forecast
from catalogue.synthesis.chips.fitting.fitting_fixed import Members
from catalogue.synthesis.chips.fitting.fitting_free import Embedding

_ALL_MINIMA_QUBITS = 16
# A larger graph gets so many other members, and its walk ends after so many sweeps without news.
_MAX_MEMBERS, _IDLE_SWEEPS = 12, 10


def fitted(
    graph: Graph, chip: Graph, placement: Sequence[int] | None, tries: int, seed: int = 0
) -> Placed | None:
    """A gate for each edge of a member that fits, if one is found. A try is about a millisecond.

    >>> from catalogue.core.graphs.shapes import complete, path
    >>> fitted(complete(3), path(3), [0, 1, 2], tries=1).layers
    [[Gate(u=0, on_u=2, v=1, on_v=3)], [Gate(u=1, on_u=3, v=2, on_v=2)]]
    >>> fitted(complete(4), path(9), None, tries=10) is None
    True
    """
    if len(graph) > len(chip):
        return None
    if not graph.edge_count:
        return Placed([*(placement or range(len(graph)))], [])
    if placement is None:
        placed = _Free(graph, chip, 1000 * tries, seed).placed()
    else:
        placed = _fixed(graph, chip, placement, 1000 * tries)
    if placed is not None:
        replayed(graph, chip, placed)
    return placed


def _fixed(graph: Graph, chip: Graph, placement: Sequence[int], microseconds: int) -> Placed | None:
    state = embedded(graph, placement, len(chip)) if graph.edge_count < 2_000 else None
    if state is None:  # The matrix is far quicker than a long list of edges.
        spare = iter(range(len(graph), len(chip)))
        held = {qubit: v for v, qubit in enumerate(placement)}
        order = [held[qubit] if qubit in held else next(spare) for qubit in range(len(chip))]
        state = Graph(graph.rows + (0,) * (len(chip) - len(graph))).induced(order)
    found = Members(state, chip, microseconds).lightest()
    if _lies_on(state, chip) and (found is None or found[0].edge_count >= state.edge_count):
        found = state, [Z] * len(state)
    return None if found is None else _placed(placement, *found)


def _placed(placement: Sequence[int], member: Graph, roles: Sequence[int]) -> Placed:
    """The member and its roles are numbered as the chip is."""
    layers = graph_layers(member)
    gates = [[Gate(u, roles[u], v, roles[v]) for u, _, v, _ in layer] for layer in layers]
    return Placed([*placement], gates)


def _lies_on(graph: Graph, chip: Graph) -> bool:
    return not any(row & ~room for row, room in zip(graph.rows, chip.rows, strict=False))


class _Free:
    """The members that may fit take turns, each with a search for its placement."""

    def __init__(self, graph: Graph, chip: Graph, microseconds: int, seed: int) -> None:
        self._graph, self._chip, self._left, self._seed = graph, chip, microseconds, seed
        self._vertices = [v for v, row in enumerate(graph.rows) if row]
        self._state = graph.induced(self._vertices)
        self._degrees, self._has_triangle, self._is_bipartite = _traits(chip)

    def placed(self) -> Placed | None:
        n, waiting = len(self._state), deque[tuple[Graph, list[int] | None, Embedding]]()
        is_listed = n <= _ALL_MINIMA_QUBITS and forecast(n, weighted=False) * 1e6 <= self._left
        for member, roles in self._minima() if is_listed else self._walked():
            if _lies_on(embedded(member, self._vertices, len(self._graph)), self._chip):
                return self._finished(member, roles, self._vertices)
            search = Embedding(member, self._chip, self._seed)
            self._left -= search.setting_up
            waiting.appendleft((member, roles, search))
            if found := self._turn(waiting, 500 + 20 * n):
                return found
            if self._left <= 0:
                break
        while waiting and self._left > 0:
            if found := self._turn(waiting, 2_000 + 100 * n):
                return found
        return None

    def _turn(
        self, waiting: deque[tuple[Graph, list[int] | None, Embedding]], microseconds: int
    ) -> Placed | None:
        member, roles, search = waiting.popleft()
        before = search.spent
        if qubits := search.run(min(microseconds, max(self._left, 1))):
            return self._finished(member, roles, qubits)
        self._left -= search.spent - before
        if not search.is_impossible:
            waiting.append((member, roles, search))
        return None

    def _finished(self, member: Graph, roles: list[int] | None, qubits: list[int]) -> Placed:
        size, places = len(self._chip), dict(zip(self._vertices, qubits, strict=True))
        placement = completed(places, len(self._graph), size)
        on_chip = dict(zip(qubits, roles or roles_between(self._state, member) or (), strict=True))
        all_roles = [on_chip.get(qubit, Z) for qubit in range(size)]
        return _placed(placement, embedded(member, qubits, size), all_roles)

    def _minima(self) -> Iterator[tuple[Graph, list[int] | None]]:
        """Each shape of MER that may fit, and last the graph itself. Roles are found on need."""
        self._left -= int(forecast(len(self._state), weighted=False) * 1e6)
        seen = set()
        for member in [*all_minima(self._state)[1], self._state]:
            self._left -= 10
            if self._may_fit(member) and (form := canonical(member).graph6) not in seen:
                seen.add(form)
                yield member, None

    def _walked(self) -> Iterator[tuple[Graph, list[int] | None]]:
        """Members from complementations and pivots that add neither edges nor, else, misfits."""
        state, rng = self._state, random.Random(self._seed)
        if state.edge_count > sum(self._degrees[: len(state)]):  # That is twice what could fit.
            return
        rows, sequence, seen, idle = [*state.rows], list[int](), set[int](), 0
        while idle < _IDLE_SWEEPS and len(seen) < _MAX_MEMBERS:
            member, idle = Graph(tuple(rows)), idle + 1
            if self._may_fit(member) and (shape := _shape(member)) not in seen:
                seen.add(shape)
                idle = 0
                yield member, Transform.of_sequence(state, sequence).roles()
            for v in rng.sample(range(len(rows)), len(rows)):
                if self._left <= 0:
                    return
                u = rng.choice(members(rows[v]))
                for steps in ([v], [v, u, v]):
                    near = members(rows[v] | rows[steps[len(steps) // 2]])
                    self._left -= 5 + len(near) * (3 + len(near) // 4)
                    after = rows[:]
                    for w in steps:
                        complement_at(after, w)
                    old, new = self._misfit(rows, near), self._misfit(after, near)
                    if new < old or (new == old and rng.random() < 0.5):
                        rows, idle = after, idle * (new == old)
                        sequence += steps
                        break

    def _misfit(self, rows: list[int], vertices: list[int]) -> tuple[int, int]:
        """The ends of edges at these vertices, and then their triangles and excess of degree."""
        degrees = [rows[v].bit_count() for v in vertices]
        misfit = sum(max(0, degree - self._degrees[0]) for degree in degrees)
        if not self._has_triangle:
            misfit += sum(bool(rows[v] & rows[u]) for v in vertices for u in members(rows[v]))
        return sum(degrees), misfit

    def _may_fit(self, member: Graph) -> bool:
        degrees = sorted(map(int.bit_count, member.rows), reverse=True)
        if any(own > room for own, room in zip(degrees, self._degrees, strict=False)):
            return False
        self._left -= 3 * len(member)
        _, has_triangle, is_bipartite = _traits.__wrapped__(member)
        return has_triangle <= self._has_triangle and is_bipartite >= self._is_bipartite


@lru_cache(maxsize=4)
def _traits(graph: Graph) -> tuple[list[int], bool, bool]:
    """Its falling degrees, whether it has a triangle, and whether it is bipartite."""
    rows = graph.rows
    has_triangle = any(row & rows[u] for row in rows for u in members(row))
    unseen, is_bipartite = (1 << len(rows)) - 1, not has_triangle
    while unseen and is_bipartite:
        level = unseen & -unseen
        while level:
            unseen, reached = unseen ^ level, 0
            for v in members(level):
                reached |= rows[v]
            is_bipartite, level = is_bipartite and not reached & level, reached & unseen
    return sorted(map(int.bit_count, rows), reverse=True), has_triangle, is_bipartite


def _shape(graph: Graph) -> int:
    """A number that isomorphic graphs share. nauty can be slow on large ones."""
    colours, lists = [0] * len(graph), [members(row) for row in graph.rows]
    for _ in range(4):
        colours = [hash(tuple(sorted(colours[u] for u in own))) for own in lists]
    return sum(colours)
