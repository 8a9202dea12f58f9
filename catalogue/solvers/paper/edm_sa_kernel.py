"""The kernel of EDM-SA. A step proposes one complementation, and takes it by Metropolis's rule."""

import math

import numpy as np
from numpy.typing import NDArray

from catalogue.core.kernels.bits import (
    lowest_index,
    popcount,
    random_word,
    shift_down,
    without_lowest,
)
from catalogue.core.kernels.jit import Array, helper, kernel

# The fields of `state`, the rows of `paulis`, and the rows of `scratch`.
RANDOM, COST, BEST_COST = range(3)
PLAYS_X, PLAYS_Z, BEST_PLAYS_Z = range(3)
_METRIC, _DISTINCT = range(2)

_Floats = NDArray[np.float64]


@helper
def _uniform(state: Array) -> float:
    chance: float = shift_down(random_word(state), 11) / (1 << 53)
    return chance


@helper
def _degree(rows: Array, v: int) -> int:
    degree = 0
    for word in range(rows.shape[1]):
        degree += popcount(rows[v, word])
    return degree


@helper
def _edges_among_neighbours(rows: Array, v: int) -> int:
    """Each is counted at its later end: in full across words, and by halves within one."""
    twice = 0
    for word in range(rows.shape[1]):
        hub = rows[v, word]
        for low in range(word + 1):
            mask, found = rows[v, low], 0
            rest = hub
            while rest:
                found += popcount(rows[64 * word + lowest_index(rest), low] & mask)
                rest = without_lowest(rest)
            twice += found if low == word else 2 * found
    return twice // 2


@helper
def _guided_vertex(rows: Array, scratch: _Floats, state: Array, progress: float) -> int:
    """A vertex by M = clustering coefficient * degree, among ever fewer of the highest values.

    Of the l distinct values, the lowest ceil(progress * l) are cut off, though never the highest.
    One of the rest is drawn, and then one vertex that has it. Equal fractions give equal floats,
    since each is a single division of whole numbers.
    """
    n, distinct = len(rows), 0
    for v in range(n):
        degree = _degree(rows, v)
        value = 2 * _edges_among_neighbours(rows, v) / max(degree - 1, 1)
        scratch[_METRIC, v] = value
        repeats = 0
        for i in range(distinct):
            repeats += scratch[_DISTINCT, i] == value
        scratch[_DISTINCT, distinct] = value
        distinct += repeats == 0
    cut = min(math.ceil(progress * distinct - 1e-9), distinct - 1)
    rank = cut + int(_uniform(state) * (distinct - cut))
    for i in range(distinct):
        value, lower = scratch[_DISTINCT, i], 0
        for other in range(distinct):
            lower += scratch[_DISTINCT, other] < value
        if lower == rank:
            break
    chosen = ties = 0
    for v in range(n):
        if scratch[_METRIC, v] == value:
            ties += 1
            if _uniform(state) * ties < 1:
                chosen = v
    return chosen


@helper
def _change(rows: Array, costs: Array | None, v: int) -> int:
    """The cost that a complementation at v adds."""
    if costs is None:
        degree = _degree(rows, v)
        return degree * (degree - 1) // 2 - 2 * _edges_among_neighbours(rows, v)
    change = 0
    for a in range(len(rows)):
        if rows[v, a >> 6] >> (a & 63) & 1:
            for b in range(a):
                if rows[v, b >> 6] >> (b & 63) & 1:
                    change += costs[a, b] * (1 - 2 * (rows[a, b >> 6] >> (b & 63) & 1))
    return change


@helper
def _complement(rows: Array, paulis: Array, v: int) -> None:
    paulis[PLAYS_Z, v] ^= paulis[PLAYS_X, v]
    for word in range(rows.shape[1]):
        rest = rows[v, word]
        while rest:
            u = 64 * word + lowest_index(rest)
            for other in range(rows.shape[1]):
                rows[u, other] ^= rows[v, other]
            rows[u, word] ^= rest & -rest
            paulis[PLAYS_X, u] ^= paulis[PLAYS_Z, u]
            rest = without_lowest(rest)


@kernel
def run(
    rows: Array,
    costs: Array | None,
    paulis: Array,
    state: Array,
    scratch: _Floats,
    first: int,
    last: int,
    schedule: tuple[int, float, bool],
) -> None:
    """Steps `first` to `last` of the schedule (k_max, T(1), guided), at T(1) / log2(k + 1)."""
    k_max, hottest, guided = schedule
    for k in range(first, last + 1):
        if guided:
            v = _guided_vertex(rows, scratch, state, k / k_max)
        else:
            v = int(_uniform(state) * len(rows))
        change = _change(rows, costs, v)
        if change > 0 and _uniform(state) >= math.exp(-change * math.log2(k + 1) / hottest):
            continue
        _complement(rows, paulis, v)
        state[COST] += change
        if state[COST] < state[BEST_COST]:
            state[BEST_COST] = state[COST]
            for q in range(len(rows)):
                paulis[BEST_PLAYS_Z, q] = paulis[PLAYS_Z, q]
