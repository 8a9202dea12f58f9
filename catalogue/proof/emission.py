"""Checks that emitters make the state of a claim, whatever their measurements give.

The circuit has to keep to the model: a fresh photon gets one CNOT from an emitter, and then only
single-qubit gates and corrections. Only emitters share other gates, are measured, or are reset.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

import stim

from catalogue.core.errors import FalseClaimError
from catalogue.proof.circuits import single_gates
from catalogue.proof.claims import is_same
from catalogue.proof.couplers import require
from catalogue.proof.graphs import Rows

_NEEDED = ("circuit", "emitters", "order", "order_fixed")
_QUBIT = r"q\[([0-9]{1,4})\]"
_QASM_GATE = re.compile(rf"(h|s|sdg|x|y|z|reset) {_QUBIT};|(cx|cz) {_QUBIT}, {_QUBIT};")
_QASM_MEASURE = re.compile(rf"(\S+) = measure {_QUBIT};")
_QASM_IF = re.compile(rf"if \((.+)\) z {_QUBIT};")


def checked_fields(claim: Mapping[str, Any], graph: Rows) -> list[str]:
    """Those that hold. One that does not raises `FalseClaimError`."""
    missing = [name for name in _NEEDED if claim.get(name) is None]
    require(not missing, f"a claim about emitters needs {', '.join(missing)}")
    n, emitters, is_fixed = len(graph), claim["emitters"], claim["order_fixed"]
    require(type(emitters) is int and 0 <= emitters <= 2 * n, "emitters is no number of emitters")
    require(type(is_fixed) is bool, "order_fixed is neither true nor false")
    circuit = _read(claim["circuit"], n + emitters)
    order, gates, used = _follow(circuit, n)
    require(sorted(order) == [*range(n)], "a photon is never emitted")
    require(order == sorted(order) or not is_fixed, "a fixed order is 0, 1, 2 and so on")
    require(used <= {*range(n, n + emitters)}, f"circuit has more than {emitters} emitters")
    facts = {"qubits": n, "order": order, "emitter_gates": gates, "emitters": len(used)}
    for name, value in facts.items():
        fault = f"{name} is given as {claim.get(name)!r:.40}, and is {value!r:.40}"
        require(is_same(claim.get(name, value), value), fault)
    own = claim.get("local_cliffords")
    back = [] if own is None else single_gates(own, range(n), "local_cliffords")
    _check_state(circuit + stim.Circuit("\n".join(back)).inverse(), graph, n + emitters)
    names = f"The photons, from 0, are {json.dumps(claim.get('vertex_names'), default=str)}"
    is_plain = set(re.findall(r"(?:#|//) ?(.*)", claim["circuit"])) <= {names}
    return [
        "input",
        "order_fixed",
        "local_cliffords",
        *facts,
        *["circuit"] * is_plain,
        *_bound(claim, graph),
    ]


def _bound(claim: Mapping[str, Any], graph: Rows) -> list[str]:
    if (bound := claim.get("emitters_lower_bound")) is None:
        return []
    require(
        type(bound) is int and 0 <= bound <= claim["emitters"],
        "the circuit beats emitters_lower_bound",
    )
    is_met = bound == claim["emitters"]
    fault = "emitters_certified does not fit the count and its bound"
    require(is_same(claim.get("emitters_certified", is_met), is_met), fault)
    proved = _fewest_in_order(graph) if claim["order_fixed"] else min(len(graph), 1)
    fault = f"emitters_lower_bound says that {bound} emitters are needed, and {proved} suffice"
    require(bound <= proved or not claim["order_fixed"], fault)
    return ["emitters_lower_bound", "emitters_certified"] * (bound <= proved)


def _fewest_in_order(graph: Rows) -> int:
    """One for each Bell pair across a cut, and a free one for an isolated photon."""
    basis, most = list[int](), 0
    for v, row in enumerate(graph):
        # The highest bits differ, so a row that loses its rank with the column v becomes zero.
        basis, last = [each >> 1 for each in basis if each > 1], row >> v + 1
        for each in sorted(basis, reverse=True):
            last = min(last, last ^ each)
        basis += [last] * (last > 0)
        most = max(most, len(basis) + (row == 0))
    return most


def _follow(circuit: stim.Circuit, n: int) -> tuple[list[int], int, set[int]]:
    """The photons as they are emitted, the gates between emitters, and the emitters in use."""
    emitted, gates, used = dict[int, None](), 0, set[int]()
    for step in circuit:
        require(
            isinstance(step, stim.CircuitInstruction) and not step.gate_args_copy(),
            "circuit has a loop or noise",
        )
        require(not step.tag, "circuit has a tag, which other tools may read as another gate")
        gate, fault = stim.gate_data(step.name), f"{step.name} is outside the model of emitters"
        is_single = gate.is_unitary and gate.is_single_qubit_gate
        require(is_single or step.name in ("CX", "CZ", "M", "R", "TICK"), fault)
        for group in step.target_groups():
            is_correction = len(group) == 2 and group[0].is_measurement_record_target
            require(all(each.is_qubit_target for each in group[is_correction:]), fault)
            qubits = [each.value for each in group[is_correction:]]
            used.update(qubit for qubit in qubits if qubit >= n)
            if min(qubits) >= n:
                gates += len(qubits) == 2
            elif len(qubits) == 2:
                is_fresh = qubits[0] >= n and qubits[1] not in emitted
                require(
                    step.name == "CX" and is_fresh,
                    f"photon {min(qubits)} has a gate that is not its emission",
                )
                emitted[qubits[1]] = None
            else:
                require(is_single or is_correction, f"photon {qubits[0]} is measured or reset")
                require(qubits[0] in emitted, f"photon {qubits[0]} has a gate before its emission")
    return [*emitted], gates, used


def _check_state(circuit: stim.Circuit, graph: Rows, qubits: int) -> None:
    """A flow shows that a generator has one sign for all outcomes, and one run shows which."""
    letters = (
        "".join("X" if u == v else "_Z"[row >> u & 1] for u in range(len(graph)))
        for v, row in enumerate(graph)
    )
    generators, fault = [*map(stim.PauliString, letters)], "circuit does not always make the state"
    whole = stim.Circuit(f"R {' '.join(map(str, range(qubits)))}") + circuit
    try:
        (simulator := stim.TableauSimulator()).do(whole)
    except IndexError, ValueError:
        raise FalseClaimError("a correction comes before its measurement") from None
    require(all(simulator.peek_observable_expectation(each) == 1 for each in generators), fault)
    require(
        whole.has_all_flows([stim.Flow(output=each) for each in generators], unsigned=True), fault
    )


def _read(text: object, qubits: int) -> stim.Circuit:
    """In stim's format, or in as much of OpenQASM 3 as `mer emitters` writes."""
    fault = "circuit is not in the form that `mer emitters` writes"
    require(isinstance(text, str) and text.replace("\n", "").isprintable(), fault)
    lines = [line for line in str(text).split("\n") if line and not line.startswith("//")]
    if lines[:1] == ["OPENQASM 3.0;"]:
        indices = range(sum("measure" in line for line in lines))
        if f"bit[{len(indices)}] c;" in lines:  # Release 0.2.0 wrote one register for all bits.
            registers = [f"bit[{len(indices)}] c;"] * bool(indices)
            targets = conditions = {f"c[{i}]": i for i in indices}
        else:
            registers = [f"bit[1] c{i};" for i in indices]
            targets = {f"c{i}[0]": i for i in indices}
            conditions = {f"c{i} == 1": i for i in indices}
        head = [
            "OPENQASM 3.0;",
            'include "stdgates.inc";',
            *[f"qubit[{qubits}] q;"] * (qubits > 0),
            *registers,
        ]
        require(lines[: len(head)] == head, fault)
        found, bits = [], 0
        for line in lines[len(head) :]:
            if (m := _QASM_MEASURE.fullmatch(line)) and targets.get(m[1]) == bits:
                found.append(f"M {m[2]}")
                bits += 1
            elif (m := _QASM_IF.fullmatch(line)) and conditions.get(m[1], bits) < bits:
                found.append(f"CZ rec[{conditions[m[1]] - bits}] {m[2]}")
            elif m := _QASM_GATE.fullmatch(line):
                found.append(
                    " ".join(filter(None, m.groups())).replace("sdg", "S_DAG").replace("reset", "R")
                )
            else:
                raise FalseClaimError(fault)
        text = "\n".join(found)
    try:
        return stim.Circuit(text)
    except ValueError:
        raise FalseClaimError(fault) from None
