"""The light stabilizers that can be generators of a graph in the orbit, and at which centres.

A generator is never a product of two disjoint stabilizers, since one of them would consist of roles
alone. For the same reason, at most one member of a class of twins and pendants has its *axis*, the
Pauli that it shows in the stabilizers of weight 2, as its role. The members can change places, so
we may take that to be the first.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph import members
from catalogue.core.kernels.jit import Array
from catalogue.core.states import stabilizer_kernel
from catalogue.core.states.clifford import Transform, X, Y, Z, reach
from catalogue.core.states.stabilizers import listing_work, stabilizers_of_weight, syndromes_of
from catalogue.solvers.bounds import candidate_kernel as k
from catalogue.solvers.bounds.classical_codes import ClassicalCodes
from catalogue.solvers.state import SolverState

# With at most 65 nodes on the search's stack, this keeps their lists under 250 MB.
_MAX_ENTRIES = 1 << 17
_STEPS_A_SLICE = 1 << 20
# Measured, in nanoseconds. They only choose between ways to the same list.
_A_STEP, _SET_UP = 10, 1_000_000


class Level(NamedTuple):
    """The stabilizers of one weight, as sorted rows of points, and which points can be centres."""

    points: Array
    centres: NDArray[np.bool_]


class Candidates:
    """Whole levels from weight 0 up, for one graph. They depend on that alone."""

    def __init__(self, state: SolverState) -> None:
        self._state = state
        n = len(state.graph)
        self.levels = [Level(np.zeros((0, 0), dtype=np.int64), np.zeros((0, 0), dtype=bool))]
        # Of all levels up to each.
        self.ranks = [0]
        self.never_role = np.zeros(3 * n, dtype=bool)
        # Whether the next level is too long to hold, or there is none.
        self.is_full = False
        # Where a member is known to be bipartite, its codes are a faster way to the same levels.
        self.codes: ClassicalCodes | None = None
        # The most that was spent in vain on growing a level.
        self._wasted = 0.0
        self._syndromes = word_rows(syndromes_of(state.graph), (n + 63) // 64)
        self._basis = np.zeros((n, self._syndromes.shape[1]), dtype=np.int64)

    @property
    def heaviest(self) -> int:
        return len(self.levels) - 1

    def size(self, heaviest: int) -> int:
        return sum(len(level.points) for level in self.levels[: heaviest + 1])

    def extend_to(self, heaviest: int, seconds: float) -> bool:
        """List up to this weight if no level costs more than `seconds`, and say if that is done."""
        while self.heaviest < heaviest:
            if self.is_full or (points := self._list(self.heaviest + 1, seconds * 1e9)) is None:
                return False
            self._add(points)
        return True

    def _list(self, weight: int, nanoseconds: float) -> Array | None:
        state, n = self._state, len(self._state.graph)
        work = listing_work(n, weight)
        growth = _SET_UP + _A_STEP * n * (2 * state.cost / n + 1) ** (weight - 1)

        def affordable(work: float) -> bool:
            return work <= nanoseconds and state.can_afford(work)

        by_codes = inf if self.codes is None else self.codes.work(weight)
        allowed = min(work, by_codes, nanoseconds)
        if weight > 1 and max(growth, 2 * self._wasted) < allowed and affordable(growth):
            if (grown := _grown(state, weight, allowed)) is not None:
                self.is_full = len(grown) == _MAX_ENTRIES
                return None if self.is_full else grown
            self._wasted = allowed
        codes = self.codes if by_codes < work and affordable(by_codes) else None
        if codes is not None and (points := codes.stabilizers(weight, affordable)) is not None:
            return points
        if not affordable(work):
            return None
        points = stabilizers_of_weight(state.graph, weight)
        self.is_full = points is None
        return points

    def _add(self, points: Array) -> None:
        n, weight = len(self._state.graph), points.shape[1]
        level, gained = Level(points, points < 0), 0
        if len(points):
            level = self._usable(points)
            scratch = np.empty_like(self._basis[0])
            _, gained = stabilizer_kernel.extend_span(level.points.copy(), self._basis, scratch)
        self.is_full = self.size(weight) + len(level.points) > _MAX_ENTRIES
        if not self.is_full:
            self.levels.append(level)
            self.ranks.append(self.ranks[-1] + gained)
            self.is_full = weight == n

    def _usable(self, points: Array) -> Level:
        if points.shape[1] == 2 and len(self._state.graph) > 2:
            self.never_role[points[:, 1]] = True
        is_product = np.zeros(len(points), dtype=np.int8)
        scratch = np.empty((points.shape[1], self._syndromes.shape[1]), dtype=np.int64)
        k.mark_products(self._syndromes, points, scratch, is_product)
        # A Pauli that is never the role can stand only at the centre.
        points = points[(is_product == 0) & (self.never_role[points].sum(axis=1) <= 1)]
        points = points[np.lexsort(points.T)]
        forced = self.never_role[points]
        return Level(points, forced | ~forced.any(axis=1, keepdims=True))


def _grown(state: SolverState, weight: int, nanoseconds: float) -> Array | None:
    """Grow them along the best graph, whose generators are light. None if that takes too long."""
    best, sequence = reach(state.graph, state.roles)
    n, way = len(best), Transform.of_sequence(state.graph, sequence)
    syndromes = word_rows(syndromes_of(best), (n + 63) // 64)
    # The points that anticommute with v's generator: Z and Y on v, X and Y on its neighbours.
    moves = [
        [3 * v + 1, 3 * v + 2, *(3 * u + offset for u in members(row) for offset in (0, 2))]
        for v, row in enumerate(best.rows)
    ]
    starts, flat = np.cumsum([0, *map(len, moves)]), np.concatenate(moves)
    widest = max(map(int.bit_count, best.rows)) + 1
    scratch = (
        np.zeros((weight + 1, 4), dtype=np.int64),
        np.zeros((weight + 1, syndromes.shape[1]), dtype=np.int64),
        np.zeros(3 * n, dtype=np.int64),
    )
    out, counters = np.empty((_MAX_ENTRIES, weight), dtype=np.int64), np.array([-1, 0, 0])
    piece = _STEPS_A_SLICE * _A_STEP
    while counters[k.FIRST] < 3 * n and counters[k.COUNT] < len(out):
        if nanoseconds <= 0 or not state.can_afford(piece):
            return None
        k.grow(syndromes, starts, flat, widest, scratch, out, counters, _STEPS_A_SLICE)
        nanoseconds -= piece
    paulis = np.array([way.pull_back([pauli] * n) for pauli in (X, Z, Y)]).T
    original: Array = (3 * np.arange(n)[:, None] + paulis - 1).ravel()
    return np.sort(original[out[: counters[k.COUNT]]], axis=1)
