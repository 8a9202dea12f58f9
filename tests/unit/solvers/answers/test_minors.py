import random

import networkx as nx
import pytest

from catalogue import InputError, minor
from tests.support import plain


def complemented(graph, seed):
    return plain.replay(graph, random.Random(seed).choices(list(graph), k=2 * len(graph)))


@pytest.mark.parametrize("seed", range(60))
def test_minor_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    g = plain.random_graph(seed, 5, 7)
    kept = rng.sample(sorted(g), rng.randint(2, 5))
    h = nx.gnp_random_graph(len(kept), 0.5, seed)
    wanted = plain.edge_set(nx.relabel_nodes(h, dict(enumerate(kept))))
    induced = ({e for e in edges if e <= set(kept)} for edges in plain.labelled_orbit(g))
    found = minor(g, h, vertices=kept, method="auto" if seed % 5 else "ilp", time_limit=600)
    assert found.minor is (wanted in induced)
    if found.minor:
        witness = plain.replay(g, found.lc_sequence)
        assert plain.to_g6(witness) == found.witness
        witness.remove_nodes_from(found.deleted)
        assert plain.edge_set(witness) == wanted


def test_isolated_vertices_of_a_minor_have_to_be_isolated():
    assert minor("A_", "A?").verdict == "no"
    assert minor("Bw", "A?").verdict == "yes"


def test_a_large_minor_is_found_or_left_unknown():
    g = nx.gnp_random_graph(40, 0.5, 1)
    assert minor(g, nx.cycle_graph(5), time_limit=600).minor is True
    assert minor(g, nx.cycle_graph(30), time_limit=0.1).verdict == "unknown"


@pytest.mark.parametrize(
    ("h", "vertices", "cause"),
    [("D~{", None, "larger graph"), ("A_", [0], "1 were named"), ("A_", [0, 0], "twice")],
)
def test_bad_minors_are_refused(h, vertices, cause):
    with pytest.raises(InputError, match=cause):
        minor("Bw", h, vertices=vertices)
