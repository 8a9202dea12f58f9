"""What can be done to a state of emitters and photons with no gate between emitters.

A state holds the rows that have started, field by field. A row whose end has passed acts on
emitters alone. Adding a row that ends no later keeps the form, and is done wherever it shortens.
"""

from typing import Any, NamedTuple

from catalogue.core.kernels.bits import lowest_index, popcount
from catalogue.core.kernels.jit import Array, helper

# The fields of a row: its X and Z on the emitters, its end and size, and then its photons' words.
XS, ZS, END, SIZE, PHOTONS = range(5)
ROWS, TIME, FREE, PARENT, GATE = range(5)
# The kinds of an entry in the log. Its other fields are two qubits, each with a Pauli.
HANDED, ABSORBED, BETWEEN = range(3)


class States(NamedTuple):
    rows: Array
    facts: Array


class Scratch(NamedTuple):
    pending: Array
    sizes: Array
    # Its first row holds the number of entries. If it has no other, nothing is logged.
    log: Array
    work: Array


@helper
def note(scratch: Scratch, kind: int, u: int, p: int, v: int, q: int) -> None:
    log = scratch.log
    if len(log) > 1:
        log[0, 0] = at = log[0, 0] + 1
        log[at, 0], log[at, 1], log[at, 2], log[at, 3], log[at, 4] = kind, u, p, v, q


@helper
def on_emitter(rows: Array, s: int, g: int, e: int) -> int:
    return int(rows[s, XS, g] >> e & 1 | (rows[s, ZS, g] >> e & 1) << 1)


@helper
def toggle(rows: Array, s: int, g: int, e: int, pauli: int) -> None:
    rows[s, XS, g] ^= (pauli & 1) << e
    rows[s, ZS, g] ^= (pauli >> 1) << e


@helper
def _taken_from_photon(rows: Array, s: int, g: int, t: int) -> int:
    words = (rows.shape[1] - PHOTONS) // 2
    at, bit = PHOTONS + (t >> 6) % words, t & 63
    pauli = rows[s, at, g] >> bit & 1 | (rows[s, at + words, g] >> bit & 1) << 1
    rows[s, at, g] &= ~(1 << bit)
    rows[s, at + words, g] &= ~(1 << bit)
    return int(pauli)


@helper
def _drop(states: States, s: int, g: int, scratch: Scratch) -> None:
    states.facts[s, ROWS] = last = states.facts[s, ROWS] - 1
    for field in range(states.rows.shape[1]):
        states.rows[s, field, g] = states.rows[s, field, last]
    scratch.pending[g] = scratch.pending[last]


@helper
def _sizes(states: States, s: int, g: int, plan: Any, sizes: Array) -> None:
    """Of each row plus the row g, or as it is if g is -1."""
    rows, count, words = states.rows, states.facts[s, ROWS], plan.counted.shape[1]
    keep, own = -(g >= 0), max(g, 0)
    x, z = rows[s, XS, own] & keep, rows[s, ZS, own] & keep
    for h in range(count):
        sizes[h] = popcount(rows[s, XS, h] ^ x | rows[s, ZS, h] ^ z)
    for word in range(words):
        mask, at = plan.counted[states.facts[s, TIME], word], PHOTONS + word
        x, z = rows[s, at, own] & keep, rows[s, at + words, own] & keep
        for h in range(count if mask else 0):
            sizes[h] += popcount((rows[s, at, h] ^ x | rows[s, at + words, h] ^ z) & mask)


@helper
def _shorten(states: States, s: int, plan: Any, scratch: Scratch) -> None:
    rows, count, sizes, past = (
        states.rows,
        states.facts[s, ROWS],
        scratch.sizes,
        states.facts[s, TIME] - 1,
    )
    _sizes(states, s, -1, plan, sizes)
    for g in range(count):
        rows[s, SIZE, g], rows[s, END, g] = sizes[g], max(rows[s, END, g], past)
    g = quiet = 0
    while quiet < count:
        quiet += 1
        if scratch.pending[g]:
            scratch.pending[g], own, end, shorter = 0, rows[s, SIZE, g], rows[s, END, g], 0
            _sizes(states, s, g, plan, sizes)
            sizes[g] = 1 << 30
            scratch.work[0] += 30 + count
            for h in range(count):
                mine = (rows[s, END, h] <= end) & (sizes[h] < own)
                shorter += mine | (rows[s, END, h] >= end) & (sizes[h] < rows[s, SIZE, h])
            for h in range(count if shorter else 0):
                is_mine = rows[s, END, h] <= end and sizes[h] < own
                is_theirs = rows[s, END, h] >= end and sizes[h] < rows[s, SIZE, h]
                if is_mine or is_theirs:
                    to = h if is_theirs and not (is_mine and own > rows[s, SIZE, h]) else g
                    for field in range(rows.shape[1]):
                        if field != END:
                            rows[s, field, to] ^= rows[s, field, g + h - to]
                    rows[s, SIZE, to], scratch.pending[to], quiet = sizes[h], 1, 0
                    if to == g:
                        break
        g = g + 1 if g + 1 < count else 0


@helper
def begin_photon(states: States, s: int, t: int, plan: Any, scratch: Scratch) -> None:
    """Takes in the rows that start at it."""
    states.facts[s, TIME] = t
    for row in range(plan.firsts[t], plan.firsts[t + 1]):
        g = states.facts[s, ROWS]
        states.facts[s, ROWS] += 1
        states.rows[s, XS, g], states.rows[s, ZS, g], states.rows[s, END, g] = 0, 0, plan.ends[row]
        for word in range(plan.rows.shape[1]):
            states.rows[s, PHOTONS + word, g] = plan.rows[row, word]
        scratch.pending[g] = 1


@helper
def _move(states: States, s: int, plan: Any, scratch: Scratch) -> bool:
    """Frees an emitter, or absorbs or hands the next photon, if it can."""
    rows, facts, t = states.rows, states.facts, states.facts[s, TIME]
    ready = -1
    for g in range(facts[s, ROWS]):
        is_due = rows[s, END, g] < t or (
            rows[s, END, g] == t and ready < 0 and not plan.is_handed[t]
        )
        if is_due and popcount(rows[s, XS, g] | rows[s, ZS, g]) == 1:
            ready = g
    if ready < 0 and not (plan.is_handed[t] and facts[s, FREE] and t < len(plan.ends)):
        return False
    e = lowest_index(facts[s, FREE] if ready < 0 else rows[s, XS, ready] | rows[s, ZS, ready])
    is_freed, p, q = ready >= 0 and rows[s, END, ready] < t, 0, 0
    if ready >= 0:
        q, p = on_emitter(rows, s, ready, e), 1 + (_taken_from_photon(rows, s, ready, t) == 1)
        _drop(states, s, ready, scratch)
    for g in range(facts[s, ROWS]):
        here = on_emitter(rows, s, g, e) if is_freed else _taken_from_photon(rows, s, g, t)
        if here:
            toggle(rows, s, g, e, here if is_freed or ready < 0 else q * (here != p))
            scratch.pending[g] = 1
    facts[s, FREE] ^= (is_freed or ready < 0) << e
    if not is_freed:
        note(scratch, HANDED if ready < 0 else ABSORBED, t, p, e, q)
        begin_photon(states, s, t + 1, plan, scratch)
    return True


@helper
def settle(states: States, s: int, plan: Any, scratch: Scratch) -> None:
    while True:
        _shorten(states, s, plan, scratch)
        scratch.work[0] += 150 + 20 * states.facts[s, ROWS]
        if not _move(states, s, plan, scratch):
            return
