"""Whether two graphs are equivalent: as labelled, and up to relabelling."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from catalogue.core.errors import InconsistencyError
from catalogue.core.states.clifford import Transform, reach
from catalogue.core.states.gates import gates_for, inverted, shortened
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.orbits.equivalence import roles_between
from catalogue.orbits.ways import way_between
from catalogue.solvers.answers.answer import json_names


@dataclass(frozen=True, kw_only=True)
class Equivalence:
    """`same_orbit` is None if that could not be decided.

    If it is true, `lc_sequence` takes the first graph to one in which `relabelling[v]` stands for
    the second's vertex v. If `equivalent` is true too, every vertex stands for itself, and `gates`
    take the first state to the second.
    """

    equivalent: bool
    same_orbit: bool | None
    lc_sequence: list[Hashable] | None = None
    relabelling: dict[Hashable, Hashable] | None = None
    gates: dict[Hashable, list[str]] | None = None
    vertex_names: tuple[Hashable, ...] | None = None

    def __bool__(self) -> bool:
        """Return `equivalent`, which is about the graphs as labelled."""
        return self.equivalent

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, in which vertices count from 0."""
        names = self.vertex_names or range(len(self.relabelling or ()))
        position: dict[Hashable, int] = {name: v for v, name in enumerate(names)}
        fields: dict[str, Any] = {"equivalent": self.equivalent, "same_orbit": self.same_orbit}
        fields |= dict.fromkeys(("lc_sequence", "relabelling", "gates"))
        if self.lc_sequence is not None and self.relabelling is not None:
            fields["lc_sequence"] = [position[name] for name in self.lc_sequence]
            fields["relabelling"] = [position[name] for name in self.relabelling.values()]
        if self.gates is not None:
            fields["gates"] = list(self.gates.values())
        if self.vertex_names is not None:
            fields["vertex_names"] = json_names(self.vertex_names)
        return fields


def equivalent(first: GraphLike, second: GraphLike) -> Equivalence:
    """Whether complementations take one graph to the other, with the steps and gates if so.

    Vertices are matched by name. If one graph is graph6 or sparse6, they are matched in order.

    >>> found = equivalent("Bw", "Bg")  # a triangle and a path
    >>> found.equivalent, found.lc_sequence
    (True, [1])
    """
    a, b = as_named_graph(first), as_named_graph(second)
    source, order = a.graph, _matching(a, b)
    if len(source) != len(b.graph):
        return Equivalence(equivalent=False, same_orbit=False, vertex_names=a.names)
    roles = None
    if order is not None:
        roles = roles_between(source, b.graph.induced(Transform.relabelling(order).inverse().order))
    as_labelled = roles is not None
    if roles is None or order is None:
        way = way_between(source, b.graph)
        if not isinstance(way, Transform):
            return Equivalence(equivalent=False, same_orbit=way, vertex_names=a.names)
        roles, order = way.roles(), list(way.order)
    reached, sequence = reach(source, roles)
    if reached.induced(order) != b.graph:
        raise InconsistencyError("the way between the two graphs does not replay")
    gates = gates_for(source, sequence)
    for v, word in enumerate(a.cliffords or ()):
        gates[v] = shortened(inverted(word) + gates[v])
    for v, word in zip(order, b.cliffords or (), strict=False):
        gates[v] = shortened(gates[v] + word)
    return Equivalence(
        equivalent=as_labelled,
        same_orbit=True,
        lc_sequence=[a.name_of(v) for v in sequence],
        relabelling={b.name_of(i): a.name_of(v) for i, v in enumerate(order)},
        gates={a.name_of(v): word for v, word in enumerate(gates)} if as_labelled else None,
        vertex_names=a.names,
    )


def _matching(a: NamedGraph, b: NamedGraph) -> list[int] | None:
    """The vertex of `a` that each vertex of `b` is, or None if they have different ones."""
    if a.is_anonymous or b.is_anonymous:
        return list(range(len(b.graph)))
    position = {a.name_of(v): v for v in range(len(a.graph))}
    names = [b.name_of(v) for v in range(len(b.graph))]
    return [position[name] for name in names] if position.keys() == set(names) else None
