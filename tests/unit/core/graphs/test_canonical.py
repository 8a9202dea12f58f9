import networkx as nx
import pytest

from catalogue.core.graphs import nauty
from catalogue.core.graphs.canonical import canonical, canonical_now
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from tests.support import plain

# What nauty's labelg prints for each.
KNOWN_LABELS = {
    "FhCGG": "F@IQO",
    "HnDCU_U": "H@AOZVZ",
    "OtiuywLKKo`ft~bzqmlip": "ORCWiPNcoNfrY]}RtuzM~",
    "Or`HOm?OH@ABAG@C_POAJ": "Os_????@zKIgIgLGHW?r?",
    "Hhc?GGC": "H?COON_",
    "ShEAHCPAGG?P?P?G_AG?O?@C?AG?AG?@C": "S??CA?QGSOH?D?H??P?@D?CO@CGO@GG?s",
}


@pytest.mark.parametrize(("given", "label"), KNOWN_LABELS.items())
def test_canonical_labels_are_labelg_s(given, label):
    for seed in range(5):
        graph = from_graph6(plain.to_g6(plain.scrambled(plain.from_g6(given), seed, steps=0)))
        form = canonical(graph)
        assert form.graph6 == label == to_graph6(graph.induced(form.order))


def test_a_graph_that_nauty_gives_up_on_stays_as_given(monkeypatch):
    monkeypatch.setattr("catalogue.core.graphs.canonical.TIMEOUT_SECONDS", 0)
    text = plain.to_g6(nx.path_graph(200))
    assert canonical(from_graph6(text)) == (text, list(range(200)), False)


@pytest.mark.parametrize("n", [129, 130, 192, 257])
def test_stars_and_complete_graphs_get_nauty_s_order_without_it(n):
    stars = ([(hub, v) for v in range(n) if v != hub] for hub in (0, 70, n - 1))
    for edges in (*stars, nx.complete_graph(n).edges):
        graph = Graph.from_edges(n, edges)
        order = nauty.order(dict(enumerate(map(members, graph.rows))), [n])
        assert canonical(graph) == canonical_now(graph) == (to_graph6(graph, order), order, True)
