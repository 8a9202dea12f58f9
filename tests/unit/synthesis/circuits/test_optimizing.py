import networkx as nx
import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import StabilizerState

from catalogue import InputError, circuit, solve
from catalogue.formats.graph_like import as_named_graph
from tests.support import plain, stabilizers


def cases(count, most):
    for seed in range(count):
        graph = plain.random_graph(seed, 1, most)
        yield graph, stabilizers.graph_circuit(graph)
        program = stabilizers.random_circuit(seed, most)
        yield stabilizers.mixed_generators(program, seed), program


def check(found, wanted):
    assert stabilizers.canonical(found.text()) == stabilizers.canonical(wanted)
    steps = [s for s in stim.Circuit(found.text()) if stim.gate_data(s.name).is_two_qubit_gate]
    qubits = [[target.value for target in step.targets_copy()] for step in steps]
    assert all(len(set(layer)) == len(layer) for layer in qubits)
    assert (sum(map(len, qubits)) // 2, len(steps)) == (found.gate_count, found.gate_depth)
    state = StabilizerState(qasm2.loads(found.text("qasm"), strict=True))
    labels = (s[0] + s[:0:-1].replace("_", "I") for s in stabilizers.canonical(wanted))
    assert state.equiv(StabilizerState.from_stabilizer_list(list(labels)))


def test_small_states_get_their_proved_minimum():
    for given, wanted in cases(30, 8):
        check(found := circuit(given, optimize="gates"), wanted)
        assert found.gates_certified
        assert found.gate_count <= found.mer_edges


@pytest.mark.parametrize("optimize", ["gates", "depth"])
def test_larger_states_are_right_and_no_worse_than_their_mer(optimize):
    for given, wanted in cases(10, 15):
        answer = solve(given)
        if {9, 10} & set(
            map(len, [graph := plain.from_g6(answer.input), *nx.connected_components(graph)])
        ):
            continue  # Their tables take long to build, and are tested against published counts.
        found, usual = circuit(answer, optimize=optimize, time_limit=0.15), circuit(answer)
        check(found, wanted)
        name = "gate_count" if optimize == "gates" else "gate_depth"
        assert getattr(found, name) <= getattr(usual, name)
        if answer.qubits > 10:
            parts = nx.number_connected_components(plain.from_g6(answer.input))
            assert found.gate_count >= found.gate_lower_bound >= answer.qubits - parts


@pytest.mark.parametrize(("name", "most"), [("steane", 8), ("surface:5", 30), ("ghz:40", 39)])
def test_codes(name, most):
    given = as_named_graph(name)
    wanted = stabilizers.graph_circuit(plain.from_g6(given.graph6))
    found = circuit(name, optimize="gates", time_limit=2)
    check(found, wanted + stabilizers.gate_circuit(given.cliffords))
    assert (found.gate_count <= most, found.gates_certified) == (True, name != "surface:5")


def test_a_ghz_state_takes_logarithmic_depth():
    found = circuit("ghz:32", optimize="depth", time_limit=1)
    assert (found.gate_depth, found.gate_count, found.gates_certified) == (5, 31, True)


def test_the_default_keeps_its_fields_and_edges_are_not_called_the_fewest_gates():
    assert "gate_count" not in circuit("steane").to_dict()
    fields = circuit("steane", optimize="edges").to_dict()
    assert (fields["gate_count"], fields["certified"], fields["gates_certified"]) == (
        9,
        True,
        False,
    )
    with pytest.raises(InputError, match="edges, gates, depth"):
        circuit("steane", optimize="time")
