import networkx as nx
import pytest

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.proof import bound, sums
from tests.support import plain
from tests.support.clocks import TIMEOUT


@pytest.mark.parametrize("seed", range(3))
def test_a_large_dense_state_has_the_same_light_stabilizers_by_sums(seed, monkeypatch):
    graph = nx.gnp_random_graph(68, 0.5, seed=seed)
    graph.add_edges_from([(68, 0), (68, 1), (69, 2)])
    rows = from_graph6(plain.to_g6(plain.scrambled(graph, seed))).rows

    def listed(patience):
        monkeypatch.setattr(bound, "_LONG_SECONDS", patience)
        [part] = bound.split(list(rows), 1)
        part._unlisted, part._growing_seconds = 3, 1.0
        return part._candidates(bound.Clock(TIMEOUT, lambda *_: None))

    monkeypatch.setattr(sums, "forecast", lambda *_: 0)
    assert listed(0) == listed(TIMEOUT)
    assert {candidate.weight for candidate in listed(0)} == {2, 3}
