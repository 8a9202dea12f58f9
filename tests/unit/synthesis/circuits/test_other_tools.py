"""A circuit as the object of stim or of Qiskit, and the keywords that name its state."""

import sys

import pytest
import stim
from qiskit.quantum_info import Pauli, StabilizerState

from catalogue import SolverError, circuit

# It has signs, and no symmetry that would hide a wrong order of the qubits.
STATE = ["-XZ_Y", "+ZXZ_", "-_ZY_", "+Z__X"]


@pytest.mark.parametrize("optimize", [None, "gates"])
def test_both_prepare_the_very_state(optimize):
    found = circuit(STATE, optimize=optimize)
    simulator = stim.TableauSimulator()
    simulator.do(found.to_stim())
    theirs = StabilizerState(found.to_qiskit())
    for text in STATE:
        assert simulator.peek_observable_expectation(stim.PauliString(text)) == 1
        assert theirs.expectation_value(Pauli(text[0] + text[:0:-1].replace("_", "I"))) == 1
    assert found.to_qiskit().count_ops()["cz"] == found.cz_count


def test_no_qubits_give_empty_circuits():
    assert (circuit("?").to_stim().num_qubits, circuit("?").to_qiskit().num_qubits) == (0, 0)


def test_without_qiskit_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(SolverError, match="pip install qiskit"):
        circuit("A_").to_qiskit()


def test_circuit_takes_graph_by_keyword():
    assert circuit(graph="D~{") == circuit("D~{")
