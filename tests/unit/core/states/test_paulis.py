"""Stabilizer states as input."""

import pytest
import stim

from catalogue import InputError, equivalent, solve
from catalogue.formats.graph_like import as_named_graph
from tests.support import plain, stabilizers

STATE = ["+XXX", "-ZZ_", "+_ZZ"]
PROGRAM = "H 0\nCX 0 1 0 2\nX 0\n"


def state_of(named):
    return stabilizers.state_of({"input": named.graph6, "local_cliffords": named.cliffords})


def test_the_graph_and_its_cliffords_are_the_state_however_it_is_given():
    for seed in range(200):
        program = stabilizers.random_circuit(seed)
        generators = stabilizers.mixed_generators(program, seed)
        named = as_named_graph(program)
        assert state_of(named) == stabilizers.canonical(program)
        paulis = [stim.PauliString(generator) for generator in generators]
        for other in (generators, paulis, ",".join(generators), program.to_tableau()):
            assert as_named_graph(other) == named


def test_a_graph_state_gives_its_own_graph():
    for seed in range(30):
        graph = plain.random_graph(seed, 1, 70)
        named = as_named_graph(stabilizers.mixed_generators(stabilizers.graph_circuit(graph), seed))
        assert (named.graph6, any(named.cliffords)) == (plain.to_g6(graph), False)


def test_only_states_add_a_field():
    assert "local_cliffords" not in solve("Bw").to_dict()
    plain.check_answer(fields := solve(STATE).to_dict())
    assert stabilizers.state_of(fields) == stabilizers.canonical(PROGRAM)


def test_the_gates_between_equivalent_states_include_their_cliffords():
    for seed in range(40):
        first = stabilizers.random_circuit(seed)
        qubits = range(first.num_qubits)
        local = stabilizers.gate_circuit([["H", "S", "Y", "H"][: (seed + q) % 5] for q in qubits])
        gates = equivalent(first, first + local).gates
        found = first + stabilizers.gate_circuit([gates[q] for q in qubits])
        assert stabilizers.canonical(found) == stabilizers.canonical(first + local)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("+XX_ +ZZZ +Z__", r"generators 1 \(\+XX_\) and 3 \(\+Z__\) do not commute"),
        ("ZZI IZZ ZIZ", r"too few.* 3 \(ZIZ\), of which 2 are independent.*code_state"),
        ("XX ZZ YY", r"1 \(XX\), 2 \(ZZ\) and 3 \(YY\) are dependent: their product is -1"),
        ("+XX -__", r"generator 2 \(-__\) is minus the identity"),
        ("XXX ZZI", r"too few.* needs 3, and has only generators 1 \(XXX\) and 2 \(ZZI\)"),
        ("+XX +ZZZ", "act on 2 and 3 qubits"),
        ("+iXX +ZZ", "generator 1 .* imaginary"),
        (["XX", "ZQ"], r"generator 2 \(ZQ\) is no Pauli string"),
        ([], "there are none"),
        (["X" * 1025], "1,?024"),
        (stim.Circuit("H 0\nM 0\nH 0"), "after its measurement"),
        (stim.Circuit("MPP X0*X1"), "a joint measurement"),
        (stim.Circuit("REPEAT 2 {\nX_ERROR(0.1) 0\n}"), "X_ERROR is noise"),
        (stim.Circuit("CX sweep[0] 0"), "feedback"),
        (stim.Circuit("H 0\nCX 0 1\nR 1"), "resets qubit 1 while it is entangled"),
        (stim.Circuit("REPEAT 1000000000 {\nH 0\n}"), "steps of work"),
        (stim.Circuit("H 100000"), "1,?024"),
        (stim.Circuit(), "no qubit"),
    ],
)
def test_errors_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        solve(given)
