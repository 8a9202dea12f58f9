"""The lengths of sets of qubits on a chip, and the annealing of a placement that shortens them.

A stabilizer on w qubits whose span is t takes 2t - w - 1 gates to gather onto one. Its *length* is
4(t - 1) + gap * (t - w), which is four times that if `gap` is 4. A score sums `costs` of lengths.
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

WORK, LIMIT, RANDOM, GAP, NOISE, FOCUS, HASTE = range(7)
# A key of 0 would match an empty slot of the memory, so no small set may have it.
_FIRST_KEY = 0x2545F4914F6CDD1D


class Scratch(NamedTuple):
    # Indexed by WORK and the rest.
    setting: Array
    costs: Array
    # A set of qubits, a memory of the spans of such sets, and three lists of qubits.
    held: Array
    memory: Array
    lists: Array
    # By coupler, end, and the Paulis at that end and the other: the change if rows gain or lose it.
    changes: Array
    # By coupler: a bit for each gate that shortens some row.
    helps: Array
    pending: Array


@helper
def words_of(shape: Any, work: Scratch) -> int:
    return 1 if len(shape.form) == 1 else len(work.held)


@helper
def _estimate(shape: Any, work: Scratch) -> int:
    """A span from above: the nearest qubit of the set joins by a shortest way, again and again."""
    lists, left = work.lists, 0
    for word in range(words_of(shape, work)):
        rest = work.held[word]
        while rest:
            lists[0, left], lists[1, left] = 64 * word + lowest_index(rest), 1 << 14
            rest, left = without_lowest(rest), left + 1
    at, target, span, left = lists[0, left - 1], lists[0, left - 1], 1, left - 1
    while True:
        nearest = 0
        for i in range(left):
            if shape.distances[at, lists[0, i]] < lists[1, i]:
                lists[1, i], lists[2, i] = shape.distances[at, lists[0, i]], at
            nearest = i if lists[1, i] < lists[1, nearest] else nearest
        work.setting[WORK] += 1 + left // 2
        if at == target:
            if not left:
                return span
            at, target, left = lists[2, nearest], lists[0, nearest], left - 1
            for kind in range(3):
                lists[kind, nearest] = lists[kind, left]
        if at != target:
            at, span = shape.toward[target, at], span + 1


@helper
def length_of(shape: Any, work: Scratch) -> int:
    """Of the set `held`, which is not empty."""
    weight, key = 0, _FIRST_KEY
    if len(shape.form) == 1 and len(shape.spans):
        weight, span = popcount(work.held[0]), int(shape.spans[work.held[0] & 0xFFFFFFFF])
    else:
        for word in range(words_of(shape, work)):
            weight += popcount(work.held[word])
            key = scramble(key ^ work.held[word])
        slot = key >> 12 & len(work.memory) - 1
        work.setting[WORK] += 2 * words_of(shape, work)
        if work.memory[slot] >> 12 != key >> 12:
            work.memory[slot] = key >> 12 << 12 | _estimate(shape, work)
        span = work.memory[slot] & 0xFFF
    return int(4 * (span - 1) + work.setting[GAP] * (span - weight))


@helper
def toggled(shape: Any, work: Scratch, u: int) -> int:
    work.held[u >> 6] ^= 1 << (u & 63)
    length = length_of(shape, work)
    work.held[u >> 6] ^= 1 << (u & 63)
    return length


@kernel
def measure(sets: Array, shape: Any, work: Scratch, lengths: Array) -> None:
    for g in range(len(sets)):
        for word in range(sets.shape[1]):
            work.held[word] = sets[g, word]
        lengths[g] = length_of(shape, work)
    work.setting[WORK] += 4 * len(sets)


@kernel
def anneal(
    sets: Array, lengths: Array, holders: Array, at: Array, limits: Array, shape: Any, work: Scratch
) -> None:
    """Swap what two qubits hold if that costs less than the next limit.

    `at[q]` is the vertex on q, and `holders[v]` lists the sets with that vertex, ending with -1.
    `lengths[0]` are those of the sets, and `lengths[1]` is scratch.
    """
    setting, m = work.setting, len(at)
    for limit in limits:
        word = random_word(setting[RANDOM:])
        a, b = (word & 0xFFFFFF) % m, (word >> 24 & 0xFFFFFF) % m
        if word >> 48 & 1 and shape.distances[a, b] > 2:
            b = shape.toward[b, shape.toward[b, a]] if word >> 49 & 1 else shape.toward[b, a]
        change = 0
        for is_done in range(2):
            for qubit in (a, b):
                for g in holders[at[qubit]]:
                    if g < 0:
                        break
                    other = a + b - qubit
                    if sets[g, other >> 6] >> (other & 63) & 1 and not is_done:
                        lengths[1, g] = -1
                    elif not is_done:
                        for place in range(words_of(shape, work)):
                            work.held[place] = sets[g, place]
                        work.held[a >> 6] ^= 1 << (a & 63)
                        lengths[1, g] = toggled(shape, work, b)
                        change += work.costs[lengths[1, g]] - work.costs[lengths[0, g]]
                        setting[WORK] += 2
                    elif lengths[1, g] >= 0:
                        sets[g, a >> 6] ^= 1 << (a & 63)
                        sets[g, b >> 6] ^= 1 << (b & 63)
                        lengths[0, g] = lengths[1, g]
            if change > limit:
                break
        if change <= limit:
            at[a], at[b] = at[b], at[a]
        setting[WORK] += 8
        if setting[WORK] > setting[LIMIT]:
            return
