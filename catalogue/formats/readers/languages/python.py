"""Graphs as Python, NetworkX, NumPy and rustworkx print them, and in JSON."""

import ast
import contextlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from catalogue.formats.parsing.cells import PAIR_OF_TUPLES
from catalogue.formats.parsing.console import depth_change
from catalogue.formats.parsing.entries import Entry, Line, LineError, LongLine, Note, attempted
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.readers.codes import records
from catalogue.formats.readers.languages import syntax
from catalogue.formats.readers.languages.values import graph_of

PAIRS = re.compile(r"""[(\[]\s*['"]?(\w+)['"]?[,\s]\s*['"]?(\w+)['"]?\s*[)\]]|"source": ?"?(\w+)""")

_START = re.compile(
    r"(\w+\s*=\s*)?(\[|\{|\w*EdgeList\[|[\w.]+\(\s*[\[{]|\(\(.*\)\)$|\([^()]*\)\s*,\s*\(.*\)\s*,\s*\()"
)
_WHOLE_ROW = re.compile(r"(\[[^\[\](){}]+\]|\{[^\[\](){}:]+,[^\[\](){}:]+\}),?")
_WRAPPER = re.compile(
    r"Edge(Data)?View|CouplingMap|AdjacencyView|(as)?array|matrix|u?int\d*|float\d*|str_|(frozen)?set"
)
_CONSTRUCTOR = re.compile(r"Graph|from_edgelist|from_numpy_array")
_LIST_OF_EDGES = re.compile(r"\[[(\[]")
_NO_GRAPH = "this is not a list of edges, a matrix or a dictionary of neighbours"


def is_nested(head: Head) -> bool:
    """Nested values, of which a line may happen to be graph6 or Pauli strings."""
    is_record = re.match(r"""(\w+ ?= ?)?\[?\s*+\{\s*+["'][^"'\n]*+["'] ?:""", head.opening)
    return bool(is_record) or (head.first in ("[", "{") and "[" in head.texts[1:])


def are_values(texts: Sequence[str]) -> bool:
    """Whether a file's first lines of content are values, and not one edge or row each."""
    if len(texts) > 1 and all(map(PAIR_OF_TUPLES.fullmatch, texts)):
        return False
    text = "".join(texts[:2]) if texts[0].endswith("(") else texts[0]
    text = text[:2000] + text[2000:][-2:]
    if text[0] in "[{" and len(text) > 8 and re.fullmatch("[?-~]+", text):  # Damaged graph6.
        return False
    return _START.match(text) is not None and _WHOLE_ROW.fullmatch(text) is None


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """Each list, set or dictionary is one graph, however many lines it takes."""
    held, depth = GraphText(pairs=PAIRS), 0
    for line in lines:
        if not held.lines and not line.is_content:
            continue
        if held.lines and all(_LIST_OF_EDGES.match(ln.text) for ln in (held.lines[0], line)):
            yield LineError(held.first, syntax.UNCLOSED)
            held, depth = GraphText(pairs=PAIRS), 0
        try:
            if isinstance(line, LongLine):
                raise line.error()
            held.add(line)
        except LineError as error:
            if depth:  # Nothing says where the next graph starts.
                raise
            yield error
        else:
            depth += depth_change(syntax.STRING.sub("", line.text).partition("#")[0])
            if depth > 0:
                continue
            yield from _graphs(held, note)
        held, depth = GraphText(pairs=PAIRS), 0
    if held.lines:
        raise LineError(held.first, syntax.UNCLOSED)


def _graphs(held: GraphText, note: Note) -> list[Entry]:
    try:
        value = value_of(held)
    except LineError as error:
        return [error]
    are_records = isinstance(value, list) and all(
        isinstance(item, dict) and records.recognises(item) for item in value
    )
    items = value if are_records and value else [value]
    return [attempted(graph_of, item, held.first, note) for item in items]


def value_of(held: GraphText) -> Any:
    """The value that the lines spell."""
    text = re.sub(r"^\w+\s*=\s*(\w*EdgeList)?|^\w*EdgeList|;\Z", "", held.text.strip())
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text)
    if "..." in syntax.STRING.sub("", text):
        raise LineError(held.first, "the text is cut short: '...' stands for part of the graph")
    if "," not in text:  # NumPy prints arrays without commas.
        text = re.sub(r"(?<=[\w.\]'])\s+(?=[\w\['-])", ",", text)
    parsed = syntax.expression(text, held, _NO_GRAPH)
    try:
        return ast.literal_eval(_Unwrap().visit(parsed))
    except ValueError, TypeError, RecursionError, MemoryError:
        raise LineError(held.first, _NO_GRAPH) from None


class _Unwrap(ast.NodeTransformer):
    """Reads `EdgeView([...])`, `array([...])` and `np.int64(3)` as what is inside them."""

    def visit_Call(self, node: ast.Call) -> Any:
        name, is_alone = syntax.name_of(node), len(node.args) == 1 and not node.keywords
        is_wrapper = _WRAPPER.fullmatch(name) or (is_alone and _CONSTRUCTOR.fullmatch(name))
        return self.visit(node.args[0]) if node.args and is_wrapper else node
