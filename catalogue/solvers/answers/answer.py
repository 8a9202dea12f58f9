"""Answers, as Python returns them and as `--json` and the API print them.

The text beside a field's type goes into the API's own description.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import TYPE_CHECKING, Annotated, Any

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.formats.named import NamedGraph
from catalogue.solvers.state import ComponentSolution

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The best graph known in the orbit of `input`, the way to it, and a proved lower bound.

    `input` and `mer` are graph6 in one numbering, where vertex i is `vertex_names[i]` if the
    vertices have names. `lc_sequence` uses those names.
    """

    input: Annotated[str, "The graph as given, in graph6."]
    qubits: int
    edges: int
    mer: Annotated[str, "The best graph known, in the numbering of `input`."]
    mer_edges: int
    lc_sequence: Annotated[list[Hashable], "Complementing at each takes `input` to `mer`."]
    lower_bound: Annotated[int, "No graph of the orbit has fewer edges."]
    certified: Annotated[bool, "Whether `lower_bound` equals `mer_edges`."]
    method: str
    evidence: Annotated[str, "What proves `lower_bound`."]
    seconds: float
    vertex_names: tuple[Hashable, ...] | None
    local_cliffords: Annotated[
        list[list[str]] | None, "For a stabilizer state: the gates that take `input` to it."
    ] = None
    logical_operators: Annotated[
        list[str] | None, "For a state of a code: what fixes it, beside the checks."
    ] = None

    def mer_edge_list(self) -> list[tuple[Hashable, Hashable]]:
        """The edges of `mer`, between the caller's vertices."""
        names = self.vertex_names or range(self.qubits)
        return [(names[u], names[v]) for u, v in from_graph6(self.mer).edges()]

    def mer_graph(self) -> "nx.Graph[Any]":
        """`mer` as a NetworkX graph on the caller's vertices."""
        import networkx as nx

        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from(self.vertex_names or range(self.qubits))
        graph.add_edges_from(self.mer_edge_list())
        return graph

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. There `lc_sequence` always counts vertices from 0."""
        found = {each.name: getattr(self, each.name) for each in fields(self)}
        found.pop("server", None)
        for name in ("local_cliffords", "logical_operators"):
            if found[name] is None:
                del found[name]
        names = found.pop("vertex_names")
        if names is None:
            return found
        return found | {
            "lc_sequence": steps_of(self),
            "vertex_names": json_names(names),
            "named_lc_sequence": json_names(self.lc_sequence),
            "named_mer_edges": [json_names(edge) for edge in self.mer_edge_list()],
        }


@dataclass(frozen=True, kw_only=True)
class Entry(Answer):
    """An answer from the catalogue."""

    canonical: Annotated[str | None, "nauty's canonical form of `input`."]
    orbit: Annotated[str | None, "Null if it is not stored. It can change: cite `label`."]
    cached: bool
    label: Annotated[str | None, "The citable name of a certified answer."]
    provisional: bool
    orbit_key: Annotated[str | None, "The same for all members, everywhere. Some have none."] = None
    # The URL of the server that it came from, whose word the lower bound is until it is verified.
    server: str | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class WeightedAnswer(Answer):
    """`mer` is the graph of least weight found. `lower_bound` and `certified` still count edges."""

    input_weight: float
    weight: float
    weight_lower_bound: float
    weight_certified: bool
    weight_evidence: str


def steps_of(answer: Answer) -> list[int]:
    """Its LC sequence, with the vertices counted from 0."""
    position = {name: v for v, name in enumerate(answer.vertex_names or range(answer.qubits))}
    return [position[name] for name in answer.lc_sequence]


def assemble(
    given: NamedGraph, parts: Sequence[tuple[list[int], ComponentSolution]]
) -> dict[str, Any]:
    """An answer's fields but `seconds`, from the vertices and the solution of each component."""
    graph = given.graph
    sequence = [vertices[v] for vertices, part in parts for v in part.sequence]
    mer = parts[0][1].mer if len(parts) == 1 else graph.after(sequence)
    edges, mer_edges = graph.edge_count, mer.edge_count
    lower_bound = sum(part.lower_bound for _, part in parts)
    if lower_bound > min(edges, mer_edges) or any(
        part.lower_bound > part.mer.edge_count for _, part in parts
    ):
        raise InconsistencyError(
            f"the bounds {lower_bound} and {mer_edges} contradict each other, or the {edges} "
            f"edges of {given.graph6}"
        )
    names = given.names
    return {
        "input": given.graph6,
        "qubits": len(graph),
        "edges": edges,
        "mer": to_graph6(mer),
        "mer_edges": mer_edges,
        "lc_sequence": sequence if names is None else [names[v] for v in sequence],
        "lower_bound": lower_bound,
        "certified": lower_bound == mer_edges,
        "method": joined({part.method for _, part in parts}, "bounds"),
        "evidence": joined({part.evidence for _, part in parts}, "connectivity"),
        "vertex_names": names,
        "local_cliffords": given.cliffords,
        "logical_operators": given.logical_operators,
    }


def joined(kinds: set[str], trivial: str) -> str:
    """One name for what differs between components."""
    return "+".join(sorted(kinds - {trivial})) or trivial


def json_names(names: Iterable[Hashable]) -> list[int | str]:
    return [int(name) if isinstance(name, Integral) else str(name) for name in names]
