"""The rank-width of a connected graph, with a tree of cuts that shows it.

A class of twins and leaves acts as one qubit, so only the core that is left of them matters. The
lower bound depends on the orbit alone, and no clock is read.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.graph import Graph, members
from catalogue.orbits.invariants.entanglement import all_cuts
from catalogue.orbits.twins import Qubit, contract
from catalogue.orbits.widths.tree_kernel import split_sets
from catalogue.orbits.widths.witnesses import Tree, width_of

# Up to these sizes of a core its rank-width is exact, and all its cuts are ranked.
EXACT_CORE, _RANKED_CORE = 18, 23

# The branch of the first vertex takes in that of the second.
_Merge = tuple[int, int]


class Branched(NamedTuple):
    tree: Tree
    lower: int
    upper: int


def narrowest_tree(graph: Graph, order: Sequence[int]) -> Branched:
    """Where the core is too large, the tree follows `order`, and is no wider than that.

    >>> from catalogue.core.graphs.shapes import ring
    >>> narrowest_tree(ring(4), range(4))
    Branched(tree=[0, 2, [1, 3]], lower=1, upper=1)
    """
    if len(graph) == 1:
        return Branched([0], 0, 0)
    core, qubits = contract(graph)
    kept, (lower, splits) = [qubit.vertex for qubit in qubits], _search(core)
    if splits is not None:
        merges = [(kept[u], kept[v]) for u, v in splits]
    else:
        first, *rest = filter(set(kept).__contains__, order)
        merges = [(first, v) for v in rest]
    tree = _nested(len(graph), [*_within_classes(qubits), *merges])
    return Branched(tree, lower, lower if splits is not None else width_of(graph, tree))


@lru_cache(64)
def least_width(core: Graph) -> int:
    """A lower bound for a graph with an edge, from what `contract` has left of it."""
    return _search(core)[0]


def _search(core: Graph) -> tuple[int, list[_Merge] | None]:
    """A lower bound, and if that is exact, a tree that meets it.

    At most two vertices are left exactly if the rank-width is 1. For each s, the smallest branch of
    a tree with s leaves or more has at most 2s - 2, so a set of those sizes is among its cuts.
    """
    if (n := len(core)) <= 2:
        return 1, [(0, v) for v in range(1, n)]
    if n > _RANKED_CORE:
        return 2, None
    ranks, counts = all_cuts(core)
    least = [next(rank for rank, sets in enumerate(row) if sets) for row in counts]
    width = max(min(least[s : 2 * s - 1]) for s in range(2, n // 2 + 1))
    if n > EXACT_CORE:
        return width, None
    # The last vertex is the root, and the others hang from it.
    halves = np.empty(1 << n - 1, dtype=np.int32)
    split_sets(ranks, width, halves)
    while not halves[-1]:
        split_sets(ranks, width := width + 1, halves)
    branches, merges = [len(halves) - 1], [(0, n - 1)]
    for whole in branches:
        if other := whole ^ (half := int(halves[whole])):
            branches += [half, other]
            merges.append((members(half)[0], members(other)[0]))
    return width, merges[::-1]


def _within_classes(qubits: Sequence[Qubit]) -> list[_Merge]:
    """Inner classes come first. They can be nested too deep for recursion."""
    every = list(qubits)
    for qubit in every:
        every += [member for member, _ in qubit.parts]
    return [(qubit.vertex, other.vertex) for qubit in every[::-1] for other, _ in qubit.parts[1:]]


def _nested(n: int, merges: Iterable[_Merge]) -> Tree:
    """The smaller branch becomes an item of the larger, so lists nest at most log2(n) deep."""
    branches: dict[int, tuple[int, Tree]] = {v: (1, [v]) for v in range(n)}
    for u, v in merges:
        (size, large), (more, small) = branches[u], branches.pop(v)
        if more > size:
            large, small = small, large
        large.append(small if len(small) > 1 else small[0])
        branches[u] = size + more, large
    [(_, tree)] = branches.values()
    return tree
