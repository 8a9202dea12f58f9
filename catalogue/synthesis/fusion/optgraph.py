"""All that is asked of OptGraphState (Lee and Jeong): a network for a graph, and a fusion order.

Its own instructions fail on many graphs, so qubits are given out here, from its network.
"""

import contextlib
import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from catalogue.core.errors import SolverError
from catalogue.core.graphs.graph import Graph
from catalogue.synthesis.fusion.network import Network

_GATES = {"RXd": "SQRT_X", "RZ": "S"}


def libraries() -> tuple[Any, Any]:
    """igraph's Graph and OptGraphState's GraphState, which come with an extra."""
    try:
        from igraph import Graph as Links
        from optgraphstate import GraphState
    except ImportError as error:
        raise SolverError(
            f"fusion plans need the extra `photonics`, and {error.name} is missing. In a clone of "
            "mer-catalogue, run: pip install '.[photonics]'"
        ) from error
    return Links, GraphState


@contextlib.contextmanager
def seeded(rng: random.Random) -> Iterator[None]:
    """OptGraphState draws from NumPy's global generator, which is the caller's too."""
    before = np.random.get_state()
    np.random.seed(rng.getrandbits(32))
    try:
        yield
    finally:
        np.random.set_state(before)


def network_for(graph: Graph, rng: random.Random) -> Network:
    """A random one. No component may be a single edge, and isolated vertices get no qubit."""
    found = Network()
    if not graph.edge_count:
        return found
    new_graph, new_state = libraries()
    state = new_state(graph=new_graph(len(graph), graph.edges()))
    state.unravel_graph()
    state.build_fusion_network()
    nodes, unravelled = state.fusion_network.vs, state.unraveled_graph
    middles = {node["name"]: found.new_state() for node in nodes}
    free = {name: [middle + 1, middle + 2] for name, middle in middles.items()}

    def take(name: str, cliffords: str | None, *, is_middle: bool) -> int:
        qubit = middles[name] if is_middle else free[name].pop()
        found.gates[qubit] = [_GATES[gate] for gate in cliffords.split("-")] if cliffords else []
        return qubit

    for link in state.fusion_network.es:
        a, b = (
            take(
                name,
                (link["cliffords"] or {}).get(name),
                is_middle=link["kind"] == "RR" or link["root_node"] == name,
            )
            for name in (link.source_vertex["name"], link.target_vertex["name"])
        )
        found.fusions.append((a, b))
    for v in (v for v, row in enumerate(graph.rows) if row):
        vertex: Any = unravelled.vs.find(name=str(v))
        name, is_inner = vertex["name"], vertex.degree() > 1
        if not is_inner:
            group = nodes.select(node_group=vertex.neighbors()[0]["name"])["name"]
            name = rng.choice([name for name in group if free[name]])
        found.outputs[v] = take(name, vertex["clifford"], is_middle=is_inner)
    return found


def put_in_order(network: Network, p_success: float) -> None:
    if not network.fusions:
        return
    new_graph, new_state = libraries()
    links = new_graph(len(network.gates) // 3, [(a // 3, b // 3) for a, b in network.fusions])
    for items in (links.vs, links.es):
        items["name"] = [str(i) for i in range(len(items))]
    new_state(graph=new_graph(), fusion_network=links).calculate_overhead(p_success)
    ranked = sorted(zip(links.es["order"], network.fusions, strict=True))
    network.fusions = [pair for _, pair in ranked]
