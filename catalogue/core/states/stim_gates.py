"""Graph states and single-qubit gates in the terms of stim, which confirms circuits and plans."""

import functools

import stim

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.gates import Words


def generators(graph: Graph, qubits: list[int] | None = None) -> list[stim.PauliString]:
    """Those of the graph state, with vertex v on `qubits[v]`."""
    on, found = qubits or range(len(graph)), []
    for v, row in enumerate(graph.rows):
        letters = ["_"] * (max(on) + 1)
        for u in members(row):
            letters[on[u]] = "Z"
        letters[on[v]] = "X"
        found.append(stim.PauliString("".join(letters)))
    return found


def gate_lines(gates: Words) -> list[str]:
    """One layer in stim, which has a name for each of the 24 Cliffords."""
    qubits: dict[str, list[str]] = {}
    for qubit, word in enumerate(gates):
        qubits.setdefault(_stim_name(tuple(word)), []).append(str(qubit))
    return [f"{name} {' '.join(them)}" for name, them in qubits.items() if name != "I"]


@functools.cache
def _stim_name(word: tuple[str, ...]) -> str:
    wanted = stim.Circuit("\n".join(f"{gate} 0" for gate in ("I", *word))).to_tableau()
    single = (g for g in stim.gate_data().values() if g.is_unitary and g.is_single_qubit_gate)
    return str(next(gate.name for gate in single if gate.tableau == wanted))
