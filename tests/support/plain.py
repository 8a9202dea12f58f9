"""Plain, slow twins of the fast code, and seeded graphs. They share no code with the package."""

import itertools
import math
import random

import networkx as nx


def to_g6(graph):
    return nx.to_graph6_bytes(graph, nodes=sorted(graph), header=False).decode().strip()


def from_g6(text):
    return nx.from_graph6_bytes(text.encode())


def numbered(graph):
    """A copy on 0..n-1 whose nodes are also inserted in that order."""
    graph = nx.convert_node_labels_to_integers(graph)
    ordered = nx.empty_graph(len(graph))
    ordered.add_edges_from(graph.edges)
    return ordered


def edge_set(graph):
    return frozenset(map(frozenset, graph.edges))


def complemented(edges, vertex):
    neighbours = [u for edge in edges if vertex in edge for u in edge if u != vertex]
    return edges ^ frozenset(map(frozenset, itertools.combinations(neighbours, 2)))


def replay(graph, sequence):
    graph = graph.copy()
    for vertex in sequence:
        for u, v in itertools.combinations(list(graph[vertex]), 2):
            (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
    return graph


def labelled_orbit(graph):
    """Every edge set that complementations reach, breadth first."""
    queue = [edge_set(graph)]
    seen = set(queue)
    for edges in queue:
        for vertex in graph:
            if (other := complemented(edges, vertex)) not in seen:
                seen.add(other)
                queue.append(other)
    return seen


def minimum(graph):
    return min(map(len, labelled_orbit(graph)))


def scrambled(graph, seed, steps=None):
    """Another member of the orbit, relabelled."""
    rng = random.Random(seed)
    graph = numbered(graph)
    n = len(graph)
    graph = replay(graph, [rng.randrange(n) for _ in range(3 * n if steps is None else steps)])
    names = rng.sample(range(n), n)
    result = nx.empty_graph(n)
    result.add_edges_from((names[u], names[v]) for u, v in graph.edges)
    return result


def random_graph(seed, least, most):
    """Dense, sparse, rich in twins and pendants, or disconnected, by turns."""
    rng = random.Random(seed)
    n = rng.randint(least, most)
    if seed % 4 != 2 or n < 3:
        return nx.gnp_random_graph(n, (0.5, 0.3, 0, 0.15)[seed % 4], seed)
    graph = numbered(nx.gnp_random_graph(rng.randint(2, max(2, n - 2)), 0.6, seed))
    for new in range(len(graph), n):
        old, kind = rng.randrange(new), rng.randrange(3)
        neighbours = [*(graph[old] if kind else ()), *([old] if kind != 1 else ())]
        graph.add_node(new)
        graph.add_edges_from((new, v) for v in neighbours)
    return scrambled(graph, seed)


def connected_graph(seed, least, most):
    graphs = (random_graph(seed + 4000 * tries, least, most) for tries in itertools.count())
    return next(graph for graph in graphs if nx.is_connected(graph))


def check_answer(fields):
    """Everything that a JSON answer claims, except for the lower bound's truth."""
    given, mer = from_g6(fields["input"]), from_g6(fields["mer"])
    assert edge_set(replay(given, fields["lc_sequence"])) == edge_set(mer)
    assert fields["qubits"] == len(given) == len(mer)
    assert fields["edges"] == given.number_of_edges()
    assert fields["lower_bound"] <= fields["mer_edges"] == mer.number_of_edges()
    assert fields.get("weight", fields["mer_edges"]) <= fields.get("input_weight", fields["edges"])
    assert fields["certified"] is (fields["lower_bound"] == fields["mer_edges"])


def random_weights(seed, n):
    """Small whole numbers, decimals, or any floats, by turns; negative ones too."""
    rng = random.Random(seed)
    draw = (
        lambda: rng.randint(-2, 6),
        lambda: round(rng.uniform(0, 3), 2),
        lambda: rng.gauss(0.5, 1),
    )[seed % 3]
    return {pair: draw() for pair in itertools.combinations(range(n), 2)}


def weight_of(edges, weights):
    return math.fsum(weights[tuple(sorted(edge))] for edge in edges)


def damaged_copies(whole):
    """At every byte: cut after it, overwritten from it, and with one of its bits changed."""
    for at, byte in enumerate(whole):
        yield whole[: at + 1]
        for patch in (b"\xff" * 64, b"\0" * 4, bytes([byte ^ 1 << at % 8])):
            yield whole[:at] + patch + whole[at + len(patch) :]
