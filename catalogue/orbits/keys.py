"""Orbit keys: one canonical member for each class under local complementation and relabelling.

The stabilizers outside the span of lighter ones generate the state, and every member of an orbit
has the same ones. nauty puts them, the qubits and the Paulis in a canonical order, from which one
graph of the orbit follows. Since the key is itself a graph that real complementations reach, two
orbits can never share one.
"""

from collections import Counter
from functools import lru_cache
from itertools import islice
from math import inf
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs import nauty
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import Tracker, Transform, X, Y, Z
from catalogue.core.states.stabilizers import Level, light_stabilizers, listing_work
from catalogue.orbits.key_version import KEY_VERSION, WIDE_KEY_VERSION
from catalogue.orbits.twins import Frame, Qubit, contract, expand

_ALWAYS_KEYED = 16
_MAX_STABILIZERS = 4096
_LARGEST_CORE_IN_PROCESS = 64
# A wide key may spend this much on the weight of a square grid's generators. That takes little more
# memory than the weight below, while the weight above would take gigabytes.
_WIDE_WEIGHT, _WIDE_WORK = 5, 1 << 31
_SKETCH_WEIGHT = 3


class Key(NamedTuple):
    """The canonical member of an orbit, and the way to it from the member that was given."""

    graph: Graph
    transform: Transform
    version: int


class PointGraph(NamedTuple):
    """The core for nauty: a triangle of points for each qubit, and a node for each stabilizer."""

    qubits: list[Qubit]
    # For each of the first nodes, its point: 3 * the qubit's index + the Pauli - 1.
    points: list[int]
    adjacency: nauty.Adjacency
    cells: list[int]
    version: int


def orbit_key(graph: Graph, *, wide: bool = True) -> Key | None:
    """The key of a connected graph, or None if the light stabilizers of its core are out of reach.

    Without `wide`, an orbit that has only a wide key gets none.

    >>> star = Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])
    >>> orbit_key(star).graph == orbit_key(star.after([0, 2])).graph
    True
    """
    if (core := point_graph(graph, wide=wide)) is None:
        return None
    framed = expand(canonical_frames(core))
    order = [vertex for vertex, _ in framed]
    tracker = Tracker(graph.induced(order))
    for vertex, (_, frame) in enumerate(framed):
        tracker.give_role(vertex, frame, undecided=-1 << vertex)
    return Key(
        Graph(tuple(tracker.rows)), Transform(order, tracker.transform().cliffords), core.version
    )


def point_graph(graph: Graph, *, wide: bool = True) -> PointGraph | None:
    """None if the connected graph's orbit has no key."""
    core, qubits = contract(graph)
    levels, version = _levels(core, wide)
    if sum(level.rank_gained for level in levels) < len(core):
        return None
    if len(core) > _ALWAYS_KEYED and sum(len(level.points) for level in levels) > _MAX_STABILIZERS:
        return None
    return assembled(qubits, [level.points for level in levels], version)


def assembled(qubits: list[Qubit], levels: list[Array], version: int = KEY_VERSION) -> PointGraph:
    """From the points of the stabilizers, weight by weight."""
    points, node_of, triangles, sizes = _triangles(tuple([qubit.colours for qubit in qubits]))
    adjacency, cells = triangles.copy(), sizes.copy()
    for level in levels:
        adjacency.update(enumerate(node_of[level].tolist(), sum(cells)))
        cells.append(len(level))
    return PointGraph(qubits, points, adjacency, cells, version)


@lru_cache(maxsize=256)
def _triangles(
    qubits: tuple[tuple[int, ...], ...],
) -> tuple[list[int], Array, nauty.Adjacency, list[int]]:
    """From each qubit's colours: the points by node, the nodes by point, their edges and cells."""
    colours = [qubit[pauli] for qubit in qubits for pauli in (X, Z, Y)]
    points = sorted(range(len(colours)), key=colours.__getitem__)
    node_of = np.argsort(points)
    adjacency: nauty.Adjacency = {}
    for a, b, c in node_of.reshape(-1, 3).tolist():
        adjacency[a], adjacency[b] = [b, c], [c]
    return points, node_of, adjacency, [size for _, size in sorted(Counter(colours).items())]


def may_have_wide_key(qubits: int) -> bool:
    """False where the first version reaches as far."""
    return not _is_in_first_reach(qubits, _WIDE_WEIGHT)


def sketch(graph: Graph) -> tuple[int, ...]:
    """Numbers that all members of a connected orbit share, at far less cost than its key."""
    core, _ = contract(graph)
    levels = islice(light_stabilizers(core), _SKETCH_WEIGHT)
    return len(core), *(len(level.points) for level in levels)


def _levels(core: Graph, wide: bool) -> tuple[list[Level], int]:
    """The levels within reach that add to the span, and the version of a key made from them.

    Each decision to go on rests on the size of the core and on ranks, which all members share. The
    wide reach needs a lighter stabilizer as a sign of sparseness, which spares dense graphs.
    """
    levels: list[Level] = []
    weight, version = 1, KEY_VERSION

    def goes_on(_work: int) -> bool:
        is_wide = wide and weight == _WIDE_WEIGHT and bool(levels)
        return is_wide or _is_in_first_reach(len(core), weight)

    for level in light_stabilizers(core, goes_on, max_work=_WIDE_WORK):
        if not _is_in_first_reach(len(core), weight):
            version = WIDE_KEY_VERSION
        if level.rank_gained:
            levels.append(level)
        weight += 1
    return levels, version


def _is_in_first_reach(qubits: int, weight: int) -> bool:
    return listing_work(qubits, weight) < inf


def canonical_frames(core: PointGraph) -> list[tuple[Qubit, Frame]]:
    qubits, points, adjacency, cells, _ = core
    order = None
    if len(qubits) > _LARGEST_CORE_IN_PROCESS:
        order = nauty.order_in_child(adjacency, cells, patience=None)
    paulis: dict[int, list[int]] = {}
    for node in (order or nauty.order(adjacency, cells))[: len(points)]:
        index, pauli = divmod(points[node], 3)
        paulis.setdefault(index, []).append(pauli + 1)
    return [(qubits[index], (p, q, r)) for index, (p, q, r) in paulis.items()]
