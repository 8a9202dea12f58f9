"""Files of edge weights: a matrix, or an edge list with a weight on each line."""

import re
from collections.abc import Iterator
from typing import Any

from catalogue.core.errors import InputError
from catalogue.formats.parsing.builder import whole_number
from catalogue.formats.parsing.cells import Row, number, rows_of
from catalogue.formats.parsing.description import WEIGHT, Edge, changes_state
from catalogue.formats.parsing.entries import NO_LINE, Line, LineError, Note
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.languages import python
from catalogue.formats.readers.plain import edges, matrix
from catalogue.formats.readers.plain.header import is_header
from catalogue.formats.weights import Weights, as_weights


def read_weights(source: LineSource, note: Note) -> Weights:
    """Raises `LineError`."""
    every = list(source)
    if not (lines := [line for line in every if line.is_content]):
        raise LineError(NO_LINE, "found no weights; give a matrix, or lines such as '0 1 2.5'")
    try:
        if python.are_values([line.text.strip() for line in lines[:48]]):
            return _from_value(python.value_of(GraphText(lines)))
        rows = [row for row in rows_of(every) if row.cells]
        _check_decimal_marks(rows)
        if (table := _find_matrix(rows)) is None:
            rows = edges.gather_rows(every)[1]
            return _from_edges(edges.list_edges(rows, note, is_format_named=True))
        if len(table) < len(rows):
            note(f"the lines before line {table[0].line.number} are taken as a title")
        names, body = matrix.names_and_body(table, _is_numeric)
        matrix.check_square(body)
        values = [[_weight(row.line, cell) for cell in row.cells] for row in body]
        return Weights.from_matrix(values, names and _names(names))
    except LineError:
        raise
    except InputError as error:
        raise LineError(lines[0], str(error)) from None


def _check_decimal_marks(rows: list[Row]) -> None:
    """A comma or point that may part thousands is not guessed at."""
    marked = [(row.line, c) for row in rows for c in row.cells if number(c) and set(c) & set(",.")]
    commas = [(line, cell) for line, cell in marked if "," in cell]
    all_thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for _, cell in commas)
    if commas and (all_thousands or len(commas) < len(marked)):
        advice, (line, cell) = "Use points for decimals, and no mark for thousands", commas[0]
        raise LineError(line, f"the comma in {cell} may mark decimals or thousands. {advice}")


def _find_matrix(rows: list[Row]) -> list[Row] | None:
    """Return the rows after any title, or None if they are an edge list."""
    if not rows or rows[-1].attributes:
        return None
    width = len(rows[-1].cells)
    while len(rows[0].cells) not in (width, width - 1) and None in map(number, rows[0].cells):
        rows = rows[1:]
    top, *body = table = [row.cells for row in rows]
    is_named = number(top[0]) is None
    if (is_named or top == [*map(str, range(width))]) and len(body) == width and _is_hollow(body):
        return rows
    if any(is_header(c) or {*filter(WEIGHT.fullmatch, c)} - {"w"} for c in table[:4]):
        return None
    if width != 3 or not top[0]:
        return rows if width > 3 or len(table) == width + (is_named and width < 3) else None
    if len(table) != 3 or not all(_is_numeric(cell) for cells in table for cell in cells[:2]):
        return None
    pairs = {frozenset(map(whole_number, cells[:2])) for cells in table}
    if _is_hollow(table) or len(pairs) < 3 or any(len(pair - {None}) < 2 for pair in pairs):
        return rows
    if table == [list(column) for column in zip(*table, strict=False)]:
        advice = "Give a matrix zeros on its diagonal, and edges the header 'source target weight'"
        raise InputError(f"this may be a matrix or three edges. {advice}")
    return None


def _is_hollow(table: list[list[str]]) -> bool:
    return all(len(cells) > v and number(cells[v]) == 0 for v, cells in enumerate(table))


def _from_edges(listed: list[Edge]) -> Weights:
    line = NO_LINE
    if not listed:
        raise InputError("found no weights below the header")

    def list_triples() -> Iterator[tuple[str, str, float]]:
        nonlocal line
        for u, v, attributes, _, line in listed:
            titles = [title for title in attributes if WEIGHT.fullmatch(str(title))]
            titles = [title for title in titles if "weight" in title.lower()] or titles
            if titles[1:] or any(changes_state(str(t), cell) for t, cell in attributes.items()):
                raise InputError(f"keep one weight, and no flag, of {[*attributes]!r:.200}")
            yield str(u), str(v), _weight(line, str(attributes[titles[0]]) if titles else "")

    try:
        weights = Weights.from_pairs(list_triples())
    except InputError as error:
        raise LineError(line, str(error)) from None
    return Weights(weights.matrix, _names([str(name) for name in weights.names or ()]))


def _from_value(value: Any) -> Weights:
    if isinstance(value, list) and all(isinstance(e, tuple) and len(e) == 3 for e in value):
        return Weights.from_pairs(
            (u, v, data.get("weight") if isinstance(data, dict) else data) for u, v, data in value
        )
    return as_weights(value)


def _names(texts: list[str]) -> list[str]:
    """NumPy writes the vertex 1 as 1.000000000000000000e+00."""
    return [str(v) if "." in t and (v := whole_number(t)) is not None else t for t in texts]


def _is_numeric(cell: str) -> bool:
    return number(cell) is not None or cell.lower().lstrip("+-") in ("nan", "inf", "infinity")


def _weight(line: Line, cell: str) -> float:
    if not cell:
        raise LineError(line, "a weight is missing; under a header, call its column 'weight'")
    if (value := number(cell)) is None:
        raise LineError(line, f"the weight {cell!r} is not a finite number")
    return value
