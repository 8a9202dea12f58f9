"""Kernels for the stabilizers that can be generators.

A *point* is one Pauli on one qubit, 3 * qubit + pauli - 1. Its *syndrome* is the set of generators
that it anticommutes with, and a string is a stabilizer when its points' syndromes cancel.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel

# The fields of `state`: the string's first point, its size, and the stabilizers written.
FIRST, SIZE, COUNT = range(3)
# The fields of `stack[size]`: the last point of the string, and its moves from START to END.
_POINT, _START, _NEXT, _END = range(4)


@helper
def _narrowest(syndrome: Array, starts: Array) -> int:
    """The generator in the syndrome that has the fewest moves."""
    best, fewest = 0, starts[len(starts) - 1] + 1
    for word in range(len(syndrome)):
        rest = syndrome[word]
        while rest:
            g = 64 * word + lowest_index(rest)
            if starts[g + 1] - starts[g] < fewest:
                best, fewest = g, starts[g + 1] - starts[g]
            rest = without_lowest(rest)
    return best


@helper
def _bar_qubit(barred: Array, point: int, change: int) -> None:
    for other in range(point - point % 3, point - point % 3 + 3):
        barred[other] += change


@kernel
def grow(
    syndromes: Array,
    starts: Array,
    moves: Array,
    widest: int,
    scratch: tuple[Array, Array, Array],
    out: Array,
    state: Array,
    steps: int,
) -> None:
    """List the stabilizers of one weight, or at least all that are no product of disjoint ones.

    A part of such a stabilizer anticommutes with some generator, and so does a point of the rest:
    one of that generator's `moves`. A move that was tried is barred to the later ones. No point
    mends more than `widest` generators. The list is whole when FIRST is past the last point.
    """
    stack, partial, barred = scratch
    weight, size = out.shape[1], state[SIZE]
    for _ in range(steps):
        if size == 0:
            point = state[FIRST] = state[FIRST] + 1
            if point == len(syndromes):
                break
        elif stack[size, _NEXT] < stack[size, _END]:
            point = moves[stack[size, _NEXT]]
            stack[size, _NEXT] += 1
            barred[point] += 1
            if barred[point] > 1 or point < state[FIRST]:
                continue
        else:
            for index in range(stack[size, _START], stack[size, _END]):
                barred[moves[index]] -= 1
            _bar_qubit(barred, stack[size, _POINT], -1)
            size -= 1
            continue
        violated = 0
        for word in range(partial.shape[1]):
            partial[size + 1, word] = partial[size, word] ^ syndromes[point, word]
            violated += popcount(partial[size + 1, word])
        stack[size + 1, _POINT] = point
        if violated == 0 and size + 1 == weight:
            for place in range(weight):
                out[state[COUNT], place] = stack[place + 1, _POINT]
            state[COUNT] += 1
            if state[COUNT] == len(out):
                break
        elif 0 < violated <= widest * (weight - size - 1):
            size += 1
            g = _narrowest(partial[size], starts)
            stack[size, _START] = stack[size, _NEXT] = starts[g]
            stack[size, _END] = starts[g + 1]
            _bar_qubit(barred, point, 1)
    state[SIZE] = size


@kernel
def mark_products(syndromes: Array, strings: Array, reduced: Array, is_product: Array) -> None:
    """Mark the stabilizers of which a part is one too: without the last point, syndromes depend."""
    words = syndromes.shape[1]
    for index in range(len(strings)):
        for place in range(strings.shape[1] - 1):
            for word in range(words):
                reduced[place, word] = syndromes[strings[index, place], word]
        for place in range(strings.shape[1] - 1):
            word = 0
            while word < words and reduced[place, word] == 0:
                word += 1
            if word == words:
                is_product[index] = 1
                break
            bit = lowest_index(reduced[place, word])
            for later in range(place + 1, strings.shape[1] - 1):
                if reduced[later, word] >> bit & 1:
                    for other in range(word, words):
                        reduced[later, other] ^= reduced[place, other]
