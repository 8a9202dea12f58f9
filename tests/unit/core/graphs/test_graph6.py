import networkx as nx
import pytest

from catalogue import InputError
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from tests.support import plain


@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 8, 16, 17, 28, 32, 60, 62, 63, 64, 65, 200])
def test_both_formats_agree_with_networkx(n):
    for seed in range(6):
        graph = nx.gnp_random_graph(n, (0.05, 0.5, 0.9)[seed % 3], seed)
        dense, sparse = plain.to_g6(graph), nx.to_sparse6_bytes(graph).decode()
        assert from_graph6(dense).edges() == sorted(graph.edges)
        assert to_graph6(from_graph6(dense)) == dense
        assert to_graph6(from_graph6(sparse)) == dense


def test_the_vertex_limit_is_1024():
    assert len(from_graph6(nx.to_sparse6_bytes(nx.path_graph(1024)).decode())) == 1024
    with pytest.raises(InputError, match="1,025 vertices, over the limit"):
        from_graph6(nx.to_sparse6_bytes(nx.path_graph(1025)).decode())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("D~", "too short.*backslash"),
        ("C\\\\", "too long.*doubled"),
        ("D~~", "padding"),
        ("D~ {", "outside graph6"),
        ("G~~...", "cut short"),
        ("&B?o", "digraph6"),
        ("~??D~{", "long form"),
        ("~?", "cut short"),
        (":AF", "self-loop"),
        (":Ab", "repeated"),
    ],
)
def test_a_damaged_string_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        from_graph6(text)
