"""Runs trials of a beam search in rounds, and keeps the best outcomes.

Trials come in *scales*, each four times the work of the last, which share the work among
them. A trial starts afresh, or from a good one of its own scale or the one below, or redoes the end
of the best. Only counted work steers this, so neither threads nor machines change its course.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from catalogue.core.budget import Budget
from catalogue.core.machine import limit_parallelism
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Progress

_POLL_SECONDS, _KEPT = 0.1, 8


class Outcome[T, R](NamedTuple):
    trial: T
    # None if the beam was given up.
    result: R | None
    work: int
    # The beam's work for each state and step. It is 0 unless the beam ran from the very start.
    pace: int = 0
    width: int = 1


class RestartScheduler[T, R](ABC):
    """Schedules trials of type `T`, with results of type `R`, until the budget is exhausted."""

    # The kernels' units of work in one of `SolveOptions.work_limit`.
    unit: int
    # So many times as much work goes to each scale as to the next.
    lean = 1
    # The best outcome. One that is as good takes over, so that later trials start elsewhere.
    leader: tuple[T, R]

    def __init__(self, effort: SolveOptions, qubits: int) -> None:
        self.effort, self.rng, self.qubits = effort, random.Random(effort.seed), qubits
        # For each scale: its work so far, and its best trials with their costs.
        self.spent, self.good = [0], [list[tuple[tuple[int, int], T]]()]
        self.pace = self.improved_at = 0
        self.budget = Budget(effort)

    @abstractmethod
    def create_trial(self, scale: int) -> T:
        """Return the parameters of a new trial with the work of `scale`."""

    @abstractmethod
    def run_trial(self, trial: T, goes_on: Callable[[int], bool]) -> Outcome[T, R]:
        """Run `trial` in a worker thread, while `goes_on` of its work so far is true."""

    @abstractmethod
    def compute_cost(self, result: R) -> tuple[int, int]:
        """Return the primary cost, and the secondary one that breaks ties."""

    @abstractmethod
    def set_leader(self, trial: T, result: R) -> None:
        """Make it the leader. If it is the best so far, set `improved_at` to the work spent."""

    @abstractmethod
    def count_leader_steps(self) -> int:
        """Return the number of steps of the leader's beam."""

    @abstractmethod
    def is_idle(self) -> bool:
        """Return whether so much work brought no improvement that the search should stop."""

    @abstractmethod
    def get_progress(self, done: float) -> Progress:
        """Return what to report when the fraction `done` of the budget is used."""

    def is_over(self) -> bool:
        return self.budget.is_exhausted() or self.is_idle()

    def run_rounds(self) -> None:
        with ThreadPoolExecutor(limit_parallelism(self.effort.thread_count)) as pool:
            try:
                while not self.is_over():
                    scale, count = self._choose_scale(), 8 if self.pace and self.qubits <= 64 else 2
                    trials, allowed = (
                        [self.create_trial(scale) for _ in range(count)],
                        self._get_remaining_work() / count,
                    )
                    runs = [pool.submit(self._run_within_budget, each, allowed) for each in trials]
                    while wait(runs, _POLL_SECONDS).not_done:
                        self._report_progress()
                    for outcome in [each.result() for each in runs]:
                        self._record_outcome(outcome, scale)
                    self._report_progress()
            finally:
                self.budget.cancel()

    def choose_good_trial(self, scale: int) -> T | None:
        is_own = self.good[scale] and self.rng.random() < 0.4
        good = self.good[scale if is_own else max(scale - 1, 0)]
        return good[int(len(good) * self.rng.random() ** 2)][1] if good else None

    def choose_width(self, scale: int, steps: int) -> int:
        return max(self._get_trial_work(scale) // max(self.pace * steps, 1), 1) if self.pace else 2

    def _get_trial_work(self, scale: int) -> int:
        return int(max(4 * self.pace * self.count_leader_steps(), self.unit) * 4**scale)

    def _choose_scale(self) -> int:
        if 6 * self._get_trial_work(len(self.spent)) < sum(self.spent):
            self.spent.append(0)
            self.good.append([])
        fitting = (
            s
            for s in range(len(self.spent))
            if not s or 8 * self._get_trial_work(s) < self._get_remaining_work()
        )
        return min(fitting, key=lambda s: self.spent[s] * self.lean**s)

    def _get_remaining_work(self) -> float:
        return self.unit * self.budget.get_remaining_work()

    def _run_within_budget(self, trial: T, allowed: float) -> Outcome[T, R]:
        def goes_on(work: int) -> bool:
            return work < allowed and not self.budget.is_interrupted()

        return self.run_trial(trial, goes_on) if goes_on(0) else Outcome(trial, None, 0)

    def _record_outcome(self, outcome: Outcome[T, R], scale: int) -> None:
        trial, result, work, pace, width = outcome
        self.spent[scale] += work
        self.budget.spend(work / self.unit)
        if pace and (width > 3 or not self.pace):
            self.pace = (3 * (self.pace or pace) + pace) // 4
        if result is None:
            return
        cost, least = self.compute_cost(result), self.compute_cost(self.leader[1])
        if pace:
            self.good[scale] = sorted([(cost, trial), *self.good[scale]], key=lambda x: x[0][0])[
                :_KEPT
            ]
        if cost[0] <= least[0]:
            self.set_leader(trial, result)

    def _report_progress(self) -> None:
        self.effort.on_progress(self.get_progress(self.budget.get_fraction_used()))
