"""Graphviz's DOT. Vertices are named by their ids.

pydot's parser is not used. It fails on the names that igraph writes and on negative ids, and takes
milliseconds for each edge.
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator, MutableMapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from catalogue.formats.parsing import budget
from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import C_COMMENT, match_opening
from catalogue.formats.parsing.limits import GraphText

recognises = match_opening(r'(?i)(strict\s+)?(di)?graph(\s+(\w+|"[^"]*"))?\s*\{')
_TOKEN = re.compile(
    rf"""(?smx) (?P<skipped> ^[ \t]*(?:[#%]|```)[^\n]* | \n | [^\S\n]+ | {C_COMMENT} )
    | "(?P<quoted> (?>(?:[^"\\]++|\\.)*) )" | <(?P<html> (?>(?:[^<>]++|<[^<>]*+>)*) )>
    | (?P<word> -?(?:\.\d+|\d+(?:\.\d*)?)(?![\w.]) | [^\W\d]\w* ) | -[->] | ."""
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class _Token(NamedTuple):
    # "id", or else the keyword or mark itself, or "" at the end.
    kind: str
    text: str
    line: Line


@dataclass
class _Subgraph:
    """One that is opened again by its name goes on with what it had."""

    # The attributes that its edges start with. A subgraph falls back on those around it.
    of_edges: MutableMapping[str, str]
    depth: int = 0
    vertices: dict[str, None] = field(default_factory=dict)
    named: dict[str, _Subgraph] = field(default_factory=dict)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    parser = _Parser(GraphText(lines, re.compile(r'\b(\w++)"? *+-[->] *"?(\w+)')), note)
    while parser.next.kind:
        yield parser.graph()


def _tokens(held: GraphText) -> Iterator[_Token]:
    number = 1
    for found in _TOKEN.finditer(held.text):
        if found[0].startswith("/*") and not found[0][2:].endswith("*/"):
            raise LineError(held.line(number), "this comment is never closed")
        if found.lastgroup is None or found[0].lower() in _KEYWORDS:
            yield _Token(found[0].lower(), "", held.line(number))
        elif found.lastgroup != "skipped":
            text = found[found.lastgroup].replace("\\\n", "").replace('\\"', '"')
            yield _Token("id", text, held.line(number))
        number += found[0].count("\n")
    while True:
        yield _Token("", "", held.lines[-1])


class _Parser:
    def __init__(self, held: GraphText, note: Note) -> None:
        self._tokens, self._note = _tokens(held), note
        self.next = next(self._tokens)

    def graph(self) -> Parsed:
        first, is_strict = self.next.line, self._skip("strict")
        self._link = "->" if self._take("graph", "digraph").kind == "digraph" else "--"
        self._builder = GraphBuilder(self._note, is_multigraph=not is_strict)
        if self.next.kind == "id":
            self._name()
        self._block(_Subgraph({"dir": "forward" if self._link == "->" else "none"}))
        self._skip(";")
        if self.next.kind not in ("", "strict", "graph", "digraph"):  # A brace came too early.
            self._take()
        return Parsed(first.number, self._builder.build(declared_order=True))

    def _take(self, *kinds: str) -> _Token:
        if self.next.kind not in kinds:
            raise LineError(self.next.line, "this DOT is cut short or damaged here")
        taken, self.next = self.next, next(self._tokens)
        return taken

    def _skip(self, *kinds: str) -> bool:
        return self.next.kind in kinds and bool(self._take(*kinds))

    def _name(self) -> str:
        parts = [self._take("id").text]
        while self._skip("+"):
            parts.append(self._take("id").text)
        return "".join(parts)

    def _block(self, graph: _Subgraph) -> None:
        if graph.depth > budget.DEPTH:
            raise LineError(self.next.line, budget.TOO_DEEP)
        self._take("{")
        while not self._skip("}"):
            if self._skip("edge"):
                graph.of_edges.update(self._attributes())
            elif self._skip("node", "graph"):
                description = self._builder.description
                description.attributes = {**description.attributes, **self._attributes()}
            elif not self._skip(";"):
                self._statement(graph)

    def _statement(self, graph: _Subgraph) -> None:
        """One vertex, subgraph or setting, or a chain of edges."""
        line, ends = self.next.line, [self._end(graph)]
        while self._skip(self._link):
            ends.append(self._end(graph))
        attributes = {**(graph.of_edges if ends[1:] else {}), **self._attributes()}
        if "invis" in attributes.get("style", ""):
            raise LineError(line, "an invisible edge or node may or may not be meant; remove it")
        direction = attributes.get("dir")
        for vertex in ends[0] if len(ends) == 1 else ():
            self._builder.add_vertex(vertex, line, attributes)
        self._builder.is_directed = direction not in ("none", "both")
        for left, right in pairwise(ends[::-1] if direction == "back" else ends):
            if not (left and right):
                raise LineError(line, "an edge needs a vertex at each end")
            for u, v in product(left, right):
                self._builder.add_edge(u, v, line, attributes)
        budget.spend(sum(map(len, ends)) + len(attributes))
        for end in ends:
            graph.vertices |= end

    def _end(self, graph: _Subgraph) -> dict[str, None]:
        if self.next.kind != "id":
            inner = _Subgraph(ChainMap({}, graph.of_edges), graph.depth + 1)
            if self._skip("subgraph") and self.next.kind == "id":
                inner = graph.named.setdefault(self._name(), inner)
            self._block(inner)
            return inner.vertices
        vertices: dict[str, None] = {}
        while not vertices or self._skip(","):
            line, name = self.next.line, self._name()
            if not vertices and self._skip("="):
                self._name()
                break
            while self._skip(":"):  # A port.
                self._name()
            self._builder.add_vertex(name, line)
            vertices[name] = None
        return vertices

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._skip("["):
            while not self._skip("]"):
                name = self._name()
                found[name] = self._name() if self._skip("=") else ""
                self._skip(",", ";")
        return found
