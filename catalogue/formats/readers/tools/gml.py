"""GML, by NetworkX's parser. Vertices are named by their labels or names, or else by their ids."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.parsing.limits import GraphText

recognises = match_opening(r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,8}graph\s*\[')


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    import networkx as nx

    held = GraphText(lines, re.compile(r"\b(id) +(\d+)\s*(?:$|\]|label)"))
    try:
        graph = nx.parse_gml(held.text, label="id")
    except Exception as error:  # It raises many kinds on damaged text.
        raise LineError(held.first, f"this GML cannot be read: {error!s:.200}") from None
    names = {vertex: str(vertex) for vertex in graph}
    for key in ("name", "label"):
        given = {vertex: str(data.get(key, "")) for vertex, data in graph.nodes(data=True)}
        if len(set(given.values()) - {""}) == len(graph):
            names = given
    builder = GraphBuilder(note, is_directed=graph.is_directed(), is_multigraph=True)
    builder.description.attributes = graph.graph
    for vertex, name in names.items():
        builder.declare(name, held.first, graph.nodes[vertex])
    for u, v, data in graph.edges(data=True):
        builder.join(names[u], names[v], held.first, data)
    yield Parsed(held.first.number, builder.build(declared_order=True))
