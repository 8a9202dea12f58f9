"""The checker's classical codes, against plain code and the walk."""

import pytest

from catalogue import solve, verify
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.invariants.bipartite import bipartite_roles
from catalogue.proof import bound, codes, graphs, sums
from catalogue.proof.candidates import candidates, grown
from tests.support import bipartite, plain
from tests.unit.proof.test_claims import check_exact, claim_of


def idle(_done):
    pass


def rows_of(graph):
    return graphs.decode(plain.to_g6(graph))


@pytest.mark.parametrize("table", [0, 1 << 20])
def test_it_lists_every_word(table, monkeypatch):
    monkeypatch.setattr(sums, "_LARGEST_TABLE", table)
    monkeypatch.setattr(codes, "forecast", lambda _n, _k, depth: 9**depth)  # Favours many bases.
    for seed in range(20):
        n, rows = bipartite.random_code(seed)
        code, every = codes.Code(n, [(0, row) for row in rows], idle), bipartite.span(rows)
        for weight in range(1, 11):
            expected = {(0, word) for word in every if 0 < word.bit_count() <= weight}
            assert set(code.words(weight, idle)) == expected
            code.list_heavier(idle)
        assert code.ranks == bipartite.ranks(every, 10)


def test_it_splits_just_the_states_that_have_a_bipartite_member():
    found = set()
    for seed in range(150):
        graph = plain.connected_graph(seed, 2, 9)
        splits = bool(codes.two_codes(rows_of(graph), idle))
        assert splits == (bipartite_roles(from_graph6(plain.to_g6(graph))) is not None)
        found.add(splits)
    assert found == {False, True}


def test_all_three_listings_give_the_same_candidates():
    for seed in range(30):
        rows = rows_of(plain.scrambled(bipartite.bipartite_graph(seed, 3, 12), seed))
        n, heaviest = len(rows), 3 + seed % 5
        generators = [(1 << v, row) for v, row in enumerate(rows)]
        by_sums = sums.light_products(n, generators, heaviest, heaviest, idle)
        by_codes = codes.light_stabilizers(codes.two_codes(rows, idle), heaviest, idle)
        expected = candidates(n, grown(rows, heaviest, idle), idle)
        assert candidates(n, by_sums, idle) == candidates(n, by_codes, idle) == expected


def test_it_proves_the_minimum_and_refutes_one_more(monkeypatch):
    monkeypatch.setattr(bound, "_NOT_SPLIT", 1)
    for seed in range(30):
        graph = plain.scrambled(bipartite.bipartite_graph(seed, 4, 13), seed)
        least, pair = solve(graph, method="walk").mer_edges, codes.two_codes(rows_of(graph), idle)
        for code in pair:
            while code.ranks[-1] < code.dimension:
                code.list_heavier(idle)
                assert codes.least_edges(pair) <= least
        check_exact(graph, least)


def test_it_does_not_accept_one_edge_more_than_the_codes_prove(monkeypatch):
    monkeypatch.setattr(bound, "_SEARCHED", 0)
    monkeypatch.setattr(codes, "MOST", 1000)
    monkeypatch.setattr("catalogue.proof.candidates.MOST", 1000)
    graph = plain.scrambled(bipartite.hamming_graph(5), 1)
    assert verify(claim_of(graph, [], 75)).verified
    verdict = verify(claim_of(graph, [], 76))
    assert not verdict.verified
    assert verdict.proved_bound <= 75
