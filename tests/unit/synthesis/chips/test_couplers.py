"""A circuit moves to the better couplers, against a trial of every embedding."""

import random
from itertools import permutations

import networkx as nx
import pytest

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Z
from catalogue.core.states.pauli_gates import Gate, gates_of
from catalogue.core.states.placed import Placed, replayed
from catalogue.formats.chips.reader import as_chip
from catalogue.synthesis.chips.relocation import on_better_couplers


def with_rates(graph, rng, dead=()):
    for edge in graph.edges:
        graph.edges[edge]["error"] = rng.uniform(0.001, 0.03)
    for qubit in graph:
        graph.nodes[qubit]["error"] = 1 if qubit in dead else rng.uniform(0, 0.003)
    return as_chip(graph)


def circuit_of(placement, edges, twice=()):
    """A CZ on each edge, and two that cancel on each pair of `twice`."""
    graph = Graph.from_edges(len(placement), [tuple(map(placement.index, e)) for e in edges])
    return graph, Placed(placement, [[Gate(u, Z, v, Z)] for u, v in [*edges, *twice, *twice]])


def error_of(chip, placed, to=None):
    pairs = [(u, v) for u, _, v, _ in gates_of(placed.layers)]
    qubits = {*placed.placement, *(q for pair in pairs for q in pair)}
    to = to or {q: q for q in qubits}
    rates = [chip.coupler_errors.get((min(to[u], to[v]), max(to[u], to[v])), 99) for u, v in pairs]
    turns = [*qubits, *(q for pair in pairs for q in pair)]
    return sum(rates) + sum(chip.qubit_errors[to[q]] for q in turns)


@pytest.mark.parametrize("is_fixed", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_small_circuit_gets_the_least_error(seed, is_fixed):
    rng = random.Random(seed)
    chip = with_rates(nx.gnp_random_graph(8, 0.6, seed), rng, dead=[7])
    used = rng.sample(range(7), 5)
    inner = [(u, v) for u, v in chip.graph.edges() if u in used and v in used]
    own = [edge for edge in inner if {*edge} <= {*used[:3]}]
    graph, placed = circuit_of(used[:3], own, [edge for edge in inner if rng.random() < 0.6])
    moved = on_better_couplers(graph, chip, placed, is_fixed=is_fixed)
    assert replayed(graph, chip.graph, moved) == len(placed.layers) == len(moved.layers)
    assert moved.placement == placed.placement or not is_fixed
    least = min(
        error_of(chip, placed, dict(zip(used, places, strict=True)))
        for places in permutations(chip.alive(), 5)
        if not is_fixed or list(places[:3]) == used[:3]
    )
    assert error_of(chip, moved) == pytest.approx(least)


@pytest.mark.parametrize(("size", "part"), [(60, 60), (300, 2), (1000, 999)])
def test_a_large_circuit_gets_less_error_and_no_dead_qubit(size, part):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(32, 32))
    snake = [32 * row + (31 - i if row % 2 else i) for row in range(32) for i in range(32)]
    chip = with_rates(grid, random.Random(size), dead=snake[-5:])
    edges = [(snake[i - 1], snake[i]) for i in range(size) if i % part]
    graph, placed = circuit_of(snake[:size], edges)
    moved = on_better_couplers(graph, chip, placed, is_fixed=False)
    assert replayed(graph, chip.graph, moved) == len(edges)
    assert chip.dead.isdisjoint(moved.placement)
    assert error_of(chip, moved) < error_of(chip, placed)


def test_without_rates_nothing_moves():
    graph, placed = circuit_of([2, 1], [(1, 2)])
    assert on_better_couplers(graph, as_chip("path:4"), placed, is_fixed=False) is placed
