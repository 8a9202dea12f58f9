"""The search for a tree of cuts whose ranks are all within a bound."""

from catalogue.core.kernels.jit import Array, kernel


@kernel
def split_sets(ranks: Array, most: int, halves: Array) -> None:
    """Give each set a half, if it splits down to single vertices within the rank `most`, or else 0.

    The half holds the set's lowest vertex. A single vertex is its own half.
    """
    halves[0] = 0
    for whole in range(1, len(halves)):
        halves[whole] = 0
        if ranks[whole] > most:
            continue
        rest = other = whole & (whole - 1)
        while other and not (halves[other] and halves[whole ^ other]):
            other = (other - 1) & rest
        if other or not rest:
            halves[whole] = whole ^ other
