"""Fusion networks, and what one costs if its fusions come in a given order."""

from dataclasses import dataclass, field
from typing import NamedTuple

from catalogue.core.states.gates import Words


class Cost(NamedTuple):
    """Expected numbers for one success, by Lee and Jeong (Quantum, 2023)."""

    resource_states: float
    fusions: float


@dataclass
class Network:
    """Resource state r is the path 3r + 1, 3r, 3r + 2. Its gates are right only up to Paulis."""

    gates: Words = field(default_factory=list)
    fusions: list[tuple[int, int]] = field(default_factory=list)
    # The qubit that ends up as each vertex.
    outputs: dict[int, int] = field(default_factory=dict)
    # To be measured in Z.
    spare: list[int] = field(default_factory=list)

    def new_state(self) -> int:
        """Returns its middle qubit."""
        self.gates += [[], [], []]
        return len(self.gates) - 3

    def add_leaf(self, vertex: int, leaf: int) -> None:
        """Whatever state the vertex is in, the middle of a new state takes its place."""
        middle = self.new_state()
        if vertex in self.outputs:
            self.fusions.append((self.outputs[vertex], middle + 1))
        else:
            self.spare.append(middle + 1)
        self.outputs |= {vertex: middle, leaf: middle + 2}

    def cost(self, p_success: float) -> Cost:
        """A fusion that fails loses all that its two qubits were joined to."""
        states = range(len(self.gates) // 3)
        home, costs = list(states), dict.fromkeys(states, Cost(1.0, 0.0))
        for pair in self.fusions:
            joined = sorted({_root(home, qubit // 3) for qubit in pair})
            used, tried = map(sum, zip(*map(costs.pop, joined), strict=True))
            home[joined[-1]] = joined[0]
            costs[joined[0]] = Cost(used / p_success, (tried + 1) / p_success)
        return Cost(*map(sum, zip(*costs.values(), strict=True)))

    def steps(self) -> list[int]:
        """For each fusion, the round from 1 in which it can be tried."""
        home = list(range(len(self.gates) // 3))
        ready, found = [0] * len(home), []
        for pair in self.fusions:
            a, b = (_root(home, qubit // 3) for qubit in pair)
            home[b], ready[a] = a, max(ready[a], ready[b]) + 1
            found.append(ready[a])
        return found


def _root(home: list[int], state: int) -> int:
    while home[state] != state:
        home[state] = home[home[state]]
        state = home[state]
    return state
