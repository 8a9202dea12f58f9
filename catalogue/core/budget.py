"""The limit that every phase of a search observes: wall-clock time or counted work."""

import threading
from dataclasses import replace
from math import inf

from catalogue.core.kernels import clock
from catalogue.core.options import SolveOptions


class Budget:
    """The time or work that is left of `options`, from the moment of its creation.

    With a work limit no clock is read, so that one seed gives one result on any machine. Threads
    poll `is_interrupted`, and the main thread calls `cancel` on Ctrl-C.

    >>> budget = Budget(SolveOptions(time_limit=0, work_limit=100))
    >>> budget.spend(60)
    >>> budget.get_fraction_used(), budget.is_exhausted(), budget.split(0.5).work_limit
    (0.6, False, 20)
    """

    def __init__(self, options: SolveOptions) -> None:
        self._options, self._start_time = options, clock.now()
        self._spent_work, self._cancelled = 0.0, threading.Event()

    def spend(self, work: float) -> None:
        """Count `work`, in the units of `work_limit`. Only one thread may call this."""
        self._spent_work += work

    def cancel(self) -> None:
        self._cancelled.set()

    def is_cancelled(self) -> bool:
        return self._cancelled.is_set()

    def is_interrupted(self) -> bool:
        """Return whether a running step has to stop: on Ctrl-C, or at the time limit."""
        return self.is_cancelled() or self.get_remaining_seconds() <= 0

    def is_exhausted(self) -> bool:
        """Return whether no further step may start."""
        return self.is_interrupted() or self.get_remaining_work() <= 0

    def get_remaining_seconds(self) -> float:
        """Return the time until the limit, which is infinite with a work limit."""
        if self._options.work_limit is not None:
            return inf
        return max(self._options.time_limit - (clock.now() - self._start_time), 0)

    def get_remaining_work(self) -> float:
        """Return the work until the limit, which is infinite with a time limit."""
        limit = self._options.work_limit
        return inf if limit is None else max(limit - self._spent_work, 0)

    def get_fraction_used(self) -> float:
        """Return the part of the limit that has been used, from 0 to 1."""
        if (limit := self._options.work_limit) is not None:
            return min(self._spent_work / limit, 1) if limit else 1
        seconds = self.get_remaining_seconds()
        return 1 - seconds / self._options.time_limit if seconds else 1

    def split(self, fraction: float = 1) -> SolveOptions:
        """Return the options for a phase that may use `fraction` of what is left."""
        if self._options.work_limit is None:
            return replace(self._options, time_limit=fraction * self.get_remaining_seconds())
        return replace(self._options, work_limit=int(fraction * self.get_remaining_work()))
