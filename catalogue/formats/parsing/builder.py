"""Collects the vertices and edges that a file names, and puts them in order."""

import re
from collections.abc import Hashable
from typing import Any
from unicodedata import normalize

from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.binary import CONTROL
from catalogue.formats.parsing.cells import number
from catalogue.formats.parsing.description import Attributes, Description, Edge, build_state
from catalogue.formats.parsing.entries import Line, LineError, Note
from catalogue.formats.parsing.limits import MAX_REPEATS, TOO_MANY_REPEATS, check_vertices

_NO_ATTRIBUTES: Attributes = {}
_EMPTY = ("", "None", "nan", "<NA>", "[]", "{}")
CUT_SHORT = "the file may be cut short"


class GraphBuilder:
    """Names arrive as text. If all of them are whole numbers, they become integers.

    Names that differ only in their Unicode form are one name.
    """

    def __init__(self, note: Note, *, is_directed: bool = False, **properties: Any) -> None:
        """`properties` are fields of the `Description`."""
        self._note = note
        # Whether the edges that are added next are directed.
        self.is_directed = is_directed
        # Its vertices and edges have their names as text until `build`.
        self.description = Description({}, [], **properties)
        self._first_seen: dict[str, Line] = {}
        self._pairs: set[tuple[str, str]] = set()

    def __contains__(self, name: str) -> bool:
        return normalize("NFC", name) in self._first_seen

    def add_vertex(self, name: str, line: Line, attributes: Attributes = _NO_ATTRIBUTES) -> str:
        """Add the vertex unless it is known, and return its normalized name."""
        if (name := normalize("NFC", name)) not in self._first_seen:
            if not name:
                raise LineError(line, "a vertex name is missing")
            if CONTROL.search(name):
                raise LineError(line, "this is binary data or damaged text, and not a vertex name")
            check_vertices(len(self._first_seen) + 1, line)
            self._first_seen[name] = line
        if attributes:
            vertices = self.description.vertices
            vertices[name] = {**vertices.get(name, {}), **attributes}
        return name

    def add_numbered(self, count: int, first: int, line: Line) -> None:
        """For a format that states how many vertices it has, and counts them from `first`."""
        check_vertices(count, line)
        self.description.first_index = first
        for vertex in range(first, first + count):
            self.add_vertex(str(vertex), line)

    def declare(self, name: str, line: Line, attributes: Attributes = _NO_ATTRIBUTES) -> None:
        """For a format that lists each vertex once."""
        if name in self:
            raise LineError(line, f"two vertices are called {name}")
        self.add_vertex(name, line, attributes)

    def join(self, u: str, v: str, line: Line, data: Any = None) -> None:
        """Add an edge between vertices that have been declared."""
        for end in (u, v):
            if end not in self:
                raise LineError(line, f"an edge ends at {end!r:.40}, which is not a listed vertex")
        self.add_edge(u, v, line, data)

    def add_edge(self, u: str, v: str, line: Line, data: Any = None) -> None:
        """`data` is the edge's attributes, or its weight."""
        u, v, edges = self.add_vertex(u, line), self.add_vertex(v, line), self.description.edges
        self._pairs.add((u, v))
        edges.append(Edge(u, v, to_attributes(data), self.is_directed, line))
        if len(edges) - len(self._pairs) > MAX_REPEATS:
            raise LineError(line, TOO_MANY_REPEATS)

    def check_edge_count(self, stated: int, line: Line) -> None:
        """Files differ in whether an edge that is listed both ways counts twice."""
        if stated not in (
            count := len(self.description.edges),
            len({*map(frozenset, self._pairs)}),
        ):
            raise LineError(line, f"{stated} edges are announced, and {count} follow; {CUT_SHORT}")

    def build(self, *, declared_order: bool) -> NamedGraph:
        """The graph. Names with no declared order are sorted as people would: q2 before q10."""
        names, description = self._convert_names(are_declared=declared_order), self.description
        order = list(names) if declared_order else sorted(names, key=get_natural_key)
        description.vertices = {names[text]: description.vertices.get(text, {}) for text in order}
        description.edges = [
            Edge(names[str(e.u)], names[str(e.v)], *e[2:]) for e in description.edges
        ]
        description.line = next(iter(self._first_seen.values()), description.line)
        if len(description.edges) > len(self._pairs):
            description.notes.append("a repeated edge counts once")
        numbers = {name for name in names.values() if isinstance(name, int)}
        if numbers and not declared_order and max(numbers) - min(numbers) >= len(numbers):
            description.notes.append("some vertex numbers are in no edge, and so are no vertices")
        spellings: dict[str, str] = {}
        for text in names:
            if (other := spellings.setdefault(normalize("NFKC", text).casefold(), text)) != text:
                description.notes.append(f"{other!r} and {text!r} are taken as two vertices")
                break
        return build_state(description, self._note)

    def _convert_names(self, *, are_declared: bool) -> dict[str, Hashable]:
        """In a list of edges, 1 and 1.0 are one vertex, as two columns of a table may spell it."""
        values = {text: whole_number(text) for text in self._first_seen}
        is_numbered = None not in values.values() and not any(re.match(r"0\d", t) for t in values)
        spelling: dict[int, str] = {}
        for text, value in values.items() if are_declared or not is_numbered else ():
            if value is not None and spelling.setdefault(value, text) != text:
                cause = f"{text} and {spelling[value]} may be one vertex or two; spell them alike"
                raise LineError(self._first_seen[text], cause)
        return {text: value if is_numbered else text for text, value in values.items()}


def labels_or_ids(labels: dict[str, str]) -> dict[str, str]:
    """A name for each vertex's id: its label if each has its own, and otherwise the id."""
    are_distinct = len(set(labels.values()) - {""}) == len(labels)
    return labels if are_distinct else {vertex: vertex for vertex in labels}


def to_attributes(data: Any) -> Attributes:
    """A bare value is a weight. rustworkx and Graphology nest their attributes."""
    if not isinstance(data, dict):
        return _NO_ATTRIBUTES if data is None else {"weight": data}
    nested = [name for name in ("data", "attributes") if isinstance(data.get(name), dict)]
    items = (item for part in (data, *(data[name] for name in nested)) for item in part.items())
    return {k: v for k, v in items if k not in nested and str(v) not in _EMPTY}


def whole_number(text: str) -> int | None:
    if re.fullmatch(r"-?[0-9]{1,30}", text):
        return int(text)
    # As NumPy and pandas write whole numbers. "1,0" is more likely a place on a grid.
    if re.fullmatch(r"-?[0-9]+(\.0*|(\.[0-9]+)?[eE][-+][0-9]+)", text):
        value = number(text)
        if value is not None and value.is_integer():
            return int(value)
    return None


def get_natural_key(text: str) -> list[tuple[int, str]]:
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"([0-9]+)", text)]
