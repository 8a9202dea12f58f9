"""Checks a circuit of emitters from its text, with no code of the product's."""

import stim

from tests.support import stabilizers


def check_emission(fields, state, runs=6):
    """`state` is a circuit on the photons. Returns the gates between emitters."""
    n, program = fields["qubits"], stim.Circuit(fields["circuit"])
    emitted, between = [], 0
    for step in program:
        for group in step.target_groups():
            qubits = [each.value for each in group if each.is_qubit_target]
            if len(qubits) == 2 and min(qubits) < n:
                assert (step.name, qubits[0] >= n, qubits[1] in emitted) == ("CX", True, False)
                emitted.append(qubits[1])
            elif qubits[0] < n:
                assert stim.gate_data(step.name).is_unitary
                assert qubits[0] in emitted
            else:
                between += len(qubits) == 2
    assert (emitted, between) == (fields["order"], fields["emitter_gates"])
    assert program.num_qubits == n + fields["emitters"] == len(emitted) + fields["emitters"]
    wanted = stabilizers.canonical(state + stim.Circuit(f"I {program.num_qubits - 1}"))
    for seed in range(runs):
        (simulator := stim.TableauSimulator(seed=seed)).do(program)
        assert [*map(str, simulator.canonical_stabilizers())] == wanted
    return between
