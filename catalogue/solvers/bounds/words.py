"""The light words of a binary linear code, weight by weight, by information sets.

An *information set* is a set of places on which a basis of the code is the identity matrix. A word
with j ones there is the sum of j rows of that basis. Take several such sets, and count for each
place how many hold it. A word of weight w has no more ones on all the sets together than the w
largest counts add up to. So if the sums of fewer than s_i rows are tried on set i, and the s_i add
up to more than that, no word of weight w is missed.
"""

import functools
import random
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import comb

import numpy as np

from catalogue.core.graphs import gf2
from catalogue.core.graphs.arrays import word_rows
from catalogue.core.kernels.jit import Array
from catalogue.solvers.bounds import word_kernel

_MAX_WORDS = 1 << 17
_MAX_SETS = 24
# Finding a set takes a step for each pair of rows. All sets together get about this many.
_STEPS_FOR_SETS = 1 << 20
_STEPS_A_SLICE = 1 << 22
# Measured, in nanoseconds: one sum, one block of a sum, and one call of the kernel.
_A_SUM, _A_BLOCK, _A_CALL = 1.5, 0.5, 10_000


class WordLists:
    """For the code of length `n` that has the independent `rows` as a basis."""

    def __init__(self, n: int, rows: list[int]) -> None:
        self.dimension, self._n, self._rows = len(rows), n, rows
        self._blocks = (n + 63) // 64
        # Of the words up to each weight that was listed in full.
        self.ranks = [0]
        # The words of each weight. This list falls behind `ranks` once they are too many to keep.
        self.words = [word_rows([], self._blocks)]
        self._span = np.zeros((n, self._blocks), dtype=np.int64)
        self._is_even = all(row.bit_count() % 2 == 0 for row in rows)

    @property
    def is_spanned(self) -> bool:
        return self.ranks[-1] == self.dimension

    @property
    def keeps_words(self) -> bool:
        return len(self.words) == len(self.ranks)

    def work(self, weight: int) -> float:
        """The nanoseconds that it takes to list one weight."""
        return self._plan(weight)[0]

    def extend(self, may_go_on: Callable[[], bool]) -> bool:
        """List the next weight. If `may_go_on` stops that, nothing changes, and this is false."""
        span, rank = self._span.copy(), self.ranks[-1]
        room = _MAX_WORDS - sum(map(len, self.words))
        kept = self.words[0] if self.keeps_words else None
        for found in self._sums(len(self.ranks)):
            if kept is not None and len(found):
                kept = _distinct(np.concatenate([kept, found]))
                kept = kept if len(kept) <= room else None
            if rank < self.dimension:
                rank += word_kernel.extend_span(found, span)
            if kept is None and rank == self.dimension:
                break
            if not may_go_on():
                return False
        self._span = span
        self.ranks.append(rank)
        if kept is not None:
            self.words.append(kept)
        return True

    def _sums(self, weight: int) -> Iterator[Array]:
        """Every word of this weight, some of them more than once, in batches."""
        out = np.empty((_MAX_WORDS + self.dimension, self._blocks), dtype=np.int64)
        count = steps = 0
        for number, depth in enumerate(self._plan(weight)[1]):
            basis = self._sets[number][0]
            for size in range(depth):
                chosen, is_done = np.arange(size), False
                partial = np.zeros((size + 1, self._blocks), dtype=np.int64)
                while not is_done:
                    written, is_done = word_kernel.list_sums(
                        basis, chosen, partial, weight, out[count:], _STEPS_A_SLICE
                    )
                    count, steps = count + written, steps + comb(self.dimension, size + 1)
                    if not is_done or steps > _STEPS_A_SLICE:
                        yield out[:count]
                        count = steps = 0
        if steps:
            yield out[:count]

    def _plan(self, weight: int) -> tuple[float, list[int]]:
        """The least work, and for each set that it uses the most rows in a sum."""
        if weight % 2 and self._is_even:
            return 0, []
        plans = []
        for count, (_, most_ones) in enumerate(self._sets, 1):
            each, extra = divmod(most_ones[weight - 1] + 1, count)
            depths = [min(each - (i >= extra), self.dimension) for i in range(count)]
            plans.append((sum(self._work_to[max(depth, 0)] for depth in depths), depths))
        return min(plans)

    @functools.cached_property
    def _work_to(self) -> list[float]:
        """Of all sums of up to each number of rows. What is beyond reach is cut to fit a float."""
        k, a_sum = self.dimension, _A_SUM + _A_BLOCK * self._blocks
        sizes = (_A_CALL + a_sum * min(comb(k, size), 1 << 99) for size in range(1, k + 1))
        return list(accumulate(sizes, initial=0.0))

    @functools.cached_property
    def _sets(self) -> list[tuple[Array, list[int]]]:
        """Each set's basis, and the most ones that 1, 2, … places have on the sets up to it."""
        rows, counts, rng = self._rows, [0] * self._n, random.Random(0)
        found = []
        for _ in range(min(2 + _STEPS_FOR_SETS // self.dimension**2, _MAX_SETS)):
            order = sorted(rng.sample(range(self._n), self._n), key=counts.__getitem__)
            basis = gf2.echelon(rows, order)
            rows = list(basis.values())
            for place in basis:
                counts[place] += 1
            most_ones = list(accumulate(sorted(counts, reverse=True)))
            found.append((word_rows(rows, self._blocks), most_ones))
        return found


def _distinct(words: Array) -> Array:
    words = words[np.lexsort(words.T)]
    distinct: Array = words[np.append(True, (words[1:] != words[:-1]).any(axis=1))]
    return distinct
