from itertools import islice

import networkx as nx

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.members import orbit_members
from tests.support import plain
from tests.support.command import run_mer


def test_merging_twins_and_skipping_like_vertices_changes_no_list(monkeypatch):
    graphs = [plain.random_graph(seed, 1, 9) for seed in range(40)]
    graphs += [nx.complete_multipartite_graph(2, 2, 3, 3), nx.petersen_graph(), nx.cycle_graph(8)]
    graphs += [nx.disjoint_union(nx.complete_graph(4), nx.star_graph(3)), nx.empty_graph(3)]

    def listed():
        return [list(islice(orbit_members(from_graph6(plain.to_g6(g))), 60)) for g in graphs]

    expected = listed()
    monkeypatch.setattr("catalogue.orbits.members._MAX_PLAIN", 0)
    assert listed() == expected


def test_the_orbit_of_the_largest_complete_graph_has_only_the_star_besides():
    lines = run_mer("orbit", "complete:1024", "--limit", 20).stdout.split()
    assert [from_graph6(line).edge_count for line in lines] == [1024 * 1023 // 2, 1023]
