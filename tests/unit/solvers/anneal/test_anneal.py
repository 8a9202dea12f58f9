import networkx as nx
import pytest

from catalogue import erdos_renyi, solve
from tests.support import plain


@pytest.mark.parametrize("n", [17, 63, 64, 65, 128, 129, 256, 257])
def test_the_annealer_s_count_of_edges_is_that_of_its_sequence(n):
    graph = nx.gnp_random_graph(n, 0.8, n)
    answer = solve(graph, method="anneal", time_limit=0.3)
    plain.check_answer(answer.to_dict())
    assert answer.mer_edges < answer.edges


def test_a_long_annealing_has_a_short_sequence():
    answer = solve(erdos_renyi(100, 0.6), time_limit=0.5)
    plain.check_answer(answer.to_dict())
    assert 0 < len(answer.lc_sequence) <= 150
