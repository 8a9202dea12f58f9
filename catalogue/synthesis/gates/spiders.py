"""For a state of rank-width 1: as many gates as a tree has edges, in few layers.

Such a state is a tree of *spiders*. Each is a GHZ state, whose legs are qubits and other spiders.
One gate merges two qubits of a spider, or cuts the edge between two spiders, by a qubit of each. A
spider with one qubit and one edge left is simply a qubit of its neighbour.

A spider is known by its *axis*: the generators that anticommute with the Pauli in which its legs
agree. No gate changes that, so it tells at any time which Pauli to take on a qubit.
"""

import random
from collections import defaultdict
from copy import deepcopy
from typing import NamedTuple

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import X, Y, Z
from catalogue.core.states.pauli_gates import (
    Gate,
    Layers,
    apply_gate,
    columns_after,
    packed_in_layers,
)

_MAX_TRIES, _QUBITS_IN_ALL_TRIES = 32, 4096


class _Tree(NamedTuple):
    """By axis."""

    qubits: dict[int, list[int]]
    neighbours: dict[int, list[int]]


class _State:
    def __init__(self, graph: Graph) -> None:
        self._xs, self._zs = columns_after(graph, [])
        self.gates: list[Gate] = []

    def axes(self, v: int) -> dict[int, int]:
        """The Pauli on this qubit for each axis."""
        return {self._zs[v]: X, self._xs[v]: Z, self._xs[v] ^ self._zs[v]: Y}

    def merge(self, u: int, v: int, axis: int) -> None:
        """It leaves v by itself."""
        self._apply(Gate(u, self.axes(u)[axis], v, X if self.axes(v)[axis] == Z else Z))

    def cut(self, u: int, axis: int, v: int, other: int) -> None:
        self._apply(Gate(u, self.axes(u)[axis], v, self.axes(v)[other]))

    def _apply(self, gate: Gate) -> None:
        apply_gate(self._xs, self._zs, gate)
        self.gates.append(gate)


def tree_layers(graph: Graph) -> Layers | None:
    """For a connected graph. None if its rank-width is above 1.

    >>> star = Graph.from_edges(8, [(0, v) for v in range(1, 8)])
    >>> [len(layer) for layer in tree_layers(star)]
    [4, 2, 1]
    """
    if (tree := _tree_of(graph)) is None:
        return None
    tries = min(_MAX_TRIES, _QUBITS_IN_ALL_TRIES // len(graph), len(tree.qubits)) or 1
    rng = random.Random(0)
    found = (_taken_apart(graph, deepcopy(tree), rng) for _ in range(tries))
    return min(map(packed_in_layers, found), key=len)


def _tree_of(graph: Graph) -> _Tree | None:
    """Merge qubits that share an axis, until one is left or no two do."""
    state, tree = _State(graph), _Tree(defaultdict(list), defaultdict(list))
    holders: dict[int, int] = {}
    homes: dict[int, int] = {}
    for u in range(len(graph)):
        while shared := [axis for axis in state.axes(u) if axis in holders]:
            v = holders[shared[0]]
            for each in state.axes(v):
                del holders[each]
            # The last two qubits share all three.
            axis = next((homes[w] for w in (u, v) if homes.get(w) in shared), shared[0])
            own = tree.qubits[axis]
            for w in (u, v):
                if w not in homes:
                    own.append(w)
                elif homes[w] != axis:
                    tree.neighbours[axis].append(homes[w])
                    tree.neighbours[homes[w]].append(axis)
            homes[u] = axis
            state.merge(u, v, axis)
        holders |= dict.fromkeys(state.axes(u), u)
    return tree if len(state.gates) == len(graph) - 1 else None


def _taken_apart(graph: Graph, tree: _Tree, rng: random.Random) -> list[Gate]:
    """In each layer, cut as many edges as there are qubits for, and merge the others in pairs."""
    state, (qubits, neighbours) = _State(graph), tree
    while qubits:
        free = {axis: list(own) for axis, own in qubits.items()}
        for axis, other in _by_urgency(tree, rng):
            if free[axis] and free[other]:
                state.cut(free[axis].pop(), axis, free[other].pop(), other)
                neighbours[axis].remove(other)
                neighbours[other].remove(axis)
        for axis, own in free.items():
            for u, v in zip(own[::2], own[1::2], strict=False):
                state.merge(u, v, axis)
                qubits[axis].remove(v)
        for axis in free:
            if len(qubits[axis]) == 1 and len(neighbours[axis]) <= 1:
                last = qubits.pop(axis)
                for other in neighbours.pop(axis):
                    qubits[other] += last
                    neighbours[other].remove(axis)
    return state.gates


def _by_urgency(tree: _Tree, rng: random.Random) -> list[tuple[int, int]]:
    """The edges from a root outwards. Those come first whose far end takes longest to merge."""
    qubits, neighbours = tree
    parents: dict[int, int | None] = {}
    order = []
    for root in sorted(qubits, key=lambda axis: -len(neighbours[axis]) * (1 + 2 * rng.random())):
        if root not in parents:
            parents[root], reached = None, [root]
            for axis in reached:
                children = [other for other in neighbours[axis] if other not in parents]
                parents |= dict.fromkeys(children, axis)
                reached += children
            order += reached
    # Merging a spider with all beyond it takes log2 of this many layers.
    loads: dict[int, int] = {}
    edges = []
    for axis in reversed(order):
        children = [other for other in neighbours[axis] if other != parents[axis]]
        children.sort(key=lambda other: (loads[other] * rng.randint(4, 9), rng.random()))
        edges += [(axis, other) for other in children]
        legs = len(qubits[axis]) + sum(loads[other] for other in children)
        loads[axis] = 1 << (legs - 1).bit_length()
    return edges[::-1]
