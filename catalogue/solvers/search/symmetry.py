"""Symmetries of a stabilizer group: permutations of its qubits, with local Cliffords.

One takes each graph of the orbit to another with as many edges. So once the search has tried a
generator, it need not try that generator's images.
"""

from collections.abc import Callable

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs import nauty
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.core.states.stabilizers import light_stabilizers, syndromes_of
from catalogue.orbits.keys import assembled
from catalogue.orbits.twins import Qubit
from catalogue.solvers.bounds.candidates import Level

_MAX_STABILIZERS = 8192


def symmetries(
    graph: Graph, fixed: Array, affordable: Callable[[int], bool] = lambda _work: True
) -> list[Array]:
    """Permutations of the points that generate all symmetries which keep the set `fixed`.

    There are none if the stabilizers that span the group are too many, or out of reach.
    """
    n = len(graph)
    levels = [level for level in light_stabilizers(graph, affordable) if level.rank_gained]
    count = sum(len(level.points) for level in levels)
    if sum(level.rank_gained for level in levels) < n or count > _MAX_STABILIZERS:
        return []
    colours = np.ones(3 * n, dtype=np.int64)
    colours[fixed] = 0
    qubits = [Qubit(v, (0, *own)) for v, own in enumerate(colours.reshape(n, 3).tolist())]
    drawn = assembled(qubits, [level.points for level in levels])
    point_of, node_of = np.array(drawn.points), np.argsort(drawn.points)
    generators = nauty.automorphisms(drawn.adjacency, drawn.cells)
    found = [point_of[np.array(generator)[node_of]] for generator in generators]
    for images in found:
        _check(graph, fixed, images.tolist())
    return found


def _check(graph: Graph, fixed: Array, images: list[int]) -> None:
    """No proof rests on nauty: qubits have to go to qubits, and generators to stabilizers."""
    syndromes = syndromes_of(graph)
    is_sound = sorted(images) == list(range(len(syndromes)))
    is_sound &= {images[point] for point in fixed} == set(fixed.tolist())
    for v, row in enumerate(graph.rows):
        syndrome = syndromes[images[3 * v]]
        for u in members(row):
            syndrome ^= syndromes[images[3 * u + 1]]
        is_sound &= not syndrome and len({point // 3 for point in images[3 * v : 3 * v + 3]}) == 1
    if not is_sound:
        raise InconsistencyError("nauty gave a permutation that is no symmetry of the state")


def pair_classes(level: Level, permutations: list[Array]) -> Array:
    """For each of the level's points, the least index in `points.ravel()` that it can be taken to.

    A stabilizer with one of its points stands for that (stabilizer, centre) pair.
    """
    points = level.points
    moves = []
    for images in permutations:
        moved = images[points]
        places = np.argsort(moved, axis=1)
        moved = np.take_along_axis(moved, places, axis=1)
        order = np.lexsort(moved.T)
        if not np.array_equal(moved[order], points):
            raise InconsistencyError("a symmetry does not keep the light stabilizers")
        moves.append((order[:, None] * points.shape[1] + places[order]).ravel())
    classes = np.arange(points.size)
    while True:
        before = classes
        for move in moves:
            classes = np.minimum(classes, classes[move])
            classes = classes[classes]
        if np.array_equal(before, classes):
            return classes.reshape(points.shape)
