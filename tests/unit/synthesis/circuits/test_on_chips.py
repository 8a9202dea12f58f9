"""Circuits on a chip, with no catalogue."""

import itertools
import random

import networkx as nx
import pytest
import stim
from qiskit import transpile
from qiskit.quantum_info import Pauli, StabilizerState
from qiskit.transpiler import CouplingMap

from catalogue import InputError, circuit, verify
from tests.support import plain, stabilizers
from tests.support.chips import both_ways, check_on_chip

FIVE_QUBIT = ["+XZZX_", "-_XZZX", "+X_XZZ", "+ZX_XZ", "-ZZZZZ"]
STEANE = ["___XXXX", "_XX__XX", "X_X_X_X", "___ZZZZ", "-_ZZ__ZZ", "Z_Z_Z_Z", "ZZZZZZZ"]
CHIPS = {
    "line": nx.path_graph(10),
    "tree": nx.random_labeled_tree(12, seed=1),
    "grid": plain.numbered(nx.grid_2d_graph(3, 4)),
    "random": nx.connected_watts_strogatz_graph(11, 4, 0.7, seed=2),
    "small": nx.star_graph(6),
}


def from_paulis(paulis):
    return stim.Tableau.from_stabilizers([*map(stim.PauliString, paulis)]).to_circuit()


def states(most):
    yield from (stabilizers.random_circuit(seed, most) for seed in (0, 5, 6))
    yield stabilizers.graph_circuit(nx.gnp_random_graph(min(most, 9), 0.5, 3))
    apart = nx.disjoint_union_all([nx.cycle_graph(4), nx.empty_graph(1), nx.path_graph(2)])
    yield stabilizers.graph_circuit(plain.scrambled(apart, 1)) + stim.Circuit("H 0 3\nY 5\nS 6")
    yield from map(from_paulis, (FIVE_QUBIT, STEANE))


@pytest.mark.parametrize("placement", ["free", "fixed"])
@pytest.mark.parametrize("name", CHIPS)
def test_each_circuit_prepares_its_state_on_the_couplers(name, placement):
    chip = CHIPS[name]
    for seed, state in enumerate(states(min(len(chip), 9))):
        paulis, goal = stabilizers.mixed_generators(state, seed), [None, "depth"][seed % 3 == 2]
        found = circuit(paulis, chip=chip, placement=placement, optimize=goal, effort=8, seed=seed)
        count = check_on_chip(found.text(), found.placement, state, both_ways(chip))
        assert found.gate_lower_bound <= count == found.gate_count
        assert (found.qubits, found.chip_qubits) == (len(paulis), len(chip))
        assert found.optimize == (goal or "gates")
        assert placement == "free" or found.placement == [*range(len(paulis))]
        assert verify(found.to_dict() | {"circuit": found.text()}).verified


@pytest.mark.parametrize("placement", ["free", "fixed"])
def test_qiskit_takes_the_qasm_as_it_is_on_directed_couplers(placement):
    rng = random.Random(0)
    arcs = [tuple(rng.sample(edge, 2)) for edge in CHIPS["tree"].edges]
    found = circuit(FIVE_QUBIT, chip=(coupling := CouplingMap(arcs)), placement=placement, effort=8)
    check_on_chip(found.text(), found.placement, from_paulis(FIVE_QUBIT), arcs)
    routed = transpile(
        found.to_qiskit(),
        coupling_map=coupling,
        basis_gates=["cz", "rz", "sx", "x"],
        initial_layout=[*range(12)],
        optimization_level=0,
    )
    gates = [each.qubits for each in routed.data if len(each.qubits) == 2]
    assert sorted(tuple(routed.find_bit(q).index for q in pair) for pair in gates) == sorted(
        pair for layer in found.layers for pair in layer
    )
    state = StabilizerState(found.to_qiskit())
    for text in FIVE_QUBIT:
        pauli = Pauli(text[0] + text[:0:-1].replace("_", "I"))
        assert state.expectation_value(pauli, found.placement) == 1


def test_dead_qubits_hold_nothing_and_better_couplers_are_preferred():
    chip = nx.path_graph(10)
    nx.set_edge_attributes(chip, dict.fromkeys(chip.edges, 0.1) | {(7, 8): 0.001}, "error")
    chip.nodes[0]["error"] = chip.nodes[4]["error"] = 1
    found = circuit("A_", chip=chip, effort=5)
    assert (sorted(found.placement), found.dead_qubits) == ([7, 8], [0, 4])
    found = circuit(plain.to_g6(nx.empty_graph(8)), chip=chip, effort=5)
    assert sorted(found.placement) == [1, 2, 3, 5, 6, 7, 8, 9]


def test_names_of_vertices_and_of_qubits_are_told_apart():
    found = circuit([("a", "b")], chip=[("p", "q"), ("q", "r")], placement="fixed", effort=5)
    assert found.chip_names == ["p", "q", "r"]
    assert found.text("qasm").splitlines()[-2:] == [
        '// The vertices, from 0, are ["a", "b"]',
        "// The vertices, from 0, are on the qubits [0, 1]",
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"chip": "path:3"}, "4 qubits, and the chip only 3"),
        ({"chip": [(1, 2), (2, 3)]}, "only 3 that are not dead"),
        ({"chip": [(0, 1), (1, 2), (3, 4), (4, 5)]}, "parts of 3, 3 qubits"),
        ({"chip": [(0, 1), (2, 3), (3, 4), (4, 5)], "placement": "fixed"}, "no couplers lead"),
        ({"chip": [(0, 1), (1, 3), (3, 4)], "placement": "fixed"}, "qubit 2, which is dead"),
        ({"chip": "path:4", "optimize": "edges"}, "cannot optimize edges"),
        ({"chip": "path:4", "placement": "any"}, "Choose free or fixed"),
        ({"placement": "fixed"}, "needs a chip"),
        ({"effort": -1}, "effort must be an integer from 0"),
        ({"seed": True}, "seed must be an integer >= 0, got True"),
        ({"effort": 0.5}, "effort must be an integer from 0"),
    ],
)
def test_what_cannot_be_made_gets_a_clear_error(options, cause):
    with pytest.raises(InputError, match=cause):
        circuit("ring:4", **options)


@pytest.mark.parametrize("options", [{}, {"optimize": "gates"}, {"chip": "grid:4x5"}])
def test_an_effort_gives_one_circuit_on_any_clock_and_any_threads(options, monkeypatch):
    graph, found = nx.gnp_random_graph(18, 0.3, 1), []
    for threads, step in ((1, 1e-6), (3, 1e3)):
        monkeypatch.setattr("catalogue.core.kernels.clock.now", itertools.count(0, step).__next__)
        found.append(circuit(graph, effort=60, seed=4, threads=threads, **options))
    assert found[0] == found[1]


@pytest.mark.parametrize(
    ("names", "chip", "expected"),
    [
        ([1, 2, 3], "path:5", [1, 2, 3]),
        ([2, 3, 5], [(2, 3), (3, 5), (5, 9)], [2, 3, 5]),
        ([1, 2, 3], "source,target\nQ1,Q2\nQ2,Q3\n", [0, 1, 2]),
        (["Q2", "Q1", "Q3"], "source,target\nQ0,Q1\nQ1,Q2\nQ2,Q3\n", [2, 1, 3]),
        (["3", "5", "4"], "path:7", [3, 5, 4]),
        (["q3", "q1"], "path:5", [3, 1]),
        ([(1, 1), (0, 1)], 'source,target\n"(0,0)","(0,1)"\n"(0,1)","(1,1)"\n', [2, 1]),
        (["c", "a", "b"], "path:4", [0, 1, 2]),
        ([10, 11, 3], "ring:12", [3, 10, 11]),
    ],
)
def test_fixed_placement_puts_vertices_on_qubits_of_their_names(names, chip, expected):
    found = circuit(nx.path_graph(names), chip=chip, placement="fixed", effort=20)
    assert found.placement == expected
    assert verify(found.to_dict()).verified


@pytest.mark.parametrize(
    ("names", "chip"), [([1, 2, 3], "path:3"), (["Q1", "R"], "source,target\nQ0,Q1\n")]
)
def test_fixed_placement_rejects_vertex_without_qubit(names, chip):
    with pytest.raises(InputError, match=f"qubit {names[-1]}, which is dead or not listed"):
        circuit(nx.path_graph(names), chip=chip, placement="fixed")


def add_errors(graph, seed):
    rng, graph = random.Random(seed), plain.numbered(graph)
    nx.set_edge_attributes(graph, {e: 10 ** rng.uniform(-3, -1) for e in graph.edges}, "error")
    return graph


def sum_errors(chip, found):
    return sum(chip.edges[pair]["error"] for layer in found.layers for pair in layer)


@pytest.mark.parametrize("placement", ["free", "fixed"])
@pytest.mark.parametrize("shape", [(2, 3), (4, 5)])
def test_ghz_state_gets_minimum_spanning_tree(shape, placement):
    chip = add_errors(nx.grid_2d_graph(*shape), 1)
    found = circuit(f"ghz:{len(chip)}", chip=chip, placement=placement, effort=200)
    assert (found.gate_count, found.gates_certified) == (len(chip) - 1, True)
    assert found.summed_error == pytest.approx(sum_errors(chip, found))
    assert found.summed_error == pytest.approx(
        nx.minimum_spanning_tree(chip, "error").size("error")
    )
    assert verify(found.to_dict()).verified


@pytest.mark.parametrize("optimize", ["gates", "depth"])
@pytest.mark.parametrize("shape", [(2, 3), (3, 4)])
def test_error_rates_never_worsen_counts(shape, optimize):
    for seed in range(3):
        chip, state = add_errors(nx.grid_2d_graph(*shape), seed), nx.gnp_random_graph(6, 0.6, seed)
        plain_chip = nx.Graph(chip.edges())
        rated, unrated = (
            circuit(state, chip=c, optimize=optimize, effort=50) for c in (chip, plain_chip)
        )
        before, after = (
            (c.gate_depth * (optimize == "depth"), c.gate_count, sum_errors(chip, c))
            for c in (unrated, rated)
        )
        assert after <= before
        assert "summed_error" not in unrated.to_dict()
