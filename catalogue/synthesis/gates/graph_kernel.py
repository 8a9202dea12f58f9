"""One step of the beam search on graphs (graph decimation: Doherty et al., arXiv:2603.17743).

With Z on u, the gate with Z on v toggles the edge uv, the one with X toggles the edges from u to
the other neighbours of v, and the one with Y does both. Complementations cost nothing, and follow
each gate while they lower the score, which sums a concave function of the generators' weights.
"""

from typing import Any

from catalogue.core.kernels.bits import (
    lowest_index,
    popcount,
    random_word,
    scramble,
    without_lowest,
)
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.states.clifford import X, Y, Z
from catalogue.synthesis.gates.beam_states import (
    BUSY,
    DIGEST,
    GATE,
    PARENT,
    PLAYS_X,
    PLAYS_Z,
    SCORE,
    WORST,
    Scratch,
    States,
)


@helper
def _index(states: States, at: int, costs: Array, work: Scratch) -> None:
    """List each vertex's neighbours, and what it costs if each of them gains an edge."""
    for v in range(states.rows.shape[1]):
        size = growth = 0
        for word in range(states.rows.shape[2]):
            rest = states.rows[at, v, word]
            while rest:
                w = 64 * word + lowest_index(rest)
                rest = without_lowest(rest)
                work.supports[v, size] = w
                growth += costs[states.weights[at, w] + 1] - costs[states.weights[at, w]]
                size += 1
        work.growth[v, 0] = growth


@helper
def _offer(work: Scratch, change: int, gate: int, noise: int) -> None:
    best, place = work.best, len(work.best) - 1
    if (
        change < best[place, 0]
        and (change := change + (random_word(work.random) & noise)) < best[place, 0]
    ):
        while place and best[place - 1, 0] > change:
            best[place, 0], best[place, 1] = best[place - 1, 0], best[place - 1, 1]
            place -= 1
        best[place, 0], best[place, 1] = change, gate


@helper
def _rate(states: States, at: int, u: int, costs: Array, noise: int, work: Scratch) -> None:
    """Offer the gates with Z on u. `sums[v]` counts the common neighbours in its low bits."""
    weights, sums, met = states.weights, work.heights, 0
    own = weights[at, u]
    for k in range(own - 1):
        w = work.supports[u, k]
        swing = (costs[weights[at, w] + 1] - costs[weights[at, w] - 1] << 16) + 1
        work.pending[met] = w
        met += sums[w] == 0
        sums[w] |= 1 << 15
        for place in range(weights[at, w] - 1):
            v = work.supports[w, place]
            work.pending[met] = v
            met += sums[v] == 0
            sums[v] += swing
    for k in range(met):
        v = work.pending[k]
        common, joined, saved = sums[v] & 0x7FFF, sums[v] >> 15 & 1, sums[v] >> 16
        sums[v] = 0
        if v == u or states.marks[at, BUSY, v]:
            continue
        gate, flip = (4 * u + Z) << 16 | 4 * v, 1 - 2 * joined
        at_v = costs[weights[at, v] + flip] - costs[weights[at, v]]
        if joined and u < v:
            _offer(work, costs[own - 1] - costs[own] + at_v, gate | Z, noise)
        if common:
            others = work.growth[v, 0] - joined * (costs[own + 1] - costs[own]) - saved - costs[own]
            weight = own + weights[at, v] - 1 - joined - 2 * common
            _offer(work, others + costs[weight], gate | X, noise)
            _offer(work, others + costs[weight + flip] + at_v, gate | Y, noise)


@helper
def _toggle(states: States, at: int, u: int, v: int) -> None:
    flip = 1 - 2 * (states.rows[at, u, v >> 6] >> (v & 63) & 1)
    states.rows[at, u, v >> 6] ^= 1 << (v & 63)
    states.rows[at, v, u >> 6] ^= 1 << (u & 63)
    states.weights[at, u] += flip
    states.weights[at, v] += flip


@helper
def _apply(states: States, at: int, gate: int, work: Scratch) -> int:
    """Returns the gate in the Paulis of the starting graph."""
    u, v, q, marks = gate >> 18, gate >> 2 & 0x3FFF, gate & 3, states.marks
    on_v = (marks[at, PLAYS_X, v] if q & X else 0) ^ (marks[at, PLAYS_Z, v] if q & Z else 0)
    for k in range(states.weights[at, v] - 1 if q & X else 0):
        if work.supports[v, k] != u:
            _toggle(states, at, u, work.supports[v, k])
    if q & Z:
        _toggle(states, at, u, v)
    if q == Y:
        marks[at, PLAYS_X, u] ^= marks[at, PLAYS_Z, u]
    return int((4 * u + marks[at, PLAYS_Z, u]) << 16 | 4 * v + on_v)


@helper
def _complement_if_better(states: States, at: int, v: int, costs: Array) -> bool:
    rows, weights, change = states.rows, states.weights, 0
    for is_done in range(2):
        for word in range(rows.shape[2]):
            rest = rows[at, v, word]
            while rest:
                u = 64 * word + lowest_index(rest)
                weight = 0
                for other in range(rows.shape[2]):
                    weight += popcount(rows[at, u, other] ^ rows[at, v, other])
                change += costs[weight] - costs[weights[at, u]]
                if is_done:
                    for other in range(rows.shape[2]):
                        rows[at, u, other] ^= rows[at, v, other]
                    rows[at, u, word] ^= rest & -rest
                    weights[at, u] = weight
                    states.marks[at, PLAYS_X, u] ^= states.marks[at, PLAYS_Z, u]
                rest = without_lowest(rest)
        if change >= 0 and not is_done:
            return False
    states.marks[at, PLAYS_Z, v] ^= states.marks[at, PLAYS_X, v]
    return True


@helper
def _descend(states: States, at: int, costs: Array) -> None:
    n, v, quiet = states.rows.shape[1], 0, 0
    while quiet < n:
        is_better = states.weights[at, v] > 2 and _complement_if_better(states, at, v, costs)
        v, quiet = v + 1 if v + 1 < n else 0, 1 if is_better else quiet + 1


@helper
def _copy(old: States, parent: int, new: States, at: int) -> None:
    for v in range(old.rows.shape[1]):
        new.weights[at, v] = old.weights[parent, v]
        for word in range(old.rows.shape[2]):
            new.rows[at, v, word] = old.rows[parent, v, word]
    for kind in range(3):
        for v in range(old.rows.shape[1]):
            new.marks[at, kind, v] = old.marks[parent, kind, v]


@kernel
def expand(
    old: States, parents: Array, new: States, costs: Array, options: Any, work: Scratch
) -> int:
    """As `basis_kernel.expand`. `hurry` tries only so many vertices, and no complementation."""
    hurry, noise, layered = options
    n, count = old.rows.shape[1], 0
    for parent in parents:
        for place in range(len(work.best)):
            work.best[place, 0], work.best[place, 1] = 0 if layered else WORST, -1
        _index(old, parent, costs, work)
        first, tried = (random_word(work.random) & 0xFFFFFF) % n, 0
        for turn in range(n):
            u = (first + turn) % n
            if old.weights[parent, u] > 1 and not old.marks[parent, BUSY, u]:
                _rate(old, parent, u, costs, noise, work)
                tried += 1
                if hurry and tried >= hurry and work.best[0, 0] < 0:
                    break
        for place in range(len(work.best)):
            gate = work.best[place, 1]
            if gate < 0 and place:
                break
            _copy(old, parent, new, count)
            if gate >= 0:
                new.marks[count, BUSY, gate >> 18] = layered
                new.marks[count, BUSY, gate >> 2 & 0x3FFF] = layered
                gate = _apply(new, count, gate, work)
                if not hurry:
                    _descend(new, count, costs)
            score = digest = 0
            for v in range(n):
                score += costs[new.weights[count, v]]
                digest += scramble(new.weights[count, v] * 1024 + v) >> 12
            new.facts[count, SCORE], new.facts[count, DIGEST] = score, digest
            new.facts[count, PARENT], new.facts[count, GATE] = parent, gate
            count += 1
    return count
