"""Edge lists, with one edge a line and one graph a file. Further columns are attributes."""

import ast
import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from catalogue.formats.parsing.builder import GraphBuilder, to_attributes
from catalogue.formats.parsing.cells import Row, RowLike, number, rows_of, split_row
from catalogue.formats.parsing.description import CONTROL_TITLE, DIRECTED, IS_USABLE, WEIGHT, Edge
from catalogue.formats.parsing.entries import ISOLATED, Entry, Line, LineError, Note, Parsed
from catalogue.formats.readers.plain import ambiguity, neighbours, tgf
from catalogue.formats.readers.plain.header import (
    ADD_HEADER,
    find_end_columns,
    find_layout,
    is_header,
)

# At these numbers of rows, a list that is over a limit is refused without reading on.
_SIZE_CHECKS = (2048, 32768, 131072)
_LINK = re.compile(r"(\w+)\s*--?\s*(\w+)")
_DASH_LINK = re.compile(r"\s*([^,;\N{EN DASH}]+?)\s*\N{EN DASH}\s*([^,;\N{EN DASH}]+?)\s*")
_ARC = re.compile(r"\s*(\w++)\s*->\s*(\w++)[,;]?")
_RULER = re.compile(r"\s*+[-=_]{2}[-=_+\s]*+")
_USE_COLONS = (
    "So far this is in no known format. Write a vertex with its neighbours, if any, as '0: 1 2'. "
    "If names hold spaces, put commas between them"
)
_ELLIPSES = {"..", "...", "\N{HORIZONTAL ELLIPSIS}", "\N{VERTICAL ELLIPSIS}"}


def read(lines: Iterable[Line], note: Note, *, is_format_named: bool = False) -> Iterator[Entry]:
    """Unless the format is named, the text may also turn out to be TGF or lists of neighbours."""
    comments, rows = gather_rows(lines)
    if not is_format_named and (declared := tgf.declared_vertices(comments, rows)) is not None:
        yield tgf.from_rows(rows, declared, note)
        return
    is_ragged = not is_format_named and any(len(row.cells) != 2 for row in rows)
    if is_ragged and neighbours.is_evident(rows, has_colons=False):
        yield neighbours.from_rows(rows, note)
        return
    is_oriented = any(CONTROL_TITLE.match(cell) for row in rows[:8] for cell in row.cells)
    builder = GraphBuilder(note, is_oriented=is_oriented)
    for line in (line for line in comments if line.text.startswith(ISOLATED)):
        for name in _parse_isolated(line):
            builder.add_vertex(name, line)
    edges = list_edges(rows, note, is_format_named=is_format_named)
    for u, v, attributes, builder.is_directed, line in edges:
        builder.add_edge(str(u), str(v), line, attributes)
    if rows and not (graph := builder.build(declared_order=False)).graph.rows:
        raise LineError(rows[-1].line, "no edges follow this header")
    if rows:
        ambiguity.check_comments(comments, edges, len(graph.graph))
        yield Parsed((edges or rows)[0].line.number, graph)


def gather_rows(lines: Iterable[Line]) -> tuple[list[Line], list[Row]]:
    """Return the comments that may bear on the graph, and the rows with one edge each."""
    comments, rows, above = list[Line](), list[Row](), Line(0, "")
    has_dashes = False
    for row in rows_of(lines):
        line, cells, _ = row
        if not cells:
            is_kept = isinstance(above := line, RowLike) or ambiguity.STATEMENT.match(line.text)
            if len(comments) < 64 and (is_kept or re.match(f"#$|{ISOLATED}", line.text)):
                comments.append(line)
        elif _ELLIPSES.intersection(cells[:2]):
            raise LineError(line, "the table is cut short: these dots stand for part of it")
        elif not _RULER.fullmatch(line.text):
            if not rows:
                rows += _find_commented_header(above, row)
                has_dashes = _DASH_LINK.fullmatch(re.split("[,;]", line.text)[0]) is not None
            rows += _split_links(row, has_dashes=has_dashes)
            if len(rows) in _SIZE_CHECKS and not any(line.text == "#" for line in comments):
                start, ends, *_ = find_layout(rows[:64], is_format_named=True)
                builder = GraphBuilder(note=lambda _: None)
                for line, cells, _ in (row for row in rows[start:] if row.cells[max(ends) :]):
                    builder.add_edge(cells[ends[0]], cells[ends[1]], line)
    # A comment's mark may start a cell before the ends.
    if rows and any(rows[0].cells[: min(find_end_columns(rows[0].cells), default=0)]):
        for line in (line for line in comments if isinstance(line, RowLike)):
            raise line.error()
    return comments, rows


def list_edges(rows: list[Row], note: Note, *, is_format_named: bool) -> list[Edge]:
    start, ends, titles, is_declared = find_layout(rows, is_format_named=is_format_named)
    if start > is_declared:
        note(f"the lines up to line {rows[start - 1].line.number} are taken as a title or header")
    named = [title or f"column {i + 1}" * bool(i) for i, title in enumerate(titles)]
    columns = {title: i for i, title in enumerate(named or ("", "", "weight")) if i not in ends}
    if len(columns) < len(titles) - 2:
        raise LineError(rows[start - 1].line, "two columns have the same title; keep one")
    required = [i for i, t in enumerate(titles) if WEIGHT.fullmatch(t) or IS_USABLE.fullmatch(t)]
    edges = []
    for line, cells, printed in rows[start:]:
        if len(cells) <= max(ends):
            raise LineError(line, f"an edge needs two vertices. {_USE_COLONS}")
        if titles and len(cells) > len(titles):
            raise LineError(line, f"found {len(cells)} columns, and the header has {len(titles)}")
        if not titles and cells[2:] and not _is_weight(cells, is_format_named=is_format_named):
            advice = "If the third is a weight, put the header 'source target weight' above"
            raise LineError(line, f"found {len(cells)} columns. {advice}. {_USE_COLONS}")
        for i in (i for i in required if not any(cells[i : i + 1])):
            raise LineError(line, f"the {titles[i]} is missing, so this may or may not be an edge")
        attributes = _parse_attributes(line, printed) if printed else {}
        attributes.update((title, cells[i]) for title, i in columns.items() if i < len(cells))
        is_arc = "->" in line.text and _ARC.fullmatch(line.text) is not None
        edges.append(Edge(cells[ends[0]], cells[ends[1]], to_attributes(attributes), is_arc, line))
    if edges and not is_format_named:
        if not is_declared:
            ambiguity.check_undeclared(edges)
        ambiguity.check_names(edges)
    _check_one_graph(edges, [titles[end] for end in ends if titles], note)
    return edges


def _is_weight(cells: list[str], *, is_format_named: bool) -> bool:
    """Unless the format is named, the third cell must not look like a vertex."""
    is_number = len(cells) == 3 and (number(cells[2]) is not None or "inf" in cells[2])
    is_plain = cells[2] == "1" or ("." in cells[2] and "." not in cells[0])
    return is_number and (is_format_named or is_plain)


def _parse_attributes(line: Line, text: str) -> dict[Any, Any]:
    try:
        return dict(ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)))
    except ValueError, TypeError, SyntaxError, RecursionError, MemoryError:
        raise LineError(line, f"the attributes {text!r:.60} cannot be read; remove them") from None


def _parse_isolated(line: Line) -> list[str]:
    try:
        names = json.loads(line.text.removeprefix(ISOLATED))
    except ValueError, RecursionError:
        names = None
    if not isinstance(names, list) or not all(type(name) in (int, str) for name in names):
        raise LineError(line, 'write the isolated vertices as a list, such as [3, 4] or ["a"]')
    return [str(name) for name in names]


def _find_commented_header(comment: Line, below: Row) -> list[Row]:
    """NumPy writes a header as a comment, and a spreadsheet may call its first column #."""
    for row in (split_row(comment), split_row(comment._replace(text=comment.text.lstrip("#% ")))):
        is_wide = len(row.cells) > 2 == len(find_end_columns(row.cells))
        if len(row.cells) == len(below.cells) and (is_wide or is_header(row.cells)):
            return [] if len(find_end_columns(below.cells)) > 1 else [row]
    return []


def _split_links(row: Row, *, has_dashes: bool) -> list[Row]:
    """Return a row for each link such as "0-1" or "a -- b". Two such cells are two names."""
    line, cells, _ = row
    if "->" in cells[:2] or (len(cells) == 1 and "->" in cells[0]):
        if not (arc := _ARC.fullmatch(line.text)):
            raise LineError(line, DIRECTED)
        return [Row(line, [*arc.groups()])]
    if len(cells) == 3 and cells[1] in ("-", "--"):
        return [row._replace(cells=cells[::2])]
    if has_dashes:
        links = [*map(_DASH_LINK.fullmatch, re.split("[,;]", line.text.rstrip(",;")))]
    else:
        links = [*map(_LINK.fullmatch, cells if len(cells) != 2 else [""])]
    return [row._replace(cells=[*link.groups()]) for link in links if link] if all(links) else [row]


def _check_one_graph(edges: list[Edge], titles: list[str], note: Note) -> None:
    """A repeated header may start a second graph, and so may a gap before a repeated edge."""
    headers = [edge for edge in edges if [edge.u, edge.v] == titles]
    names = {name for edge in edges if [edge.u, edge.v] != titles for name in edge[:2]}
    if headers and names.isdisjoint(titles) and f'"{titles[0]}"' not in headers[0].line.text:
        raise LineError(headers[0].line, "a second header; a file holds one edge list")
    lines = pairwise(edge.line for edge in edges)
    gaps = [i for i, (a, b) in enumerate(lines, 1) if b.number > a.number + a.text.count("\n") + 1]
    if gaps and len(gaps) < len(edges) - 1:
        parts = [{edge[:2] for edge in edges[a:b]} for a, b in pairwise([0, *gaps, len(edges)])]
        line = edges[gaps[0]].line
        if sum(map(len, parts)) > len(set().union(*parts)):
            cause = "a second graph may start here, since an edge is repeated. If it is one graph"
            raise LineError(line, f"{cause}, remove the empty lines and comments. {ADD_HEADER}")
        note(f"the edges before and from line {line.number} are taken as one graph")
