from fractions import Fraction
from math import comb, factorial, prod

import networkx as nx
import pytest

from catalogue.census.counting import checked_batches
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import reach
from catalogue.orbits.invariants import entanglement
from catalogue.orbits.invariants.bipartite import bipartite_roles
from catalogue.orbits.invariants.computing import invariants_of
from catalogue.orbits.invariants.symmetries import Symmetries
from catalogue.orbits.invariants.union import Component, Union
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.members import orbit_members
from tests.support import plain, plain_invariants


def ours(graph):
    return from_graph6(plain.to_g6(plain.numbered(graph)))


def computed(graph, lower_bound=0, seconds=1e6):
    return invariants_of(graph, "Z" * len(graph), lower_bound, seconds)


@pytest.mark.parametrize("seed", range(24))
def test_every_property_agrees_with_its_definition(seed):
    graph = plain.random_graph(seed, 1, 5)
    if seed > 19:
        graph = plain.connected_graph(seed, 6, 6)
    keys = [orbit_key(part).graph for _, part in ours(graph).split()]
    found = Union([Component(key, computed(key)) for key in keys]).values()
    assert found == plain_invariants.properties(graph)


def test_the_group_orders_meet_the_mass_formula():
    """There are (2 + 1)(4 + 1)...(2^n + 1) states, and each is made of connected ones."""
    connected, every = {}, {0: 1}
    for n in range(1, 9):
        orbits = [Graph(tuple(g)) for batch in checked_batches(n) for g in batch.graphs.tolist()]
        connected[n] = sum(Fraction(6**n * factorial(n), Symmetries.of(g).order) for g in orbits)
        every[n] = sum(comb(n - 1, k - 1) * connected[k] * every[n - k] for k in connected)
        assert every[n] == prod(2**k + 1 for k in range(1, n + 1))


@pytest.mark.parametrize("seed", [2, 6, 10, 14, 18, 22])
def test_orbits_with_nested_twins_have_as_many_members_as_nauty_lists(seed):
    graph = ours(plain.connected_graph(seed, 9, 10))
    assert computed(graph).orbit_size == sum(1 for _ in orbit_members(graph))


def test_large_groups_are_exact():
    assert computed(ours(nx.star_graph(15))).orbit_size == 2
    assert Symmetries.of(ours(nx.star_graph(99))).order == factorial(100) * 2**99
    spider = nx.complete_graph(15)  # Its core has no twins, and the group of its 15 legs.
    spider.add_edges_from((v, v + 15) for v in range(15))
    assert Symmetries.of(ours(spider)).order % factorial(15) == 0


@pytest.mark.parametrize("seed", range(8))
def test_a_bipartite_member_is_found_at_any_size(seed):
    graph = nx.bipartite.random_graph(5 + 4 * seed, 9, 0.5, seed)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    member = ours(plain.scrambled(graph, seed))
    assert nx.is_bipartite(nx.Graph(reach(member, bipartite_roles(member))[0].edges()))
    assert bipartite_roles(ours(plain.scrambled(nx.cycle_graph(2 * seed + 5), seed))) is None


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_for_large_graphs_hold_on_small_ones(seed):
    graph = ours(plain.connected_graph(seed, 10, 13))
    exact, roles = computed(graph), bipartite_roles(graph)
    loose = entanglement.loose_schmidt(graph, roles and reach(graph, roles)[0])
    assert loose.lower <= exact.schmidt.lower <= exact.schmidt.upper <= loose.upper
    assert entanglement.distance_bounds(graph, 1e9) == exact.distance


def test_what_is_out_of_reach_or_time_is_unknown_or_bounded():
    graph = ours(nx.gnp_random_graph(28, 0.5, 1))
    hasty = computed(graph, seconds=0)
    assert {name for name, value in hasty.columns().items() if value is not None} == {
        "two_colourable"
    }
    assert hasty.weight_enumerator is None
    assert hasty.distance.lower < hasty.distance.upper
    ring = computed(ours(nx.cycle_graph(20)), lower_bound=20)
    assert (ring.min_depth.value, ring.mer_depth, ring.automorphisms, ring.mers) == (2, 2, 40, None)
    assert ring.joined_with(computed(ours(nx.cycle_graph(20)), seconds=0)) == ring
