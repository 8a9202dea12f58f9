"""What an input says about its vertices and edges, and the graph state that this stands for.

Every reader of graphs and every library's graph gives a `Description`. An attribute in it is used,
or is known to be harmless, or makes the input invalid. `chips/attributes.py` does that for chips.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.cells import bit, number
from catalogue.formats.parsing.entries import NO_LINE, Line, LineError, Note

type Attributes = Mapping[Any, Any]

DIRECTED = "this graph is directed; graph states are undirected"
ZERO_WEIGHT = "a weight of 0 may or may not be an edge; remove the edge or its weight"
WEIGHT = re.compile(r"(?i)(edge.?)?weights?( ?\(.*\))?|coupling|strength|cost|value|w")
CONTROL_TITLE = re.compile(r"(?i)control|ctrl")
# The attributes that name, annotate, position or draw a vertex or an edge.
HARMLESS = re.compile(
    r"(?i)|#|unnamed.*|(edge|link|row|shared|s?u)?.?(id|index|key|no\.?|number|name)|x?labels?"
    r"|notes?|comments?|remarks?|description|\w*colou?r|pos|lp|[xyz]|layer|bipartite|len(gth)?"
    r"|distance|(pen)?width|height|size|shape|style|font\w+|arrow\w+|graphics|viz|selected"
    r"|interaction|directed|dir|constraint|tooltip|coords?|_nx_name|__networkx_node__"
)
IS_USABLE = re.compile(
    r"(?i)(is|has)?.?(operational|active|enabled|alive|working|available|usable|present|exists"
    r"|connected|adjacent|linked|ok)"
)
_NEGATIVE = re.compile(r"(?i)false|no?|off|dead|broken|fail\w*|faulty|lost|absent|removed|cx|cnot")
# Their value has to be the default, since any other changes the state. The first are graphix's.
_GATE = re.compile(
    r"(?i)(sign|loop|hollow|hadamard|phase|angle|theta|gate|vop|(local.?)?clifford|pauli|basis"
    r"|measured|lost|dead|edge(?=.type))s?(.?(type|rad|deg))?"
)
# Switches and sizes with which Graphviz, Gephi, yEd and D3 lay a graph out.
_LAYOUT = re.compile(
    r"[rgb]|overlap|splines|concentrate|compound|center|fixedsize|regular|pin|margin|pad|ratio"
    r"|\w+sep|newrank|forcelabels|peripheries|hierarchic|group|\w*version|position"
)
_DIMENSION = re.compile(r"(?i)(qudit|local)?.?(dim(ension)?|levels)")
_GRAPH_ID = re.compile(r"(?i)(g|graph|state|network|orbit|trial|sample|run)(.?(id|no|index))?")


class Edge(NamedTuple):
    u: Hashable
    v: Hashable
    attributes: Attributes
    is_directed: bool = False
    line: Line = NO_LINE


@dataclass
class Description:
    vertices: dict[Hashable, Attributes]
    edges: list[Edge]
    attributes: Attributes = field(default_factory=dict)
    line: Line = NO_LINE
    # The number of the first vertex, if the format itself numbers the vertices.
    first_index: int = 0
    # Whether the ends of each edge are a control and a target, which a state does not depend on.
    is_oriented: bool = False
    # Whether this is a library's graph, whose edges exist whatever their weights and labels.
    is_object: bool = False
    # Whether a second edge between two vertices is meant as one more, and not as a repetition.
    is_multigraph: bool = False
    # What was assumed about a state.
    notes: list[str] = field(default_factory=list)


_collected: ContextVar[list[Description]] = ContextVar("collected")


@contextmanager
def collect_descriptions() -> Iterator[list[Description]]:
    """Within the block, descriptions go into the list, and are not interpreted as states."""
    collected: list[Description] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def build_state(description: Description, note: Note) -> NamedGraph:
    """Return the graph state that `description` stands for, or raise `LineError`."""
    seen, collected = set[Hashable](), _collected.get(None)
    for u, v, _, is_directed, line in description.edges:
        if u == v:
            owner = "graph state" if collected is None else "chip"
            raise LineError(line, f"self-loop at vertex {u}; a {owner} has none")
        if description.is_multigraph and collected is None:
            if (pair := (u, v) if is_directed else frozenset((u, v))) in seen:
                raise LineError(line, f"{u} and {v} have parallel edges; a graph state has none")
            seen.add(pair)
    graph = NamedGraph.from_edges([*description.vertices], (e[:2] for e in description.edges))
    if collected is not None:
        collected.append(description)
        return graph
    for message in description.notes:
        note(message)
    arcs = {edge[:2]: edge.line for edge in description.edges if edge.is_directed}
    for (u, v), line in arcs.items():
        if (v, u) not in arcs:
            raise LineError(line, f"the edge {u}-{v} is not listed from {v} too, so {DIRECTED}")
    columns = defaultdict[str, list[Edge]](list)
    for edge in description.edges:
        for name in edge.attributes:
            columns[name].append(edge)
    for name, edges in columns.items():
        _check_edge_attribute(name, edges, description, note)
    for owners in ([description.attributes], description.vertices.values()):
        for name in dict.fromkeys(name for attributes in owners for name in attributes):
            values = [attributes[name] for attributes in owners if name in attributes]
            # Numbers above 1 show that a 0 or a 1 among them is an index or a quantity.
            is_checked = not description.is_object and all(
                (number(str(v)) or 0) <= 1 for v in values
            )
            for value in values:
                if changes_state(str(name), value) or (
                    is_checked and _is_unknown_flag(name, value)
                ):
                    raise _refuse_attribute(description.line, name, value)
    return graph


def _check_edge_attribute(name: Any, edges: list[Edge], owner: Description, note: Note) -> None:
    """An unknown attribute is harmless if it is positive, or has one value on all edges."""
    title, values = str(name), {str(edge.attributes[name]): edge.line for edge in edges[::-1]}
    is_weight = WEIGHT.fullmatch(title)
    is_known = is_weight or any(each.fullmatch(title) for each in (HARMLESS, IS_USABLE, _GATE))
    is_unknown = not (owner.is_object or is_known)
    is_constant = len(values) == 1 and len(edges) == len(owner.edges)
    for text, line in sorted(values.items(), key=lambda item: item[1].number):
        is_negative = number(text) == 0 or _NEGATIVE.fullmatch(text)
        if is_weight and is_negative and not owner.is_object:
            raise LineError(line, ZERO_WEIGHT)
        is_measurement = (number(text) or 0) > 0 and not _GRAPH_ID.fullmatch(title)
        is_directed = text.lower() == "directed" or (title == "directed" and bit(text) == 1)
        is_flag = not is_constant and (not is_measurement or values.keys() == {"1"})
        if changes_state(title, text) or is_directed or (is_unknown and (is_negative or is_flag)):
            raise _refuse_attribute(line, name, text)
    if is_weight and not owner.is_object and any(number(text) != 1 for text in values):
        note(f"line {edges[0].line.number}: edge weights are ignored")


def _is_unknown_flag(name: Any, value: Any) -> bool:
    """Return whether an unknown attribute of a vertex or a graph may mark or select vertices."""
    is_flag = bit(str(value)) is not None or _NEGATIVE.fullmatch(str(value)) or value == "yes"
    is_known = any(p.fullmatch(str(name)) for p in (HARMLESS, IS_USABLE, _GATE, _LAYOUT, WEIGHT))
    return bool(is_flag or isinstance(value, list)) and not is_known


def changes_state(title: str, value: Any) -> bool:
    if IS_USABLE.fullmatch(title):
        return not re.fullmatch(r"(?i)1(\.0*)?|true|y(es)?", str(value))
    if _GATE.fullmatch(title):
        return not re.fullmatch(r"(?i)0(\.0*)?|false|no(ne)?|i|cz|\[\]|", str(value))
    return _DIMENSION.fullmatch(title) is not None and number(str(value)) != 2


def _refuse_attribute(line: Line, name: Any, value: Any) -> LineError:
    cause = f"the column or attribute {name!r:.40} is {value!s:.40}, and may change the state"
    return LineError(line, f"{cause}. If it does not, remove it or call it 'note'")
