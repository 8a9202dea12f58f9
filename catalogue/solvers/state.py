"""What solvers share while they work on one graph: the best graph, the bound and the clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock
from catalogue.core.progress import Progress, Reporter
from catalogue.core.states.clifford import Z, reach

if TYPE_CHECKING:
    from catalogue.solvers.costs import Costs

# Components up to this size are certified whatever the time limit.
GUARANTEED_QUBITS = 16


@dataclass(frozen=True)
class ComponentSolution:
    """A graph that `sequence` has been seen to reach, and a proved bound on the whole orbit."""

    mer: Graph
    sequence: list[int]
    lower_bound: int
    method: str
    evidence: str
    # The floating-point solver on which the bound rests, if any.
    solver: str | None = None


class SolverState:
    """The state of the work on one connected graph. It is a valid result at every moment.

    The cost of a graph, in which the bound is too, is its number of edges unless `costs` are given.
    """

    def __init__(
        self,
        graph: Graph,
        seconds: float,
        report: Reporter | None = None,
        costs: "Costs | None" = None,
    ) -> None:
        self.graph = graph
        self.costs = costs
        self.cost = self.cost_of(graph)
        self.roles: Sequence[int] = [Z] * len(graph)
        # Every graph with the fewest edges, if a method has listed them all.
        self.minima: list[Graph] | None = None
        # Complementation keeps a graph connected.
        self.lower_bound = len(graph) - 1 if costs is None else costs.least_connected()
        self._evidence = "connectivity"
        self._solver: str | None = None
        self.method = "bounds"
        self._seconds = seconds
        self._deadline = clock.now() + seconds
        self._report = report

    @property
    def closed(self) -> bool:
        return self.lower_bound == self.cost

    def cost_of(self, graph: Graph) -> int:
        return graph.edge_count if self.costs is None else self.costs.of_graph(graph)

    def can_afford(self, nanoseconds: float) -> bool:
        """Whether there is time to list some more light stabilizers."""
        self.report("listing light stabilizers", self.time_used())
        return nanoseconds * 1e-9 < max(self.seconds_left() / 4, 1e-3)

    def seconds_left(self) -> float:
        return self._deadline - clock.now()

    def time_used(self) -> float:
        """The share of the time limit that has passed."""
        left = self.seconds_left()
        return 1 - left / self._seconds if left > 0 else 1.0

    def offer(self, cost: int, roles: Sequence[int], method: str) -> None:
        """Take a graph of the orbit, named by its roles, if it is the best so far."""
        if cost < self.cost:
            self.cost, self.roles, self.method = cost, roles, method
            self._check()

    def prove(self, bound: int, evidence: str, solver: str | None = None) -> None:
        """Take a proved lower bound, if it is the best so far."""
        if bound > self.lower_bound:
            self.lower_bound, self._evidence, self._solver = bound, evidence, solver
            self._check()

    def prove_minimal(self, method: str) -> None:
        """Record that an exact method ran to its end and found nothing better."""
        self.prove(self.cost, method)
        self.method = method

    def report(self, stage: str, done: float) -> None:
        if self._report is not None:
            unit = 1 if self.costs is None else float(self.costs.unit)
            best, bound = self.cost * unit, self.lower_bound * unit
            self._report(Progress(stage, done, len(self.graph), best, bound))

    def solution(self) -> ComponentSolution:
        """The result so far, with the best graph rebuilt from the input by complementations."""
        mer, sequence = reach(self.graph, self.roles)
        if (cost := self.cost_of(mer)) != self.cost:
            raise InconsistencyError(
                f"{self.method} claimed a cost of {self.cost}, and its sequence gives {cost}"
            )
        self._check()
        return ComponentSolution(
            mer, sequence, self.lower_bound, self.method, self._evidence, self._solver
        )

    def _check(self) -> None:
        if self.lower_bound > self.cost:
            raise InconsistencyError(
                f"the lower bound {self.lower_bound} ({self._evidence}) is above a known graph "
                f"with {self.cost}"
            )


class CountedState(SolverState):
    """Its seconds never run out, so each method has to be given fewer, which it counts in steps."""

    def seconds_left(self) -> float:
        return self._seconds
