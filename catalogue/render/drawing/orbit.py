"""A small orbit as a graph: its members up to isomorphism, joined by complementations."""

from itertools import islice
from typing import NamedTuple

from catalogue.core.graphs.canonical import canonical_now
from catalogue.core.graphs.graph import Graph
from catalogue.orbits.members import orbit_members
from catalogue.render.drawing.layout import RADIUS, layout
from catalogue.render.drawing.scene import Panel

MAX_MEMBERS, MAX_QUBITS = 50, 16
# An orbit with no more members than this shows a picture of each.
_MAX_PICTURED, _PICTURE_RADIUS = 16, 0.3


class OrbitScene(NamedTuple):
    """Vertex i of the panel is `members[i]`, and member 0 is the graph that was given."""

    panel: Panel
    labels: list[str]
    members: list[Graph]
    mers: list[int]
    is_pictured: bool


def orbit_scene(graph: Graph) -> OrbitScene | None:
    """None if the orbit is too large. A complementation that gives the same member has no edge."""
    if len(graph) > MAX_QUBITS:
        return None
    found = dict(islice(orbit_members(graph), MAX_MEMBERS + 1))
    if len(found) > MAX_MEMBERS:
        return None
    index, members = {label: i for i, label in enumerate(found)}, list(found.values())
    pairs = {
        (i, index[canonical_now(member.after([v])).graph6])
        for i, member in enumerate(members)
        for v in range(len(graph))
    }
    moves = Graph.from_edges(len(members), [(i, j) for i, j in pairs if i != j])
    edges, is_pictured = [member.edge_count for member in members], len(members) <= _MAX_PICTURED
    placed = layout(moves, _PICTURE_RADIUS if is_pictured else RADIUS, may_be_dense=True)
    caption = f"The orbit: {len(members)} member{'s' * (len(members) != 1)}"
    panel = Panel(caption, moves, placed, () if is_pictured else list(map(str, edges)))
    mers = [i for i, count in enumerate(edges) if count == min(edges)]
    return OrbitScene(panel, list(found), members, mers, is_pictured)
