import itertools
import random

import pytest

from catalogue import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states.clifford import Transform, X, Y, Z, reach
from tests.support import plain


def _random_transform(graph, rng):
    n = len(graph)
    sequence = [rng.randrange(n) for _ in range(40)]
    order = rng.sample(range(n), n)
    way = Transform.of_sequence(graph, sequence).then(Transform.relabelling(order))
    return way, graph.after(sequence).induced(order)


@pytest.mark.parametrize("seed", range(40))
def test_any_path_shortens_to_three_halves_of_n(seed):
    given, rng = plain.random_graph(seed, 1, 70), random.Random(seed)
    graph = from_graph6(plain.to_g6(given))
    path = [rng.randrange(len(graph)) for _ in range(60)]
    reached, sequence = reach(graph, Transform.of_sequence(graph, path).roles())
    assert len(sequence) <= 1.5 * len(graph)
    assert to_graph6(reached) == plain.to_g6(plain.replay(given, path))
    assert to_graph6(reached) == plain.to_g6(plain.replay(given, sequence))


@pytest.mark.parametrize("seed", range(40))
def test_transforms_compose_and_invert(seed):
    rng = random.Random(seed)
    start = from_graph6(plain.to_g6(plain.random_graph(seed, 1, 20)))
    first, middle = _random_transform(start, rng)
    second, end = _random_transform(middle, rng)
    both = first.then(second)
    assert both.apply(start) == end
    assert both.inverse().apply(end) == start
    assert both.joins(start, end)
    assert both.inverse().joins(end, start)
    other_x = [(2, 4, 0, 5, 1, 3)[both.cliffords[0]], *both.cliffords[1:]]
    assert Transform(both.order, other_x).apply(start) == end
    assert not Transform(both.order, other_x).joins(start, end)
    assert first.pull_back(second.roles()) == both.roles()


@pytest.mark.parametrize("seed", range(12))
def test_the_roles_that_give_a_graph_give_exactly_the_orbit(seed):
    given = plain.random_graph(seed, 2, 6)
    graph, found = from_graph6(plain.to_g6(given)), set()
    for roles in itertools.product((X, Y, Z), repeat=len(graph)):
        try:
            found.add(frozenset(map(frozenset, reach(graph, roles)[0].edges())))
        except InconsistencyError:
            continue
    assert found == plain.labelled_orbit(given)
