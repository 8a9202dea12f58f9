"""A mixed-integer program in the form that both solvers take, and what they report on it."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from catalogue.core.errors import SolverError


class LicenceError(SolverError):
    """A solver was refused a licence, so another solver may still succeed."""


class Program:
    """Minimise `objective` over variables from 0 to `upper`, with each row between its limits.

    Rows are compressed: row i has the entries from `starts[i]` up to `starts[i + 1]`.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.upper: list[float] = []
        self.integral: list[bool] = []
        self.objective: list[float] = []
        # A feasible point, as a warm start.
        self.start: list[float] = []
        self.starts = [0]
        self.columns: list[int] = []
        self.values: list[float] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []

    def variable(
        self, name: str, start: float, *, upper: int = 1, integral: bool = True, cost: float = 0
    ) -> int:
        self.names.append(name)
        self.start.append(float(start))
        self.upper.append(upper)
        self.integral.append(integral)
        self.objective.append(cost)
        return len(self.names) - 1

    def row(
        self,
        summed: Sequence[int],
        scaled: Iterable[tuple[int, float]] = (),
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        """Limit the sum of the variables `summed` and of the (variable, factor) pairs `scaled`."""
        self.columns += summed
        self.values += [1.0] * len(summed)
        for column, value in scaled:
            self.columns.append(column)
            self.values.append(value)
        self.starts.append(len(self.columns))
        self.row_lower.append(lower)
        self.row_upper.append(upper)


@dataclass
class Run:
    """What a solver, in its own thread, shares with the code that waits for it."""

    seconds: float
    threads: int
    seed: int
    stop: threading.Event = field(default_factory=threading.Event)
    # The best feasible point so far.
    values: Sequence[float] | None = None
    # The solver's dual bound, not yet rounded.
    bound: float = -math.inf
