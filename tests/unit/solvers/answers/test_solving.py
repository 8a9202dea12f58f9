import math

import networkx as nx
import pytest

from catalogue import InputError, solve
from tests.support import plain


def test_the_largest_graph_is_taken():
    answer = solve(nx.complete_graph(1024), time_limit=60)
    assert (answer.mer_edges, answer.certified) == (1023, True)


def test_networkx_graphs_are_answered_in_their_own_names():
    graph = nx.relabel_nodes(nx.wheel_graph(6), dict(enumerate(["hub", (1, 2), 7, "7", 2.5, -1])))
    graph.add_node("alone")
    answer = solve(graph)
    assert nx.utils.graphs_equal(plain.replay(graph, answer.lc_sequence), answer.mer_graph())
    assert answer.mer_edges == plain.minimum(graph)
    plain.check_answer(answer.to_dict())


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        (nx.Graph([(0, 0)]), {}, "self-loop"),
        (nx.MultiGraph([(0, 1), (0, 1)]), {}, "parallel"),
        (7, {}, "not int"),
        ("Bw", {"time_limit": -1}, "time limit"),
        ("Bw", {"time_limit": math.nan}, "time limit"),
        ("Bw", {"time_limit": "1"}, "time limit"),
        ("Bw", {"seed": -1}, "seed"),
        ("Bw", {"method": "guess"}, "no method 'guess'"),
        (nx.cycle_graph(33), {"method": "walk"}, "up to 32"),
    ],
)
def test_bad_arguments_name_their_cause(graph, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(graph, **options)
