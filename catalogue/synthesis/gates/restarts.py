"""Runs lanes of beam searches in rounds, until the budget ends or more of it is of no use.

All lanes of a round start from what is known, and are merged in their order when it ends. Half of
them run wide beams, and half many narrow ones. The rounds grow, and shrink again towards the end.
A budget of work has a fixed number of lanes, so that threads change nothing but the speed. A time
limit has one for each thread, and the clock only says how much work is left.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

from catalogue.core.budget import Budget
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock
from catalogue.core.machine import limit_parallelism
from catalogue.core.options import SECONDS_A_UNIT, SolveOptions
from catalogue.core.progress import Progress, Reporter
from catalogue.core.states.clifford import Transform
from catalogue.core.states.pauli_gates import Layers
from catalogue.synthesis.gates.beam import load_kernels
from catalogue.synthesis.gates.bound import bound_depth
from catalogue.synthesis.gates.lane import SearchWorker, SharedSearchState, recipes
from catalogue.synthesis.gates.starts import Start

_POLL_SECONDS = 0.1
_WORK_A_SECOND = 1e9
_FIXED_LANES = 4
# A round is this much longer than the one before, and takes at most this share of what is left.
_GROWTH, _OF_THE_REST = 2, 0.35
# As shares of a lane's whole budget: the shortest of the last rounds, and the widest narrow beam.
_LAST, _NARROW = 0.02, 0.02
# The work in vain after which a search of up to 12 qubits ends. It doubles with each further qubit.
_IDLE_WORK, _FEW_QUBITS = 5e8, 12


class Restarts:
    """No circuit has fewer gates than `bound`."""

    def __init__(self, graph: Graph, known: list[Layers], bound: int, effort: SolveOptions) -> None:
        self._graph, self._bound, self._effort = graph, bound, effort
        whole = Start(graph, Transform.relabelling(range(len(graph))))
        self._known = SharedSearchState(whole, known[0], effort.by_depth)
        self._known.best = min(known, key=self._known.cost)
        self._threads = limit_parallelism(effort.thread_count)
        self._lanes = self._threads if effort.work_limit is None else _FIXED_LANES
        self._budget, self._min_depth = Budget(effort), bound_depth(graph)
        self._running: list[SearchWorker] = []
        self._rounds = 0
        # The work of all lanes: so far, and up to the round that last lowered the cost.
        self._spent = self._gained = 0.0
        self._speed = _WORK_A_SECOND

    @property
    def best(self) -> Layers:
        return min([self._known.best, *(x.known.best for x in self._running)], key=self._known.cost)

    def run(self, report: Reporter) -> None:
        if self._is_over():
            return
        load_kernels()  # A round that ran meanwhile would be timed by a clock that stands still.
        untried, quota = recipes(self._known.whole, by_depth=self._effort.by_depth), 0.0
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                while not self._is_over():
                    if untried:
                        # The first ones tell the others when to give up.
                        is_batched = self._effort.work_limit is not None or not self._rounds
                        count = self._lanes if is_batched else len(untried)
                        tasks = [
                            partial(SearchWorker.try_out, recipe=each) for each in untried[:count]
                        ]
                        del untried[:count]
                    else:
                        tasks = self._fillings(_GROWTH * quota)
                    quota = self._round(pool, tasks, report)
            finally:
                self._budget.cancel()

    def _fillings(self, wanted: float) -> list[partial[None]]:
        left = self._left()
        whole = min(left + self._spent / self._lanes, self._get_idle_limit() / self._lanes)
        quota = min(wanted, max(_OF_THE_REST * left, min(_LAST * whole, left)))
        fill = partial(
            SearchWorker.fill, quota=quota, narrow=_NARROW * whole, progress=self._progress()
        )
        return [partial(fill, is_wide=(self._rounds + i) % 2 == 0) for i in range(self._lanes)]

    def _round(
        self,
        pool: ThreadPoolExecutor,
        tasks: Sequence[Callable[[SearchWorker], None]],
        report: Reporter,
    ) -> float:
        """Returns the most work that a lane did."""
        known, effort, began = self._known, self._effort, clock.now()
        may_go_on = partial(self._may_go_on, self._left())
        self._running = lanes = [
            SearchWorker(
                known, f"{effort.seed} {self._rounds} {i}", may_go_on, self._budget.is_cancelled
            )
            for i in range(len(tasks))
        ]
        runs = [pool.submit(task, lane) for task, lane in zip(tasks, lanes, strict=True)]
        stage = "seeking fewer layers" if effort.by_depth else "seeking fewer gates"
        report(Progress(stage, self._progress()))
        while wait(runs, _POLL_SECONDS).not_done:
            report(Progress(stage, self._progress()))
        before, work = known.cost(known.best), sum(lane.work for lane in lanes)
        for run, lane in zip(runs, lanes, strict=True):
            run.result()
            known.learn(lane.known)
        self._rounds, self._spent = self._rounds + 1, self._spent + work
        if known.cost(known.best) < before:
            self._gained = self._spent
        self._speed = work / self._lanes / max(clock.now() - began, 1e-6)
        return max(lane.work for lane in lanes)

    def _may_go_on(self, allowed: float, work: float) -> bool:
        is_left = self._left() > 0 if self._effort.work_limit is None else work < allowed
        return is_left and not self._budget.is_cancelled()

    def _left(self) -> float:
        """The work that each lane can still do."""
        if (units := self._effort.work_limit) is None:
            return self._budget.get_remaining_seconds() * self._speed
        return max(units * SECONDS_A_UNIT * _WORK_A_SECOND - self._spent, 0) / self._lanes

    def _progress(self) -> float:
        if self._effort.work_limit is None:
            return self._budget.get_fraction_used()
        return self._spent / (self._spent + self._left() * self._lanes)

    def _get_idle_limit(self) -> float:
        """With the fewest gates, only layers are left to gain."""
        is_least = self._is_least() and not self._effort.by_depth
        doublings = 0 if is_least else min(max(len(self._graph) - _FEW_QUBITS, 0), 64)
        return _IDLE_WORK * (1 << doublings)

    def _is_least(self) -> bool:
        return sum(map(len, self._known.best)) == self._bound

    def _is_over(self) -> bool:
        is_ideal = self._is_least() and len(self._known.best) <= self._min_depth
        is_stale = self._spent - self._gained > max(self._get_idle_limit(), self._gained)
        return is_ideal or is_stale or self._left() < 1
