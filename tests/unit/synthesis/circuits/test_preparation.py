import networkx as nx
import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import Pauli, Statevector

from catalogue import InputError, circuit, erdos_renyi, solve
from tests.support import plain, stabilizers


def cases(count):
    for seed in range(count):
        graph = plain.random_graph(seed, 1, 9)
        yield graph, stabilizers.graph_circuit(graph)
        program = stabilizers.random_circuit(seed)
        yield stabilizers.mixed_generators(program, seed), program


def test_stim_confirms_the_state_with_its_signs():
    disconnected = 0
    for given, wanted in cases(150):
        found = circuit(answer := solve(given))
        assert stabilizers.canonical(found.text()) == stabilizers.canonical(wanted)
        steps = [step for step in stim.Circuit(found.text()) if step.name == "CZ"]
        assert sum(len(step.target_groups()) for step in steps) == answer.mer_edges
        assert (found.cz_count, found.cz_depth) == (answer.mer_edges, len(steps))
        assert (found.input_cz_count, found.certified) == (answer.edges, True)
        disconnected += not nx.is_connected(plain.from_g6(answer.input))
    assert disconnected > 30


def test_qiskit_gets_the_same_state():
    for given, wanted in cases(40):
        state = Statevector(qasm2.loads(circuit(given).text("qasm"), strict=True))
        for sign, *letters in stabilizers.canonical(wanted):
            pauli = Pauli(sign + "".join(reversed(letters)).replace("_", "I"))
            assert state.expectation_value(pauli) == pytest.approx(1)


def test_an_open_answer_gives_a_right_circuit_that_is_not_called_certified():
    graph6 = erdos_renyi(70, 0.6, seed=1)
    found = circuit(graph6, time_limit=0.1)
    wanted = stabilizers.graph_circuit(plain.from_g6(graph6))
    assert stabilizers.canonical(found.text()) == stabilizers.canonical(wanted)
    assert (found.cz_count < found.input_cz_count, found.certified) == (True, False)


def test_names_stay_in_a_comment():
    found = circuit(nx.Graph([("a\nX 0", "b"), ("b", "c")]))
    assert '["a\\nX 0", "b", "c"]' in found.text()
    wanted = stabilizers.graph_circuit(nx.path_graph(3))
    assert stabilizers.canonical(found.text()) == stabilizers.canonical(wanted)
    assert qasm2.loads(found.text("qasm")).count_ops() == {"h": 3, "cz": 2}
    with pytest.raises(InputError, match="choose stim or qasm"):
        found.text("quil")
