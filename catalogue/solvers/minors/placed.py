"""The labelled vertex-minor problem: its easy cases, and else weighted edges as by Sharma et al.

Edges of H weigh -1, other pairs of H's vertices +1, and all else 0. A graph of the orbit weighs
minus the number of H's edges exactly when it induces H, and none weighs less.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.progress import Reporter
from catalogue.solvers import portfolio
from catalogue.solvers.costs import Costs
from catalogue.solvers.minors.remnant import Remnant, core_size, trimmed
from catalogue.solvers.settings import Settings


class Finding(NamedTuple):
    """A yes has `found`, whose graph is H. A no has the names of its proofs. Else it is open."""

    found: Remnant | None = None
    proofs: frozenset[str] = frozenset()

    @classmethod
    def no(cls, proof: str) -> Finding:
        return cls(proofs=frozenset([proof]))

    @property
    def is_open(self) -> bool:
        return self.found is None and not self.proofs


def on_vertices(
    g: Graph,
    h: Graph,
    kept: Sequence[int],
    settings: Settings,
    seconds: float,
    report: Reporter | None,
) -> Finding:
    """A method that is named gets the whole graph, and the first try."""
    portfolio.check_solver(settings)
    if settings.method != "auto":
        finding = _by_weights(Remnant.whole(g), h, kept, settings, seconds, report)
        return _by_rule(g, h, kept)[0] if finding.is_open else finding
    finding, rest = _by_rule(g, h, kept)
    return _by_weights(rest, h, kept, settings, seconds, report) if finding.is_open else finding


def _by_rule(g: Graph, h: Graph, kept: Sequence[int]) -> tuple[Finding, Remnant]:
    """What takes no search, and a part of G that has H on these vertices exactly if G does."""
    whole, components = Remnant.whole(g), g.components()
    home = {v: index for index, component in enumerate(components) for v in component}
    if any(home[kept[u]] != home[kept[v]] for u, v in h.edges()):
        return Finding.no("connectivity"), whole
    if found := _joined(whole, components, kept).turned_into(h):
        return Finding(found), whole
    lone = {v for v, row in zip(kept, h.rows, strict=True) if not row}
    steps, left = trimmed(g, set(kept), lone)
    homes = {home[v] for v in kept}
    others = sorted({v for v in left if home[v] in homes} - set(kept))
    rest = whole.after(steps).induced([*kept, *others])
    if not others:
        found = rest.turned_into(h)
        return Finding(found) if found else Finding.no("equivalence"), rest
    return Finding.no("core") if core_size(rest.graph) < core_size(h) else Finding(), rest


def _joined(whole: Remnant, components: list[list[int]], kept: Sequence[int]) -> Remnant:
    """A minor on `kept` in which all are connected that were, made along shortest paths.

    If deleting a vertex splits its component, then a complementation there first joins the parts.
    Connected graphs on up to three vertices are all equivalent, so this finds any of them.
    """
    wanted, used = set(kept), set[int]()
    for component in components:
        if ends := [v for v in component if v in wanted]:
            used |= _paths(whole.graph, ends)
    rest = whole.induced([*kept, *sorted(used - wanted)])
    count = len(rest.graph.components())
    while len(rest.graph) > len(kept):
        deleted = rest.without(len(kept))
        is_split = len(deleted.graph.components()) > count
        rest = rest.after([len(kept)]).without(len(kept)) if is_split else deleted
    return rest


def _paths(graph: Graph, ends: list[int]) -> set[int]:
    """The vertices of a shortest path from the first end to each other."""
    parent, queue, seen = dict[int, int](), ends[:1], 1 << ends[0]
    for v in queue:
        new = members(graph.rows[v] & ~seen)
        parent |= dict.fromkeys(new, v)
        queue += new
        seen |= graph.rows[v]
    used = {ends[0]}
    for end in ends:
        v = end
        while v not in used:
            used.add(v)
            v = parent[v]
    return used


def _by_weights(
    rest: Remnant,
    h: Graph,
    kept: Sequence[int],
    settings: Settings,
    seconds: float,
    report: Reporter | None,
) -> Finding:
    places = [rest.vertices.index(v) for v in kept]
    weights = np.zeros((len(rest.graph),) * 2)
    weights[np.ix_(places, places)] = 1 - np.eye(len(places))
    for u, v in h.edges():
        weights[places[u], places[v]] = weights[places[v], places[u]] = -1
    parts = [*portfolio.solve_components(rest.graph, settings, seconds, report, Costs.of(weights))]
    best = rest.after([vertices[v] for vertices, part in parts for v in part.sequence])
    found = best.induced(places)
    if sum(part.lower_bound for _, part in parts) <= -h.edge_count:
        return Finding(found if found.graph == h else None)
    if found.graph == h:
        raise InconsistencyError("a vertex-minor was both found and ruled out")
    return Finding(proofs=frozenset(part.evidence for _, part in parts))
