"""Turns gates that disentangle a state into CZ gates and single-qubit gates that prepare it."""

from collections.abc import Sequence
from typing import NamedTuple

import stim

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.layers import Edge
from catalogue.core.states.clifford import X, Y, Z
from catalogue.core.states.gates import Words, shortened
from catalogue.core.states.pauli_gates import Layers, gates_of, product_after
from catalogue.core.states.stim_gates import gate_lines, generators

# The gate that turns each Pauli into Z, up to a sign.
_INTO_Z = {X: ["H"], Y: ["SQRT_X"], Z: []}


class Steps(NamedTuple):
    """After H on each qubit: `before[i]` and then `layers[i]` for each i, and last `gates`."""

    before: list[Words]
    layers: list[list[Edge]]
    gates: Words

    def stim_lines(self, used: Sequence[int]) -> list[str]:
        """Only the qubits that are used get the first H."""
        lines = [f"H {' '.join(map(str, used))}"] if used else []
        for words, layer in zip(self.before, self.layers, strict=True):
            lines += ["TICK", *single] if (single := gate_lines(words)) else []
            lines += ["TICK", "CZ " + " ".join(f"{u} {v}" for u, v in layer)]
        last = gate_lines(self.gates)
        return [*lines, "TICK", *last] if last else lines


class Frames(dict[int, tuple[int, int]]):
    """For each vertex, the Paulis of the graph's state that are X and Z on the device just now."""

    def turn(self, v: int, pauli: int) -> list[str]:
        """The gates after which this one is Z."""
        x, z = self[v]
        present = {x: X, z: Z, x ^ z: Y}[pauli]
        self[v] = z if present == X else x, pauli
        return _INTO_Z[present]

    def finish(self, v: int) -> list[str]:
        """The gates after which X is X and Z is Z, up to their signs."""
        return self.turn(v, Z) + ["S"] * (self[v][0] != X)


def compiled(graph: Graph, layers: Layers) -> Steps:
    """Prepares the graph's state, signs included."""
    first: dict[int, int] = {}
    for u, p, v, q in gates_of(layers):
        first[u], first[v] = p, q
    frames = Frames()
    for v, x in enumerate(product_after(graph, gates_of(layers))):
        frames[v] = x, first[v] if first.get(v, x) != x else X if x == Z else Z
    before, pairs = [], []
    for layer in reversed(layers):
        words: Words = [[] for _ in frames]
        for u, p, v, q in layer:
            words[u], words[v] = frames.turn(u, p), frames.turn(v, q)
        before.append(words)
        pairs.append(sorted((min(gate.u, gate.v), max(gate.u, gate.v)) for gate in layer))
    last = [*map(frames.finish, range(len(graph)))]
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit("\n".join(Steps(before, pairs, last).stim_lines(range(len(graph))))))
    flips = (simulator.peek_observable_expectation(g) == -1 for g in generators(graph))
    return Steps(
        before, pairs, [shortened(w + ["Z"] * f) for w, f in zip(last, flips, strict=True)]
    )
