"""The generators of the state that a stim circuit or tableau makes from |0...0>."""

from typing import Any

import stim

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.graph import check_size
from catalogue.formats.parsing import budget

_REMARKS = {"TICK", "QUBIT_COORDS", "SHIFT_COORDS", "DETECTOR", "OBSERVABLE_INCLUDE"}
_MEASUREMENTS = {"M", "MX", "MY", "MR", "MRX", "MRY"}
_MAX_BLOCKS = 200


def is_gate(name: str) -> bool:
    try:
        stim.gate_data(name)
    except IndexError:
        return False
    return True


def parsed(text: str) -> stim.Circuit:
    """stim's parser crashes on deeply nested blocks, and on an open tag at the very end."""
    if text.count("{") > _MAX_BLOCKS:
        raise TooLargeError(f"the circuit has over {_MAX_BLOCKS} REPEAT blocks")
    try:
        return stim.Circuit(f"{text}\n")
    except UnicodeError:
        raise InputError("stim cannot read this: it has a character that is not ASCII") from None
    except (ValueError, IndexError) as error:
        raise InputError(f"stim cannot read this: {' '.join(str(error).split())}") from None


def generators_of(given: Any) -> tuple[list[str], set[int]]:
    """And the qubits whose final measurements were dropped."""
    if isinstance(given, stim.Tableau):
        check_size(len(given))
        return [str(generator) for generator in given.to_stabilizers()], set()
    if not isinstance(given, stim.Circuit):
        raise InputError(f"expected a stim Circuit or Tableau, not {type(given).__name__}")
    check_size(given.num_qubits)
    budget.spend(checked_steps(given))
    if given.num_qubits == 0:
        raise InputError("the circuit acts on no qubit")
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(given.num_qubits)
    measured: set[int] = set()
    for step in (step for step in given.flattened() if step.name not in _REMARKS):
        is_reset, is_measurement = stim.gate_data(step.name).is_reset, step.name in _MEASUREMENTS
        targets = step.targets_copy() if is_reset or is_measurement or measured else []
        qubits = {target.value for target in targets if not target.is_combiner}
        if is_measurement:
            measured |= qubits
            continue
        if not measured.isdisjoint(qubits):
            raise InputError(f"{step.name} acts on a qubit after its measurement")
        for qubit in (q for q in qubits if is_reset and simulator.peek_bloch(q).weight == 0):
            raise InputError(f"{step.name} resets qubit {qubit} while it is entangled")
        try:
            simulator.do(step)
        except ValueError as error:
            raise InputError(f"stim cannot run {step.name}: {error}") from None
    return [str(generator) for generator in simulator.canonical_stabilizers()], measured


def checked_steps(circuit: stim.Circuit) -> int:
    """Its work, once it is unrolled. It may hold no noise or feedback."""
    steps = 1
    for step in circuit:
        if isinstance(step, stim.CircuitRepeatBlock):
            steps += step.repeat_count * (checked_steps(step.body_copy()) + 8)
        elif step.name not in _REMARKS:
            gate, targets = stim.gate_data(step.name), step.targets_copy()
            is_fed = any(t.is_measurement_record_target or t.is_sweep_bit_target for t in targets)
            if is_fed or not (gate.is_unitary or gate.is_reset or step.name in _MEASUREMENTS):
                cause = f"{step.name} is noise, feedback or a joint measurement"
                raise InputError(f"{cause}. Keep only Clifford gates and resets")
            steps += len(targets) * (budget.RESET_STEPS if gate.is_reset else 2) + 8
        else:
            steps += 8
    return steps
