"""Decides whether some order of the vertices keeps the rank of each start within a limit.

A set is kept as all vertices' two *columns*, the unit vector and the row, reduced by those of the
set. A vertex raises the rank only if its two are independent. One that does not will not do so
later either, since ranks are submodular, so taking it at once loses nothing. That makes each set
*closed*, in one way only, and the search visits closed sets alone.
"""

from typing import NamedTuple

from catalogue.core.kernels.bits import lowest_index, scramble
from catalogue.core.kernels.jit import Array, helper, kernel

FOUND, REFUTED, UNDECIDED = range(3)
SIZE, RANK, NEXT = range(3)


class Stack(NamedTuple):
    """By depth. `columns[depth, word]` has the two of vertex v at 2v and 2v + 1."""

    columns: Array
    held: Array
    facts: Array
    # The vertices in the order in which they were taken, and scratch.
    order: Array
    masks: Array


@helper
def copy_level(stack: Stack, source: int, target: int) -> None:
    for word in range(stack.held.shape[1]):
        stack.held[target, word] = stack.held[source, word]
        for c in range(len(stack.masks)):
            stack.columns[target, word, c] = stack.columns[source, word, c]
    stack.facts[target, SIZE] = stack.facts[source, SIZE]
    stack.facts[target, RANK] = stack.facts[source, RANK]


@helper
def is_held(stack: Stack, depth: int, v: int) -> bool:
    return bool(stack.held[depth, v >> 6] >> (v & 63) & 1)


@helper
def take(stack: Stack, depth: int, v: int) -> None:
    columns, masks, words = stack.columns, stack.masks, stack.held.shape[1]
    for own in range(2 * v, 2 * v + 2):
        first = 0
        while first < words and not columns[depth, first, own]:
            first += 1
        if first < words:
            stack.facts[depth, RANK] += 1
            bit = lowest_index(columns[depth, first, own])
            for c in range(len(masks)):
                masks[c] = -(columns[depth, first, c] >> bit & 1)
            for word in range(first, words):
                pivot = columns[depth, word, own]
                for c in range(len(masks) if pivot else 0):
                    columns[depth, word, c] ^= pivot & masks[c]
    stack.held[depth, v >> 6] |= 1 << (v & 63)
    stack.facts[depth, SIZE] += 1
    stack.facts[depth, RANK] -= 1


@helper
def _raises(stack: Stack, depth: int, v: int) -> bool:
    x = z = y = 0
    for word in range(stack.held.shape[1]):
        a, b = stack.columns[depth, word, 2 * v], stack.columns[depth, word, 2 * v + 1]
        x, z, y = x | a, z | b, y | a ^ b
        if x and z and y:
            return True
    return False


@helper
def take_and_close(stack: Stack, depth: int, first: int, priority: Array) -> None:
    v = first
    while v >= 0:
        stack.order[stack.facts[depth, SIZE]] = v
        take(stack, depth, v)
        v = -1
        for u in priority:
            if not is_held(stack, depth, u) and not _raises(stack, depth, u):
                v = u
                break


@helper
def _is_new(seen: Array, held: Array, depth: int) -> bool:
    """Whole sets are compared, so none is ever mistaken for another."""
    key, words = 0, held.shape[1]
    for word in range(words):
        key = scramble(key ^ held[depth, word])
    while True:
        slot, stored, differs = key & len(seen) - 1, 0, 0
        for word in range(words):
            stored, differs = (
                stored | seen[slot, word],
                differs | seen[slot, word] ^ held[depth, word],
            )
        if not stored:
            for word in range(words):
                seen[slot, word] = held[depth, word]
            return True
        if not differs:
            return False
        key = slot + 1


@kernel
def search(stack: Stack, priority: Array, limit: int, seen: Array, steps: int) -> int:
    """A refutation takes as many steps and sets for any member of the orbit, in any numbering."""
    facts, n, depth, room = stack.facts, len(priority), 0, len(seen) // 2
    facts[0, NEXT] = 0
    while depth >= 0:
        if facts[depth, NEXT] == n:
            depth -= 1
            continue
        v = priority[facts[depth, NEXT]]
        facts[depth, NEXT] += 1
        if is_held(stack, depth, v):
            continue
        copy_level(stack, depth, depth + 1)
        take_and_close(stack, depth + 1, v, priority)
        if facts[depth + 1, SIZE] == n:
            return FOUND
        steps -= facts[depth + 1, SIZE] - facts[depth, SIZE]
        if facts[depth + 1, RANK] < limit and _is_new(seen, stack.held, depth + 1):
            depth, room = depth + 1, room - 1
            facts[depth, NEXT] = 0
        if steps < 0 or room < 0:
            return UNDECIDED
    return REFUTED
