"""GraphML. A file may hold several graphs.

Vertices are named by their `id`. yEd and igraph make those up, so there the labels or names count.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from catalogue.formats.parsing import budget
from catalogue.formats.parsing.builder import GraphBuilder, labels_or_ids
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed, attempted
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.parsing.limits import GraphText, check_vertices

# The attributes with which PyZX and Quantomatic write a ZX diagram.
_OF_ZX_DIAGRAMS = {"phase", "edge type"}
_ENDS = re.compile(r'<edge[^<>]{0,99}?source="([^"]*)" target="([^"]*)"')
recognises = match_opening(r"(?s)(?=<).*?<graphml")


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """Each element loses its namespace, and gets the attribute `#line`, which no name can be."""
    parser: Any = XMLPullParser(("start", "end"))
    keys, watched, depth, node_count, pending_size = {}, GraphText(pairs=_ENDS), 0, 0, 0
    try:
        for line in (line for line in lines if line.text):
            if "<!ENTITY" in line.text:
                raise LineError(line, "XML entity declarations are not supported")
            watched.add(line)
            parser.feed(f"{line.text.lstrip()}\n")
            parser.flush()  # This goes over an unfinished tag again with each line.
            budget.spend((pending_size := pending_size + len(line.text)) // 64)
            for event, element in parser.read_events():
                element.tag, pending_size = element.tag.rpartition("}")[2], 0
                if event == "start":
                    element.set("#line", str(line.number))
                    depth += element.tag == "graph"
                    check_vertices(node_count := node_count + (element.tag == "node"), line)
                elif element.tag == "key":
                    keys[element.get("id", "")] = element
                elif element.tag == "graph" and not (depth := depth - 1):
                    yield attempted(_build_graph, element, keys, note)
                    watched, node_count, element[:] = GraphText(pairs=_ENDS), 0, []
        parser.close()
    except ParseError as error:
        cause = expat.ErrorString(error.code)
        raise LineError(line, f"the XML is cut short or damaged: {cause}") from None


def _build_graph(graph: Element, keys: dict[str, Element], note: Note) -> Parsed:
    def get_line(element: Element) -> Line:
        return Line(int(element.attrib["#line"]), "")

    def get_attributes(element: Element) -> dict[str, str]:
        own = (key for key in keys.values() if key.get("for", "all") in (element.tag, "all"))
        values = {key.get("id", ""): key.findtext("default", "") for key in own}
        values |= {data.get("key", ""): data.text or "" for data in element.findall("data")}
        return {titles.get(key, key): text.strip() for key, text in values.items() if text.strip()}

    titles = {id_: key.get("attr.name", id_) for id_, key in keys.items()}
    if set(titles.values()) >= _OF_ZX_DIAGRAMS:
        cause = "this is a ZX diagram, whose nodes are not the qubits of a graph state"
        raise LineError(get_line(graph), f"{cause}. Give the state's circuit in OpenQASM")
    for element in (*graph.findall(".//graph"), *graph.findall("hyperedge")):
        raise LineError(get_line(element), "nested graphs and hyperedges are not supported")
    builder = GraphBuilder(note, attributes=get_attributes(graph), is_multigraph=True)
    nodes = graph.findall("node")
    labels = {
        node.get("id", ""): get_attributes(node).get("name")
        or node.findtext(".//NodeLabel", "").strip()
        for node in nodes
    }
    are_made_up = all(re.fullmatch(r"n\d+", vertex) for vertex in labels)
    names = labels_or_ids(labels) if are_made_up else {vertex: vertex for vertex in labels}
    for node in nodes:
        builder.declare(names[node.get("id", "")], get_line(node), get_attributes(node))
    default = str(graph.get("edgedefault") == "directed").lower()
    for edge in graph.findall("edge"):
        u, v = (names.get(name := edge.get(end, ""), name) for end in ("source", "target"))
        # yEd calls every graph directed, and draws an undirected edge without arrows.
        arrows = {each.get(end) for each in edge.iter("Arrows") for end in ("source", "target")}
        builder.is_directed = edge.get("directed", default) in ("true", "1") and arrows != {"none"}
        builder.join(u, v, get_line(edge), get_attributes(edge))
    return Parsed(get_line(graph).number, builder.build(declared_order=True))
