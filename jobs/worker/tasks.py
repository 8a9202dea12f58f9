"""Carries out one task."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from catalogue.core.errors import MerError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.progress import Progress
from catalogue.service.orbit_solver import OrbitRef, OrbitSolver, identify_orbit
from catalogue.solvers.search.branch import SPLIT_QUBITS, Branch
from catalogue.storage.records import NewResult, Orbit
from jobs.worker.census import extend_root
from jobs.worker.messages import CampaignSpec, Ending, FoundOrbit, Key, Outcome, Task
from jobs.worker.objectives import improve

# Between two reports of a long job's bounds.
_PARTIAL_SECONDS = 2.0


class _Stopped(Exception):
    pass


def perform(
    task: Task,
    spec: CampaignSpec,
    send: Callable[[Outcome], None],
    stopping: Callable[[], bool],
    news: Callable[[], Mapping[Key, Orbit]] = dict,
) -> None:
    """Send exactly one final outcome, after any number of partial ones."""
    task_solver = _TaskSolver(task, spec, send, stopping, news)
    try:
        if task.improves is not None:
            send(improve(task, spec, stopping))
            return
        if task.refs is None and spec.extends_roots:
            send(extend_root(task, spec, stopping))
            return
        if task.refs is None:
            found_orbits = _find_orbits(task.input, spec)
            send(Outcome(task.position, task.lease, Ending.FOUND, found_orbits=found_orbits))
            return
        for ref in task.refs:
            task_solver.solve(ref)
    except _Stopped:
        task_solver.send(Ending.RETURNED)
    except Exception as error:
        named = str(error) if isinstance(error, MerError) else f"{type(error).__name__}: {error}"
        task_solver.send(Ending.ERROR, named)
    else:
        task_solver.send(Ending.SOLVED)


def _find_orbits(graph6: str, spec: CampaignSpec) -> list[FoundOrbit]:
    graph, found_orbits = from_graph6(graph6), []
    for form in dict.fromkeys(canonical(component).graph6 for _, component in graph.split()):
        ref = identify_orbit(form)
        bounds = OrbitSolver(ref, 0).new_result(spec.campaign, labelled=False)
        found_orbits.append(FoundOrbit((ref.key_version, ref.anchor), ref.member, bounds))
    return found_orbits


class _TaskSolver:
    """Solves a task's orbits in turn, and sends their bounds on while that takes long."""

    def __init__(
        self,
        task: Task,
        spec: CampaignSpec,
        send: Callable[[Outcome], None],
        stopping: Callable[[], bool],
        news: Callable[[], Mapping[Key, Orbit]],
    ) -> None:
        self._task, self._spec, self._send = task, spec, send
        self._stopping, self._news = stopping, news
        self._new_results: list[NewResult] = []
        self._searched: tuple[Key, Branch] | None = None
        self._next_partial = time.monotonic() + _PARTIAL_SECONDS

    def send(self, ending: Ending, error: str | None = None) -> None:
        new_results, searched = self._new_results, self._searched
        self._new_results, self._searched = [], None
        self._send(Outcome(*self._task[:2], ending, new_results, error=error, searched=searched))

    def solve(self, ref: OrbitRef) -> None:
        spec, settings, key = self._spec, self._spec.settings, ref[:2]
        if spec.seeds_afresh:
            settings = replace(settings, seed=spec.fresh_seed(ref.anchor))
        branch, seconds = self._task.branch and replace(self._task.branch), spec.time_limit
        may_split = spec.before_a_split is not None and not branch
        if may_split and len(from_graph6(ref.anchor)) in SPLIT_QUBITS:
            seconds = min(seconds, spec.before_a_split or 0)

        known: tuple[int, int]

        def keep_what_is_new() -> None:
            nonlocal known
            if solver.state.cost < known[0] or solver.state.lower_bound > known[1]:
                known = solver.state.cost, solver.state.lower_bound
                self._new_results.append(solver.new_result(spec.campaign))
            if branch:  # What holds for the whole orbit holds for each branch.
                bound = max(branch.lower_bound, solver.state.lower_bound)
                self._searched = key, replace(branch, lower_bound=bound)

        def on_progress(_progress: Progress | None) -> None:
            nonlocal known
            if self._stopping():
                raise _Stopped
            if branch and (stored := self._news().get(key)):
                solver.learn(stored)
                known = min(known[0], stored.mer_edges), max(known[1], stored.lower_bound)
            if (began := time.monotonic()) < self._next_partial:
                return
            keep_what_is_new()
            if self._new_results or self._searched:
                self.send(Ending.PARTIAL)
            # On a large graph a result is itself slow to make.
            self._next_partial = began + max(_PARTIAL_SECONDS, 10 * (time.monotonic() - began))

        solver = OrbitSolver(ref, seconds, on_progress, branch)
        known = solver.state.cost, solver.state.lower_bound
        try:
            on_progress(None)
            solver.solve(settings, seconds)
        except _Stopped:
            keep_what_is_new()
            raise
        if branch:
            keep_what_is_new()
        else:
            self._new_results.append(solver.new_result(spec.campaign))
