"""Runs a solver on the model, and passes its graphs and bounds on as they come."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from types import ModuleType

from catalogue.core.errors import InconsistencyError, SolverError
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import reach
from catalogue.orbits.equivalence import roles_between
from catalogue.solvers.paper.ilp.cuts import add_cuts
from catalogue.solvers.paper.ilp.model import Model
from catalogue.solvers.paper.ilp.program import LicenceError, Run
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import GUARANTEED_QUBITS, SolverState
from catalogue.solvers.walk import walk

# Taken off a dual bound before it is rounded up: a thousand times the solvers' own tolerances.
_TOLERANCE = Fraction(1, 1000)
_LARGEST_COEFFICIENT = 100_000
_POLL_SECONDS = 0.1
# HiGHS heeds no time limit while it sets up, so it is not started if that would take too long.
_SETUP_SECONDS_AN_ENTRY = 1e-5


def back_end(solver: str | None) -> ModuleType:
    """The named solver; with no name, MOSEK if it is licensed and otherwise HiGHS."""
    if solver != "highs":
        try:
            from catalogue.solvers.paper.ilp import mosek_api

            fault = mosek_api.licence_fault()
        except (ImportError, OSError) as error:
            fault = f"MOSEK cannot be loaded ({error}). Use --solver highs"
        if fault is None:
            return mosek_api
        if solver == "mosek":
            raise SolverError(fault)
    from catalogue.solvers.paper.ilp import highs

    return highs


def safe_bound(dual: float, scale: Fraction = Fraction(1)) -> int | None:
    """The whole cost that a dual bound proves, if the objective is `scale` times the cost.

    >>> safe_bound(20.999999999999957), safe_bound(21.0000004), safe_bound(20.3)
    (21, 21, 21)
    >>> safe_bound(-math.inf)
    """
    return math.ceil((Fraction(dual) - _TOLERANCE) / scale) if math.isfinite(dual) else None


def minimise(state: SolverState, settings: Settings) -> None:
    """Solve the ILP on the best graph so far, which is also the warm start."""
    start, _ = reach(state.graph, state.roles)
    entries = 2 * len(start) * (2 * start.edge_count + len(start))
    if state.closed or state.seconds_left() <= entries * _SETUP_SECONDS_AN_ENTRY:
        return
    solver = back_end(settings.solver)
    exchange = _Exchange(state, start)
    try:
        _solve(solver, exchange, state, settings)
    except LicenceError:
        if settings.solver is not None:
            raise
        if not state.closed and state.seconds_left() > entries * _SETUP_SECONDS_AN_ENTRY:
            _solve(back_end("highs"), exchange, state, settings)


def _solve(solver: ModuleType, exchange: _Exchange, state: SolverState, settings: Settings) -> None:
    name = solver.name()
    run = Run(max(state.seconds_left(), 1e-3), settings.threads, settings.seed)
    # In a thread of its own, so that Ctrl-C never lands inside a solver's callback.
    with ThreadPoolExecutor(1) as pool:
        try:
            solving = pool.submit(solver.solve, exchange.model, run)
            while not wait([solving], _POLL_SECONDS).done:
                exchange.take(run, name)
                state.report("solving the ILP", state.time_used())
                if state.closed or state.seconds_left() <= 0:
                    run.stop.set()
        finally:
            run.stop.set()
    solving.result()
    exchange.take(run, name)


class _Exchange:
    """The model for one graph, and the checks on what a solver says of it."""

    def __init__(self, state: SolverState, start: Graph) -> None:
        self._state = state
        self._seen: object = None
        self._scale = Fraction(1)
        if (costs := state.costs) is None:
            self.model = Model(start)
        else:
            largest = max(int(abs(costs.matrix).max()), _LARGEST_COEFFICIENT)
            self._scale = Fraction(_LARGEST_COEFFICIENT, largest)
            self.model = Model(start, lambda i, j: float(int(costs.matrix[i, j]) * self._scale))
        add_cuts(self.model, state.can_afford)
        # Where the exact minimum is cheap, a solver's slip cannot become a certificate.
        self._minimum: float = math.inf
        if len(start) <= GUARANTEED_QUBITS:
            *_, last = walk.walk(start, costs)
            self._minimum = last.cost

    def take(self, run: Run, solver: str) -> None:
        state, values = self._state, run.values
        if values is not None and values is not self._seen:
            self._seen = values
            graph = self.model.graph_of(values)
            if (roles := roles_between(state.graph, graph)) is None:
                raise InconsistencyError(f"{solver} returned a graph outside the orbit")
            state.offer(state.cost_of(graph), roles, "ilp")
        if (bound := safe_bound(run.bound, self._scale)) is None:
            return
        if bound > self._minimum:
            raise InconsistencyError(
                f"{solver} claims the bound {bound}, and the walk reaches {self._minimum}"
            )
        state.prove(bound, f"floating-point ILP ({solver})", solver)
