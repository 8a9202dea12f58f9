"""A state with a bipartite graph, as two classical codes, and the bound that their weights give.

The generators of one side show one Pauli on each qubit, and those of the other side another. Their
supports span two binary codes, each the dual of the other. Every stabilizer is the product of a
word of each, its *parts*, and its support is the union of theirs.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import comb, inf

import numpy as np

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import Transform, X, Z, reach
from catalogue.orbits.invariants.bipartite import colour_class
from catalogue.solvers.bounds import word_kernel
from catalogue.solvers.bounds.words import WordLists

_MAX_MIXED = 1 << 17
# Measured, in nanoseconds, for each block of a pair of words.
_A_PAIR = 1.5


class ClassicalCodes:
    """The two codes of a connected graph, from the bipartite `member` that has these `roles`."""

    def __init__(self, graph: Graph, roles: Sequence[int]) -> None:
        n = len(graph)
        self.member, sequence = reach(graph, roles)
        side, way = colour_class(self.member), Transform.of_sequence(graph, sequence)
        assert side is not None
        sides = side, side ^ (1 << n) - 1
        self.codes = [
            WordLists(n, [self.member.rows[v] | 1 << v for v in members(own)]) for own in sides
        ]
        # For each code, the Pauli of `graph` that its words show on each qubit.
        self._paulis = np.array(
            [way.pull_back([X if own >> v & 1 else Z for v in range(n)]) for own in sides],
            dtype=np.uint8,
        )
        self._is_full = False

    def bound(self) -> int:
        """Edges that every graph of the orbit has, by the words that are listed so far."""
        return split_bound(*((code.dimension, code.ranks) for code in self.codes))

    def work(self, weight: int) -> float:
        """The nanoseconds of `stabilizers`, with the pairs counted from the known words."""
        if self._is_full or any(len(c.words) <= weight and not c.keeps_words for c in self.codes):
            return inf
        left, right = (sum(map(len, code.words[: weight + 1])) for code in self.codes)
        listing = sum(
            code.work(w) for code in self.codes for w in range(len(code.ranks), weight + 1)
        )
        return listing + _A_PAIR * left * right * ((len(self.member) + 63) // 64)

    def stabilizers(self, weight: int, affordable: Callable[[float], bool]) -> Array | None:
        """Those of one weight as rows of points, except where the two parts are disjoint.

        None if they are too many, or if what is left of the work is not `affordable`.
        """
        for code in self.codes:
            while code.keeps_words and len(code.words) <= weight:
                if not code.extend(lambda: affordable(0)):
                    return None
        if (work := self.work(weight)) == inf or not affordable(work):
            return None
        left, right = (np.concatenate(code.words[: weight + 1]) for code in self.codes)
        pairs = np.empty((_MAX_MIXED, 2), dtype=np.int64)
        if (count := word_kernel.list_overlaps(left, right, weight, pairs)) < 0:
            self._is_full = True
            return None
        first, second = (code.words[weight] for code in self.codes)
        left = np.concatenate([first, 0 * second, left[pairs[:count, 0]]])
        right = np.concatenate([0 * first, second, right[pairs[:count, 1]]])
        batches = np.array_split(np.stack([left, right], axis=1), 1 + len(left) // 4096)
        return np.concatenate([self._points(batch) for batch in batches]).reshape(-1, weight)

    def _points(self, parts: Array) -> Array:
        n = self._paulis.shape[1]
        ones = np.unpackbits(parts.view(np.uint8), axis=2, count=n, bitorder="little")
        paulis = np.bitwise_xor.reduce(ones * self._paulis, axis=1)
        index, qubit = np.nonzero(paulis)
        points: Array = 3 * qubit + paulis[index, qubit] - 1
        return points


def split_bound(*codes: tuple[int, Sequence[int]]) -> int:
    """Edges that every graph has, from each code's dimension and its ranks up to each weight.

    The generators' parts span each code, so at least k generators have a part in a code of
    dimension k. If it is just k, the others are words of the other code. No two of those are
    adjacent, and their edges alone form a bipartite member. Each side of that holds a basis of
    its code, with one edge for each one but the centre. Otherwise both codes have k + 1.

    >>> split_bound((5, [0] * 16 + [5]), (26, [0, 0, 0, 26]))  # the Hamming code of length 31
    75
    """
    n, end = sum(k for k, _ in codes), max(len(ranks) for _, ranks in codes)
    if_bipartite = max(sum(k - rank for rank in ranks) - k for k, ranks in codes)
    # For each code and weight: how many words of any basis are heavier.
    outside = [[k - rank for rank in ranks] + [0] * (end - len(ranks)) for k, ranks in codes]
    heavier = [
        max(sum(counts), *(k + 1 for (k, _), c in zip(codes, counts, strict=True) if c == k), 0)
        for counts in zip(*outside, strict=True)
    ]
    degrees = [sum(count > index for count in heavier) - 1 for index in range(n)]
    # The j vertices of the highest degrees share no more than all their pairs as edges.
    by_highest = max(total - comb(j, 2) for j, total in enumerate(accumulate(degrees), 1))
    return min(if_bipartite, max((sum(degrees) + 1) // 2, by_highest))
