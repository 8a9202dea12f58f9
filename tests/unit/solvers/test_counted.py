"""The MER on a budget of work."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from catalogue import InputError, solve
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.kernels import clock
from catalogue.formats.graph_like import as_named_graph
from catalogue.solvers.answers.solving_on_demand import answer_with_effort


def scrambled(state):
    graph, rng = as_named_graph(state).graph, random.Random(1)
    return to_graph6(graph.after([rng.randrange(len(graph)) for _ in range(20 * len(graph))]))


@pytest.mark.parametrize("n", [14, 24, 70])
def test_neither_threads_nor_the_clock_change_the_answer(n, monkeypatch):
    graph = nx.gnp_random_graph(n, 0.5, seed=n)
    first = answer_with_effort(graph, 100, 5, 1)
    hours = iter(range(0, 1 << 60, 3600))
    monkeypatch.setattr(clock, "now", lambda: next(hours))
    assert replace(answer_with_effort(graph, 100, 5, 3), seconds=0) == replace(first, seconds=0)
    assert first.mer_edges < first.edges


@pytest.mark.parametrize(
    ("state", "edges"),
    [(nx.grid_2d_graph(9, 9), 144), (nx.random_labeled_tree(90, seed=1), 89), ("golay", 77)],
)
def test_a_scrambled_sparse_graph_is_found_again(state, edges):
    assert answer_with_effort(scrambled(state), 100).mer_edges == edges


@pytest.mark.parametrize("work", [0, 5, 100])
def test_the_bounds_hold_the_minimum_between_them(work):
    graph = nx.disjoint_union(nx.gnp_random_graph(18, 0.5, seed=2), nx.complete_graph(5))
    answer, least = answer_with_effort(graph, work), solve(graph, method="walk", time_limit=1e6)
    assert answer.lower_bound <= least.mer_edges <= answer.mer_edges


@pytest.mark.parametrize("options", [{"method": "sa"}, {"weights": {(0, 1): 2}}])
def test_an_effort_is_refused_where_it_would_not_be_counted(options):
    with pytest.raises(InputError, match="only with the method auto"):
        solve("Bw", effort=5, **options)
