"""The orbits on one more qubit that descend from a given one, disconnected ones included.

A *point* is a Pauli on a qubit. Measuring it leaves a *parent*, and in some graph of the child's
orbit it is Z on a new vertex that is joined to a subset of any chosen graph of the parent. Each
state chooses one class of its points, by a rule that depends on the state alone. A child is kept
only if its new Z is in that class, and only for one of the subsets that the parent's automorphisms
take to each other. So each orbit comes from exactly one parent, and comes once.

The rule takes the points of the rarest colour; see `children_kernel.py`. Nearly always that is one
point. Then every automorphism of the child fixes it, and so is one of the parent's that fixes the
subset. Other ties go to nauty.

No group is believed. `checks.py` confirms all that lets a child be passed over, so that no orbit is
lost, and all that goes into a child's order, so that no order is too high. `mass.py` needs both.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import Z
from catalogue.core.states.stabilizers import syndromes_of
from catalogue.orbits.augmentation import checks, children_kernel
from catalogue.orbits.augmentation.children_kernel import COPIES, DISTANCE, LIGHT, SUBSET, TIED
from catalogue.orbits.augmentation.groups import Group, Permutation
from catalogue.orbits.augmentation.mass import check_mass, mass_of, total_mass

# No state on up to 16 qubits has a distance over 6.
MAX_QUBITS = 16


class State(NamedTuple):
    """A member of an orbit, and the order of its automorphism group."""

    graph: Graph
    automorphisms: int

    @property
    def mass(self) -> int:
        return mass_of(len(self.graph), self.automorphisms)


class ChildBatch(NamedTuple):
    """A parent's children, with an entry for each in every array."""

    parent: Graph
    subsets: Array
    automorphisms: Array
    distances: Array

    def states(self) -> list[State]:
        graphs = (_extended(self.parent, subset) for subset in self.subsets.tolist())
        return list(map(State, graphs, self.automorphisms.tolist(), strict=True))

    def rows(self) -> Array:
        """A row for each child, with the rows of its graph."""
        m = len(self.parent)
        joined = (self.subsets[:, None] >> np.arange(m) & 1) << m
        return np.column_stack([np.array(self.parent.rows, np.int64) | joined, self.subsets])

    def connected(self) -> ChildBatch:
        are_joined = np.ones(len(self.subsets), dtype=bool)
        for vertices in self.parent.components():
            are_joined &= self.subsets & sum(1 << v for v in vertices) != 0
        return ChildBatch(self.parent, *(column[are_joined] for column in self[1:]))


NO_QUBITS = State(Graph(()), 1)


def checked_generators(parent: State) -> list[Permutation]:
    """Symmetries that generate a group of the parent's order."""
    if parent.automorphisms == 1:
        return []
    generators = Group(*parent).generators
    checks.check_group(parent.graph, generators, parent.automorphisms)
    return generators


def brood_of(parent: State, least_distance: int = 0, wanted: Array | None = None) -> ChildBatch:
    """Only the children of that distance or more, and only of subsets that are marked `wanted`."""
    graph = parent.graph
    if len(graph) >= MAX_QUBITS:
        raise ValueError(f"a child has at most {MAX_QUBITS} qubits")

    def chosen(generators: list[Permutation]) -> Array:
        found = _best_subsets(graph, generators)
        if wanted is not None:
            found = found[wanted[found[:, SUBSET]] > 0]
        return found[found[:, DISTANCE] >= least_distance] if least_distance else found

    # The group only thins the subsets out, so it is not needed if none is chosen without it.
    kept = chosen([]) if least_distance > 3 or wanted is not None else None
    if kept is None or (len(kept) and parent.automorphisms > 1):
        kept = chosen(checked_generators(parent))
    orders = parent.automorphisms // kept[:, COPIES]
    for at in np.flatnonzero(kept[:, TIED]).tolist():
        orders[at] *= _class_size(
            _extended(graph, int(kept[at, SUBSET])), int(kept[at, TIED]), int(orders[at])
        )
    kept, orders = kept[orders > 0], orders[orders > 0]
    return ChildBatch(graph, kept[:, SUBSET], orders, kept[:, DISTANCE])


def _best_subsets(graph: Graph, generators: list[Permutation]) -> Array:
    # A subset is the syndrome of Z on each of its vertices.
    m, syndromes = len(graph), syndromes_of(graph)
    images = [[syndromes[point] for point in generator[Z - 1 :: 3]] for generator in generators]
    table = aligned_zeros(1 << m, -(-(3 * m + 3 + LIGHT) // 16) * 16, np.int16)
    work = np.empty((LIGHT, 3), np.int64), np.empty(1 << m, np.uint8), np.empty(1 << m, np.int64)
    kept = np.empty((1 << m, 4), np.int64)
    arrays = np.array(graph.rows, np.int64), np.array(images, np.int64).reshape(len(images), m)
    return kept[: children_kernel.keep_children(*arrays, table, table.reshape(-1), work, kept)]


def descendants(state: State, qubits: int) -> Iterator[State]:
    """Those on this many qubits, always in the same order.

    >>> sum(1 for _ in descendants(NO_QUBITS, 5))
    11
    """
    if len(state.graph) == qubits:
        yield state
        return
    for child in brood_of(state).states():
        yield from descendants(child, qubits)


def all_states(qubits: int) -> Iterator[State]:
    """One of each orbit, connected or not. After the last, their mass is checked."""
    mass = 0
    for state in descendants(NO_QUBITS, qubits):
        mass += state.mass
        yield state
    check_mass(f"states on {qubits} qubits", mass, total_mass(qubits))


def _class_size(child: Graph, tied: int, fixing: int) -> int:
    """The points in the class of the new Z, or 0 if the child chooses another class."""
    group, new_z = Group(child), 3 * len(child) - 3 + Z - 1
    checks.check_symmetries(child, group.generators)
    own = group.orbit_of(new_z)
    if group.order != fixing * own.bit_count():
        raise InconsistencyError("a child's automorphisms do not fit those of its parent")
    if own == tied or own >> (chosen := group.first_of(tied)) & 1:
        return own.bit_count()
    checks.check_apart(child, new_z, chosen)
    return 0


def _extended(parent: Graph, subset: int) -> Graph:
    rows = list(parent.rows)
    for vertex in members(subset):
        rows[vertex] |= 1 << len(parent)
    return Graph((*rows, subset))
