"""Checks what a census is told about automorphisms, without nauty or the code that found them.

An automorphism is a permutation of the 3n points that keeps each qubit's three together, and takes
stabilizers to stabilizers. Different automorphisms may move the stabilizers or the subsets alike,
but never the points. So the order of a group is counted on the points.
"""

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.kernels.jit import Array
from catalogue.orbits.augmentation import checks_kernel

# No refined colour is negative.
_MARK = -1


def check_symmetries(graph: Graph, generators: list[list[int]]) -> Array:
    """Gives them as an array."""
    images = np.array(generators, np.int64).reshape(len(generators), 3 * len(graph))
    if not checks_kernel.are_symmetries(np.array(graph.rows, np.int64), images):
        raise _fault(graph, "a generator is no symmetry")
    return images


def check_group(graph: Graph, generators: list[list[int]], order: int) -> None:
    """That they are symmetries, and generate a group of just this order."""
    images, points = check_symmetries(graph, generators), 3 * len(graph)
    entries, inverses = np.empty((2, points * points // 2 + 1, points), np.uint8)
    slots = np.full((points, points), -1, np.int16)
    if (found := checks_kernel.generated_order(images, entries, inverses, slots)) != order:
        raise _fault(graph, f"the generators make a group of order {found}, and not {order}")


def check_apart(graph: Graph, point: int, other: int) -> None:
    """That no automorphism takes the one point to the other."""
    rows, plain = np.array(graph.rows, np.int64), np.ones(3 * len(graph), np.int64)
    if _may_match(rows, _marked(plain, point), _marked(plain, other)):
        raise _fault(graph, "the generators lack a symmetry")


def _may_match(rows: Array, one: Array, other: Array) -> bool:
    """False only if no automorphism takes the one colouring to the other.

    Such an automorphism would do the same for their refinements, and would take any point to one
    of its colour. So colours that agree by chance can only make the answer True.
    """
    before, classes = 0, len(set(one.tolist()))
    while before < classes:
        one, other = _refined(rows, one), _refined(rows, other)
        if (colours := sorted(one.tolist())) != sorted(other.tolist()):
            return False
        before, classes = classes, len(set(colours))
    if classes == len(one):
        return True
    shared = max(colours, key=colours.count)
    marked, images = _marked(one, one.tolist().index(shared)), np.flatnonzero(other == shared)
    return any(_may_match(rows, marked, _marked(other, image)) for image in images.tolist())


def _refined(rows: Array, colours: Array) -> Array:
    checks_kernel.refine(rows, colours, finer := np.empty_like(colours))
    return finer


def _marked(colours: Array, point: int) -> Array:
    marked = colours.copy()
    marked[point] = _MARK
    return marked


def _fault(graph: Graph, fault: str) -> InconsistencyError:
    return InconsistencyError(
        f"the group of {to_graph6(graph)} is wrong: {fault}. So the census is withheld"
    )
