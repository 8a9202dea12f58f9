"""One matrix of 0 and 1 of any shape: a literal or printout, the rows of a sheet, or an alist."""

import re
from collections.abc import Sequence
from itertools import pairwise

from catalogue.core.errors import CodeError, InputError
from catalogue.core.states.paulis import independent
from catalogue.formats.check_matrices import Rows, bit_rows, check_shape, symplectic_checks
from catalogue.formats.parsing.cells import Row, bit, number, rows_of
from catalogue.formats.parsing.entries import Line, LineError, Note

_WRAPPING = re.compile(r"\b[\w.]{0,20}(?:array|matrix)\(|\b(?:dtype=[\w.'\"]+|shape=\([\d, ]+\))")
_ROW = re.compile(r"\[([^\[\]]*+)\]")
_TITLE = re.compile(r"(\D*+)(\d{1,9})\W?")
_BOTH = "[X|Z]"


def from_text(text: str, name: str) -> Rows:
    """
    >>> from_text("array([[1, 1,\\n 0],\\n [0, 1, 1]], dtype=uint8)", "Hx")
    ['110', '011']
    """
    if re.search("\\.\\.\\.|[\N{HORIZONTAL ELLIPSIS}\N{VERTICAL ELLIPSIS}]", text):
        raise InputError(f"the printout of {name} leaves entries out. Write it with numpy.savetxt")
    text = _WRAPPING.sub("", text).lstrip(" \n").rstrip(",;)} \t\n")
    if not text:
        raise InputError(f"{name} is missing. Write a matrix with no rows as []")
    if not text.startswith("[[") and re.search(r"[\d\]][,; \t]*+\n\n", text):
        raise InputError(f"{name} seems to be followed by another matrix. Give it with no gap")
    if "[" in text:
        rows, frame = _ROW.findall(text), re.sub(r"[\s,]", "", _ROW.sub("r", text))
        if not re.fullmatch(r"r+|\[r+\]", frame):
            raise InputError(f"{name} has other text among its rows, or a bracket is missing")
        rows = re.split(r"[;\n]", rows[0]) if frame == "r" else rows  # As in MATLAB.
        rows = [re.sub(r"[\s,;]+", " ", row) for row in rows]
    else:
        is_typed = "\n" not in text and re.search(r"[01][ ,]*+[01]", text)
        rows = text.split(";" if is_typed else "\n")
    check_shape(len(rows), max(map(len, rows)) // 32, name)
    return from_cells([row.cells for row in rows_of(Line(1, row) for row in rows)], name)


def from_cells(table: Sequence[list[str]], name: str) -> Rows:
    """A sheet may number its columns in a first row, and its rows in a first column."""
    table = [list(r[0]) if len(r) == 1 and not r[0].strip("01") else r for r in table if r]
    check_shape(len(table) - 1, max(map(len, table), default=0) - 1, name)
    titles = table[0] if table[1:] and None in map(bit, table[0][1:]) else []
    body = table[bool(titles) :]
    if _are_labels([row[0] for row in body], name, has_corner=titles[:1] == [""]):
        body, titles = [row[1:] for row in body], titles[len(titles) == len(body[0]) :]
    if titles and (len(titles) != len(body[0]) or not _count_the_qubits(titles, name)):
        raise InputError(f"the first row of {name} is neither 0 and 1, nor its columns' numbers")
    return bit_rows([[c if (b := bit(c)) is None else b for c in row] for row in body], name)


def _are_labels(cells: list[str], name: str, *, has_corner: bool) -> bool:
    """Not signs, nor names of logical operators or of another kind of check."""
    if any(cells == [str(i + base) for i in range(len(cells))] for base in (0, 1)):
        return has_corner or "2" in cells
    stem, *others = {cell.rstrip("0123456789").lower() for cell in cells}
    kinds = "xz".replace(name.removeprefix("H"), "")
    is_named = number(cells[0]) is None and bit(cells[0]) is None
    return is_named and not others and not re.search(f"^[-l]|[{kinds}]", stem.replace("iz", ""))


def _count_the_qubits(titles: list[str], name: str) -> bool:
    parts = [_TITLE.fullmatch(title.lower()) for title in titles]
    found = [(part[1].strip("_ {[("), int(part[2])) if part else ("", -1) for part in parts]
    (stem, first), n = found[0], len(found)
    stems = ("x", "z") if name == _BOTH and stem in ("x", "z") else (stem,)
    return first >= 0 and found == [(s, first + q) for s in stems for q in range(n // len(stems))]


def as_checks(error: LineError, rows: Sequence[Row], note: Note) -> LineError:
    """A matrix that is no graph may be a code, if its user then asks for a logical state."""
    steps = {b.line.number - a.line.number for a, b in pairwise(rows)}
    try:
        if len(steps) > 1:
            raise InputError("the rows may not have a gap")
        checks = symplectic_checks(from_cells([row.cells for row in rows], _BOTH))
        independent(checks)
    except InputError as fault:
        is_wide = rows and len(rows[-1].cells) > len(rows) + 1
        return LineError(error.line, f"{error}. As a code's checks, {fault}") if is_wide else error
    if len(checks[0]) < 2:
        return error
    note(f"line {rows[0].line.number}: as checks, the left half is taken for X and the right for Z")
    advice = f"If it is a check matrix {_BOTH}, put a | between the halves of each row"
    found = LineError.of(error.line, CodeError(f"{error}. {advice}", checks))
    found.is_guess = True
    return found


def is_alist(texts: Sequence[str]) -> bool:
    """Its shape, the most ones in a column and in a row, and their numbers in each."""
    if len(texts) < 5 or not all(
        re.fullmatch(r"(?:\d{1,9}\b\s*+){1,9999}", text) for text in texts[:4]
    ):
        return False
    shape, most, columns, rows = ([*map(int, text.split())] for text in texts[:4])
    are_counts = sum(columns) == sum(rows) > 0 and most == [max(columns), max(rows)]
    return are_counts and shape == [len(columns), len(rows)] != [2, 2]


def from_alist(texts: Sequence[str], name: str) -> Rows:
    """In MacKay's order: the places of the ones in each column, and then in each row."""
    width, height = map(int, texts[0].split())
    check_shape(height, width, name)
    counts = [count for text in texts[2:4] for count in map(int, text.split()) if count]
    owners = [str(i + 1) for text in texts[2:4] for i, c in enumerate(text.split()) if int(c)]
    lists = [ones for text in texts[4:] if (ones := [c for c in text.split() if c != "0"])]
    pairs = [(owner, one) for owner, ones in zip(owners, lists, strict=False) for one in ones]
    half = len(pairs) // 2
    cells = {(row, column) for column, row in pairs[:half]}
    if list(map(len, lists)) != counts or cells != set(pairs[half:]) or len(cells) != half:
        raise InputError(f"the rows and columns of {name} disagree; the alist may be cut short")
    if height > width or (height == width and cells != {cell[::-1] for cell in cells}):
        cause = f"this alist has {width} columns and {height} rows, so it may list the rows"
        raise InputError(f"{cause} of {name} first, as some programs do. Use numpy.savetxt")
    places = [str(i + 1) for i in range(width)]
    return ["".join("01"[(i, j) in cells] for j in places) for i in places[:height]]
