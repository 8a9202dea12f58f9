"""The matrices and the tables of edges that the consoles of R and MATLAB display."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import LARGE_NUMBERS, GraphText
from catalogue.formats.readers.languages import values
from catalogue.formats.readers.plain import edges, matrix

_CAPTION = re.compile(r"\w+ =|(?P<rows>\d{1,9})[x\xd7]\d+ (table|\w+ (array|matrix))|[_ ]+")
# A wide matrix comes in blocks of columns, under R's heading or MATLAB's.
_BLOCK = re.compile(r"\[,(\d+)\](?:\s*\[,\d+\])*|Columns? (\d+)(?: (?:through|and) \d+)?:?")
_ROW_NUMBER = re.compile(r"^\[\d+,\]")
_SPARSE = re.compile(r'(\d{1,9}) x \d+ sparse Matrix of class "\w+"')
_TABLE = re.compile(r"EndNodes(\s+Weight)?")
_EDGE = re.compile(r"(\d+|\{'[^']+'\})\s+(\d+|\{'[^']+'\})(?:\s+([-\d.e+]+))?")
_DAMAGED = "this seems to be R or MATLAB, but not one whole matrix or table; it may be cut short"


def recognises(head: Head) -> bool:
    first = next((text for text in head.texts if not _CAPTION.fullmatch(text)), "")
    is_table = ("___" in head.opening and _TABLE.fullmatch(first)) or "\n[1,] " in head.opening
    return bool(is_table or _BLOCK.fullmatch(first) or _SPARSE.fullmatch(first))


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    content = (Line(line.number, line.text.strip()) for line in lines if line.is_content)
    held = GraphText(content, LARGE_NUMBERS)
    first, *rest = (line for line in held.lines if not _CAPTION.fullmatch(line.text))
    rows = [Line(number, _ROW_NUMBER.sub("", text)) for number, text in rest]
    if _BLOCK.fullmatch(first.text):
        yield values.graph_of(_join_blocks([first, *rows]), first, note)
    elif _TABLE.fullmatch(first.text):
        listed = [edge.groups() for line in rest if (edge := _EDGE.fullmatch(line.text))]
        sizes = {size["rows"] for line in held.lines if (size := _CAPTION.fullmatch(line.text))}
        if not 0 < len(listed) == len(rest) or sizes - {None, str(len(rest))}:
            raise LineError(first, _DAMAGED)
        triples = ((u.strip("{'}"), v.strip("{'}"), weight) for u, v, weight in listed)
        yield values.from_edges(triples, first, note)
    elif sparse := _SPARSE.fullmatch(first.text):
        rows = [Line(n, re.sub(r"(?<!\S)\.(?!\S)", "0", text)) for n, text in rows]
        rows = [row for row in rows if not re.search(r"suppressing \d+ column names", row.text)]
        if len(rows) - int(sparse[1]) not in (0, 1):
            raise LineError(first, _DAMAGED)
        yield from matrix.read(rows, note)
    elif not all(_ROW_NUMBER.match(line.text) for line in rest):
        raise LineError(first, _DAMAGED)
    elif len(first.text.split()) == len(rows) and rows[0].text.split()[:1] in (["0"], ["FALSE"]):
        yield from matrix.read([first, *rows], note)
    else:  # With the row numbers as a column, the first line can only be a header.
        numbered = [Line(n, f'"{i}" {text}') for i, (n, text) in enumerate(rows, 1)]
        yield from edges.read([Line(first.number, f'"" {first.text}'), *numbered], note)


def _join_blocks(lines: list[Line]) -> list[list[int | str]]:
    rows, index = list[list[int | str]](), 0
    for line in lines:
        text = line.text.replace("TRUE", "1").replace("FALSE", "0")
        if block := _BLOCK.fullmatch(text):
            is_next, index = (block[1] or block[2]) == str(len(rows[0]) + 1 if rows else 1), 0
            if not is_next:
                raise LineError(line, "these columns do not follow those above; give one matrix")
        elif re.fullmatch(r'(?:\s*+(?:\d{1,9}\b|"[^"]*"))+', text):
            rows += [[]] * (index == len(rows))
            cells = re.findall(r'"[^"]*"|\d+', text)
            rows[index] += [cell[1:-1] if cell[0] == '"' else int(cell) for cell in cells]
            index += 1
        else:
            raise LineError(line, _DAMAGED)
    if len({len(row) for row in rows}) != 1:
        raise LineError(lines[0], _DAMAGED)
    return rows
