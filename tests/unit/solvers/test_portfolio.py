import networkx as nx
import pytest

from catalogue import erdos_renyi, solve
from tests.support import plain


@pytest.mark.parametrize("seed", range(4))
def test_sixteen_qubits_are_certified_with_no_time_at_all(seed):
    graph = nx.gnp_random_graph(16, 0.5, seed)
    answers = [solve(plain.scrambled(graph, copy), time_limit=0) for copy in range(3)]
    assert all(answer.certified for answer in answers)
    assert len({answer.mer_edges for answer in answers}) == 1


def test_a_run_that_is_cut_off_keeps_the_minimum_between_its_bounds():
    graph = nx.gnp_random_graph(18, 0.5, 7)
    exact = solve(graph, method="search", time_limit=600)
    assert exact.certified
    for method in ("auto", "walk", "search", "anneal"):
        for seconds in (0, 0.01, 0.05):
            answer = solve(graph, method=method, time_limit=seconds)
            plain.check_answer(answer.to_dict())
            assert answer.lower_bound <= exact.mer_edges <= answer.mer_edges, (method, seconds)


@pytest.mark.parametrize(("qubits", "method"), [(12, "walk"), (16, "search"), (20, "search")])
def test_auto_takes_the_method_that_costs_least_and_repeats_itself(qubits, method):
    first, second = (solve(erdos_renyi(qubits, 0.5), time_limit=600) for _ in range(2))
    assert (first.certified, first.evidence) == (True, method)
    assert (first.mer, first.lc_sequence) == (second.mer, second.lc_sequence)


@pytest.mark.parametrize("qubits", [16, 17])
def test_auto_walks_when_the_search_gets_nowhere(qubits, monkeypatch):
    monkeypatch.setattr("catalogue.solvers.bounds.candidates._MAX_ENTRIES", 5)
    answer = solve(erdos_renyi(qubits, 0.5), time_limit=600)
    assert (answer.certified, answer.evidence) == (True, "walk")


def test_a_cycle_is_certified_by_its_light_stabilizers():
    answer = solve(nx.cycle_graph(100), time_limit=60)
    assert (answer.mer_edges, answer.certified, answer.evidence) == (100, True, "light stabilizers")
