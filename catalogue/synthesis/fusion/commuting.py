"""The Commute-LC protocol of Sharma et al.: networks that make G+L by way of an MER H of G.

The Cliffords from H to G have to act before the leaves are fused on. So each leaf comes with a
resource state of its own, which is fused to its vertex's qubit in the network of H. Nothing has
touched that qubit before, so its Clifford can come at the start, and the fusions in any order. Only
a Clifford that keeps Z commutes with adding the leaf, and leaves OptGraphState free to place that.
"""

import heapq
import random
from typing import NamedTuple

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.gates import Words, gates_for, keeps_z
from catalogue.synthesis.fusion.network import Network
from catalogue.synthesis.fusion.optgraph import network_for

_VISITED, _DETOUR = 300, 4


class Route(NamedTuple):
    """A graph, and the gates that take its state to that of the central graph."""

    graph: Graph
    gates: Words


def routes(mer: Graph, back: list[int], most: int) -> list[Route]:
    """Through `mer`, and through other graphs with as many edges that lie near it.

    No two are isomorphic. `back` takes `mer` to the central graph.
    """
    edges, seen, found = mer.edge_count, set[str](), list[Route]()
    queue = [(edges, 0, back, mer.rows)]
    while queue and len(found) < most and len(seen) < _VISITED:
        count, distance, way, rows = heapq.heappop(queue)
        graph = Graph(rows)
        if (form := canonical(graph).graph6) in seen:
            continue
        seen.add(form)
        if count == edges:
            found.append(Route(graph, gates_for(graph, way)))
        for move in [[v] for v in range(len(graph))] + [[u, v, u] for u, v in graph.edges()]:
            near = graph.after(move)
            if edges <= near.edge_count <= edges + _DETOUR and near != graph:
                heapq.heappush(queue, (near.edge_count, distance + 1, move + way, near.rows))
    return found


def network_along(route: Route, rng: random.Random) -> Network:
    """A random network for G+L, with its fusions in no order yet."""
    (graph, gates), n = route, len(route.graph)
    # OptGraphState can do nothing with a lone vertex and its leaf, or with a lone edge.
    free = [v for v in range(n) if graph.rows[v] and keeps_z(gates[v])]
    whole = Graph.from_edges(2 * n, [*graph.edges(), *((v, n + v) for v in free)])
    network = network_for(whole, rng)
    for v in range(n):
        if graph.rows[v]:
            network.gates[network.outputs[v]] += gates[v]
        if v not in free:
            network.add_leaf(v, n + v)
    return network
