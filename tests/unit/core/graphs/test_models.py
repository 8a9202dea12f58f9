import networkx as nx
import pytest

from catalogue import InputError
from catalogue.core.graphs.models import bounded_degree, erdos_renyi
from tests.support import plain


@pytest.mark.parametrize(("n", "top"), [(1, 5), (2, 5), (3, 2), (6, 5), (16, 6), (60, 3)])
def test_bounded_degree_graphs_are_connected_and_bounded(n, top):
    for seed in range(10):
        graph = plain.from_g6(bounded_degree(n, top, seed=seed))
        assert len(graph) == n
        assert nx.is_connected(graph)
        assert max(degree for _, degree in graph.degree) <= top


def test_erdos_renyi_has_the_expected_density():
    assert plain.from_g6(erdos_renyi(200, 0.3)).number_of_edges() == pytest.approx(5970, rel=0.03)


def test_a_seed_always_gives_the_same_graph():
    assert (erdos_renyi(9, 0.5, seed=1), bounded_degree(9, seed=1)) == ("HfLYX~~", "HY@I_du")


@pytest.mark.parametrize(
    "call",
    [
        lambda: erdos_renyi(5, 1.5),
        lambda: erdos_renyi(-1, 0.5),
        lambda: erdos_renyi(2000, 0.5),
        lambda: bounded_degree(9, 1),
        lambda: bounded_degree(9, seed=None),
    ],
)
def test_bad_parameters_are_refused(call):
    with pytest.raises(InputError):
        call()
