from collections import Counter

import networkx as nx
import pytest

from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.orbits.keys import may_have_wide_key, orbit_key
from catalogue.orbits.members import orbit_members
from catalogue.service.names.orbit_keys import orbit_key_of
from tests.support import plain
from tests.support.sampling import thorough


def key_of(given):
    graph = from_graph6(plain.to_g6(plain.numbered(given)))
    key = orbit_key(graph)
    assert key.transform.apply(graph) == key.graph
    return to_graph6(key.graph)


def test_all_connected_graphs_up_to_seven_vertices_fall_into_the_known_number_of_orbits():
    graphs = [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]
    sizes = Counter(map(key_of, graphs))
    by_qubits = Counter(len(from_graph6(key)) for key in sizes)
    assert [by_qubits[n] for n in range(1, 8)] == [1, 1, 1, 2, 4, 11, 26]  # OEIS A090899
    for key, size in sizes.items():
        assert sum(1 for _ in orbit_members(from_graph6(key))) == size


@pytest.mark.parametrize("seed", range(120))
def test_scrambling_keeps_the_key(seed):
    graph = plain.connected_graph(seed, 5, 16 if seed < 100 else 26)
    assert {key_of(plain.scrambled(graph, copy)) for copy in range(3)} == {key_of(graph)}


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_graph(16),
        nx.complete_bipartite_graph(8, 8),
        nx.complete_multipartite_graph(4, 4, 4, 4),
        nx.hypercube_graph(4),
        nx.paley_graph(13).to_undirected(),
        nx.balanced_tree(3, 3),
        nx.cycle_graph(70),
        nx.grid_2d_graph(6, 6),
        nx.lexicographic_product(nx.cycle_graph(5), nx.complete_graph(3)),
    ],
)
def test_symmetric_graphs_have_keys(graph):
    assert key_of(plain.scrambled(graph, 1)) == key_of(graph)


def test_stored_keys_stay_valid():
    """If one of these has to change, so does KEY_VERSION, with a migration."""
    graphs = [
        nx.star_graph(5),
        nx.petersen_graph(),
        nx.complete_bipartite_graph(3, 4),
        nx.balanced_tree(2, 3),
        nx.grid_2d_graph(4, 5),
    ]
    assert (KEY_VERSION, [key_of(graph) for graph in graphs]) == (
        1,
        [
            "Esa?",
            "IsG_ohu]O",
            "FsCO_",
            "NoCS_?@?O??@?A?Q?OG",
            "SrTT\\ZPxEd\\APS`WpPISLeHdaXjBJCgsc",
        ],
    )


@thorough
def test_a_large_grid_with_a_tail_has_a_wide_key():
    """The value is also that of the grid as it stands. Neither it nor the reach may change."""
    grid = plain.numbered(nx.grid_2d_graph(20, 20))
    nx.add_path(grid, range(399, 417))
    graph = from_graph6(plain.to_g6(grid)).after([408, 399, 210])
    key = orbit_key(graph)
    assert key.transform.apply(graph) == key.graph
    assert orbit_key_of(417, [(key.version, to_graph6(key.graph))]) == "417.lc.e4cm65pbjpd4htbv"
    assert (may_have_wide_key(302), may_have_wide_key(303)) == (False, True)


def test_a_large_dense_graph_has_no_key():
    assert orbit_key(from_graph6(plain.to_g6(nx.gnp_random_graph(100, 0.5, 1)))) is None
