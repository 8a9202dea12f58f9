"""Checks a circuit on a chip from its text, with no code of the product's."""

import stim

from tests.support import stabilizers


def check_on_chip(text, placement, state, couplers):
    """`state` is a circuit on the vertices, and `couplers` are the pairs that a gate may have."""
    program = stim.Circuit(text)
    pairs, touched = [], set()
    for step in program:
        qubits = [target.value for target in step.targets_copy()]
        touched |= {*qubits}
        if stim.gate_data(step.name).is_two_qubit_gate:
            assert step.name == "CZ"
            pairs += zip(qubits[::2], qubits[1::2], strict=True)
    assert {*pairs} <= {*couplers}
    assert touched == {*placement, *(qubit for pair in pairs for qubit in pair)}
    wanted = stim.Circuit(f"I {max(touched)}")
    for step in state:
        wanted.append(step.name, [placement[target.value] for target in step.targets_copy()])
    assert stabilizers.canonical(program) == stabilizers.canonical(wanted)
    return len(pairs)


def both_ways(chip):
    return [*chip.edges, *((v, u) for u, v in chip.edges)]
