"""Check matrices as rows of bits, and the Pauli strings that they stand for."""

from itertools import product
from typing import Any

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.core.states.paulis import MAX_GENERATORS, string_of

# Each row is a text of 0 and 1.
Rows = list[str]


def check_shape(height: int, width: int, name: str) -> None:
    if height > MAX_GENERATORS or width > 2 * MAX_VERTICES:
        limit = f"{MAX_GENERATORS:,} checks on {MAX_VERTICES:,} qubits"
        raise TooLargeError(f"{name} is over the limit of {limit}")


def bit_rows(matrix: Any, name: str) -> Rows:
    """From a NumPy array, a SciPy sparse matrix or a list of rows."""
    if len(getattr(matrix, "shape", ())) == 2:
        check_shape(matrix.shape[0], matrix.shape[1], name)
    matrix = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if isinstance(rows, list | tuple):
        rows = [row.tolist() if hasattr(row, "tolist") else row for row in rows]
    if not isinstance(rows, list | tuple) or not all(isinstance(r, list | tuple) for r in rows):
        raise InputError(f"{name} has to be a matrix, with a row of 0 and 1 for each check")
    for number, row in enumerate(rows, 1):
        check_shape(len(rows), len(row), name)
        if wrong := [entry for entry in row if hasattr(entry, "__len__") or entry not in (0, 1)]:
            cause = f"row {number} of {name} has the entry {wrong[0]!r:.20}"
            raise InputError(f"{cause}, and a check matrix has only 0 and 1")
        if len(row) != len(rows[0]):
            raise InputError(
                f"rows 1 and {number} of {name} have {len(rows[0])} and {len(row)} entries"
            )
    return ["".join("1" if entry else "0" for entry in row) for row in rows if row]


def css_checks(hx: Rows, hz: Rows) -> list[str]:
    """
    >>> css_checks(["111"], ["110", "011"])
    ['XXX', 'ZZ_', '_ZZ']
    """
    if not hx and not hz:
        raise InputError("Hx and Hz are both empty")
    if hx and hz and len(hx[0]) != len(hz[0]):
        raise InputError(f"Hx has {len(hx[0])} columns and Hz has {len(hz[0])}; each is a qubit")
    n, xs, zs = len((hx or hz)[0]), list(map(_bits, hx)), list(map(_bits, hz))
    for (i, x), (j, z) in product(enumerate(xs, 1), enumerate(zs, 1)):
        if (x & z).bit_count() % 2:
            raise InputError(
                f"row {i} of Hx and row {j} of Hz share an odd number of qubits, so those checks "
                "do not commute. If these are the halves of one matrix, give it as [X|Z]"
            )
    return [string_of(x, 0, n) for x in xs] + [string_of(0, z, n) for z in zs]


def symplectic_checks(rows: Rows) -> list[str]:
    """
    >>> symplectic_checks(["110011"])
    ['XYZ']
    """
    n, is_odd = divmod(len(rows[0]) if rows else 0, 2)
    if is_odd:
        raise InputError(f"[X|Z] needs two columns for each qubit, and has {len(rows[0])}")
    return [string_of(_bits(row[:n]), _bits(row[n:]), n) for row in rows]


def _bits(row: str) -> int:
    return int(row[::-1], 2)
