"""The options of a search for a witness, its result, and the rule for repeating it."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from catalogue.core.progress import Reporter, ignore_progress

# About what a unit of work takes on one core.
SECONDS_A_UNIT = 1e-3


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """The limits and settings of one search. `Budget` tracks how much of the limits is left."""

    # In seconds.
    time_limit: float
    # The public `effort`. It replaces `time_limit`, and 1 is about a millisecond of one core.
    work_limit: int | None = None
    seed: int = 0
    # Whether to minimize the number of layers before the cost.
    by_depth: bool = False
    # None means one for each core.
    thread_count: int | None = None
    on_progress: Reporter = ignore_progress

    def share(self, fraction: float) -> SolveOptions:
        """Return these options with `fraction` of both limits."""
        work_limit = None if self.work_limit is None else int(fraction * self.work_limit)
        return replace(self, time_limit=fraction * self.time_limit, work_limit=work_limit)


class Solution[W](NamedTuple):
    """A witness with its cost, and a proved lower bound on the cost of any other."""

    witness: W
    cost: int
    lower_bound: int


class SearchInterrupt(KeyboardInterrupt):
    """Ctrl-C, with the best witness so far."""

    def __init__(self, found: Solution[Any]) -> None:
        self.found = found


def share_of(work: int, components: Sequence[Sized], exact: int) -> int:
    """Those above `exact` qubits share the work evenly. Each smaller one may use as much.

    >>> share_of(100, [range(20), range(3), range(40)], 10)
    50
    """
    return work // max(sum(len(each) > exact for each in components), 1)


def is_due(seconds: float, spent: float, *, is_proved: bool, is_worth_a_try: bool) -> bool:
    """An open result gets more work with more time than it has had, or for a reason of its own."""
    return not is_proved and (is_worth_a_try or seconds > spent)
