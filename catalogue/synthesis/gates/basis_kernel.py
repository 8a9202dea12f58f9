"""One step of the beam search on light stabilizers, which a code's graph hides.

A state is a few of its stabilizers, one a row, with X parts in the first half of the words and Z
parts in the second. Its score sums a concave function of their weights. The gate (u, P, v, Q)
multiplies by Q on v each row that anticommutes with P on u, and the other way round. So a row loses
v if it has Q there and neither P nor I on u, and it gains v if it has I there instead.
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
from catalogue.core.states.clifford import Y, Z
from catalogue.synthesis.gates.beam_states import (
    BUSY,
    DIGEST,
    GATE,
    PARENT,
    SCORE,
    WORST,
    Scratch,
    States,
)


@helper
def _pauli(rows: Array, at: int, g: int, v: int) -> int:
    half = rows.shape[2] // 2
    x, z = rows[at, g, v >> 6] >> (v & 63) & 1, rows[at, g, half + (v >> 6)] >> (v & 63) & 1
    return int(x | z << 1)


@helper
def _index(states: States, at: int, costs: Array, work: Scratch) -> None:
    half = states.rows.shape[2] // 2
    for v in range(len(work.heights)):
        work.heights[v] = work.growth[v, 1] = work.growth[v, 2] = work.growth[v, 3] = 0
    for g in range(states.rows.shape[1]):
        weight, size = states.weights[at, g], 0
        for word in range(half if weight > 1 else 0):
            rest = states.rows[at, g, word] | states.rows[at, g, half + word]
            while rest:
                v = 64 * word + lowest_index(rest)
                rest = without_lowest(rest)
                pauli = _pauli(states.rows, at, g, v)
                work.supports[g, size] = 4 * v + pauli
                work.columns[v, work.heights[v]] = 4 * g + pauli
                work.growth[v, pauli] += costs[weight + 1] - costs[weight]
                work.heights[v] += 1
                size += 1


@helper
def _offer(best: Array, change: int, gate: int) -> None:
    place = len(best) - 1
    while place and best[place - 1, 0] > change:
        best[place, 0], best[place, 1] = best[place - 1, 0], best[place - 1, 1]
        place -= 1
    best[place, 0], best[place, 1] = change, gate


@helper
def _rate_pair(work: Scratch, u: int, v: int, last_pauli: int, noise: int) -> None:
    """Offer those of the nine gates on u and v that lighten some row, and clear `shared[v]`."""
    shared, last = work.shared, len(work.best) - 1
    for a in range(1, 4):
        shared[v, a, 0, 0], shared[v, 0, a, 0] = work.growth[u, a], work.growth[v, a]
    for a in range(1, 4):
        for b in range(1, 4):
            shared[v, a, 0, 0] -= shared[v, a, b, 0]
            shared[v, 0, b, 0] -= shared[v, a, b, 0]
    for p in range(1, last_pauli + 1):
        a, c = p % 3 + 1, (p + 1) % 3 + 1
        for q in range(1, last_pauli + 1):
            b, d = q % 3 + 1, (q + 1) % 3 + 1
            gain = shared[v, a, q, 1] + shared[v, c, q, 1] + shared[v, p, b, 1] + shared[v, p, d, 1]
            loss = shared[v, a, 0, 0] + shared[v, c, 0, 0] + shared[v, 0, b, 0] + shared[v, 0, d, 0]
            if gain and loss - gain < work.best[last, 0]:
                change = loss - gain + (random_word(work.random) & noise)
                if change < work.best[last, 0]:
                    _offer(work.best, change, (4 * u + p) << 16 | 4 * v + q)
    for a in range(4):
        for b in range(4):
            shared[v, a, b, 0] = shared[v, a, b, 1] = 0


@helper
def _rate(states: States, at: int, costs: Array, focus: int, noise: int, work: Scratch) -> None:
    """Find the gates that lower the score most. With `focus`, they lighten the lightest row."""
    weights, lightest = states.weights, -1
    # One side of a CSS state speaks for the other only while the gates keep it CSS.
    last_pauli = Y if weights.shape[1] == len(work.heights) else Z
    for g in range(weights.shape[1] if focus else 0):
        if weights[at, g] > 1 and (lightest < 0 or weights[at, g] < weights[at, lightest]):
            lightest = g
    for u in range(len(work.heights)):
        if states.marks[at, BUSY, u] or (
            lightest >= 0 and not _pauli(states.rows, at, lightest, u)
        ):
            continue
        met = 0
        for k in range(work.heights[u]):
            g, a = work.columns[u, k] >> 2, work.columns[u, k] & 3
            weight = weights[at, g]
            up, down = costs[weight + 1] - costs[weight], costs[weight] - costs[weight - 1]
            down += focus if g == lightest else 0
            for place in range(weight - 1, -1, -1):
                v, b = work.supports[g, place] >> 2, work.supports[g, place] & 3
                if v == u:
                    break
                work.pending[met] = v
                met += 1 - work.shared[v, 0, 0, 0]
                work.shared[v, 0, 0, 0] = 1
                work.shared[v, a, b, 0] += up
                work.shared[v, a, b, 1] += down
        for k in range(met):
            v = work.pending[k]
            if states.marks[at, BUSY, v]:
                for a in range(4):
                    for b in range(4):
                        work.shared[v, a, b, 1] = 0
            _rate_pair(work, u, v, last_pauli, noise)


@helper
def _weight_of_product(rows: Array, at: int, g: int, h: int) -> int:
    half, weight = rows.shape[2] // 2, 0
    for word in range(half):
        x = rows[at, g, word] ^ rows[at, h, word]
        weight += popcount(x | rows[at, g, half + word] ^ rows[at, h, half + word])
    return weight


@helper
def _apply(states: States, at: int, gate: int, pending: Array) -> int:
    """Returns how many rows changed. They are in `pending`."""
    rows, half, count = states.rows, states.rows.shape[2] // 2, 0
    u, p, v, q = gate >> 18, gate >> 16 & 3, gate >> 2 & 0x3FFF, gate & 3
    for g in range(rows.shape[1]):
        a, b = _pauli(rows, at, g, u), _pauli(rows, at, g, v)
        on_v, on_u = q if a and a != p else 0, p if b and b != q else 0
        if on_u | on_v:
            rows[at, g, u >> 6] ^= (on_u & 1) << (u & 63)
            rows[at, g, half + (u >> 6)] ^= (on_u >> 1) << (u & 63)
            rows[at, g, v >> 6] ^= (on_v & 1) << (v & 63)
            rows[at, g, half + (v >> 6)] ^= (on_v >> 1) << (v & 63)
            states.weights[at, g] += (a != on_u) + (b != on_v) - (a != 0) - (b != 0)
            pending[count] = g
            count += 1
    return count


@helper
def _lighten(states: States, at: int, pending: Array, count: int) -> None:
    """Replace the heavier of two rows by their product while that is lighter. It costs no gate."""
    rows, weights = states.rows, states.weights
    while count:
        count -= 1
        g = pending[count]
        for h in range(rows.shape[1]):
            weight = _weight_of_product(rows, at, g, h)
            if weight < max(weights[at, g], weights[at, h]) and h != g:
                heavy, light = (g, h) if weights[at, g] >= weights[at, h] else (h, g)
                for word in range(rows.shape[2]):
                    rows[at, heavy, word] ^= rows[at, light, word]
                weights[at, heavy] = weight
                is_pending = False
                for k in range(count):
                    is_pending |= pending[k] == heavy
                if not is_pending:
                    pending[count] = heavy
                    count += 1


@helper
def _make_child(
    old: States, parent: int, new: States, at: int, gate: int, costs: Array, work: Scratch
) -> None:
    for g in range(old.rows.shape[1]):
        new.weights[at, g] = old.weights[parent, g]
        for word in range(old.rows.shape[2]):
            new.rows[at, g, word] = old.rows[parent, g, word]
    for v in range(old.marks.shape[2]):
        new.marks[at, BUSY, v] = old.marks[parent, BUSY, v]
    if gate >= 0:
        _lighten(new, at, work.pending, _apply(new, at, gate, work.pending))
    score = digest = 0
    for g in range(new.rows.shape[1]):
        score += costs[new.weights[at, g]]
        mixed = 0
        for word in range(new.rows.shape[2] // 2):
            support = new.rows[at, g, word] | new.rows[at, g, new.rows.shape[2] // 2 + word]
            mixed = scramble(mixed ^ support ^ word + 1)
        digest += mixed >> 12
    new.facts[at, SCORE], new.facts[at, DIGEST] = score, digest
    new.facts[at, PARENT], new.facts[at, GATE] = parent, gate


@kernel
def expand(
    old: States, parents: Array, new: States, costs: Array, options: Any, work: Scratch
) -> int:
    """Put the most promising children of each parent into `new`, and return their number.

    `options` is (focus, noise, layered). In a layer, only gates that lower the score at once are
    taken, and a parent that has none is passed on as it is.
    """
    focus, noise, layered = options
    count = 0
    for parent in parents:
        for place in range(len(work.best)):
            work.best[place, 0], work.best[place, 1] = 0 if layered else WORST, -1
        _index(old, parent, costs, work)
        _rate(old, parent, costs, focus, noise, work)
        for place in range(len(work.best)):
            gate = work.best[place, 1]
            if gate < 0 and place:
                break
            _make_child(old, parent, new, count, gate, costs, work)
            if layered and gate >= 0:
                new.marks[count, BUSY, gate >> 18] = new.marks[count, BUSY, gate >> 2 & 0x3FFF] = 1
            count += 1
    return count
