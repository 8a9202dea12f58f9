"""Seeks a cheaper witness of the campaign's objective for one stored orbit."""

from collections.abc import Callable
from dataclasses import replace

from catalogue.core.options import SearchInterrupt, SolveOptions
from catalogue.core.progress import Progress
from catalogue.service.objective_solver import solve, to_store
from jobs.worker.messages import CampaignSpec, Ending, Outcome, Task


def improve(task: Task, spec: CampaignSpec, stopping: Callable[[], bool]) -> Outcome:
    """A search that is stopped hands its job back, with the best witness so far."""
    assert task.improves is not None
    assert spec.objective is not None
    orbit, stored = task.improves
    if stored is not None and stored.certified:
        return Outcome(task.position, task.lease, Ending.SOLVED)

    def report(_progress: Progress) -> None:
        if stopping():
            raise KeyboardInterrupt  # The search answers this with what it has.

    seed, ending = spec.fresh_seed(orbit.anchor), Ending.SOLVED
    effort = SolveOptions(time_limit=spec.time_limit, seed=seed, thread_count=1, on_progress=report)
    try:
        found = solve(spec.objective, orbit, stored, effort)
    except SearchInterrupt as interruption:
        found, effort, ending = interruption.found, replace(effort, time_limit=0), Ending.RETURNED
    except KeyboardInterrupt:
        return Outcome(task.position, task.lease, Ending.RETURNED)
    new = (orbit.key_version, orbit.anchor), to_store(spec.objective, found, effort, spec.campaign)
    return Outcome(task.position, task.lease, ending, solutions=[new])
