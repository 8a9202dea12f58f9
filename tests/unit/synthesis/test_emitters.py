"""The beam for emitters beside the plain gathering, and the linear rank-width beside plain code."""

import random
from functools import cache

import networkx as nx
import pytest

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.shapes import grid, path, ring
from catalogue.core.options import SearchInterrupt, SolveOptions
from catalogue.core.states.protocols import emitters_for, order_of, replayed
from catalogue.orbits.widths import linear
from catalogue.orbits.widths.orders import annealed
from catalogue.synthesis.emitters.beam import Beam, BeamParameters, protocol_of
from catalogue.synthesis.emitters.gathering import gathered
from catalogue.synthesis.emitters.objective import EMITTERS
from catalogue.synthesis.emitters.plan import plan_for
from tests.support import plain
from tests.support.plain_gates import cut_rank, ours
from tests.support.sampling import many


@pytest.mark.parametrize("seed", many(120))
def test_the_beam_and_the_plain_way_both_take_the_fewest_emitters(seed):
    rng = random.Random(seed)
    n = rng.choice([rng.randint(1, 30), rng.randint(65, 140)])
    graph = ours(nx.gnp_random_graph(n, rng.random() if n < 31 else 1 / n, seed))
    order = rng.sample(range(n), n)
    fewest, plain_way = emitters_for(graph, order), gathered(graph, order)
    assert (replayed(graph, plain_way).emitters, order_of(plain_way)) == (fewest, order)
    for spare in (0, 1):
        plan = plan_for(graph, order[::-1], rng.sample(order, spare * n // 3))
        gates = Beam(plan, fewest + spare, BeamParameters(), 3, 2000, seed).run([], lambda: True)
        protocol = protocol_of(plan, fewest + spare, order[::-1], gates)
        counts = replayed(graph, EMITTERS.read(EMITTERS.write(protocol)))
        assert (counts.gates, order_of(protocol)) == (len(gates), order)
        assert fewest <= counts.emitters <= fewest + spare


@pytest.mark.parametrize(
    "text", ["Z0Z1 1", "1 1 Z0Z1", "1 Z0Z1 Z0Z1 Z0Z1", "1 Z0Z1 0", "1 Z0Z1 2", "1", "1 Z0Z1x"]
)
def test_a_false_protocol_is_refused(text):
    with pytest.raises(InconsistencyError):
        EMITTERS.replay(path(2), EMITTERS.read(text))


def test_ctrl_c_keeps_the_best_protocol():
    def interrupt(progress):
        if progress.stage == "seeking fewer gates":
            raise KeyboardInterrupt

    with pytest.raises(SearchInterrupt) as stopped:
        EMITTERS.search(grid(3, 4), SolveOptions(time_limit=100, on_progress=interrupt), [])
    EMITTERS.checked(grid(3, 4), stopped.value.found)


@pytest.mark.parametrize("seed", many(24))
def test_the_linear_width_agrees_with_plain_code(seed):
    graph = plain.random_graph(seed, 10, 12)

    @cache
    def width(side):
        return max(cut_rank(graph, side), min((width(side - {v}) for v in side), default=0))

    order, lower, upper = linear.narrowest(ours(graph))
    assert lower == upper == width(frozenset(graph))
    ranks = [cut_rank(graph, frozenset(order[:i])) for i in range(len(order) + 1)]
    assert (ranks_along(ours(graph), order), max(ranks)) == (ranks, upper)


@pytest.mark.parametrize("work", [10**5, 10**6, 10**7])
def test_the_bound_beyond_the_exact_sizes_depends_on_the_orbit_alone(work, monkeypatch):
    monkeypatch.setattr(linear, "_REFUTING_WORK", work)
    monkeypatch.setattr(linear, "_searched", linear._searched.__wrapped__)
    for graph in (nx.grid_2d_graph(5, 5), nx.gnp_random_graph(70, 0.06, 1)):
        assert len({linear.lower_bound(ours(plain.scrambled(graph, s, 20))) for s in range(4)}) == 1


def test_sets_of_several_words_give_the_known_widths():
    for graph, width in ((ring(150), 2), (path(130), 1), (grid(45, 3), 3)):
        shuffled = graph.induced(random.Random(0).sample(range(len(graph)), len(graph)))
        assert linear.narrowest(shuffled)[1:] == (width, width)


def test_annealing_narrows_an_order():
    rng, graph = random.Random(0), grid(6, 3)
    order = annealed(graph, rng.sample(range(18), 18), 3, 10**8, rng)
    assert (sorted(order), max(ranks_along(graph, order))) == ([*range(18)], 3)
