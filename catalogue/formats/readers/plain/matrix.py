"""Adjacency matrices, with or without vertex names. Empty lines part one from the next."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from catalogue.core.states.paulis import MAX_GENERATORS
from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.cells import Row, bit, number, rows_of
from catalogue.formats.parsing.description import DIRECTED
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import TOO_MANY_VERTICES
from catalogue.formats.readers.codes.bit_matrices import as_checks
from catalogue.formats.readers.plain.header import is_header


def recognises(head: Head) -> bool:
    """Rows of 0 and 1, or of so many numbers that they are no edges."""
    table = [_split(row).cells for row in head.rows]
    if not table:
        return False
    if len(table) <= 2 and all(len(cells) == len(table) for cells in table):
        return all(bit(cells[v]) == 0 for v, cells in enumerate(table))
    if not table[0][0] and len({cells[0] for cells in table[1:]} & {*table[0][1:]}) >= 3:
        return True
    body = table[-max(1, len(table) - 3) :] if len(table) > 4 else table[1:]
    if not body or min(map(len, body)) < 2 or max(map(len, body)) < 3:
        return False
    entries = [cell for cells in body for cell in cells[1:]]
    is_wide = min(map(len, body)) > 3 and None not in map(number, entries)
    return (is_wide or None not in map(bit, entries)) and not any(map(is_header, table[:4]))


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    rows: list[Row] = []
    for row in rows_of(lines):
        line = row.line
        if row.cells:
            rows.append(row := _split(row))
            if max(len(rows), len(row.cells)) > MAX_GENERATORS + 8:
                advice = "If these are several matrices, put an empty line between them"
                raise LineError(line, f"{TOO_MANY_VERTICES}. {advice}")
        elif rows and not line.text and _is_full(rows):
            yield _entry(rows, note)
            rows = []
    if rows:
        yield _entry(rows, note)


def from_square(
    body: Sequence[Row], names: Sequence[object] | None, first: Line, note: Note
) -> Parsed:
    check_square(body)
    builder = GraphBuilder(note, first_index=names.start if isinstance(names, range) else 0)
    names = [str(name) for name in names or range(len(body))]
    if len(names) != len(body):
        raise LineError(first, f"the matrix has {len(body)} rows, and {len(names)} names")
    for name in names:
        builder.declare(name, first)
    bits = [[bit(cell) for cell in row.cells] for row in body]
    for v, row in enumerate(body):
        if None in bits[v]:
            cause = f"entry {(column := bits[v].index(None)) + 1} is {row.cells[column]!r}"
            raise LineError(row.line, f"{cause}; a matrix of edges has 0 and 1 only")
        for u in range(v + 1):
            if bits[v][u] != bits[u][v]:
                cause = f"row {v + 1}, column {u + 1} differs from row {u + 1}, column {v + 1}"
                raise LineError(row.line, f"the matrix is not symmetric: {cause}, so {DIRECTED}")
            if bits[v][u]:
                builder.add_edge(names[u], names[v], row.line)
    return Parsed(first.number, builder.build(declared_order=True))


def check_square(rows: Sequence[Row]) -> None:
    for line, cells, _ in (row for row in rows if len(row.cells) != len(rows)):
        cause = f"it has {len(rows)} rows, and this one has {len(cells)} entries"
        raise LineError(line, f"the matrix is not square: {cause}")


def _entry(rows: list[Row], note: Note) -> Entry:
    try:
        table = skip_titles(rows, note)
        names, body = names_and_body(table, lambda cell: bit(cell) is not None)
        return from_square(body, names, table[0].line, note)
    except LineError as error:
        return as_checks(error, rows, note)


def skip_titles(rows: list[Row], note: Note) -> list[Row]:
    """A title has words that cannot name the columns, above a matrix that is whole without it."""
    width, (line, cells, _) = len(rows[-1].cells), rows[0]
    if len(rows) <= max(width, 2) or all(
        number(c) is not None or bit(c) is not None for c in cells
    ):
        return rows
    if len(cells) == width == len(rows) - 1 and number(rows[1].cells[-1]) is not None:
        return rows
    note(f"line {line.number} is taken as a title")
    return skip_titles(rows[1:], note)


def _is_full(rows: list[Row]) -> bool:
    """Whether an empty line ends the matrix here. Some files have one after every row."""
    numeric = [row for row in rows if bit(row.cells[-1]) is not None]
    width = len(rows[-1].cells)
    spaced = len(rows) == 1 or rows[1].line.number > rows[0].line.number + 1
    return bool(numeric) and (len(numeric) >= width or not spaced) and len(rows) >= width


def names_and_body(
    rows: Sequence[Row], is_entry: Callable[[str], bool]
) -> tuple[list[str] | None, list[Row]]:
    """The names of the vertices, if the matrix has any, and the rows without them."""
    head, *rest = rows
    n, width = len(rest), len(rows[-1].cells)
    labels = sorted(row.cells[0] for row in rest)
    numbered = head.cells in ([str(v + base) for v in range(n)] for base in (0, 1))
    has_names = rest and (numbered or not head.cells[0] or not all(map(is_entry, head.cells)))
    if has_names and width == n == len(head.cells):
        return head.cells, rest
    has_corner = len(head.cells) == n + 1 and (
        not head.cells[0] or (number(head.cells[0]) is None and sorted(head.cells[1:]) == labels)
    )
    if has_names and (has_corner or (width == n + 1 and len(head.cells) == n)):
        return head.cells[-n:], _rows_by_name(head.cells[-n:], rest)
    if has_names and not head.cells[0]:
        cause = f"{len(head.cells) - 1} columns are named here, and {n} rows follow"
        raise LineError(head.line, f"the matrix is not square: {cause}")
    if width == n + 2 and not any(is_entry(row.cells[0]) for row in rows):
        return [row.cells[0] for row in rows], [Row(row.line, row.cells[1:]) for row in rows]
    return None, list(rows)


def _rows_by_name(names: list[str], rows: list[Row]) -> list[Row]:
    """The rows in the order of the columns, each without the name that it starts with."""
    labels = [row.cells[0] for row in rows]
    if labels == [str(i + 1) for i in range(len(names))] and not any(map(str.isdigit, names)):
        return [Row(row.line, row.cells[1:]) for row in rows]  # R numbers its rows.
    found: dict[str, Row] = {}
    for line, (name, *cells), _ in rows:
        if name not in names:
            raise LineError(line, f"this row is called {name!r}, and no column is")
        if name in found:
            raise LineError(line, f"two vertices are called {name}")
        found[name] = Row(line, cells)
    return [found[name] for name in names]


def _split(row: Row) -> Row:
    is_packed = len(row.cells) == 1 and not row.cells[0].strip("01")
    return Row(row.line, list(row.cells[0])) if is_packed else row
