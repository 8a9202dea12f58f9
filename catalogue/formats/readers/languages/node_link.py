"""Node-link dictionaries, as NetworkX, rustworkx, D3 and Cytoscape write them in JSON."""

from itertools import islice
from typing import Any

from catalogue.formats.parsing.builder import GraphBuilder, to_attributes
from catalogue.formats.parsing.entries import Line, LineError, Note, Parsed
from catalogue.formats.parsing.limits import check_vertices

_NODES, _LINKS = ("nodes", "vertices"), ("links", "edges", "adjacency")
_ENDS = (("source", "target"), ("from", "to"))
_FRAME = ("graph", "multigraph", "elements")


def recognises(value: dict[Any, Any]) -> bool:
    inner = _elements(value)
    links = next((inner[key] for key in _LINKS if key in inner), None)
    return isinstance(links, list) and not any(isinstance(link, str) for link in links)


def from_value(value: dict[Any, Any], line: Line, note: Note) -> Parsed:
    inner = _elements(value)
    kind = next(key for key in _LINKS if key in inner)
    if isinstance(other := inner.get("edges"), list) and other not in ([], inner[kind]):
        raise LineError(line, 'this dictionary has both "links" and "edges"; keep one')
    builder = GraphBuilder(note, is_directed=bool(value.get("directed")) or kind == "adjacency")
    nodes, links = next((inner[key] for key in _NODES if key in inner), None), inner[kind]
    if not isinstance(nodes, list) and (len(inner) > 1 or kind == "adjacency" or not links):
        raise LineError(line, 'this dictionary has edges, but no list of "nodes" beside them')
    check_vertices(len(nodes := [_data(node) for node in nodes or ()]), line)
    names = [_name(node, position) for position, node in enumerate(nodes)]
    if kind == "adjacency":
        if len(links) != len(names) or not all(isinstance(row, list) for row in links):
            raise LineError(line, 'the "adjacency" has to have a list for each node')
        pairs = [(u, v) for u, row in zip(names, links, strict=True) for v in row]
        links = [{**(v if isinstance(v, dict) else {}), "source": u, "target": v} for u, v in pairs]
    links = list(map(_data, links))
    ends = [_name(end, -1) for link in links for end in _ends(link, line)]
    if nodes and all(isinstance(node, dict) and "id" not in node for node in nodes):
        names, ends = _without_ids(nodes, names, ends, line)
    for name, node in zip(names, nodes, strict=True):
        builder.declare(name, line, to_attributes(node if isinstance(node, dict) else None))
    outer = {key: each for key, each in value.items() if key not in (*_NODES, *_LINKS, *_FRAME)}
    graph = value["graph"] if isinstance(value.get("graph"), dict) else {}
    builder.description.attributes = to_attributes(outer | graph)
    builder.description.is_multigraph = bool(value.get("multigraph")) and kind != "adjacency"
    add = builder.join if any(key in inner for key in _NODES) else builder.add_edge
    for link, u, v in zip(links, ends[::2], ends[1::2], strict=True):
        data = link.items() if isinstance(link, dict) else ()
        add(u, v, line, {key: each for key, each in data if key not in (*_ENDS[0], *_ENDS[1])})
    return Parsed(line.number, builder.build(declared_order=bool(names)))


def _without_ids(
    nodes: list[dict[Any, Any]], names: list[str], ends: list[str], line: Line
) -> tuple[list[str], list[str]]:
    """The nodes' names, and the ends by those. Ends are all positions, or all in one field."""
    fields = ([_name(node.get(key), -1) for node in nodes] for key in islice(nodes[0], 50))
    named, readings = set(ends), dict[tuple[int, ...], list[str]]()
    for own in (*fields, [str(position) for position in range(len(nodes))]):
        if len(places := {name: v for v, name in enumerate(own)}) == len(own) and named <= {*own}:
            readings.setdefault(tuple(map(places.__getitem__, ends)), own)
    if len(readings) != 1:
        cause = "several fields or their positions" if readings else "no field, nor their positions"
        raise LineError(line, f'the edges name the nodes by {cause}. Give each node an "id"')
    [(positions, own)] = readings.items()
    names = names if "name" in nodes[0] and len(set(names)) == len(names) else own
    return names, [names[v] for v in positions]


def _elements(value: dict[Any, Any]) -> dict[Any, Any]:
    inner = value.get("elements")
    return inner if isinstance(inner, dict) else value


def _data(item: Any) -> Any:
    """Cytoscape wraps each node and edge."""
    is_wrapped = isinstance(item, dict) and not {"id", "source"} & item.keys()
    return item["data"] if is_wrapped and isinstance(item.get("data"), dict) else item


def _name(node: Any, position: int) -> str:
    if isinstance(node, dict):
        node = node.get("id", node.get("name", position))
    return str(tuple(node) if isinstance(node, list) else node)


def _ends(link: Any, line: Line) -> list[Any]:
    if isinstance(link, list | tuple) and len(link) == 2:
        return list(link)
    for source, target in _ENDS:
        if isinstance(link, dict) and source in link and target in link:
            return [link[source], link[target]]
    raise LineError(line, f'{link!r:.60} is not an edge, with a "source" and a "target"')
