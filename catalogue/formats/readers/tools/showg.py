"""What nauty's showg and listg print: each graph as neighbours, as a matrix or as edges."""

import re
from collections.abc import Iterable, Iterator
from itertools import batched, chain, islice

from catalogue.formats.parsing.cells import Row
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, attempted
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import check_vertices
from catalogue.formats.readers.languages import values
from catalogue.formats.readers.plain import matrix

_HEADER = re.compile(r"Graph \d+, order (\d{1,9})\.")
_ORDER = re.compile(r"([1-9]\d{0,3})")
_COUNTS = re.compile(r"(\d{1,9}) (\d{1,9})")
_EDGES = re.compile(r"\d+ \d+(?:  \d+ \d+)+")
_NEIGHBOURS = re.compile(r"(?<!\d)(\d++) :([\d\s]*+);")
_DAMAGED = "this is not a whole graph of the stated order, as showg prints it"


def recognises(head: Head) -> bool:
    if _ORDER.fullmatch(head.first) and head.texts[1:]:  # With -q, the order is all the header.
        n, row = int(head.first), head.texts[1].replace(" ", "")
        is_matrix = n > 2 and len(row) == n and row[0] == "0" and not row.strip("01")
        return is_matrix or bool(re.fullmatch(r"[01] :[\d ]*;", head.texts[1]))
    if _COUNTS.fullmatch(head.first):
        return any(map(_EDGES.fullmatch, head.texts[1:]))
    return _HEADER.fullmatch(head.first) is not None


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """With -q, a graph starts with its order alone, or with its counts of vertices and edges."""
    rest = (Line(line.number, line.text.strip()) for line in lines if line.is_content)
    for header in rest:
        found = _HEADER.fullmatch(header.text) or _ORDER.fullmatch(header.text)
        line = next(rest, header) if found else header
        if not (found := found or _COUNTS.fullmatch(line.text)):
            raise LineError(line, _DAMAGED)
        check_vertices(order := int(found[1]), header)
        body = chain([line], rest)
        if (counts := _COUNTS.fullmatch(line.text)) and int(counts[1]) == order:
            ends = _take_words(rest, 2 * int(counts[2]), r"\S+", header)
            vertices = range(first := int(str(order) in ends), first + order)
            yield values.from_edges(batched(ends, 2, strict=True), header, note, vertices)
        elif ":" in line.text:
            text = " ".join(_take_words(body, order, ";", header))
            if (
                len(lists := _NEIGHBOURS.findall(text)) != order
                or _NEIGHBOURS.sub("", text).strip()
            ):
                raise LineError(header, _DAMAGED)
            pairs = [(vertex, other) for vertex, others in lists for other in others.split()]
            are_arcs = not set(pairs).isdisjoint(pair[::-1] for pair in pairs)
            yield values.from_edges(
                pairs, header, note, [v for v, _ in lists], is_directed=are_arcs
            )
        else:
            rows = [Row(each, [*each.text.replace(" ", "")]) for each in islice(body, order)]
            if len(rows) != order or line is header:
                raise LineError(header, _DAMAGED)
            yield attempted(matrix.from_square, rows, None, header, note)


def _take_words(lines: Iterator[Line], count: int, pattern: str, header: Line) -> list[str]:
    """Return the words of the next lines, which have to hold `count` matches of `pattern`."""
    words: list[str] = []
    while count > 0 and (line := next(lines, None)) and not _HEADER.fullmatch(line.text):
        words += line.text.split()
        count -= len(re.findall(pattern, line.text))
    if count:
        raise LineError(header, _DAMAGED)
    return words
