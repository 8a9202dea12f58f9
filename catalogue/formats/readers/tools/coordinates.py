"""A sparse matrix with an entry on each line, as SciPy, MATLAB and Octave write it."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.builder import CUT_SHORT, GraphBuilder
from catalogue.formats.parsing.cells import bit, number
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import LARGE_NUMBERS, GraphText

# With the number of the first row in each.
_SHAPES = {
    r"with (?P<count>\d{1,9}) stored elements.* shape \((?P<n>\d{1,18}), (?P<m>\d+)\)>": 0,
    r"(?<!\d)(?P<n>\d{1,18})[x\xd7](?P<m>\d+) sparse \w+ \w+ \((?P<count>\d{1,9}) nonzeros?\)": 1,
    r"# nnz: (?P<count>\d{1,9})\n# rows: (?P<n>\d{1,18})\n# columns: (?P<m>\d+)": 1,
}
_CAPTION = re.compile(r"\w+ =|Coords\s+Values|(<.*|\d+.\d+) sparse .*|with \d+ stored elements.*")
_ENTRY = re.compile(r"\(?(\d+)[, ] ?(\d+)\)?\s+(True|False|[-+.\de]+)")


def recognises(head: Head) -> bool:
    first = next((text for text in head.texts if not _CAPTION.fullmatch(text)), "")
    text = "\n".join(line.text[:200] for line in head.lines[:20])
    is_entry = first.startswith("(") and "," in first and _ENTRY.fullmatch(first)
    return bool(is_entry) or any(re.search(shape, text) for shape in _SHAPES)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    held, builder = GraphText(lines, LARGE_NUMBERS), GraphBuilder(note, is_directed=True)
    shapes = [found for shape in _SHAPES for found in re.finditer(shape, held.text)]
    rows = [ln for ln in held.lines if ln.is_content and not _CAPTION.fullmatch(ln.text.strip())]
    for shape in shapes:
        if shape["n"] != shape["m"]:
            raise LineError(held.first, f"the matrix is not square: it has {shape['n']} rows")
        if len(shapes) > 1 or int(shape["count"]) != len(rows):
            cause = f"{shape['count']} entries are announced, and {len(rows)} follow; {CUT_SHORT}"
            raise LineError(held.first, f"{cause}, or hold several matrices")
        builder.add_numbered(int(shape["n"]), _SHAPES[shape.re.pattern], held.first)
    for line in rows:
        entry = _ENTRY.fullmatch(line.text.strip())
        if not entry or (value := number(entry[3]) or bit(entry[3])) is None:
            raise LineError(line, f"this is no entry of a sparse matrix; {CUT_SHORT}")
        if value:
            (builder.join if shapes else builder.add_edge)(entry[1], entry[2], line, value)
    if not shapes:
        note("the matrix does not state its size, so it has only the vertices that edges name")
    yield Parsed(held.first.number, builder.build(declared_order=bool(shapes)))
