import networkx as nx
import pytest

from catalogue import solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.walk import walk
from tests.support import plain


@pytest.mark.parametrize("seed", range(80))
def test_the_walk_agrees_with_breadth_first_search(seed):
    given = plain.random_graph(seed, 1, 9)
    orbit = plain.labelled_orbit(given)
    least = min(map(len, orbit))
    answer = solve(plain.to_g6(given), time_limit=0)
    plain.check_answer(answer.to_dict())
    assert (answer.mer_edges, answer.certified) == (least, True)

    graph = from_graph6(plain.to_g6(given))
    _, minima = walk.all_minima(graph)
    found = {frozenset(map(frozenset, mer.edges())) for mer in minima}
    assert found == {edges for edges in orbit if len(edges) == least}


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_in_pieces_finds_the_same_minimum(seed, monkeypatch):
    text = plain.to_g6(plain.connected_graph(seed, 10, 14))
    whole = solve(text, method="walk").mer_edges
    monkeypatch.setattr(walk, "_PIECE_LEVELS", 8)
    *steps, last = walk.walk(from_graph6(text))
    assert steps
    assert not any(step.finished for step in steps)
    assert last.cost == whole == from_graph6(text).after(last.sequence).edge_count


@pytest.mark.parametrize("seed", range(6))
def test_the_wide_walk_agrees_with_the_narrow_one(seed):
    """Above 16 vertices rows take 32 bits. A union's minimum is the sum of its parts'."""
    parts = plain.connected_graph(seed, 8, 8), plain.connected_graph(seed + 50, 9, 9)
    union = plain.scrambled(nx.disjoint_union(*parts), seed)
    *_, last = walk.walk(from_graph6(plain.to_g6(union)))
    assert last.cost == sum(solve(part).mer_edges for part in parts)
