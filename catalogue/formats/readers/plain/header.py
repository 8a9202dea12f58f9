"""Finds the header of an edge list, and the two columns that hold the ends of the edges."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from catalogue.formats.parsing.cells import Row, number
from catalogue.formats.parsing.entries import LineError

ADD_HEADER = "If all rows are edges, put the header 'source,target' above them"

# These are a header even if a vertex has such a name. Among other titles, they come first.
_STANDARD_PAIRS = (("source", "target"), ("control", "target"), ("from", "to"), ("src", "dst"))
_ROLE = re.compile(
    r"(source|src|from|start|control|ctrl|left|target|tgt|dst|dest|destination|to|end|right"
    r"|sender|receiver|parent|child|head|tail|first|second|origin)([ _]?(node|vertex|qubit|id))?"
)
_NUMBERED_END = re.compile(r"(node|vertex|qubit|end ?nodes)[ _]?(\d+|[abijuv])?|[vq][12]|[abijuv]")
# Above a first row that is unlike the others, these say that the numbers are something else.
_NOT_AN_END = re.compile(
    r"(?i)\b(degree|value|count|time|label|name|colou?r|weight|frequency|index|coordinate|position"
    r"|directed|digraph|arc|orbit|class|mer_edge|qubits|id|neighbou?r|error|fidelity)s?\b"
)
_MAX_TITLE_ROWS = 8
# As pandas saves a table without titles.
_UNTITLED = (["", "0", "1"], ["", "0", "1", "2"])


class Layout(NamedTuple):
    start: int = 0
    ends: tuple[int, int] = (0, 1)
    # One for each column of the rows, or none if there is no header.
    titles: Sequence[str] = ()
    # Whether the titles say that those two columns hold the ends.
    is_declared: bool = False


def find_end_columns(cells: Sequence[str]) -> list[int]:
    """Return the indices of the titles that name an end of an edge, with the source first."""
    titles = [cell.lower() for cell in cells]
    for pair in _STANDARD_PAIRS:
        if set(pair) <= set(titles):
            return [i for end in pair for i, title in enumerate(titles) if title == end]
    return [i for i, t in enumerate(titles) if _ROLE.fullmatch(t) or _NUMBERED_END.fullmatch(t)]


def is_header(cells: Sequence[str]) -> bool:
    """Return whether two titles name the ends. Short ones such as `a` and `b` may be vertices."""
    titles = [cells[end].lower() for end in find_end_columns(cells)]
    return len(titles) == 2 and all(len(title) > 2 or title == "to" for title in titles)


def find_layout(rows: Sequence[Row], *, is_format_named: bool) -> Layout:
    """A header names the ends, or is unlike all the rows below it. Above it may be a title."""
    for index, (line, cells, _) in enumerate(rows[:_MAX_TITLE_ROWS]):
        body, ends = rows[index + 1 :], find_end_columns(cells)
        titles = [""] * _has_untitled_index(rows[index], body) + cells
        if titles in _UNTITLED and body:
            return Layout(index + 1, (1, 2), [*titles[:3], "weight"][: len(titles)], True)
        names = {cell for row in body for cell in row.cells}
        pair = tuple(cells[end].lower() for end in ends[:2]) if ends[1:] else ()
        is_edge = any(resembles(cell, names) for cell in cells[:2])
        if pair in _STANDARD_PAIRS or (pair and (body or is_header(cells)) and not is_edge):
            if len(ends) > 2:
                raise LineError(line, "more than two columns seem to hold edges' ends; keep two")
            first, second = find_end_columns(titles)
            return Layout(index + 1, (first, second), titles, is_declared=True)
        if pair and is_edge and _ROLE.fullmatch(pair[0]) and not is_format_named:
            raise LineError(line, f"this may be a header or an edge. {ADD_HEADER}")
        if is_edge and len(cells) > 1:
            break
    return _find_unlike_header(rows, is_format_named=is_format_named)


def _find_unlike_header(rows: Sequence[Row], *, is_format_named: bool) -> Layout:
    for start in range(1, min(len(rows), 4)):
        header, body = rows[start - 1].cells, rows[start:]
        titles = [""] * _has_untitled_index(rows[start - 1], body) + header
        shift = int(titles[0] == "")
        names = {cell for row in body for cell in row.cells[shift : shift + 2]}
        shapes = set(map(_get_shape, names))
        if any(resembles(cell, names) or _get_shape(cell) in shapes for cell in header):
            break
        if len(shapes) == 1:
            is_one_end = len(find_end_columns(header)) == 1
            if is_one_end or _NOT_AN_END.search(" ".join(titles[shift : shift + 2])):
                cause = f"by its header, this table holds no edges. {ADD_HEADER}"
                raise LineError(rows[start - 1].line, cause)
            is_title = len(titles) != max(len(row.cells) for row in body)
            return Layout(start) if is_title else Layout(start, (shift, shift + 1), titles)
    else:
        start = min(len(rows), 2)
    if start > 1 and not is_format_named:
        raise LineError(rows[0].line, f"this may be a title or header. {ADD_HEADER}")
    return Layout()


def resembles(cell: str, names: Collection[str]) -> bool:
    """Return whether `cell` is one of `names`, or differs from one in its digits or only letter."""
    is_letter = cell.isalpha() and len(cell) == 1
    pattern = r"[^\W\d]" if is_letter else re.sub(r"\d+", r"\\d+", re.escape(cell))
    return bool(cell) and any(map(re.compile(pattern).fullmatch, names))


def _get_shape(name: str) -> str:
    """All numbers have one shape, and so have all tuples, and all letters with a number."""
    if number(name) is not None or name.startswith("("):
        return "(" if name.startswith("(") else "0"
    return re.sub(r"^[^\W\d](?=\d*$)", "a", re.sub(r"\d+", "0", name))


def _has_untitled_index(header: Row, body: Sequence[Row]) -> bool:
    """pandas indents the header above such an index, and R puts the index in quotes."""
    is_marked = header.line.text[0] == " " or all(row.line.text[0] == '"' for row in body)
    column = [row.cells[0] for row in body if len(row.cells) == len(header.cells) + 1 > 2]
    return is_marked and any(column == [str(k + i) for i in range(len(body))] != [] for k in (0, 1))
