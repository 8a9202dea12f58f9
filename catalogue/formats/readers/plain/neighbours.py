"""Lists of neighbours: on each line a vertex, perhaps a colon, and the vertices next to it.

House of Graphs writes them with colons, and NetworkX without.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.cells import Row, rows_of, split_row
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed, attempted
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import TOO_MANY_VERTICES, check_vertices

_COLON = re.compile(r"\s*(\([^()]*\)|\S+(?=\s*:(?:\s|$))|\d+(?=:\d+[ ,]\d+[\d ,]*$|:\d+$))\s*:(.*)")
_SPACED_COLON = re.compile(r"(\([^()]*\)|\S+)\s*:(\s|$)|\d+:\d+[ ,]\d+[\d ,]*$")
_LONGEST_ROW = 1 << 17


def recognises(head: Head) -> bool:
    return 2 * sum(bool(_SPACED_COLON.match(text)) for text in head.texts) > len(head.texts)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """The format was named, so the whole file is one graph, however its edges are listed."""
    rows = (_row(row.line) or row for row in rows_of(lines, unwrap=False) if row.cells)
    if first := next(rows, None):
        yield from_rows(chain([first], rows), note)


def read_with_colons(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """A new graph starts where the first vertex comes again, after an empty line."""
    rows: list[Row] = []
    for line in (line for line in lines if line.is_content):
        if not (row := _row(line)):
            raise LineError(line, "this line of a list of neighbours has no colon")
        if rows and row.cells[0] == rows[0].cells[0]:
            if not is_evident(rows) or line.number == rows[-1].line.number + 1:
                raise _not_evident(rows)
            yield attempted(from_rows, rows, note)
            rows = []
        rows.append(row)
        check_vertices(len(rows), line)
    yield attempted(from_rows, rows, note) if is_evident(rows) else _not_evident(rows)


def is_evident(rows: Sequence[Row], *, has_colons: bool = True) -> bool:
    """Whether each vertex heads one row, and the edges are all listed twice or all once."""
    heads = {row.cells[0] for row in rows}
    arcs = [(row.cells[0], other) for row in rows for other in row.cells[1:]]
    if len(heads) < len(rows) or len(listed := set(arcs)) < len(arcs):
        return False
    twice = sum(arc[::-1] in listed for arc in arcs)
    if twice == len(arcs):
        return bool(arcs) or all(map(str.isdigit, heads))
    if twice or not (has_colons or any(row.cells[2:] for row in rows)):
        return False
    if all(v in heads for _, v in arcs):
        return any(len(row.cells) == 1 for row in rows)
    # The last vertices have nothing left to list, and may be left out.
    is_upper = all(u.isdecimal() and v.isdecimal() and (len(u), u) < (len(v), v) for u, v in arcs)
    return has_colons and is_upper and any(len(row.cells) > 2 for row in rows)


def from_rows(rows: Iterable[Row], note: Note) -> Parsed:
    builder, start = GraphBuilder(note), 0
    for line, (vertex, *neighbours), _ in rows:
        start = start or line.number
        builder.add_vertex(vertex, line)
        for neighbour in neighbours:
            builder.add_edge(vertex, neighbour, line)
    return Parsed(start, builder.build(declared_order=False))


def _not_evident(rows: list[Row]) -> LineError:
    cause = "this seems to be a list of neighbours, of properties or of directed edges"
    advice = "Give each vertex one line, and list each edge from both ends or each from one"
    return LineError(rows[0].line, f"{cause}. {advice}")


def _row(line: Line) -> Row | None:
    """If it has a colon."""
    if len(line.text) > _LONGEST_ROW:
        raise LineError(line, TOO_MANY_VERTICES)
    if not (found := _COLON.fullmatch(line.text)):
        return None
    listed = re.sub(r"^[\[{](.*)[\]}],?$", r"\1", found[2].strip())
    vertex = split_row(Line(line.number, found[1]), unwrap=False).cells[:1] or [found[1]]
    return Row(line, vertex + split_row(Line(line.number, listed), unwrap=False).cells)
