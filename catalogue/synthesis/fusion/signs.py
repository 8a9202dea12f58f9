"""Settles a network's signs with stim, and confirms the result by simulating it.

A fusion of a and b measures X_a Z_b and Z_a X_b. The sign that a generator of the target ends with
is a fixed one times some of those outcomes, and Z on its vertex flips that sign alone.
"""

import random

import stim

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.gates import shortened
from catalogue.core.states.stim_gates import gate_lines, generators
from catalogue.synthesis.fusion.network import Network

_RUNS = 4


def settle(network: Network, target: Graph) -> list[list[int]]:
    """Put its gates right, and return for each measurement the qubits that need Z after a -1."""
    outputs = [network.outputs[v] for v in range(len(target))]
    bare, wanted = stim.Circuit(as_stim(network, [])), generators(target, outputs)
    corrections: list[list[int]] = [[] for _ in range(bare.num_measurements)]
    flows = [stim.Flow(output=generator) for generator in wanted]
    for qubit, outcomes in zip(outputs, bare.solve_flow_measurements(flows), strict=True):
        if outcomes is None:
            raise InconsistencyError("a fusion network does not make its graph")
        for outcome in outcomes:
            corrections[outcome].append(qubit)
    for qubit, sign in zip(outputs, _signs(as_stim(network, corrections), wanted, 0), strict=True):
        network.gates[qubit] += ["Z"] * (sign < 0)
    network.gates = [shortened(word) for word in network.gates]
    text, rng = as_stim(network, corrections), random.Random(0)
    if any(set(_signs(text, wanted, rng.getrandbits(63))) != {1} for _ in range(_RUNS)):
        raise InconsistencyError("simulating a fusion plan does not give its graph state")
    return corrections


def as_stim(network: Network, corrections: list[list[int]]) -> str:
    qubits = range(len(network.gates))
    pairs = (f"{middle} {middle + 1} {middle} {middle + 2}" for middle in qubits[::3])
    lines = [f"RX {' '.join(map(str, qubits))}", f"CZ {' '.join(pairs)}"]
    lines += gate_lines(network.gates)
    lines += [f"MPP X{a}*Z{b} Z{a}*X{b}" for a, b in network.fusions]
    lines += [f"M {qubit}" for qubit in network.spare]
    for back, flipped in enumerate(corrections, -len(corrections)):
        lines += [f"CZ rec[{back}] {qubit}" for qubit in flipped]
    return "".join(f"{line}\n" for line in lines)


def _signs(text: str, wanted: list[stim.PauliString], seed: int) -> list[int]:
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(stim.Circuit(text))
    return [simulator.peek_observable_expectation(generator) for generator in wanted]
