"""Where a beam search can start: a sparse graph of the state, or its light stabilizers."""

import random
from collections.abc import Callable
from functools import cached_property
from itertools import compress, islice

from catalogue.core.graphs import gf2
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Transform, reach
from catalogue.core.states.gates import clifford_of
from catalogue.core.states.pauli_gates import Gate, columns_after
from catalogue.core.states.paulis import reduce_to_graph
from catalogue.orbits.invariants.bipartite import bipartite_roles, colour_class
from catalogue.solvers.anneal.anneal import Annealer
from catalogue.solvers.state import CountedState
from catalogue.synthesis.gates.beam import Basis

# A CSS state is a product once its X stabilizers, or its Z stabilizers, all have the weight 1.
KINDS = ("graph", "basis", "one side", "other side")
_ROUNDS, _ROUND_WORK = 24, 1 << 20


class Start:
    """A state as a graph, with the way to it from the caller's qubits and Paulis."""

    def __init__(self, graph: Graph, way: Transform) -> None:
        self.graph, self.way = graph, way
        # The lightest stabilizers that have been seen.
        self.pool: frozenset[int] = frozenset()

    @classmethod
    def after(cls, graph: Graph, gates: list[Gate]) -> Start:
        """What is still entangled after these gates."""
        columns = list(zip(*columns_after(graph, gates), strict=True))
        strings = (
            "".join("IXZY"[x >> g & 1 | (z >> g & 1) << 1] for x, z in columns)
            for g in range(len(graph))
        )
        rest, words = reduce_to_graph(list(strings))
        left = [v for v, row in enumerate(rest.rows) if row]
        return cls(rest.induced(left), Transform(left, [clifford_of(words[v]) for v in left]))

    def annealed(self, seconds: float, seed: int) -> Start:
        sequence = []
        for vertices, part in self.graph.split():
            share = seconds * len(part) / len(self.graph)
            Annealer(state := CountedState(part, 2 * share), seed).run(share)
            sequence += [vertices[v] for v in state.solution().sequence]
        return self._moved(sequence)

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return KINDS if self._split[1] is not None else KINDS[:2]

    def basis(
        self, kind: str, rng: random.Random, may_go_on: Callable[[], bool]
    ) -> tuple[Basis, Transform]:
        """The lightest basis among the stabilizers seen so far, with ties broken by chance."""
        start, side = self._split
        n, full = len(start.graph), (1 << len(start.graph)) - 1

        def weight(row: int) -> int:
            return ((row | row >> n) & full).bit_count()

        rows = [1 << v | row << n for v, row in enumerate(start.graph.rows)]
        pool = {*rows, *self.pool}
        for _ in range(min(_ROUNDS // (8 if self.pool else 1), _ROUND_WORK // n**2)):
            if may_go_on():
                pool.update(rows := in_random_echelon_form(rows, rng))
        by_weight = sorted(rng.sample(sorted(pool), len(pool)), key=weight)
        found = list(islice(compress(by_weight, gf2.remainders(by_weight)), n))
        self.pool = frozenset(row for row in pool if weight(row) <= weight(found[-1]))
        if side is not None and kind in KINDS[2:]:
            ours = side | (full ^ side) << n
            found = [row for row in found if bool(row & ours) == (kind == KINDS[2])]
        return Basis(n, found), start.way

    @cached_property
    def _split(self) -> tuple[Start, int | None]:
        """A bipartite member and one of its sides, if there is one."""
        sequence = []
        for vertices, part in self.graph.split():
            if (roles := bipartite_roles(part)) is None:
                return self, None
            sequence += [vertices[v] for v in reach(part, roles)[1]]
        start, side = self._moved(sequence), 0
        for vertices, part in start.graph.split():
            own = colour_class(part) or 0
            side |= sum(1 << v for i, v in enumerate(vertices) if own >> i & 1)
        return start, side

    def _moved(self, sequence: list[int]) -> Start:
        step = Transform.of_sequence(self.graph, sequence)
        return Start(self.graph.after(sequence), self.way.then(step))


def in_random_echelon_form(rows: list[int], rng: random.Random) -> list[int]:
    """Each row then avoids about half of the qubits, so a light stabilizer is likely among them."""
    n = len(rows)
    columns = [column for v in rng.sample(range(n), n) for column in rng.sample([v, v + n], 2)]
    return list(gf2.echelon(rows, columns).values())
