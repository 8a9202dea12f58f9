"""Stabilizer codes, and the logical operators that pick one of their states.

The operators are those of the standard form (Gottesman, 1997, section 4.1). They come from reduced
echelon forms, and so depend on the code alone, and not on the checks that were chosen for it.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from catalogue.core.graphs import gf2
from catalogue.core.graphs.graph import check_size
from catalogue.core.states.paulis import independent, string_of


class Logical(StrEnum):
    """The state in which every logical Z, or every logical X, has the value +1."""

    ZERO = "zero"
    PLUS = "plus"


class Code(NamedTuple):
    """As Pauli strings, with qubit 0 on the left."""

    # As sparse as the code's definition has them, so some may be products of others.
    checks: list[str]
    # One of each for each logical qubit. Only the two of one logical qubit anticommute.
    logical_zs: list[str]
    logical_xs: list[str]

    def logical_zero(self) -> list[str]:
        return [*self.checks, *self.logical_zs]


def standard_code(checks: Sequence[str]) -> Code:
    """Every logical Z is made of Z alone, and a logical X is made of X alone if it can be.

    >>> standard_code(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"])[1:]
    (['ZZZZZ'], ['XXXXX'])
    """
    n, rows = independent(checks)
    every = (1 << n) - 1
    x_first = gf2.echelon((row.x | row.z << n for row in rows), range(2 * n))
    with_x = {q: row for q, row in x_first.items() if q < n}
    pivots = sum(1 << q for q in with_x)
    # The checks of Z alone take their pivots among the other qubits.
    with_z = gf2.echelon((row >> n & ~pivots for q, row in x_first.items() if q >= n), range(n))
    z_first = gf2.echelon((row.z | row.x << n for row in rows), range(2 * n))
    zs, xs = [], []
    for free in (q for q in range(n) if q not in with_x and q not in with_z):
        zs.append(string_of(0, 1 << free | _meeting(with_x, 1 << free), n))
        x = 1 << free | _meeting(with_z, 1 << free)
        z = _meeting(with_x, x << n)
        plain = _reduced(z | x << n, z_first)
        xs.append(string_of(x, z, n) if plain & every else string_of(plain >> n, 0, n))
    return Code(list(checks), zs, xs)


def css_code(
    qubits: int, x_checks: Iterable[Iterable[int]], z_checks: Iterable[Iterable[int]]
) -> Code:
    """From the qubits of each check.

    >>> css_code(4, [[0, 1, 2, 3]], [[0, 1, 2, 3]])
    Code(checks=['XXXX', 'ZZZZ'], logical_zs=['Z_Z_', 'Z__Z'], logical_xs=['_XX_', '_X_X'])
    """
    check_size(qubits)
    xs, zs = (
        [sum(1 << q for q in set(check)) for check in checks] for checks in (x_checks, z_checks)
    )
    return standard_code(
        [string_of(x, 0, qubits) for x in xs] + [string_of(0, z, qubits) for z in zs]
    )


def _reduced(row: int, basis: dict[int, int]) -> int:
    for q, other in basis.items():
        if row >> q & 1:
            row ^= other
    return row


def _meeting(basis: dict[int, int], bits: int) -> int:
    """The pivots of the rows that have an odd number of these bits."""
    return sum(1 << q for q, row in basis.items() if (row & bits).bit_count() % 2)
