"""Kernels for the words of a binary linear code. A word is a row of 64-bit blocks."""

from catalogue.core.kernels.bits import lowest_index, popcount
from catalogue.core.kernels.jit import Array, helper, kernel


@helper
def _next_choice(chosen: Array, end: int) -> int:
    """Go to the next rising sequence below `end`. Returns the first place changed, or -1."""
    place = len(chosen) - 1
    while place >= 0 and chosen[place] == end - len(chosen) + place:
        place -= 1
    if place >= 0:
        chosen[place] += 1
        for later in range(place + 1, len(chosen)):
            chosen[later] = chosen[later - 1] + 1
    return place


@kernel
def list_sums(
    rows: Array, chosen: Array, partial: Array, weight: int, out: Array, steps: int
) -> tuple[int, bool]:
    """Write the sums of this weight that consist of the `chosen` rows and one later row.

    It goes on through the later choices until `steps` are taken or `out` may run full. Returns how
    many it wrote, and whether no choice is left. `partial[0]` is zero.
    """
    size, blocks = len(chosen), rows.shape[1]
    count = changed = 0
    while steps > 0 and count + len(rows) <= len(out):
        for place in range(changed, size):
            for block in range(blocks):
                partial[place + 1, block] = partial[place, block] ^ rows[chosen[place], block]
        first, head = chosen[size - 1] + 1 if size else 0, partial[size, 0]
        for last in range(first, len(rows)):
            ones, block = popcount(head ^ rows[last, 0]), 1
            while ones <= weight and block < blocks:
                ones += popcount(partial[size, block] ^ rows[last, block])
                block += 1
            if ones == weight:
                for block in range(blocks):
                    out[count, block] = partial[size, block] ^ rows[last, block]
                count += 1
        steps -= len(rows) - first
        changed = _next_choice(chosen, len(rows) - 1)
        if changed < 0:
            return count, True
    return count, False


@kernel
def extend_span(words: Array, basis: Array) -> int:
    """The dimensions that `words` add to `basis`, whose row q starts at bit q. It spoils them."""
    gained, blocks = 0, words.shape[1]
    for index in range(len(words)):
        for block in range(blocks):
            while words[index, block]:
                pivot = 64 * block + lowest_index(words[index, block])
                is_new = basis[pivot, block] == 0
                gained += is_new
                for other in range(block, blocks):
                    if is_new:
                        basis[pivot, other] = words[index, other]
                    words[index, other] ^= basis[pivot, other]
    return gained


@kernel
def list_overlaps(left: Array, right: Array, weight: int, out: Array) -> int:
    """Write the pairs of words that overlap and together cover `weight` places; -1 if too many."""
    count = 0
    for i in range(len(left)):
        for j in range(len(right)):
            covered = shared = 0
            for block in range(left.shape[1]):
                covered += popcount(left[i, block] | right[j, block])
                shared |= left[i, block] & right[j, block]
            if shared and covered == weight:
                if count == len(out):
                    return -1
                out[count, 0], out[count, 1] = i, j
                count += 1
    return count
