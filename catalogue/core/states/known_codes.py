"""The usual codes, built from their definitions, with their sparse checks."""

from itertools import product

from catalogue.core.states.codes import Code, css_code


def bell() -> list[str]:
    return ["XX", "ZZ"]


def hexacode() -> list[str]:
    """The rows of the [6, 3, 4] code over GF(4), and w times each. X, Z and Y are w, w^2 and 1."""
    rows = ["Y__YXX", "_Y_XYX", "__YXXY"]
    return rows + [row.translate(str.maketrans("YXZ", "XZY")) for row in rows]


def dodecacode() -> list[str]:
    """The cyclic shifts of w10100100101, an additive code over GF(4), where X is w and Y is 1."""
    word = "XY_Y__Y__Y_Y"
    return [word[-shift:] + word[:-shift] for shift in range(12)]


def five_qubit() -> Code:
    check = "XZZX_"
    return Code([check[-shift:] + check[:-shift] for shift in range(4)], ["ZZZZZ"], ["XXXXX"])


def steane() -> Code:
    """Column q of the Hamming code's check matrix is q + 1 in binary."""
    checks = [[q for q in range(7) if q + 1 & bit] for bit in (4, 2, 1)]
    return css_code(7, checks, checks)._replace(logical_zs=["Z" * 7], logical_xs=["X" * 7])


def shor() -> Code:
    """The logical Z is X on every qubit, which makes the logical zero three GHZ states."""
    pairs = [(q, q + 1) for q in range(9) if q % 3 < 2]
    code = css_code(9, [range(6), range(3, 9)], pairs)
    return code._replace(logical_zs=["X" * 9], logical_xs=["Z" * 9])


def golay() -> Code:
    """The checks are shifts of (1 + x)(1 + x + x^5 + x^6 + x^7 + x^9 + x^11)."""
    checks = [[shift + power for power in (0, 2, 5, 8, 9, 10, 11, 12)] for shift in range(11)]
    return css_code(23, checks, checks)._replace(logical_zs=["Z" * 23], logical_xs=["X" * 23])


def surface(d: int) -> Code:
    """The rotated code, with its qubits row by row. The top left face is an X check.

    The checks of weight 2 are X on the top and bottom sides, and Z on the left and right.
    """
    xs, zs = [], []
    for row, column in product(range(-1, d), repeat=2):
        corners = product((row, row + 1), (column, column + 1))
        face = [r * d + c for r, c in corners if 0 <= r < d and 0 <= c < d]
        if (row + column) % 2 == 0:
            xs += [face] if 0 <= column < d - 1 else []
        else:
            zs += [face] if 0 <= row < d - 1 else []
    top, left = "Z" * d + "_" * (d * d - d), ("X" + "_" * (d - 1)) * d
    return css_code(d * d, xs, zs)._replace(logical_zs=[top], logical_xs=[left])


def toric(d: int) -> Code:
    """The X checks are the stars of a square lattice on a torus, and the Z checks its faces."""
    return bicycle(d, d, [(0, 0), (0, -1)], [(0, 0), (-1, 0)])


def gross() -> Code:
    """The [[144, 12, 12]] code of Bravyi et al. (2024)."""
    return bicycle(12, 6, [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])


def bicycle(rows: int, columns: int, a: list[tuple[int, int]], b: list[tuple[int, int]]) -> Code:
    """The bivariate bicycle code with X checks [A | B] and Z checks [B^T | A^T].

    A and B are sums of the given shifts of a torus. Each half has its qubits row by row.
    """
    half = rows * columns

    def checks(
        left: list[tuple[int, int]], right: list[tuple[int, int]], sign: int
    ) -> list[list[int]]:
        return [
            [
                start + (r + sign * down) % rows * columns + (c + sign * across) % columns
                for start, shifts in ((0, left), (half, right))
                for down, across in shifts
            ]
            for r, c in product(range(rows), range(columns))
        ]

    return css_code(2 * half, checks(a, b, 1), checks(b, a, -1))
