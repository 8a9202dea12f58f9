"""The summary with edges that igraph prints, in R and in Python."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.parsing.limits import GraphText

_HEADER = re.compile(
    r"IGRAPH (?P<in_r>[0-9a-f]{7} )?(?P<flags>[UD][-N][-W][-B]) (\d{1,9}) (\d{1,9}) --"
)
_EDGE = re.compile(r"(?<![^\s,])([^\s,]{1,200}?) *+-[->]([^\s,]+),?")
recognises = match_opening(_HEADER.pattern)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    held = GraphText(lines, re.compile(r"\b(\w++)-[->](\w+)"))
    line, header = held.first, _HEADER.match(held.first.text.strip())
    if header is None:
        raise LineError(line, "expected the first line of igraph's summary")
    n, m = int(header[3]), int(header[4])
    is_named = header["flags"][1] == "N"
    builder = GraphBuilder(note, is_directed=header["flags"][0] == "D", is_multigraph=True)
    listing = re.sub(r"(?m)^ *\[\d+\]", "", "".join(re.split(r"(?m)^\+ edges?\b.*", held.code)[1:]))
    listing = re.sub(r"(?<=-[->]) (?=\d+( |$))", "", listing) if header["in_r"] else listing
    if not is_named:
        builder.add_numbered(n, int(bool(header["in_r"])), line)
    edges = _EDGE.findall(listing)
    for u, v in edges:
        (builder.add_edge if is_named else builder.join)(u, v, line)
    graph = builder.build(declared_order=not is_named)
    if _EDGE.sub("", listing).strip() or (len(graph.graph), len(edges)) != (n, m):
        cause = "this summary of igraph's does not list all vertices and edges as pairs"
        raise LineError(line, f"{cause}. Save the graph as GraphML")
    yield Parsed(line.number, graph)
