"""A beam search for gates between emitters. Each step adds one to each state, and keeps the best.

A row is *due* if gathering it onto one emitter lets the state move on. Each gate has to shorten one
of the shortest of those, and is chosen for what it does to the rows that come next. A negative
slack allows any gate, which pays with few emitters.
"""

from typing import Any, NamedTuple

from catalogue.core.kernels.bits import (
    lowest_index,
    popcount,
    random_word,
    scramble,
    without_lowest,
)
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.synthesis.emitters.moves_kernel import (
    BETWEEN,
    END,
    FREE,
    GATE,
    PARENT,
    ROWS,
    SIZE,
    TIME,
    XS,
    ZS,
    Scratch,
    States,
    begin_photon,
    note,
    on_emitter,
    settle,
    toggle,
)

STEPS, RANDOM, EMITTERS, SLACK, EACH = range(5)
DONE, GOING = range(2)
_NOISE, _PLACE = 31, 0xFFFFF


class Search(NamedTuple):
    # Indexed by STEPS and the rest.
    setting: Array
    # A row's cost, by the busy emitters and the gates it needs. Its urgency, by the photons ahead.
    costs: Array
    urgencies: Array
    # By an emitter and its Pauli, and another's: the change if rows gain or lose the other.
    changes: Array
    own: Array
    # By two emitters: a bit for each gate that shortens a row that is due.
    helps: Array
    # Two heaps with their length first, and the digests that a step has seen.
    offers: Array
    kept: Array
    seen: Array
    # By step and place: the place before, and the gate.
    history: Array


@helper
def _push(heap: Array, key: int) -> None:
    """The heap keeps the least keys, with the largest of them at 1."""
    at = 1
    if heap[0] < len(heap) - 1:
        heap[0] = at = heap[0] + 1
        while at > 1 and heap[at >> 1] < key:
            heap[at], at = heap[at >> 1], at >> 1
    elif key >= heap[1]:
        return
    else:
        while 2 * at <= heap[0]:
            child = 2 * at + (2 * at < heap[0] and heap[2 * at + 1] > heap[2 * at])
            if heap[child] <= key:
                break
            heap[at], at = heap[child], child
    heap[at] = key


@helper
def _cost(states: States, s: int, g: int, more: int, plan: Any, search: Search) -> int:
    end, t = states.rows[s, END, g], states.facts[s, TIME]
    need = states.rows[s, SIZE, g] + more - 1 - (plan.is_extra[end] if end >= t else 0)
    busy = popcount(~states.facts[s, FREE] & search.setting[EMITTERS])
    return int(search.urgencies[max(end - t, 0)] * search.costs[busy, max(need, 0)] >> 7)


@helper
def _score(states: States, s: int, plan: Any, search: Search) -> int:
    unstarted = len(plan.ends) - plan.firsts[states.facts[s, TIME] + 1]
    score = search.setting[EACH] * (states.facts[s, ROWS] + unstarted)
    for g in range(states.facts[s, ROWS]):
        score += _cost(states, s, g, 0, plan, search)
    return int(score)


@helper
def _mark_row(x: int, z: int, helps: Array) -> None:
    """A gate shortens it if exactly one of its two Paulis is the row's own."""
    firsts = x | z
    while firsts:
        u, firsts = lowest_index(firsts), without_lowest(firsts)
        with_own, seconds = 0b1110 << 4 * (x >> u & 1 | (z >> u & 1) << 1), firsts
        while seconds:
            v, seconds = lowest_index(seconds), without_lowest(seconds)
            helps[u, v] |= with_own ^ 0x1110 << (x >> v & 1 | (z >> v & 1) << 1)


@helper
def _mark_helps(states: States, s: int, plan: Any, search: Search) -> int:
    """For the shortest rows that are due, and sums of two. Returns the emitters of those."""
    rows, due = states.rows, states.facts[s, TIME] - plan.is_handed[states.facts[s, TIME]]
    least, touched = 64, 0
    for g in range(states.facts[s, ROWS]):
        if rows[s, END, g] <= due:
            least = min(least, popcount(rows[s, XS, g] | rows[s, ZS, g]))
    for g in range(states.facts[s, ROWS]):
        for h in range(g + 1 if rows[s, END, g] <= due else 0):
            x, z = (
                rows[s, XS, g] ^ rows[s, XS, h] * (h < g),
                rows[s, ZS, g] ^ rows[s, ZS, h] * (h < g),
            )
            if rows[s, END, h] <= due and popcount(x | z) <= least + search.setting[SLACK]:
                touched |= x | z
                _mark_row(x, z, search.helps)
    return int(touched)


@helper
def _rate_row(states: States, s: int, g: int, among: int, plan: Any, search: Search) -> int:
    """Returns the number of emitters at which it counts."""
    cost, own, size = _cost(states, s, g, 0, plan, search), search.own, len(search.own) >> 2
    gain = _cost(states, s, g, 1, plan, search) - cost
    loss = _cost(states, s, g, -1, plan, search) - cost
    x, z = states.rows[s, XS, g], states.rows[s, ZS, g]
    rest = counted = (x | z) & among * (gain - loss > _NOISE)
    for v in range(size if rest else 0):
        a, b = x >> v & 1, z >> v & 1
        neither = gain * (1 - (a | b))
        own[size + v], own[2 * size + v] = neither + loss * (a & ~b), neither + loss * (b & ~a)
        own[3 * size + v] = neither + loss * (a & b)
    while rest:
        u, rest = lowest_index(rest), without_lowest(rest)
        at = 4 * u + on_emitter(states.rows, s, g, u)
        for i in range(len(own)):
            search.changes[at, i] += own[i]
    return int(popcount(counted))


@helper
def _change(search: Search, u: int, p: int, v: int, q: int) -> int:
    """From the rows whose Pauli at u anticommutes with p, and which so get q at v."""
    at = q * (len(search.own) >> 2) + v
    return int(search.changes[4 * u + p % 3 + 1, at] + search.changes[4 * u + (p + 1) % 3 + 1, at])


@helper
def _offer(states: States, s: int, place: int, plan: Any, search: Search, scratch: Scratch) -> None:
    offers, base = search.offers, _score(states, s, plan, search)
    is_open = search.setting[SLACK] < 0
    busy = ~states.facts[s, FREE] & search.setting[EMITTERS]
    among = firsts = busy if is_open else _mark_helps(states, s, plan, search)
    for g in range(states.facts[s, ROWS]):
        scratch.work[0] += 20 + _rate_row(states, s, g, among, plan, search) * (
            8 + len(search.own) // 8
        )
    while firsts:
        u, firsts = lowest_index(firsts), without_lowest(firsts)
        seconds = firsts
        while seconds:
            v, seconds = lowest_index(seconds), without_lowest(seconds)
            gates, search.helps[u, v] = search.helps[u, v] | 0xEEE0 * is_open, 0
            while gates:
                p, q, gates = (
                    lowest_index(gates) >> 2,
                    lowest_index(gates) & 3,
                    without_lowest(gates),
                )
                score = max(base + _change(search, u, p, v, q) + _change(search, v, q, u, p), 0)
                if offers[0] < len(offers) - 1 or score <= offers[1] >> 31:
                    score += random_word(search.setting[RANDOM:]) & _NOISE
                    _push(offers, score << 31 | place << 16 | (4 * u + p) << 8 | 4 * v + q)
        for at in range(4 * u, 4 * u + 4):
            for i in range(len(search.own)):
                search.changes[at, i] = 0
    scratch.work[0] += 400 + 16 * popcount(among) ** 2


@helper
def _make(
    old: States, s: int, gate: int, new: States, at: int, plan: Any, scratch: Scratch
) -> None:
    u, p, v, q = gate >> 10, gate >> 8 & 3, gate >> 2 & 63, gate & 3
    for field in range(old.rows.shape[1]):
        for g in range(old.facts[s, ROWS]):
            new.rows[at, field, g] = old.rows[s, field, g]
    for field in range(PARENT):
        new.facts[at, field] = old.facts[s, field]
    for g in range(old.facts[s, ROWS]):
        a, b = on_emitter(new.rows, at, g, u), on_emitter(new.rows, at, g, v)
        on_u, on_v = p * ((b != 0) & (b != q)), q * ((a != 0) & (a != p))
        toggle(new.rows, at, g, u, on_u)
        toggle(new.rows, at, g, v, on_v)
        scratch.pending[g] = on_u | on_v
    if gate:
        note(scratch, BETWEEN, u, p, v, q)
    else:
        begin_photon(new, at, 0, plan, scratch)
    settle(new, at, plan, scratch)


@helper
def _is_new(states: States, s: int, search: Search) -> bool:
    """With any gate allowed, all must be the same. Otherwise the same supports will do."""
    rows, digest = states.rows, states.facts[s, TIME] << 32 | search.setting[STEPS]
    for g in range(states.facts[s, ROWS]):
        x, z = rows[s, XS, g], rows[s, ZS, g]
        digest = scramble(
            scramble(digest ^ x) ^ z if search.setting[SLACK] < 0 else digest ^ (x | z)
        )
    slot = digest & len(search.seen) - 1
    is_new, search.seen[slot] = search.seen[slot] != digest, digest
    return bool(is_new)


@kernel
def run(
    states: States, forced: Array, plan: Any, search: Search, scratch: Scratch, most: int, work: int
) -> int:
    """Up to `most` steps and about so much work in all. The first take the gates `forced`.

    The gate 0 begins, from a state with no rows. The two halves of `states` take turns. A state
    that is done has the first place in the last step of `history`.
    """
    setting, kept, offers, half = search.setting, search.kept, search.offers, len(states.facts) // 2
    while setting[STEPS] < most and scratch.work[0] < work:
        step, offers[0] = setting[STEPS], 0
        first, other = step % 2 * half, half - step % 2 * half
        if step < len(forced):
            _push(offers, forced[step])
        for place in range(kept[0] if step >= len(forced) else 0):
            _offer(states, first + (kept[place + 1] & _PLACE), place, plan, search, scratch)
        for at in range(offers[0]):
            place, gate = offers[at + 1] >> 16 & 0x7FFF, offers[at + 1] & 0xFFFF
            _make(
                states, first + (kept[place + 1] & _PLACE), gate, states, other + at, plan, scratch
            )
            states.facts[other + at, PARENT], states.facts[other + at, GATE] = place, gate
        kept[0], setting[STEPS] = 0, step + 1
        for at in range(offers[0]):
            if states.facts[other + at, ROWS] == 0:
                search.history[step, 0] = (
                    states.facts[other + at, PARENT] << 16 | states.facts[other + at, GATE]
                )
                return DONE
            if _is_new(states, other + at, search):
                _push(kept, _score(states, other + at, plan, search) << 20 | at)
        for place in range(kept[0]):
            at = other + (kept[place + 1] & _PLACE)
            search.history[step, place] = states.facts[at, PARENT] << 16 | states.facts[at, GATE]
    return GOING
