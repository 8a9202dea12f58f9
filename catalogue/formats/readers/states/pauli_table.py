"""A table with a column of Pauli strings. Each other column is a sign, or cannot be one."""

import re
from collections.abc import Iterable, Iterator, Sequence

from catalogue.core.states.paulis import qubits_of
from catalogue.formats.parsing.cells import Row, RowLike, rows_of
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.codes.remarks import MIRRORED
from catalogue.formats.readers.states import paulis

_STRING = re.compile(r"[-+\N{MINUS SIGN}]? ?i?[IXYZ_]{2,}")
_SIGN = re.compile(r"[-+\N{MINUS SIGN}]|[-+\N{MINUS SIGN}]?1([.,]0*)?([eE]\+0+)?|\(?-?1[-+]0j\)?")
# Any other text above the strings may be a damaged string, which must not be lost.
_OF_STRINGS = re.compile(
    r"(?i)pauli|stab|generator|check|operator|observable|string|term|label|^0$"
)
_OF_OTHERS = re.compile(r"(?i)destab|logical|error|gauge")
_OF_SIGNS = re.compile(
    r"(?i)(\w* )?(signs?|coef\w*|eigen\w*|(expectation.?)?values?|weights?|[0-9]?)"
)
_HARMLESS = re.compile(
    r"(?i)#|[ijkn]|id|no\.?|type|kind|basis|weight|unnamed.*|notes?|comments?|remarks?|description"
    r"|(row|generator|stabili[sz]er|check)?[ _]?(index|name|label|number)?|qubit|vertex"
)
# A name that marks its row as something other than a generator.
_LOGICAL = re.compile(
    r"(?i:destab|error|gauge|.*logical)|(L|L_?[XZxz]|[XZ]_?(L|bar)|bar_?[XZ])[_\d]*$|-\s*(\d|$)"
)
_ADVICE = "Keep only the generators, each with its sign"


def recognises(head: Head) -> bool:
    """Lines that are Pauli strings as they stand need no table."""
    if (layout := _layout(head.rows)) is None:
        return False
    is_tableau = "destab" in head.opening.lower()
    return is_tableau or not all(paulis.is_plain(row.line) for row in head.rows[layout[0] :])


def read(lines: Iterable[Line], note: Note, *, reverse: bool | None = None) -> Iterator[Entry]:
    rows = list(rows_of(lines))
    if (layout := _layout(filled := [row for row in rows if row.cells])) is None:
        raise LineError(filled[0].line, f"not every row has a Pauli string. {_ADVICE}")
    start, column = layout
    body, titles = filled[start:], filled[start - 1].cells if start else []
    width = max(len(row.cells) for row in body)
    titles = [""] * (width - len(titles)) + titles  # A printed table has none above its index.
    if start and (_OF_OTHERS.search(title := titles[column]) or not _OF_STRINGS.search(title)):
        cause = f"{title!r:.40} is no Pauli string, nor a title such as 'stabilizer'"
        raise LineError(filled[start - 1].line, f"{cause}. {_ADVICE}")
    if not start and [row.cells[0] for row in body] == ["0", "1"]:
        raise LineError(body[0].line, f"the first column may be an index or signs. {_ADVICE}")
    for line, _, _ in rows:
        if column and isinstance(line, RowLike):
            raise line.error()
    if reverse is None and any(MIRRORED.search(row.line.text) for row in filled):
        raise LineError(filled[0].line, paulis.NAME_THE_ORDER)
    signs = [i for i in range(width) if i != column and _holds_signs(titles[i], body, i)]
    signs = [i for i in signs if any(_is_minus(row.cells[i]) for row in body)]
    if len(signs) > 1:
        raise LineError(body[0].line, f"several columns may hold the signs. {_ADVICE}")
    taken = f"the generators are taken from column {column + 1}, from line {body[0].line.number} on"
    note(taken + "".join(f", and their signs from column {i + 1}" for i in signs))

    def generator(line: Line, cells: list[str]) -> Line:
        if not cells or line.number < body[0].line.number:
            return Line(line.number, "" if cells or not line.text.strip(",; \t") else line.text)
        minuses = sum(_is_minus(cells[i]) for i in (column, *signs))
        return Line(line.number, "+-"[minuses % 2] + cells[column].lstrip("-+\N{MINUS SIGN} "))

    return paulis.read((generator(line, cells) for line, cells, _ in rows), note, reverse=reverse)


def _layout(rows: Sequence[Row]) -> tuple[int, int] | None:
    """The first row of strings, and their column. Up to three rows may stand above it."""
    found = [[i for i, cell in enumerate(row.cells) if _STRING.fullmatch(cell)] for row in rows]
    start = next((i for i, columns in enumerate(found[:4]) if columns), None)
    if start is None or len(rows) - start < 2 or all(len(row.cells) < 2 for row in rows[start:]):
        return None
    columns = set(found[start]).intersection(*found[start:])
    if start and len(columns) > 1 and len(rows[start - 1].cells) == len(rows[start].cells):
        titles = dict(enumerate(rows[start - 1].cells))
        columns = {i for i in columns if "destab" not in titles.get(i, "").lower()}
    elif any(len(each) > 1 for each in found):
        return None
    if len(columns) != 1 or any(len(row.cells) > 64 for row in rows):
        return None
    [column] = columns
    is_even = start or len({qubits_of(row.cells[column]) for row in rows}) == 1
    return (start, column) if is_even else None


def _holds_signs(title: str, body: Sequence[Row], column: int) -> bool:
    """Raise `LineError` unless the column holds signs, row numbers, names or notes."""
    cells = ["".join(row.cells[column : column + 1]) for row in body]
    if all(map(_SIGN.fullmatch, cells)) and _OF_SIGNS.fullmatch(title):
        return True
    is_index = any(cells == [str(i + base) for i in range(len(cells))] for base in (0, 1))
    are_names = len(set(cells)) == len(cells) and all(re.match(r"[^\W\d]", cell) for cell in cells)
    is_known = _HARMLESS.fullmatch(title) and (title or is_index or are_names)
    is_grouping = title.lower() in ("name", "label", "id") and 2 < 2 * len(set(cells)) <= len(cells)
    is_marking = not _STRING.fullmatch(cells[0]) and any(map(_LOGICAL.match, cells))
    if "destab" not in title.lower() and (not is_known or is_grouping or is_marking):
        cause = f"Pauli strings beside another column, {title or column + 1!r:.40}, which may hold"
        raise LineError(body[0].line, f"{cause} signs or qubits, or part the strings. {_ADVICE}")
    return False


def _is_minus(cell: str) -> bool:
    return cell.lstrip("(").startswith(("-", "\N{MINUS SIGN}"))
