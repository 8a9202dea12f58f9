"""Members that fit, peeling, and the beam on a chip."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

from catalogue import circuit
from catalogue.core.budget import Budget
from catalogue.core.errors import InputError
from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph import Graph, disjoint_union, members
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.graphs.shapes import grid, heavy_hex, path, ring, star
from catalogue.core.options import SearchInterrupt, SolveOptions
from catalogue.core.states.pauli_gates import cost_of, in_layers
from catalogue.core.states.placed import Placed, embedded, replayed
from catalogue.synthesis.chips.beam import lengths_kernel
from catalogue.synthesis.chips.beam.beam import BeamParameters, scratch_for
from catalogue.synthesis.chips.beam.placing import Stabilizers
from catalogue.synthesis.chips.beam.region import Region
from catalogue.synthesis.chips.beam.trials import Trial, run_trial
from catalogue.synthesis.chips.fitting.fitting import fitted
from catalogue.synthesis.chips.peeling import drawn_in, peeled
from catalogue.synthesis.chips.search import on_chip
from catalogue.synthesis.chips.table.table import exact_count
from tests.support import plain
from tests.support.plain_gates import ours
from tests.support.sampling import many, some, thorough


def random_chip(seed, size):
    rng, chip = random.Random(seed), nx.random_labeled_tree(size, seed=seed)
    chip.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.randrange(size)))
    return chip


def spans(chip, sets):
    region = Region(ours(chip), [*range(len(chip))])
    masks = word_rows([sum(1 << q for q in each) for each in sets], region.words)
    work, lengths = scratch_for(region, BeamParameters(1, 0), 0), np.empty(len(sets), np.int64)
    lengths_kernel.measure(masks, region.shape, work, lengths)
    return (lengths // 4 + 1).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_a_listed_span_is_that_of_the_least_connected_set(seed):
    chip, sets = random_chip(seed, 8), [{*members(mask)} for mask in range(1, 256)]
    joined = [each for each in sets if nx.is_connected(chip.subgraph(each))]
    assert spans(chip, sets) == [min(len(big) for big in joined if each <= big) for each in sets]


@pytest.mark.parametrize("size", [40, 150])
def test_an_estimated_span_is_exact_on_a_tree(size):
    chip, rng = nx.random_labeled_tree(size, seed=1), random.Random(size)
    sets = [[q] for q in chip] + [rng.sample(range(size), rng.randint(2, 9)) for _ in range(200)]
    paths = dict(nx.all_pairs_shortest_path(chip))
    assert spans(chip, sets) == [len({q for v in each for q in paths[each[0]][v]}) for each in sets]


@pytest.mark.parametrize("seed", many(60))
def test_peeling_takes_any_state_apart(seed):
    rng = random.Random(seed)
    chip = ours(random_chip(seed, size := rng.randint(2, 70)))
    graph = ours(nx.gnp_random_graph(rng.randint(1, size), rng.random() ** 2, seed))
    places, centre = rng.sample(range(size), len(graph)), rng.randrange(size)
    state = embedded(graph, places, size)
    for first in ([], drawn_in(state, chip, centre)):
        gates = peeled(state, chip, centre, first)
        assert replayed(graph, chip, Placed(places, in_layers(gates))) == len(gates)


@pytest.mark.parametrize("size", [12, 40, 70])
@pytest.mark.parametrize("seed", range(3))
def test_the_beam_ends_by_itself_with_each_kind_of_set(size, seed):
    chip, graph = ours(random_chip(seed, size)), ours(plain.connected_graph(seed, 8, 12))
    trial = Trial(
        Region(chip, [*range(size)]), BeamParameters(1, 1), None, width=2, sweeps=50, seed=seed
    )
    light = Stabilizers(
        graph, random.Random(seed), Budget(SolveOptions(time_limit=0, work_limit=1))
    )
    done = run_trial(trial, light, lambda steps, _: steps < 1000, must_end=False)
    assert replayed(graph, chip, Placed(done.trial.placement, done.result))


@pytest.mark.parametrize("seed", many(80))
def test_a_member_is_found_to_fit_exactly_when_one_does(seed):
    chip, graph = random_chip(seed, 6), plain.connected_graph(seed, 4, 6)
    orbit, couplers = plain.labelled_orbit(graph), plain.edge_set(chip)
    found = fitted(ours(graph), ours(chip), range(len(graph)), 1000)
    least = min((len(edges) for edges in orbit if edges <= couplers), default=None)
    assert (found and cost_of(found.layers)[0]) == least
    mers = [edges for edges in orbit if len(edges) == min(map(len, orbit))]
    if any(
        all(chip.has_edge(to[u], to[v]) for u, v in edges)
        for edges, to in itertools.product(mers, itertools.permutations(chip, len(graph)))
    ):
        assert cost_of(fitted(ours(graph), ours(chip), None, 1000).layers)[0] == len(mers[0])


@pytest.mark.parametrize(
    ("state", "chip"),
    [
        (ring(40), grid(7, 7)),
        (grid(5, 6), grid(8, 8)),
        (heavy_hex(3), heavy_hex(5)),
        (path(80), heavy_hex(7)),
        (disjoint_union([ring(6), path(5), path(1)]), grid(4, 4)),
    ],
)
def test_a_state_whose_mer_fits_takes_no_more_gates_from_any_member(state, chip):
    member = plain.scrambled(plain.from_g6(to_graph6(state)), 1)
    assert circuit(member, chip=to_graph6(chip), effort=600).gate_count <= state.edge_count


def test_a_ghz_state_takes_the_gates_of_a_tree_on_a_large_chip():
    found = on_chip(star(100), heavy_hex(7), SolveOptions(time_limit=0))
    assert found.cost == found.lower_bound == 99
    assert on_chip(star(900), grid(32, 32), SolveOptions(time_limit=0), range(900)).cost == 899


def test_the_search_finds_what_the_table_proves():
    """A ninth qubit at the end of the line takes the chip out of the table's reach."""
    for seed in range(4):
        state = ours(plain.connected_graph(seed, 6, 7))
        found = on_chip(state, path(9), SolveOptions(time_limit=0, work_limit=300))
        assert found.cost <= exact_count(state, path(7))


@pytest.mark.parametrize("seed", [2, 3])
def test_a_small_state_does_not_give_up_at_once(seed):
    assert circuit("steane", chip="heavy-hex:3", effort=5000, seed=seed).gate_count <= 9


def test_components_share_the_parts_of_a_chip():
    chip = disjoint_union([path(9), path(3), ring(11)])
    state = disjoint_union([ring(6), ring(5), star(9), path(2), path(1)])
    found = on_chip(state, chip, SolveOptions(time_limit=0, work_limit=50))
    assert replayed(state, chip, found.witness) == found.cost >= found.lower_bound
    with pytest.raises(InputError, match="cannot hold"):
        on_chip(disjoint_union([ring(10), ring(10)]), chip, SolveOptions(time_limit=0))


def test_a_known_circuit_is_never_lost_and_ctrl_c_keeps_the_best():
    state, chip = ours(nx.petersen_graph()), grid(3, 4)
    best = on_chip(state, chip, SolveOptions(time_limit=0, work_limit=200))
    assert best.cost < on_chip(state, chip, SolveOptions(time_limit=0)).cost

    def interrupt(_progress):
        raise KeyboardInterrupt

    with pytest.raises(SearchInterrupt) as stopped:
        on_chip(
            state, chip, SolveOptions(time_limit=100, on_progress=interrupt), None, [best.witness]
        )
    assert stopped.value.found.cost <= best.cost


def test_depth_takes_fewer_layers():
    state, chip = ours(nx.paley_graph(13).to_undirected()), grid(4, 4)
    few, flat = (
        on_chip(state, chip, SolveOptions(time_limit=0, work_limit=300, by_depth=x)) for x in (0, 1)
    )
    assert len(flat.witness.layers) < len(few.witness.layers)
    assert on_chip(Graph((0, 0)), chip, SolveOptions(time_limit=0, by_depth=True)).cost == 0


@thorough
def test_little_work_beats_qiskit_on_the_published_rows(reference):
    for row in some(reference("chips.tsv")):
        state, chip = from_graph6(row["graph6"]), from_graph6(row["chip_graph6"])
        most = min(int(row["qiskit_from_graph"]), int(row["qiskit_from_fewest"]))
        assert on_chip(state, chip, SolveOptions(time_limit=0, work_limit=200)).cost <= most
