"""R's matrices and igraph's graphs, as they are typed, written by dput."""

import ast
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any

from catalogue.formats.parsing.description import DIRECTED
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed, attempted
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.parsing.limits import LARGE_NUMBERS, GraphText
from catalogue.formats.readers.languages import syntax, values

_ASSIGNMENT = r"\A\s*[\w.]+\s*(?:<-|=)\s*"
recognises = match_opening(
    rf"(?:{_ASSIGNMENT})?(?:igraph::)?(?:(?:[\w.]+\(\s*(?:[\w.]+\s*=\s*)?){{1,3}}c\(|graph[_.](from_literal|formula)\()"
)
_AS_PYTHON = (
    # What dput writes around the columns of a data frame of edges.
    (r"structure\(list\((?=from\s*=)", "(data_frame("),
    (r',\s*(class\s*=\s*"data.frame"|row.names\s*=\s*c\(NA,\s*-\d+L\))', ""),
    (_ASSIGNMENT + r"|igraph::|;\s*\Z", ""),
    (r"\b(\d+)L\b", r"\1"),
    (r"\bTRUE\b|(?<==)\s*T\b", "True"),
    (r"\bFALSE\b|(?<==)\s*F\b", "False"),
    (r"\bNULL\b", "None"),
    (r"\.Dim", "dim"),
    (r"\bfrom\s*=", "source="),
    (r"(?<=[a-z])\.(?=[a-z.]+\()", "_"),
)
_MATRIX_ARGUMENTS = ("data", "nrow", "ncol", "byrow")
_UNDIRECTED = ({"directed": False}, {"mode": "undirected"})
_NO_GRAPH = "this seems to be R, but not a matrix, a table of edges or an undirected graph"


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    held = GraphText(lines, LARGE_NUMBERS)
    for statement in syntax.statements(held.lines):
        yield attempted(_graph, statement, note)


def _graph(held: GraphText, note: Note) -> Parsed:
    line = held.first
    call = syntax.expression(syntax.respelt(held.code, *_AS_PYTHON), held, _NO_GRAPH)
    try:
        assert isinstance(call, ast.Call)
        if syntax.name_of(call) in ("graph_from_literal", "graph_formula"):
            return _from_formula(call, line, note)
        return _from_call(call, line, note)
    except LineError:
        raise
    except AssertionError, ArithmeticError, LookupError, RecursionError, TypeError, ValueError:
        raise LineError(line, _NO_GRAPH) from None


def _from_call(call: ast.Call, line: Line, note: Note) -> Parsed:
    kind = syntax.name_of(call)
    if "graph" not in kind:
        rows, names = _table(call)
        if names is not None and values.is_matrix(rows):
            return values.from_matrix(rows, names, line, note)
        return values.graph_of(rows, line, note)
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    [given] = call.args or [options.pop("edges")]
    settings = {name: _value(node) for name, node in options.items()}
    count = settings.pop("n", None)
    if kind != "make_undirected_graph" and settings not in _UNDIRECTED:
        raise LineError(line, f"{DIRECTED}. Give only directed = FALSE")
    if kind in ("graph_from_adjacency_matrix", "graph_adjacency"):
        return values.from_matrix(*_table(given), line, note)
    if kind in ("graph", "make_graph", "make_undirected_graph"):
        ends = _value(given)
        edges = list(zip(ends[::2], ends[1::2], strict=True))
    elif kind in ("graph_from_edgelist", "graph_edgelist", "graph_from_data_frame"):
        edges = [(u, v) for u, v in _table(given)[0]]
    else:
        raise ValueError
    is_numbered = "frame" not in kind and all(type(end) is int for end in chain(*edges))
    vertices = range(1, max(count or 0, *chain(*edges)) + 1) if is_numbered else None
    return values.from_edges(edges, line, note, vertices)


def _table(node: ast.expr) -> tuple[list[list[Any]], list[Any] | None]:
    """The rows of a matrix or data frame, and any names of its columns."""
    assert isinstance(node, ast.Call)
    kind, given = syntax.name_of(node), [_value(argument) for argument in node.args]
    named = {keyword.arg: _value(keyword.value) for keyword in node.keywords}
    if kind in ("rbind", "cbind", "data_frame"):
        parts = [*given, *named.values()]
        return [list(row) for row in (parts if kind == "rbind" else zip(*parts, strict=True))], None
    if kind == "structure":
        named["nrow"], named["ncol"] = named.pop("dim")
    named |= dict(zip(_MATRIX_ARGUMENTS, given, strict=False))
    if kind not in ("matrix", "structure") or named.keys() - {*_MATRIX_ARGUMENTS, "dimnames"}:
        raise ValueError
    data = named["data"]
    height = named.get("nrow") or len(data) // named["ncol"]
    width, names = named.get("ncol") or len(data) // height, named.get("dimnames") or [None, None]
    if height * width != len(data) or height < 1 or names[0] not in (None, names[1]):
        raise ValueError
    if named.get("byrow"):
        return [data[i * width : (i + 1) * width] for i in range(height)], names[1]
    return [data[i::height] for i in range(height)], names[1]


def _value(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and syntax.name_of(node) in ("c", "list") and not node.keywords:
        items = [_value(argument) for argument in node.args]
        if syntax.name_of(node) == "c" and any(isinstance(item, list) for item in items):
            raise ValueError
        return items
    if not isinstance(node, ast.Constant):
        raise ValueError
    return node.value


def _from_formula(call: ast.Call, line: Line, note: Note) -> Parsed:
    """Paths such as a-b-c and a--b, and single vertices."""
    paths = [*map(_path, call.args)]
    if call.keywords or not paths:
        raise ValueError
    return values.from_edges(chain(*map(pairwise, paths)), line, note, dict.fromkeys(chain(*paths)))


def _path(node: ast.expr) -> list[str]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub):
        return _path(node.left) + _path(node.right)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return _path(node.operand)
    name = node.id if isinstance(node, ast.Name) else _value(node)
    if type(name) not in (int, str):
        raise ValueError
    return [str(name)]
