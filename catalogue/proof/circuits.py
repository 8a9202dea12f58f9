"""Checks that a circuit prepares the state of its claim, and has the gates that it counts.

stim simulates it. The claim's graphs have been checked already, as `claims.py` does that.
"""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import stim

from catalogue.core.errors import FalseClaimError
from catalogue.proof.claims import is_same
from catalogue.proof.couplers import CHIP_FIELDS, check_couplers, checked_chip, is_on_chip, require
from catalogue.proof.graphs import Rows, bits, components, edges

_SINGLE = ("H", "S", "S_DAG", "X", "Y", "Z", "SQRT_X", "SQRT_X_DAG")
_QASM_GATE = re.compile(
    r"(h|s|sdg|x|y|z) q\[([0-9]{1,4})\];|cz q\[([0-9]{1,4})\],q\[([0-9]{1,4})\];"
)


def checked_fields(claim: Mapping[str, Any], given: Rows, mer: Rows) -> list[str]:
    """Those that hold. One that does not raises `FalseClaimError`."""
    chip, places = checked_chip(claim, len(given)) if is_on_chip(claim) else (None, [])
    n, places = (len(given), list(range(len(given)))) if chip is None else (len(chip), places)
    layers = _layers(claim.get("layers"), n)
    pairs = sorted(sorted(pair) for layer in layers for pair in layer)
    used = {*places, *(qubit for pair in pairs for qubit in pair)}
    before = claim.get("gates_before", [[[]] * n] * len(layers))
    require(isinstance(before, list) and len(before) == len(layers), "gates_before misfits layers")
    lines = [f"H {qubit}" for qubit in sorted(used)]
    for words, layer in zip(before, layers, strict=True):
        lines += [
            *single_gates(words, range(n), "gates_before"),
            *(f"CZ {u} {v}" for u, v in layer),
        ]
    circuit = stim.Circuit(
        "\n".join([*lines, *single_gates(claim.get("gates"), range(n), "gates")])
    )
    require(_qubits(circuit) <= used, "a qubit has gates, and neither a vertex nor a CZ gate")
    own = claim.get("local_cliffords")
    back = stim.Circuit(
        "\n".join([] if own is None else single_gates(own, places, "local_cliffords"))
    )
    _check_state(circuit + back.inverse(), given, places, used)
    if "circuit" in claim:
        require(
            _is_alike(_read(claim["circuit"], n), circuit), "circuit has other gates than these"
        )
    if chip is not None:
        check_couplers(chip, pairs)
        require(claim.get("optimize") != "edges", "a circuit on a chip does not build mer")
    elif claim.get("optimize") in (None, "edges"):
        of_mer = [[u, v] for u, row in enumerate(mer) for v in bits(row) if u < v]
        require(pairs == of_mer and not any(map(any, before)), "the CZ gates do not build mer")
    facts: dict[str, int] = dict.fromkeys(("cz_count", "gate_count"), len(pairs))
    facts |= dict.fromkeys(("cz_depth", "gate_depth"), len(layers))
    facts["input_cz_count"] = edges(given)
    for name, value in facts.items():
        fault = f"{name} is given as {claim.get(name)!r:.40}, and is {value}"
        require(is_same(claim.get(name, value), value), fault)
    return [
        "layers",
        "gates",
        "gates_before",
        "local_cliffords",
        *["circuit"] * _has_no_other_comment(claim),
        *facts,
        *CHIP_FIELDS,
        *_bound(claim, given, len(pairs)),
    ]


def _has_no_other_comment(claim: Mapping[str, Any]) -> bool:
    """Than those that name and place the vertices. Nothing can check what another says."""
    names = json.dumps(claim.get("vertex_names"), default=str)
    known = {f"The qubits, from 0, are {names}"}
    if is_on_chip(claim):
        known = {
            f"The vertices, from 0, are {names}",
            f"The vertices, from 0, are on the qubits {json.dumps(claim['placement'])}",
        }
    comments = re.findall(r"(?:#|//) ?(.*)", claim.get("circuit", ""))
    return set(comments) <= known


def _bound(claim: Mapping[str, Any], given: Rows, count: int) -> list[str]:
    """A gate joins at most two of the parts into which the state splits."""
    if (bound := claim.get("gate_lower_bound")) is None:
        return []
    require(type(bound) is int and 0 <= bound <= count, "the circuit beats gate_lower_bound")
    is_met = claim.get("gates_certified", bound == count)
    require(is_same(is_met, bound == count), "gates_certified does not fit the count and its bound")
    return ["gate_lower_bound", "gates_certified"] * (bound <= len(given) - len(components(given)))


def _layers(layers: Any, n: int) -> list[list[list[int]]]:
    def is_pair(pair: Any) -> bool:
        is_two = isinstance(pair, list | tuple) and len(pair) == 2
        return is_two and all(type(v) is int and 0 <= v < n for v in pair)

    def is_layer(layer: Any) -> bool:
        are_pairs = isinstance(layer, list) and all(map(is_pair, layer))
        return are_pairs and len({v for pair in layer for v in pair}) == 2 * len(layer) > 0

    fault = "layers does not list pairs of qubits, with each qubit at most once in a layer"
    require(isinstance(layers, list) and all(map(is_layer, layers)), fault)
    return list(layers)


def single_gates(words: Any, qubits: Sequence[int], name: str) -> list[str]:
    fault = f"{name} does not list single-qubit gates for each qubit"
    require(isinstance(words, list) and len(words) == len(qubits), fault)
    require(all(isinstance(w, list) and all(g in _SINGLE for g in w) for w in words), fault)
    return [f"{gate} {v}" for v, word in zip(qubits, words, strict=True) for gate in word]


def _check_state(circuit: stim.Circuit, graph: Rows, places: list[int], used: set[int]) -> None:
    """Undoing the graph's own CZ gates then leaves each vertex in |+>, and the rest in |0>."""
    pairs = ((u, v) for u, row in enumerate(graph) for v in bits(row) if u < v)
    simulator = stim.TableauSimulator()
    simulator.do(circuit + stim.Circuit("\n".join(f"CZ {places[u]} {places[v]}" for u, v in pairs)))
    require(all(simulator.peek_x(q) == 1 for q in places), "the gates do not prepare the state")
    spare = used - {*places}
    require(all(simulator.peek_z(q) == 1 for q in spare), "a spare qubit does not end in |0>")


def _qubits(circuit: stim.Circuit) -> set[int]:
    return {each.value for step in circuit for each in step.targets_copy()}


def _read(text: object, n: int) -> stim.Circuit:
    """In stim's format, or in as much of OpenQASM 2 as `mer circuit` writes."""
    fault = f"circuit is not a list of CZ and single-qubit gates on {n} qubits"
    require(isinstance(text, str) and text.replace("\n", "").isprintable(), fault)
    lines = [line for line in str(text).split("\n") if line and not line.startswith("//")]
    head = ["OPENQASM 2.0;", 'include "qelib1.inc";', *[f"qreg q[{n}];"] * (n > 0)]
    if lines[: len(head)] == head:
        rest = lines[len(head) :]
        if rest[:1] == ["h q;"]:
            rest[:1] = [f"h q[{v}];" for v in range(n)]
        found = [_QASM_GATE.fullmatch(line) for line in rest]
        require(all(found), fault)
        gates = (f"{m[1]} {m[2]}" if m[1] else f"CZ {m[3]} {m[4]}" for m in found if m)
        text = "\n".join(gates).replace("sdg", "S_DAG")
    try:
        circuit = stim.Circuit(text)
    except ValueError:
        raise FalseClaimError(fault) from None
    for step in circuit:
        require(isinstance(step, stim.CircuitInstruction), fault)
        gate, targets = stim.gate_data(step.name), step.targets_copy()
        require(
            step.name in ("CZ", "TICK") or (gate.is_unitary and gate.is_single_qubit_gate), fault
        )
        require(all(each.is_qubit_target and each.value < n for each in targets), fault)
    return circuit


def _is_alike(one: stim.Circuit, other: stim.Circuit) -> bool:
    """Whether they are one unitary on the same qubits, with the same CZ gates in order."""

    def pairs(circuit: stim.Circuit) -> list[int]:
        return [each.value for step in circuit if step.name == "CZ" for each in step.targets_copy()]

    is_laid_alike = pairs(one) == pairs(other) and _qubits(one) == _qubits(other)
    return is_laid_alike and bool(one.to_tableau() == other.to_tableau())
