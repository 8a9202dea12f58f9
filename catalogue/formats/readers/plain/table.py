"""Tables with a graph6 column: CSV with any usual delimiter, and titles above the header."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from catalogue.core.graphs.graph6 import is_graph6, without_header
from catalogue.core.states.names import is_name
from catalogue.formats.parsing.cells import Unclosed, cells_of, joined
from catalogue.formats.parsing.entries import Entry, Line, LineError, LongLine, Note, parse_graph6
from catalogue.formats.parsing.head import Head

_DELIMITERS = ",;\t "
_TITLE = re.compile(r"(# ?)?(graph[ _-]?6|sparse6)([ _](string|str|code))?")
_SHORT_TITLE = re.compile(r"(.*[ _(])?(g6|s6|graph6)\)?|graphs?")


class Layout(NamedTuple):
    delimiter: str
    column: int
    # The line of the header, or 0 if there is none.
    header: int = 0


def find_header(head: Sequence[Line]) -> Layout | None:
    """The column that a header names. A doubtful name counts if graph6 stands below it."""
    for index, line in enumerate(head):
        if is_graph6(text := without_header(line.text.strip(" \t,;\"'"))) or is_name(text):
            break  # No graph may stand above a header, since only the rows below are read.
        patterns = (_TITLE, _SHORT_TITLE) if re.search("(?i)graph|[egs]6", line.text) else ()
        for pattern, delimiter in product(patterns, _DELIMITERS):
            cells = cells_of(line.text.lower().strip(" "), delimiter)
            for column in (i for i, cell in enumerate(cells) if pattern.fullmatch(cell)):
                layout = Layout(delimiter, column, line.number)
                if any(_holds_graph6(other, layout) for other in head[:index]):
                    return None
                is_plain = pattern is _TITLE and delimiter != " " and len(cells) > 1
                if is_plain or any(_holds_graph6(other, layout) for other in head[index + 1 :]):
                    return layout
    return None


def find_column(head: Sequence[Line]) -> Layout | None:
    """In a table with no such header, the first column that is graph6 in most rows."""
    content = [line for line in head if line.is_content]
    for delimiter in _DELIMITERS:
        widths = [len(cells_of(line.text.strip(" "), delimiter)) for line in content]
        for column in range(min(max(widths, default=0), 64)):
            layout = Layout(delimiter, column)
            if 2 * sum(_holds_graph6(line, layout) for line in content) > len(content):
                return layout
    return None


def read(head: Head, lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    if (layout := find_header(head.lines) or find_column(head.lines)) is None:
        raise LineError(head.content[0], "found no graph6 column; give it the header 'graph6'")
    for line in (line for line in head.content if line.number <= layout.header):
        if line.number < layout.header or layout.delimiter == " ":
            note(f"line {line.number} is taken as a title")
    for line in joined((ln for ln in lines if ln.number > layout.header), layout.delimiter):
        if isinstance(line, LongLine | Unclosed):
            yield line.error()
            continue
        cells = cells_of(line.text.strip(" "), layout.delimiter)
        cell = cells[layout.column] if layout.column < len(cells) else ""
        if not any(cells) or not (line.is_content or is_graph6(cell)):
            continue
        if cell:
            yield parse_graph6(line, cell.removeprefix("'"))  # As in "'@", which is no formula.
        else:
            yield LineError(line, f"the graph6 column (column {layout.column + 1}) is empty")


def _holds_graph6(line: Line, layout: Layout) -> bool:
    cells = cells_of(line.text.strip(" "), layout.delimiter)
    return layout.column < len(cells) and is_graph6(cells[layout.column])
