"""A graph whose generators are light stabilizers, as a start for annealing.

It undoes a scramble at one stroke, however narrow the basin of the sparse graph is.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from catalogue.core.states.clifford import Tracker
from catalogue.solvers.bounds.candidates import Level
from catalogue.solvers.state import SolverState


def votes(n: int, levels: Sequence[Level]) -> NDArray[np.float64]:
    """A generator shows roles at all its points but one, so common Paulis are likely roles."""
    tally = np.zeros(3 * n)
    for weight, (points, centres) in enumerate(levels):
        shown = centres.sum(axis=1, keepdims=True) - centres > 0
        tally += np.bincount(points[shown], minlength=3 * n) / 2**weight
    return tally.reshape(n, 3)


def offer_start(state: SolverState, liking: NDArray[np.float64]) -> None:
    """Give each qubit the role that it likes best and can still have, the surest qubits first."""
    n = len(state.graph)
    liking = liking + 1e-9 * (np.arange(1, 4) == np.array(state.roles)[:, None])
    ranked = np.sort(liking, axis=1)
    wishes = (1 + np.argsort(-liking, axis=1, kind="stable")).tolist()
    tracker, undecided = Tracker(state.graph), (1 << n) - 1
    for v in np.argsort(ranked[:, 1] - ranked[:, 2], kind="stable").tolist():
        undecided ^= 1 << v
        tracker.give_role(v, wishes[v], undecided)
    edges = sum(map(int.bit_count, tracker.rows)) // 2
    state.offer(edges, tracker.transform().roles(), "bounds")
