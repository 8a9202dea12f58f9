"""The Ray actor. A thread computes without pause, while calls bring tasks and take outcomes."""

import socket
import threading
import time
from collections import deque
from dataclasses import replace

from catalogue.core.errors import MerError
from catalogue.core.machine import keep_to_one_core
from catalogue.storage.records import Orbit
from jobs.worker.identity import identity
from jobs.worker.messages import CampaignSpec, Ending, Key, Outcome, Report, Task

_MAX_ROOM = 2000


class Worker:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: deque[Task] = deque()
        self._outbox: list[Outcome] = []
        self._news: dict[Key, Orbit] = {}
        self._stopping = False
        self._busy_since: float | None = None
        # The seconds that a task takes, by whether it is of the first stage. Long until known.
        self._cost = {True: 60.0, False: 60.0}
        self._recent: list[float] = []

    def identify(self) -> tuple[str, dict[str, str]]:
        """The host, and what it runs. This call's form never changes: other code may answer it."""
        try:
            return socket.gethostname(), identity()
        except MerError as error:
            return socket.gethostname(), {"labelling scheme": str(error)}

    def prepare(self, spec: CampaignSpec) -> str | None:
        """Load the kernels outside any job's time limit, and start. Returns any reason not to."""
        from catalogue.core.graphs.models import erdos_renyi
        from catalogue.service.orbit_solver import OrbitSolver, identify_orbit
        from catalogue.solvers import portfolio

        if not spec.runs_methods:  # It needs none of the kernels below.
            keep_to_one_core()
            self._start(spec)
            return None
        try:
            portfolio.check_solver(spec.settings)
            # MOSEK's tokens may all be in use just now, which is no reason not to start.
            OrbitSolver(identify_orbit(erdos_renyi(6, 1)), 1).solve(
                replace(spec.settings, solver="highs"), 1
            )
            if spec.settings.method == "auto":  # That walks so small a graph.
                OrbitSolver(identify_orbit(erdos_renyi(17, 0.5)), 1).solve(spec.settings, 1)
        except MerError as error:
            return str(error)
        self._start(spec)
        return None

    def _start(self, spec: CampaignSpec) -> None:
        self._thread = threading.Thread(target=self._compute, args=(spec,), daemon=True)
        self._thread.start()

    def exchange(
        self, tasks: list[Task], news: dict[Key, Orbit], pause: float, stop: bool
    ) -> Report:
        """Take tasks, and report after `pause` seconds, or sooner if they run out."""
        if not self._thread.is_alive():
            raise RuntimeError("the worker's computing thread has ended")
        with self._changed:
            self._waiting.extend(tasks)
            self._news = news
            self._stopping |= stop
            self._changed.notify_all()
            if stop:
                self._hand_back(keep_seconds=0)
                self._changed.wait_for(lambda: self._busy_since is None, pause)
            else:
                self._changed.wait_for(lambda: self._outbox and not self._waiting, pause)
            backlog = self._hand_back(keep_seconds=3 * pause)
            room = 0
            if recent := self._recent:
                mean = max(sum(recent) / len(recent), 1e-6)
                room = min(int((2 * pause - backlog) / mean), 2 * len(recent) + 2, _MAX_ROOM)
            outcomes, self._outbox, self._recent = self._outbox, [], []
            return Report(outcomes, max(room, 0))

    def _hand_back(self, keep_seconds: float) -> float:
        """Give up tasks that would wait long, for idle workers. Returns the seconds of the rest."""
        busy = self._busy_since is not None
        backlog = 0.0 if self._busy_since is None else time.monotonic() - self._busy_since
        kept: deque[Task] = deque()
        for task in self._waiting:
            if keep_seconds and (backlog < keep_seconds or not (busy or kept)):
                kept.append(task)
                backlog += self._cost[task.refs is None]
            else:
                self._outbox.append(Outcome(task.position, task.lease, Ending.RETURNED))
        self._waiting = kept
        return backlog

    def _compute(self, spec: CampaignSpec) -> None:
        from jobs.worker.tasks import perform

        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                task = self._waiting.popleft()
                self._busy_since = time.monotonic()
            perform(task, spec, self._send, lambda: self._stopping, lambda: self._news)

    def _send(self, outcome: Outcome) -> None:
        with self._changed:
            self._outbox.append(outcome)
            if outcome.ending is not Ending.PARTIAL and self._busy_since is not None:
                seconds, self._busy_since = time.monotonic() - self._busy_since, None
                first = outcome.ending is Ending.FOUND
                self._cost[first] = min(0.8 * self._cost[first] + 0.2 * seconds, 4 * seconds)
                self._recent.append(seconds)
            if not self._waiting:
                self._changed.notify_all()
