"""The Trivial Graph Format: a line for each vertex, then a line "#", and then the edges."""

from collections.abc import Sequence

from catalogue.formats.parsing.builder import GraphBuilder, labels_or_ids
from catalogue.formats.parsing.cells import Row
from catalogue.formats.parsing.entries import Line, LineError, Note, Parsed


def declared_vertices(comments: Sequence[Line], rows: Sequence[Row]) -> int | None:
    """How many of the rows list vertices, if this is TGF and not edges around an empty comment."""
    marks = (line for line in comments if rows and line.number > rows[0].line.number)
    if (mark := next((line for line in marks if line.text == "#"), None)) is None:
        return None
    vertices = [row.cells for row in rows if row.line.number < mark.number]
    ids = {cells[0] for cells in vertices}
    ends = {cell for row in rows[len(vertices) :] for cell in row.cells[:2]}
    if len(ids) < len(vertices) or not ends <= ids:
        return None
    are_pairs = all(len(cells) == 2 and cells[0] != cells[1] for cells in vertices)
    if are_pairs and any(cells[1] in ids for cells in vertices):
        advice = "If they are edges, remove it. Otherwise leave out the vertices' labels"
        raise LineError(mark, f"the lines before this '#' may be edges or TGF's vertices. {advice}")
    return len(vertices)


def from_rows(rows: Sequence[Row], declared: int, note: Note) -> Parsed:
    names = labels_or_ids({cells[0]: " ".join(cells[1:]) for _, cells, _ in rows[:declared]})
    builder = GraphBuilder(note)
    for line, cells, _ in rows[:declared]:
        builder.declare(names[cells[0]], line)
    for line, cells, _ in rows[declared:]:
        if len(cells) < 2:
            raise LineError(line, "an edge needs two vertices")
        builder.join(names[cells[0]], names[cells[1]], line)
    return Parsed(rows[0].line.number, builder.build(declared_order=True))
