"""Mathematica's edges, graphs and matrices, as it prints and exports them."""

import ast
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.parsing.description import DIRECTED, ZERO_WEIGHT
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed, attempted
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.readers.languages import syntax, values

_UNDIRECTED = r"<->|\\\[UndirectedEdge\]|\\\[TwoWayRule\]|[\uf3d4\uf120\u2194]"
_ARROW = r"->|\\\[DirectedEdge\]|\\\[Rule\]|[\uf3d5\uf522]"
_ASSIGNMENT = r"\A\s*(?:Out\[\d+\](?://\w+)?|\w+)\s*:?=\s*"
_COMMENT = r"\(\*(?s:.*?)(?:\*\)|\Z)"
_MARK = re.compile(
    rf'(?:{_ASSIGNMENT})?(?:\{{\s*)?(?:"?(?:(?:Und|D)irectedEdge|(?:Adjacency)?Graph)\['
    rf'|"?(?:\w+|"[^"]*")\s*(?:{_UNDIRECTED}))|(?:{_ASSIGNMENT})?\{{\s*(?:\w+\s*(?:{_ARROW})|\{{[\w\s,]*\}}\s*[,}}])'
)
_PAIRS = re.compile(rf"\b(\w++)(?:\s*+(?:{_UNDIRECTED})\s*|, (?=\w+[\]}}]))(\w+)")
_AS_PYTHON = (
    (_COMMENT, ""),
    (_ASSIGNMENT + r"|;\s*\Z", ""),
    (_UNDIRECTED, "|"),
    (_ARROW, ">>"),
    *((r"\[", "("), (r"\]", ")"), (r"\{", "["), (r"\}", "]")),
)
_NO_GRAPH = "this seems to be Mathematica, but not a list of edges, a matrix or Graph[{...}, {...}]"


class _Edge(NamedTuple):
    u: Any
    v: Any
    is_directed: bool = False


def recognises(head: Head) -> bool:
    return _MARK.match(re.sub(_COMMENT, "", head.opening).lstrip()) is not None


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """Each list is one graph. So are all the edges that stand on lines of their own."""
    all_statements = syntax.statements(lines, _PAIRS)
    for held in all_statements:
        if not (text := re.sub(_COMMENT, "", held.code).strip()):
            continue
        if re.match(r"(?:\w+\s*:?=\s*|Out\[.*?=\s*)?(\{|(Adjacency)?Graph\[)", text):
            yield attempted(_graph, held.code, held, note)
            continue
        rest = (line for later in chain([held], all_statements) for line in later.lines)
        edges = GraphText(rest, _PAIRS)
        listed = ",\n".join(_unquoted(line.text.strip()) for line in edges.lines)
        yield _graph(f"{{{listed}}}", edges, note)


def _unquoted(text: str) -> str:
    """As a CSV file holds an expression."""
    text = text.removesuffix(",")
    is_quoted = re.fullmatch(r'"(?:[^"]|"")*"', text)
    return text[1:-1].replace('""', '"') if is_quoted else text


def _graph(text: str, held: GraphText, note: Note) -> Parsed:
    tree = syntax.expression(syntax.respelt(text, *_AS_PYTHON), held, _NO_GRAPH)
    line, kind = held.first, syntax.name_of(tree)
    parts = tree.args if isinstance(tree, ast.Call) else [tree]
    options: list[ast.expr] = [part for part in parts[1:] if isinstance(part, ast.BinOp | ast.Name)]
    options += [p for p in parts[2:] if isinstance(p, ast.List)]
    options += [p for p in parts[1:2] if _is_list_of_options(p)]
    if re.search(r"DirectedEdges\W++True", text):
        raise LineError(line, DIRECTED)
    if re.search(r"EdgeWeight\s*+(->|\S)\s*+\{[^{}]*?(?<![\w.])0\.?0*\s*[,}]", text):
        raise LineError(line, ZERO_WEIGHT)
    skipped = set(options)
    lists = [_value(part, line) for part in parts if part not in skipped]
    if len(lists) not in (1, 2) or not all(isinstance(found, list) for found in lists):
        raise LineError(line, _NO_GRAPH)
    vertices, last = lists[0] if lists[1:] else None, lists[-1]
    vertices = vertices and [_name(vertex) for vertex in vertices]
    if kind == "Graph" and vertices and [*last[:1], *map(type, last[1:])] == ["Null", list]:
        last = [_by_position(pair, vertices, line) for pair in last[1]]
    if kind == "AdjacencyGraph" and all(isinstance(row, list) for row in last):
        return values.from_matrix(last, vertices, line, note)
    if kind == "Graph" or any(isinstance(item, _Edge) for item in last):
        if not all(isinstance(item, _Edge) for item in last) or not (last or vertices):
            raise LineError(line, _NO_GRAPH)
        weight = "given" if "EdgeWeight" in text else None
        edges = [(_name(u), _name(v), weight) for u, v, _ in last]
        are_arcs = any(edge.is_directed for edge in last)
        return values.from_edges(edges, line, note, vertices, is_directed=are_arcs)
    return values.graph_of(last, line, note)


def _is_list_of_options(node: ast.expr) -> bool:
    match node:
        case ast.List(elts=[ast.BinOp(left=ast.Name(id=name), op=ast.RShift()), *_]):
            return re.match(r"(Vertex|Edge|Graph|Image|Plot|Directed)[A-Z]\w", name) is not None
    return False


def _by_position(pair: Any, vertices: list[Any], line: Line) -> _Edge:
    """InputForm may give {directed, undirected} edges, as pairs of positions among the vertices."""
    places = range(1, len(vertices) + 1)
    if not isinstance(pair, list) or len(pair) != 2 or any(end not in places for end in pair):
        raise LineError(line, _NO_GRAPH)
    return _Edge(vertices[places.index(pair[0])], vertices[places.index(pair[1])])


def _name(vertex: Any) -> Any:
    return tuple(vertex) if isinstance(vertex, list) else vertex


def _value(node: ast.expr, line: Line) -> Any:
    if isinstance(node, ast.List):
        return [_value(item, line) for item in node.elts]
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Name):
        return node.id
    called = syntax.name_of(node)
    if called == "Range" and (n := re.fullmatch(r"Range\((\d{1,18})\)", ast.unparse(node))):
        return list(range(1, min(int(n[1]), MAX_VERTICES + 1) + 1))
    operator = type(node.op) if isinstance(node, ast.BinOp) else None
    is_directed = operator is ast.RShift or called in ("DirectedEdge", "Rule")
    if isinstance(node, ast.BinOp) and operator in (ast.BitOr, ast.RShift):
        ends = [node.left, node.right]
    elif isinstance(node, ast.Call) and (is_directed or called in ("UndirectedEdge", "TwoWayRule")):
        ends = node.args
    else:
        ends = []
    if len(ends) != 2 or any(isinstance(end, ast.BinOp | ast.Call) for end in ends):
        raise LineError(line, _NO_GRAPH)
    return _Edge(_value(ends[0], line), _value(ends[1], line), is_directed)
