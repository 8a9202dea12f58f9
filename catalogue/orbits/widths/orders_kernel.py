"""Makes orders of the vertices whose starts have low ranks. Sets are as in `linear_kernel.py`."""

from catalogue.core.kernels.bits import random_word
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.orbits.widths.linear_kernel import (
    RANK,
    Stack,
    copy_level,
    is_held,
    take,
    take_and_close,
)

_LONGEST = 48


@kernel
def follow(stack: Stack, priority: Array) -> None:
    """`stack.order` gets the priority's order, with each vertex that raises no rank put first."""
    copy_level(stack, 0, 1)
    for v in priority:
        if not is_held(stack, 1, v):
            take_and_close(stack, 1, v, priority)


@helper
def _cost(ranks: Array, at: int, costs: Array, rise: int) -> int:
    return int(costs[ranks[at]] + rise * (ranks[at] > ranks[at - 1]))


@kernel
def sweep(
    order: Array, ranks: Array, stack: Stack, costs: Array, rise: int, limits: Array, random: Array
) -> None:
    """At each place, rearrange what follows, once for each of its `limits` on the added cost.

    `ranks[0]` are those of the order, and `ranks[1]` is scratch. A rank r costs `costs[r]`, and
    `rise` more if it is above the last.
    """
    n, old, new, moved = len(order), ranks[0], ranks[1], stack.order
    copy_level(stack, 0, 1)
    for start in range(n - 1):
        for limit in limits[start]:
            word = random_word(random)
            size = min(2 + (word & 0xFFFF) % (_LONGEST >> (word >> 16 & 3)), n - start)
            kind, shift = word >> 18 & 7, 1 + (word >> 24 & 0xFFFF) % (size - 1)
            shift = 1 if kind < 2 else size - 1 if kind < 4 else shift
            copy_level(stack, 1, 2)
            change, new[start] = 0, old[start]
            for i in range(size):
                at = start + i + 1
                moved[i] = order[start + (size - 1 - i if kind == 7 else (i + shift) % size)]
                take(stack, 2, moved[i])
                new[at] = stack.facts[2, RANK]
                change += _cost(new, at, costs, rise)
                change -= _cost(old, at, costs, rise)
            for i in range(size if change <= limit else 0):
                order[start + i], old[start + i + 1] = moved[i], new[start + i + 1]
        take(stack, 1, order[start])
