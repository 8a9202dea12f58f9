"""EDM-SA, the simulated annealing of Sharma et al., as their paper describes it."""

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.states.clifford import X, Z
from catalogue.solvers.anneal.anneal import random_stream
from catalogue.solvers.paper import edm_sa_kernel
from catalogue.solvers.paper.edm_sa_kernel import BEST_COST, BEST_PLAYS_Z, PLAYS_X
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import SolverState

# About 20 ms, so that time limits and Ctrl-C are noticed.
_WORK_A_SLICE = 1 << 24


def edm_sa(state: SolverState, settings: Settings, *, keep_seconds: float = 0.0) -> None:
    """Take `k_max` steps from the input, or as many as leave `keep_seconds` of the time limit."""
    graph, costs = state.graph, state.costs
    n = len(graph)
    words = (n + 63) // 64
    rows = word_rows(graph.rows, words)
    paulis = np.full((3, n), Z, dtype=np.int8)
    paulis[PLAYS_X] = X
    counters = np.array([random_stream(settings.seed), state.cost_of(graph), state.cost])
    scratch = np.empty((2, n))
    temperature = float(settings.temperature) / (1.0 if costs is None else float(costs.unit) or 1.0)
    schedule = settings.k_max, temperature, settings.vertex_choice == "guided"
    steps = max(1, _WORK_A_SLICE // (n * n * words))
    for k in range(1, settings.k_max + 1, steps):
        if state.closed or (k > 1 and state.seconds_left() <= keep_seconds):
            return
        last = min(k + steps - 1, settings.k_max)
        matrix = None if costs is None else costs.matrix
        edm_sa_kernel.run(rows, matrix, paulis, counters, scratch, k, last, schedule)
        state.offer(int(counters[BEST_COST]), paulis[BEST_PLAYS_Z].tolist(), "sa")
        state.report("EDM-SA", last / settings.k_max)
