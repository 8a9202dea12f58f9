"""The two random graph models of Sharma et al., as seeded generators."""

import math
import random
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import networkx as nx

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, check_size
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.validation import check_integer

_DRAWS_BEFORE_JOINING = 100


def erdos_renyi(qubits: int, p: float, *, seed: int = 0) -> str:
    """G(n, p) as graph6: each edge is there with probability `p`. It may be disconnected.

    >>> erdos_renyi(5, 1.0)
    'D~{'
    """
    rng = _stream(qubits, seed)
    if not isinstance(p, Real) or not 0 <= p <= 1:
        raise InputError(f"the edge probability must lie between 0 and 1, not {p!r}")
    edges = [(u, v) for v in range(qubits) for u in range(v) if rng.random() < p]
    return to_graph6(Graph.from_edges(qubits, edges))


def bounded_degree(qubits: int, max_degree: int = 5, *, seed: int = 0) -> str:
    """A connected graph, as graph6, that Havel-Hakimi builds from degrees uniform in 1..max_degree.

    Degrees are drawn again until the graph is connected. On large graphs that hardly happens, so
    after 100 draws the components are joined by swaps of edges, which keep the degrees.

    >>> bounded_degree(6, max_degree=3, seed=1)
    'EXPG'
    """
    rng = _stream(qubits, seed)
    check_integer("max_degree", max_degree, min(3, qubits - 1))
    if qubits < 2:
        return to_graph6(Graph.from_edges(qubits, []))
    top, draws = min(int(max_degree), qubits - 1), 0
    while True:
        degrees = [1 + int(rng.random() * top) for _ in range(qubits)]
        if sum(degrees) < 2 * (qubits - 1) or not nx.is_graphical(degrees):
            continue
        graph = _havel_hakimi(degrees)
        draws += 1
        if draws == _DRAWS_BEFORE_JOINING or len(graph.components()) == 1:
            return to_graph6(_joined(graph))


def generator(
    model: str, qubits: int, *, p: float | None = None, max_degree: int | None = None
) -> Callable[[int], str]:
    """The model `er` or `bd` as a function of the seed. An option of the other one is an error."""
    if model in ("er", "erdos-renyi") and max_degree is None:
        return lambda seed: erdos_renyi(qubits, 0.5 if p is None else p, seed=seed)
    if model in ("bd", "bounded-degree") and p is None:
        return lambda seed: bounded_degree(
            qubits, 5 if max_degree is None else max_degree, seed=seed
        )
    raise InputError(
        "the models are er (Erdos-Renyi), which takes a probability p, and bd (bounded degree), "
        "which takes a largest degree"
    )


def _stream(qubits: int, seed: int) -> random.Random:
    """Call only `random()` on it: Python keeps no other stream the same across versions."""
    check_integer("qubits", qubits, 0, math.inf)
    check_integer("seed", seed, 0, math.inf)
    check_size(qubits)
    return random.Random(int(seed))


def _havel_hakimi(degrees: list[int]) -> Graph:
    """Written out, since NetworkX does not promise how it breaks ties."""
    lacking, edges = dict(enumerate(degrees)), []
    while lacking:
        first, *others = sorted(lacking, key=lacking.__getitem__, reverse=True)
        for other in others[: lacking.pop(first)]:
            lacking[other] -= 1
            edges.append((first, other))
    return Graph.from_edges(len(degrees), edges)


def _joined(graph: Graph) -> Graph:
    """Swap an edge on a cycle with an edge of another component, until one component is left."""
    while len(components := graph.components()) > 1:
        edges = set(graph.edges())
        found: Iterable[Any] = nx.bridges(nx.Graph(edges))
        bridges = {(min(edge), max(edge)) for edge in found}
        a, b = min(edges - bridges)
        elsewhere = next(vertices for vertices in components if a not in vertices)
        c, d = min(edge for edge in edges if edge[0] == elsewhere[0])
        graph = Graph.from_edges(len(graph), edges - {(a, b), (c, d)} | {(a, c), (b, d)})
    return graph
