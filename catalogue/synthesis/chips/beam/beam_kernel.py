"""The steps of the beam search on a chip. Rows and gates are as in `gates/basis_kernel.py`."""

from typing import Any, NamedTuple

from catalogue.core.kernels.bits import (
    lowest_index,
    popcount,
    random_word,
    scramble,
    without_lowest,
)
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.synthesis.chips.beam.lengths_kernel import (
    FOCUS,
    HASTE,
    LIMIT,
    NOISE,
    RANDOM,
    WORK,
    Scratch,
    length_of,
    toggled,
    words_of,
)

SCORE, DIGEST, PARENT, GATE, DELAY = range(5)
WORST = 1 << 60


class States(NamedTuple):
    rows: Array
    lengths: Array
    # For each qubit, the layer of its last gate.
    levels: Array
    facts: Array


@helper
def _pauli(rows: Array, at: int, g: int, v: int, half: int) -> int:
    word = v >> 6 if half > 1 else 0
    return int(rows[at, g, word] >> (v & 63) & 1 | (rows[at, g, half + word] >> (v & 63) & 1) << 1)


@helper
def _hold(rows: Array, at: int, g: int, half: int, work: Scratch) -> None:
    for word in range(half):
        work.held[word] = rows[at, g, word] | rows[at, g, half + word]


@helper
def _rate_row(states: States, at: int, g: int, focus: int, shape: Any, work: Scratch) -> None:
    half, own = words_of(shape, work), states.lengths[at, g]
    _hold(states.rows, at, g, half, work)
    for word in range(half):
        rest = work.held[word]
        while rest:
            u, rest = 64 * word + lowest_index(rest), without_lowest(rest)
            a, without = _pauli(states.rows, at, g, u, half), toggled(shape, work, u) if own else 0
            for k in range(shape.around.shape[1]):
                v, coupler = shape.around[u, k, 0], shape.around[u, k, 1]
                if v < 0:
                    break
                b = _pauli(states.rows, at, g, v, half)
                # With b it may lose u, and without it may gain v.
                length = without if b else toggled(shape, work, v)
                end, here, there = (int(u > v), a, b) if b else (int(v > u), 0, a)
                change = work.costs[length] - work.costs[own]
                work.changes[coupler, end, here, there] += change + focus * (length - own)
                if length < own:
                    mine = 1 << here if here else 0b1110
                    work.helps[coupler, end, there] |= mine
                work.setting[WORK] += 2


@helper
def _change(changes: Array, end: int, own: int, other: int) -> int:
    """Of the rows that gain this end, and those that lose it."""
    return int(changes[end, 0, other] + changes[end, own, other])


@kernel
def rate(states: States, parents: Array, shape: Any, work: Scratch, offers: Array) -> int:
    """List the gates that shorten some row as (score, parent, gate), and return their number."""
    count, setting = 0, work.setting
    for at in parents:
        shortest = -1
        for g in range(states.rows.shape[1] if setting[FOCUS] else 0):
            length = states.lengths[at, g]
            if length and (shortest < 0 or length < states.lengths[at, shortest]):
                shortest = g
        for g in range(states.rows.shape[1]):
            _rate_row(states, at, g, setting[FOCUS] * (g == shortest), shape, work)
            if setting[WORK] > setting[LIMIT]:
                return 0
        for coupler in range(len(shape.couplers)):
            u, v = shape.couplers[coupler, 0], shape.couplers[coupler, 1]
            changes, helps = work.changes[coupler], work.helps[coupler]
            level = max(states.levels[at, u], states.levels[at, v])
            base = states.facts[at, SCORE] + setting[HASTE] * level
            for p in range(1, 4):
                a, c = p % 3 + 1, (p + 1) % 3 + 1
                for q in range(1, 4):
                    b, d = q % 3 + 1, (q + 1) % 3 + 1
                    if (helps[0, b] | helps[0, d]) >> p & 1 or (helps[1, a] | helps[1, c]) >> q & 1:
                        at_u = _change(changes, 0, p, b) + _change(changes, 0, p, d)
                        at_v = _change(changes, 1, q, a) + _change(changes, 1, q, c)
                        noise = random_word(setting[RANDOM:]) & setting[NOISE]
                        offers[0, count], offers[1, count] = base + at_u + at_v + noise, at
                        offers[2, count], count = (4 * u + p) << 16 | 4 * v + q, count + 1
            for end in range(2):
                for a in range(4):
                    helps[end, a] = 0
                    for b in range(4):
                        changes[end, a, b] = 0
        setting[WORK] += 24 * len(shape.couplers)
    return count


@helper
def _try_sum(states: States, at: int, g: int, h: int, k: int, shape: Any, work: Scratch) -> int:
    """Replace the longest of the rows g, h and any k by their product if that is shorter."""
    rows, lengths, half, weight = states.rows, states.lengths, words_of(shape, work), 0
    for word in range(half):
        x = rows[at, g, word] ^ rows[at, h, word] ^ (rows[at, k, word] if k >= 0 else 0)
        z = rows[at, g, half + word] ^ rows[at, h, half + word]
        work.held[word] = x | z ^ (rows[at, k, half + word] if k >= 0 else 0)
        weight += popcount(work.held[word])
    longest = g if lengths[at, g] >= lengths[at, h] else h
    longest = k if k >= 0 and lengths[at, k] > lengths[at, longest] else longest
    most = lengths[at, longest]
    if 4 * (weight - 1) >= most:
        return -1
    length = length_of(shape, work)
    if length >= most:
        return -1
    for word in range(2 * half):
        rows[at, longest, word] = (
            rows[at, g, word] ^ rows[at, h, word] ^ (rows[at, k, word] if k >= 0 else 0)
        )
    lengths[at, longest] = length
    return longest


@helper
def _shorten(states: States, at: int, shape: Any, work: Scratch) -> None:
    """Try each pending row with every other that it meets. That costs no gate."""
    rows, half, n, g, quiet = states.rows, words_of(shape, work), states.rows.shape[1], 0, 0
    while quiet < n and work.setting[WORK] < work.setting[LIMIT]:
        quiet += 1
        if work.pending[g]:
            work.pending[g] = 0
            work.setting[WORK] += n * (1 + half)
            for h in range(n):
                meets = 0
                for word in range(half):
                    own = rows[at, g, word] | rows[at, g, half + word]
                    meets |= own & (rows[at, h, word] | rows[at, h, half + word])
                if meets and h != g and not work.pending[h]:
                    changed = _try_sum(states, at, g, h, -1, shape, work)
                    if changed >= 0:
                        work.pending[changed], quiet = 1, 0
        g = g + 1 if g + 1 < n else 0


@helper
def _shorten_at(states: States, at: int, u: int, shape: Any, work: Scratch) -> bool:
    """Three rows that end at u with three Paulis have a product that does not reach it."""
    half, ends = words_of(shape, work), work.pending[states.rows.shape[1] :]
    ends[1] = ends[2] = ends[3] = -1
    for g in range(states.rows.shape[1]):
        pauli, length = _pauli(states.rows, at, g, u, half), states.lengths[at, g]
        if pauli and length and (ends[pauli] < 0 or length < states.lengths[at, ends[pauli]]):
            _hold(states.rows, at, g, half, work)
            ends[pauli] = g if toggled(shape, work, u) < length else ends[pauli]
    if min(ends[1], ends[2], ends[3]) < 0:
        return False
    changed = _try_sum(states, at, ends[1], ends[2], ends[3], shape, work)
    if changed >= 0:
        work.pending[changed] = 1
    return changed >= 0


@kernel
def make(old: States, offers: Array, new: States, shape: Any, work: Scratch) -> None:
    """The state that each offer leads to. With the gate -1, all rows are measured and shortened."""
    half, n, m, rows = words_of(shape, work), old.rows.shape[1], old.levels.shape[1], new.rows
    for at in range(offers.shape[1]):
        parent, gate = offers[1, at], offers[2, at]
        u, p, v, q = gate >> 18, gate >> 16 & 3, gate >> 2 & 0x3FFF, gate & 3
        for w in range(m):
            new.levels[at, w] = old.levels[parent, w]
        for g in range(n):
            for word in range(2 * half):
                rows[at, g, word] = old.rows[parent, g, word]
            new.lengths[at, g], work.pending[g] = old.lengths[parent, g], gate < 0
            if gate >= 0:
                a, b = _pauli(rows, at, g, u, half), _pauli(rows, at, g, v, half)
                on_v, on_u = q if a and a != p else 0, p if b and b != q else 0
                rows[at, g, u >> 6] ^= (on_u & 1) << (u & 63)
                rows[at, g, half + (u >> 6)] ^= (on_u >> 1) << (u & 63)
                rows[at, g, v >> 6] ^= (on_v & 1) << (v & 63)
                rows[at, g, half + (v >> 6)] ^= (on_v >> 1) << (v & 63)
                work.pending[g] = on_u | on_v
            if work.pending[g]:
                _hold(rows, at, g, half, work)
                new.lengths[at, g] = length_of(shape, work)
        first, last, delay = 0, m, old.facts[parent, DELAY]
        if gate >= 0:
            level = max(old.levels[parent, u], old.levels[parent, v])
            new.levels[at, u] = new.levels[at, v] = level + 1
            first, last, delay = u, v + 1, delay + work.setting[HASTE] * level
        is_changed = True
        while is_changed and work.setting[WORK] < work.setting[LIMIT]:
            _shorten(new, at, shape, work)
            is_changed = False
            for w in range(first, last, 1 if gate < 0 else v - u):
                if _shorten_at(new, at, w, shape, work):
                    is_changed = True
                    break
        score, digest = delay, 0
        for g in range(n):
            score, mixed = score + work.costs[new.lengths[at, g]], 0
            for word in range(half):
                mixed = scramble(mixed ^ (rows[at, g, word] | rows[at, g, half + word]) ^ word + 1)
            digest += mixed >> 12
        new.facts[at, SCORE], new.facts[at, DIGEST], new.facts[at, DELAY] = score, digest, delay
        new.facts[at, PARENT], new.facts[at, GATE] = parent, gate
        work.setting[WORK] += n * (6 + 2 * half) + m // 4
