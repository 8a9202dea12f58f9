"""Checks a caller's budget, and shares it between the MER and the search that starts from it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from catalogue.core.kernels import clock
from catalogue.core.options import SECONDS_A_UNIT, Solution, SolveOptions
from catalogue.core.progress import Reporter, ignore_progress
from catalogue.formats.graph_like import GraphLike
from catalogue.solvers.answers.answer import Answer
from catalogue.solvers.answers.solving_on_demand import answer_for, answer_with_effort
from catalogue.solvers.settings import Settings, check_threads
from catalogue.synthesis.objective import Objective

# How a catalogue gives an objective's cheapest witness for an answer's input.
type Search[A: Answer] = Callable[[Objective[Any], A, SolveOptions], Solution[Any]]
# Of the budget, this share and at most these seconds go to the MER.
_MER_SHARE, _MER_SECONDS = 0.25, 5.0


def build_options(
    time_limit: float | None,
    work: int | None,
    seed: int,
    threads: int | None = None,
    report: Reporter | None = None,
) -> SolveOptions:
    settings = Settings(seed=seed)
    check_threads(threads)
    return SolveOptions(
        time_limit=settings.time_limit(time_limit),
        work_limit=settings.work(work),
        seed=settings.seed,
        thread_count=threads,
        on_progress=report or ignore_progress,
    )


def answered[A: Answer](
    answer_within: Callable[[float], A], effort: SolveOptions, *, is_all: bool = False
) -> tuple[A, SolveOptions]:
    """With what is left, unless the MER `is_all` that is sought. An orbit's key is not counted."""
    seconds, began = effort.time_limit, clock.now()
    first = seconds if is_all else min(seconds * _MER_SHARE, _MER_SECONDS)
    answer = answer_within(first)
    return answer, replace(effort, time_limit=seconds - min(clock.now() - began, first))


def solve_mer_uncached(
    given: GraphLike | Answer, effort: SolveOptions, *, is_all: bool = False
) -> tuple[Answer, SolveOptions]:
    """The same with no catalogue, and also for a budget of work."""
    if (work := effort.work_limit) is None:
        return answered(
            partial(answer_for, given, threads=effort.thread_count), effort, is_all=is_all
        )
    first = work if is_all else int(min(work * _MER_SHARE, _MER_SECONDS / SECONDS_A_UNIT))
    answer = answer_with_effort(given, first, effort.seed, effort.thread_count)
    return answer, replace(effort, work_limit=work - first)
