"""Gaussian elimination over GF(2), on rows that are whole numbers. Bit c is column c."""

from collections.abc import Iterable, Iterator


def remainders(rows: Iterable[int], tag_bits: int = 0) -> Iterator[int]:
    """Each row plus some earlier ones. That is zero if it can be, so the others count the rank.

    The lowest `tag_bits` are no columns. They are only added along, and so can tell what was added.

    >>> [bin(row) for row in remainders([0b11_001, 0b01_010, 0b10_100], tag_bits=3)]
    ['0b11001', '0b1010', '0b111']
    """
    basis: dict[int, int] = {}
    for row in rows:
        while (top := row.bit_length()) in basis:
            row ^= basis[top]
        if top > tag_bits:
            basis[top] = row
        yield row


def echelon(given: Iterable[int], columns: Iterable[int]) -> dict[int, int]:
    """The reduced echelon form, as the row for each pivot. Pivots are sought in the order given."""
    rows, pivots = list(given), list[int]()
    for column in columns:
        bit, done = 1 << column, len(pivots)
        for index in range(done, len(rows)):
            if (pivot := rows[index]) & bit:
                rows[index] = rows[done]
                rows = [row ^ pivot if row & bit else row for row in rows]
                rows[done] = pivot
                pivots.append(column)
                break
    return dict(zip(pivots, rows, strict=False))
