"""The annealer's kernel. A row of the graph is one vector, so a move costs one step a neighbour."""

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
from catalogue.core.kernels.lanes import Lanes, Width, load, popcounts, store, total

# The fields of `state`, and the rows of `paulis`.
RANDOM, COST, BEST_COST = range(3)
PLAYS_X, PLAYS_Z, BEST_PLAYS_Z = range(3)

# How strongly one accepted uphill move cools the system.
_FEEDBACK = 0.02


@helper
def _edges_between(rows: Array, ends: Lanes, others: Lanes, width: Width) -> int:
    """The pairs (u in `ends`, w in `others`) that are edges. The last row of `rows` is scratch."""
    scratch = len(rows) - 1
    store(rows, scratch, ends)
    counts = ends & 0
    for word in range(len(width)):
        rest = rows[scratch, word]
        while rest:
            counts = counts + popcounts(load(rows, 64 * word + lowest_index(rest), width) & others)
            rest = without_lowest(rest)
    pairs: int = total(counts)
    return pairs


@helper
def _complement_change(rows: Array, v: int, degree: int, width: Width) -> int:
    """The edges gained by a complementation at v."""
    hub = load(rows, v, width)
    return degree * (degree - 1) // 2 - _edges_between(rows, hub, hub, width)


@helper
def _pivot_change(rows: Array, units: Array, u: int, v: int, width: Width) -> int:
    """The edges gained by a pivot on uv, which toggles all pairs across three sets of vertices."""
    of_u = load(rows, u, width) ^ load(units, v, width)
    of_v = load(rows, v, width) ^ load(units, u, width)
    both = of_u & of_v
    only_u, only_v = of_u ^ both, of_v ^ both
    a, b, c = total(popcounts(only_u)), total(popcounts(only_v)), total(popcounts(both))
    present = _edges_between(rows, only_u, of_v, width) + _edges_between(rows, only_v, both, width)
    change: int = a * b + a * c + b * c - 2 * present
    return change


@helper
def _weighted_change(rows: Array, costs: Array, u: int, v: int) -> int:
    """The cost added by a pivot on uv, or by a complementation at v if u is negative.

    Each other vertex is of a kind: next to v (1), to u (2), or to both (3). A complementation
    toggles the pairs of kind 1. A pivot toggles the pairs of unlike kinds, and makes u and v
    change places.
    """
    other, change = v if u < 0 else u, 0
    for word in range(rows.shape[1]):
        rest = rows[v, word] | rows[other, word]
        while rest:
            bit = lowest_index(rest)
            rest = without_lowest(rest)
            a = 64 * word + bit
            if a in (u, v):
                continue
            at_v, at_u = rows[v, word] >> bit & 1, rows[other, word] >> bit & 1
            change += (at_v - at_u) * (costs[other, a] - costs[v, a])
            for low in range(word + 1):
                of_v, of_u = rows[v, low], rows[other, low]
                toggled = of_v if u < 0 else (of_v & -at_u) ^ (of_u & -at_v)
                while toggled:
                    b = 64 * low + lowest_index(toggled)
                    toggled = without_lowest(toggled)
                    if b < a and b != u and b != v:
                        change += costs[a, b] * (1 - 2 * (rows[a, low] >> (b & 63) & 1))
    return change


@helper
def _complement(rows: Array, units: Array, paulis: Array, v: int, width: Width) -> None:
    hub = load(rows, v, width)
    paulis[PLAYS_Z, v] ^= paulis[PLAYS_X, v]
    for word in range(len(width)):
        rest = rows[v, word]
        while rest:
            u = 64 * word + lowest_index(rest)
            store(rows, u, load(rows, u, width) ^ hub ^ load(units, u, width))
            paulis[PLAYS_X, u] ^= paulis[PLAYS_Z, u]
            rest = without_lowest(rest)


@helper
def _neighbour(rows: Array, v: int, rank: int) -> int:
    word = 0
    while popcount(rows[v, word]) <= rank:
        rank -= popcount(rows[v, word])
        word += 1
    rest = rows[v, word]
    for _ in range(rank):
        rest = without_lowest(rest)
    found: int = 64 * word + lowest_index(rest)
    return found


@kernel
def run(
    rows: Array,
    units: Array,
    costs: Array | None,
    paulis: Array,
    state: Array,
    heat: NDArray[np.float64],
    steps: int,
    uphill_rate: float,
    width: Width,
) -> None:
    """Metropolis steps on a connected graph, with complementations and pivots as moves.

    The temperature `heat[0]` adapts until the share `uphill_rate` of uphill moves is accepted, so
    it fits graphs of any density. `paulis` follows which of the starting graph's Paulis play X and
    Z. Row v of `units` is the set {v}.
    """
    n, temperature = len(units), heat[0]
    warming = 1.0 + _FEEDBACK * uphill_rate
    for _ in range(steps):
        dice = random_word(state)
        v = (dice & 0xFFFFF) * n >> 20
        degree = total(popcounts(load(rows, v, width)))
        u = -1
        if dice >> 20 & 3:
            u = _neighbour(rows, v, (dice >> 22 & 0xFFFF) * degree >> 16)
        if costs is not None:
            change = _weighted_change(rows, costs, u, v)
        elif u >= 0:
            change = _pivot_change(rows, units, u, v, width)
        else:
            change = _complement_change(rows, v, degree, width)
        if change > 0:
            temperature *= warming
            chance = (shift_down(dice, 38) + 0.5) / (1 << 26)
            if change > 18 * temperature or chance >= math.exp(-change / temperature):
                continue
            temperature /= 1.0 + _FEEDBACK
        for step in range(1 if u < 0 else 3):
            _complement(rows, units, paulis, u if step == 1 else v, width)
        state[COST] += change
        if state[COST] < state[BEST_COST]:
            state[BEST_COST] = state[COST]
            for q in range(n):
                paulis[BEST_PLAYS_Z, q] = paulis[PLAYS_Z, q]
    heat[0] = temperature
