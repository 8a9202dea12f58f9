"""The checker, against breadth-first search and against the solvers, which it does not use."""

import itertools
import random

import networkx as nx
import pytest

from catalogue import InputError, erdos_renyi, solve, verify
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.proof import bound, graphs
from catalogue.proof.walk import walk
from catalogue.solvers.walk.walk import all_minima
from tests.support import plain


def claim_of(graph, sequence, lower_bound):
    reached = plain.replay(graph, sequence)
    ends = {"input": plain.to_g6(graph), "mer": plain.to_g6(reached), "lc_sequence": sequence}
    return ends | {"mer_edges": reached.size(), "lower_bound": lower_bound}


def check_refuted(claim):
    verdict = verify(claim)
    assert verdict.status == "false", claim
    better = plain.replay(plain.from_g6(claim["input"]), verdict.better_sequence)
    assert plain.to_g6(better) == verdict.better
    assert better.size() == verdict.better_edges < claim["lower_bound"]


def check_exact(graph, least):
    """From the graph as it is, the minimum is proved as a bound, and one more is refuted."""
    verdict = verify(claim_of(graph, [], least))
    assert (verdict.status, verdict.proved_bound) == ("verified", least), plain.to_g6(graph)
    check_refuted(claim_of(graph, [], least + 1))


def test_its_graph6_is_that_of_networkx():
    for n in (0, 1, 2, 7, 62, 63, 64, 130):
        text = plain.to_g6(nx.gnp_random_graph(n, 0.5, n))
        assert graphs.decode(text) == list(from_graph6(text).rows)
        assert graphs.encode(graphs.decode(text)) == text
    assert {graphs.decode(text) for text in ("", "D~", "D~{?", "Bx", "~", "~??Bw", "B w")} == {None}


def test_its_walk_visits_the_whole_orbit():
    for seed in range(60):
        graph = plain.connected_graph(seed, 2, 6)
        rows = graphs.decode(plain.to_g6(graph))
        found = set()
        for reached, sequence in walk(rows, 0, 0):
            assert graphs.after(rows, sequence) == reached
            found.add(plain.edge_set(plain.from_g6(graphs.encode(reached))))
        assert found == plain.labelled_orbit(graph)


def test_it_agrees_with_breadth_first_search():
    for seed in range(200):
        graph = plain.random_graph(seed, 0, 7)
        check_exact(graph, plain.minimum(graph))


def test_it_agrees_with_the_walk():
    for seed in range(300):
        graph = plain.random_graph(seed, 8, 14)
        check_exact(graph, solve(graph, method="walk").mer_edges)


def test_its_packing_never_passes_the_minimum(monkeypatch):
    monkeypatch.setattr(bound, "_NOT_PACKED", 0)
    for seed in range(80):
        graph = plain.random_graph(seed, 6, 12)
        check_exact(graph, solve(graph, method="walk").mer_edges)


def test_a_graph_one_edge_above_the_minimum_is_not_certified():
    refuted = 0
    for seed in range(30):
        _, minima = all_minima(from_graph6(erdos_renyi(12 + seed % 5, 0.5, seed=seed)))
        mer = nx.empty_graph(len(minima[0]))
        mer.add_edges_from(minima[0].edges())
        for sequence in itertools.product(range(len(mer)), repeat=2):
            if plain.replay(mer, sequence).size() == mer.size() + 1:
                above = plain.replay(mer, sequence)
                check_refuted(claim_of(above, [], above.size()) | {"certified": True})
                refuted += 1
                break
    assert refuted > 10


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_graph(16),
        nx.complete_bipartite_graph(8, 8),
        nx.corona_product(nx.complete_graph(8), nx.empty_graph(1)),
        nx.gnp_random_graph(16, 0.5, 1),
        nx.gnp_random_graph(20, 0.5, 1),
        nx.grid_2d_graph(6, 6),
        nx.grid_2d_graph(10, 10),
        nx.cycle_graph(45),
        nx.random_regular_graph(3, 40, 1),
        nx.disjoint_union_all([nx.petersen_graph(), nx.cycle_graph(20), nx.empty_graph(2)]),
    ],
    ids=str,
)
def test_it_checks_what_the_solvers_certify(graph):
    answer = solve(plain.scrambled(graph, 1), time_limit=600)
    assert answer.certified
    assert verify(answer.to_dict()).verified


def test_out_of_time_it_says_how_far_it_came():
    claim = solve(erdos_renyi(18, 0.5), time_limit=600).to_dict()
    verdict = verify(claim, time_limit=0)
    assert (verdict.status, verdict.verified, verdict.proved_bound) == ("unchecked", False, 17)
    assert "proved only up to 17" in verdict.reason


def test_cut_off_anywhere_it_accepts_no_false_claim(monkeypatch):
    ticks = 0

    def tick(_clock, _stage, _done):
        nonlocal ticks
        if (ticks := ticks - 1) < 0:
            raise bound.Unfinished("cut off")

    monkeypatch.setattr(bound.Clock, "tick", tick)
    statuses = set()
    for seed in range(150):
        answer = solve(plain.random_graph(seed, 9, 13)).to_dict()
        ticks = int(2 ** random.Random(seed).uniform(0, 13))
        verdict = verify(claim_of(plain.from_g6(answer["input"]), [], answer["mer_edges"] + 1))
        assert verdict.proved_bound <= answer["mer_edges"]
        statuses.add(verdict.status)
    assert statuses == {"false", "unchecked"}


@pytest.fixture(scope="module")
def claim():
    return solve(erdos_renyi(10, 0.6)).to_dict()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lc_sequence": []}, "does not take"),
        ({"lc_sequence": [10]}, "does not take"),
        ({"lc_sequence": [-1]}, "does not take"),
        ({"input": erdos_renyi(10, 0.6, seed=1)}, "does not take"),
        ({"mer": "Bw"}, "does not take"),
        ({"mer_edges": 9, "lower_bound": 9}, "mer_edges"),
        ({"lower_bound": 9}, "certified"),
        ({"qubits": 11}, "qubits"),
        ({"label": "10.9.000000000000"}, "label"),
        ({"vertex_names": ["a"]}, "vertex_names"),
        ({"vertex_names": list("abcdefghij"), "named_lc_sequence": ["z"]}, "named_lc_sequence"),
        ({"vertex_names": list("abcdefghij"), "named_mer_edges": [["a", "b"]]}, "named_mer_edges"),
    ],
)
def test_a_changed_field_is_false(change, cause, claim):
    verdict = verify(claim | change)
    assert verdict.status == "false"
    assert cause in verdict.reason


@pytest.mark.parametrize(
    "change",
    [
        {"input": "D~"},
        {"mer": None},
        {"mer_edges": 1.0},
        {"lower_bound": True},
        {"lc_sequence": "012"},
        {"format": "mer-catalogue certificate", "version": 2},
    ],
)
def test_a_malformed_claim_is_an_error(change, claim):
    with pytest.raises(InputError):
        verify(claim | change)


def test_a_claim_on_weights_is_never_called_checked():
    assert verify(solve("Bw", weights={(0, 1): 5}).to_dict()).status == "unchecked"
    assert verify(solve("Bw").to_dict() | {"weight_certified": True}).status == "unchecked"


def test_named_answers_hold():
    for graph in (nx.complete_graph("dcba"), nx.grid_2d_graph(3, 3), nx.wheel_graph([7, 3, 5, 9])):
        assert verify(solve(graph).to_dict()).verified
