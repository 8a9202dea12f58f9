"""A check matrix: a row has a generator's X bits, a bar, and its Z bits."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.core.states.paulis import MAX_GENERATORS, commuting, free_qubits, pauli_strings
from catalogue.formats.check_matrices import symplectic_checks
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.codes import remarks
from catalogue.formats.readers.states import paulis

_BITS = r"([01][01\s,]*+)"
_ROW = re.compile(rf"([+-]?)[\s\[(]*{_BITS}\|[\s,]*+{_BITS}(?:\|[\s,]*+([01+-]))?[\s\]),;]*+")
# Such as "Z | X", "# H = [Hz | Hx]" or "x1 x2 | z1 z2".
_HEADING = re.compile(
    r"(?i)\W*+(?:[\w ]++[=:]\W*+)?(?:h?_?([xz])[\d_ ,]*+)(?:\1[\d_ ,]*+)*"
    r"\|(?:\W*+h?_?(?!\1)[xz][\d_]*+)+\W*"
)
_RULER = re.compile(r"[\s\[|+]*(?:[-=_\u2500\u2014][\s|+]*){3,}\]?|(?i:\s*logicals?\b[a-z ]*:?)")
_RULE, _END = "-", Line(0, "")


def recognises(head: Head) -> bool:
    """Most lines are rows, or two in brackets are, as among the text of codetables.de."""
    rows = [text for text in map(paulis.code_of, head.content) if _ROW.fullmatch(text)]
    return 2 * len(rows) >= len(head.texts) or sum(row.startswith("[") for row in rows) > 1


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """A sign may stand before a row, or after a second bar, where 1 means minus."""
    return paulis.read(_without_logicals(_as_strings(lines, note), note), note)


def _without_logicals(lines: Iterable[Line], note: Note) -> Iterator[Line]:
    """Rows below a ruler are left out if they can only be logical operators of those above."""
    above, below, is_ruled, is_parted = list[str](), list[Line](), False, False
    for line in chain(lines, [_END]):
        if line.text == _RULE:
            is_ruled = bool(above)
        elif line.text and is_ruled:
            below.append(line)
            if len(below) > MAX_GENERATORS:
                raise LineError(line, f"there are over {MAX_GENERATORS:,} rows below the ruler")
        elif line.text:
            above, is_parted = [] if is_parted else above, False
            above.append(line.text)
            yield line
        else:
            if below:
                yield from _unless_logicals(above, below, note)
                below, is_ruled = [], False
            is_parted = True
            yield line


def _unless_logicals(above: list[str], below: list[Line], note: Note) -> list[Line]:
    rows = [line.text for line in below]
    if len(set(map(len, above + rows))) > 1 or not all(commuting(above, rows)):
        raise LineError(below[0], "the rows from here on are neither checks nor logical operators")
    if not all(commuting(rows, rows)):
        # Further checks among them would commute with all, and must not be lost.
        if len(rows) != 2 * (free_qubits(above) or 0) or any(commuting(rows, rows)):
            cause = "the rows from here on are not one logical X and Z for each logical qubit"
            raise LineError(below[0], f"{cause}. Give the checks alone")
        note(f"the logical operators from line {below[0].number} on are passed over")
        return []
    if free_qubits(above + rows) == 0:
        note(f"the rows from line {below[0].number} on are taken as generators too")
    return [Line(below[0].number, ""), *below]


def _as_strings(lines: Iterable[Line], note: Note) -> Iterator[Line]:
    """Each row as a Pauli string, other text as an empty line, and a ruler as `_RULE`."""
    halves, has_rows = (2, 3), False
    for line in lines:
        remarks.check_qubits(line)
        row = _ROW.fullmatch(text := paulis.code_of(line))
        heading = None if row else _HEADING.fullmatch(line.text)
        if heading and not has_rows:
            halves = (2, 3) if heading[1] in "xX" else (3, 2)
        elif not row or "|" in line.text.partition("#")[2]:  # Beside a row, "Z1 X2" is its meaning.
            remarks.check_column_order(line)
        if heading and heading[1].lower() != "xz"[halves[0] - 2]:
            raise LineError(line, "the columns may not be X and then Z, since this heading is late")
        if heading:
            yield Line(line.number, "")
        elif _RULER.fullmatch(line.text.lstrip("#%/")):
            yield Line(line.number, _RULE)
        elif not text:
            yield Line(line.number, "")
        elif row:
            has_rows = True
            x, z = (re.findall("[01]", half[: 8 * MAX_VERTICES]) for half in row.group(*halves))
            if len(x) != len(z):
                raise LineError(line, f"this row has {len(x)} bits before its bar, {len(z)} after")
            sign = "-" if (row[1] == "-") != (row[4] in ("1", "-")) else "+"
            yield Line(line.number, sign + symplectic_checks(["".join(x + z)])[0].replace("_", "I"))
        elif re.search("[A-Za-z]", text) and not re.search(r"\d\s*\||\|\s*\d", text):
            if pauli_strings(text):
                raise LineError(line, "give all generators as Pauli strings, or all as rows")
            note(f"line {line.number} is taken as a caption")
            yield Line(line.number, "")
        else:
            raise LineError(line, "this is no row of a check matrix, such as [1 0|0 1]")
