import itertools

import networkx as nx

from catalogue.core.graphs.graph import Graph
from catalogue.orbits.equivalence import roles_between
from tests.support import plain


def test_bouchet_s_test_on_every_pair_of_graphs_up_to_five_vertices():
    for graph in nx.graph_atlas_g()[1:53]:
        n, orbit = len(graph), plain.labelled_orbit(graph)
        source, pairs = Graph.from_edges(n, graph.edges), list(itertools.combinations(graph, 2))
        for chosen in itertools.product((0, 1), repeat=len(pairs)):
            edges = list(itertools.compress(pairs, chosen))
            found = roles_between(source, Graph.from_edges(n, edges)) is not None
            assert found == (frozenset(map(frozenset, edges)) in orbit)
