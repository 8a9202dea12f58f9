import networkx as nx
import pytest

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.layers import layers_of
from tests.support import plain


@pytest.mark.parametrize("by_kernel", [False, True])
def test_layers_colour_the_edges_with_the_fewest_colours_or_one_more(by_kernel, monkeypatch):
    if by_kernel:
        monkeypatch.setattr("catalogue.core.graphs.layers._MAX_WORK", 0)
    graphs = [plain.random_graph(seed, 1, 30) for seed in range(100)]
    graphs += [nx.bipartite.random_graph(9, 12, 0.6, seed=seed) for seed in range(50)]
    graphs += [nx.random_regular_graph(seed % 9 + 2, 14, seed=seed) for seed in range(90)]
    graphs += map(nx.complete_graph, range(2, 30))
    for graph in graphs:
        layers = layers_of(Graph.from_edges(len(graph), graph.edges))
        assert sorted(e for layer in layers for e in layer) == sorted(
            map(tuple, map(sorted, graph.edges))
        )
        assert all(layer and nx.is_matching(graph, set(layer)) for layer in layers)
        degree = max(d for _, d in graph.degree)
        assert degree <= len(layers) <= degree + (not nx.is_bipartite(graph))


def test_the_largest_complete_graph_is_coloured_whole():
    graph = Graph(tuple((1 << 1024) - 1 ^ 1 << v for v in range(1024)))
    layers = layers_of(graph)
    assert [len({v for edge in layer for v in edge}) for layer in layers] == [1024] * 1023
    assert sorted(edge for layer in layers for edge in layer) == graph.edges()
