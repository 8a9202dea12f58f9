"""A state's automorphisms: the relabellings with local Cliffords, modulo Paulis, that keep it.

nauty finds those of the core. Each contracted class adds the ones that its logical qubit does not
notice: exchanges of like members, and flips of an even number of symmetric members.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import factorial, inf, prod

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs import nauty
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock
from catalogue.core.states.clifford import CLIFFORDS, Transform, X, Y, Z
from catalogue.orbits.invariants.record import MEMBERS_REACH
from catalogue.orbits.keys import PointGraph, point_graph
from catalogue.orbits.twins import Frame, Qubit, contract, expand

# Qubits with their frames, and what an automorphism takes each to.
_Move = tuple[list[tuple[Qubit, Frame]], list[tuple[Qubit, Frame]]]


class Symmetries:
    def __init__(self, graph: Graph, core: PointGraph, group: nauty.Group) -> None:
        self._graph, self._core, self._group = graph, core, group

    @classmethod
    def of(
        cls, graph: Graph, deadline: float = inf, *, order: int | None = None
    ) -> Symmetries | None:
        """For a connected graph; None if its orbit has no key, or a large core takes too long.

        If the `order` is known, and the contracted classes account for it, nauty is not needed.

        >>> Symmetries.of(Graph.from_edges(3, [(0, 1), (0, 2)])).order
        24
        """
        if order is not None and order == prod(map(_inner_order, qubits := contract(graph)[1])):
            return cls(graph, PointGraph(qubits, [], {}, [], 0), nauty.Group([], 1))
        if (core := point_graph(graph)) is None:
            return None
        if len(core.qubits) <= MEMBERS_REACH:
            return cls(graph, core, nauty.group(core.adjacency, core.cells))
        patience = None if deadline == inf else max(deadline - clock.now(), 0)
        group = nauty.group_in_child(core.adjacency, core.cells, patience)
        return None if group is None else cls(graph, core, group)

    @property
    def order(self) -> int:
        return self._group.order * prod(map(_inner_order, self._core.qubits))

    def generators(self, *, checked: bool = True) -> list[Transform]:
        moves = [move for qubit in self._core.qubits for move in _inner_moves(qubit)]
        moves += map(self._core_move, self._group.generators)
        found = [self._transform(move) for move in moves]
        if checked and not all(each.joins(self._graph, self._graph) for each in found):
            raise InconsistencyError("an automorphism does not keep its state")
        return found

    def _core_move(self, permutation: list[int]) -> _Move:
        points, qubits = self._core.points, self._core.qubits
        image = {point: points[permutation[node]] for node, point in enumerate(points)}
        before, after = [], []
        for index, qubit in enumerate(qubits):
            x, z, y = (image[3 * index + i] for i in range(3))
            before.append((qubit, (X, Z, Y)))
            after.append((qubits[x // 3], (x % 3 + 1, z % 3 + 1, y % 3 + 1)))
        return before, after

    def _transform(self, move: _Move) -> Transform:
        order, cliffords = list(range(len(self._graph))), [0] * len(self._graph)
        for (source, old), (target, new) in zip(*map(expand, move), strict=True):
            order[target] = source
            cliffords[target] = CLIFFORDS.index((old[new.index(X)], old[new.index(Z)]))
        return Transform(order, cliffords)


def _inner_order(qubit: Qubit) -> int:
    alike = Counter(member.colours[axis] for member, axis in qubit.parts)
    symmetric = sum(member.is_symmetric(axis) for member, axis in qubit.parts)
    inside = prod(_inner_order(member) for member, _ in qubit.parts)
    return prod(map(factorial, alike.values())) * inside << max(symmetric - 1, 0)


def _inner_moves(qubit: Qubit) -> Iterator[_Move]:
    parts = sorted(qubit.parts, key=lambda part: part[0].colours[part[1]])
    framed = [(member, (axis, *member.off_axis(axis))) for member, axis in parts]
    for one, other in pairwise(framed):
        if one[0].colours[one[1][0]] == other[0].colours[other[1][0]]:
            yield [one, other], [other, one]
    for pair in pairwise(each for each in framed if each[0].is_symmetric(each[1][0])):
        yield list(pair), [(member, (axis, q, p)) for member, (axis, p, q) in pair]
    for member, _ in parts:
        yield from _inner_moves(member)
