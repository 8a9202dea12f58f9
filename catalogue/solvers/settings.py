"""Which method runs, and its options."""

import math
from dataclasses import dataclass, replace
from numbers import Real

from catalogue.core.errors import InputError
from catalogue.core.machine import limit_parallelism
from catalogue.core.validation import check_integer
from catalogue.solvers.state import GUARANTEED_QUBITS

METHODS = ("auto", "sa", "ilp", "sailp", "walk", "search", "anneal")
ILP_METHODS = ("ilp", "sailp")
SOLVERS = ("highs", "mosek")
VERTEX_CHOICES = ("guided", "uniform")

DEFAULT_TIME_LIMIT = 5.0
DEFAULT_ILP_TIME_LIMIT = 60.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str = "auto"
    seed: int = 0
    # For the search, annealing and the ILP.
    threads: int = 1
    # For the ILP. With no solver named, MOSEK is used if it is licensed.
    solver: str | None = None
    # For EDM-SA.
    k_max: int = 100
    temperature: float = 100.0
    vertex_choice: str = "guided"

    def __post_init__(self) -> None:
        _check_choice("method", self.method, METHODS)
        _check_choice("vertex choice", self.vertex_choice, VERTEX_CHOICES)
        if self.solver is not None:
            _check_choice("solver", self.solver, SOLVERS)
        for name, least in (("seed", 0), ("k_max", 1), ("threads", 1)):
            object.__setattr__(self, name, check_integer(name, getattr(self, name), least))
        if not isinstance(self.temperature, Real) or not 0 < self.temperature < math.inf:
            raise InputError(f"the temperature must be positive, not {self.temperature!r}")

    def parameters(self, seconds: float) -> dict[str, object]:
        """The options that bear on the method, for a result's history."""
        found: dict[str, object] = {"time_limit": round(seconds, 3)}
        if self.method in ("sa", "sailp"):
            found |= {
                name: getattr(self, name) for name in ("k_max", "temperature", "vertex_choice")
            }
        has_threads = self.method in ILP_METHODS or self.threads > 1
        return found | ({"threads": self.threads} if has_threads else {})

    def work(self, effort: int | None, *, is_weighted: bool = False) -> int | None:
        if effort is None:
            return None
        check_integer("effort", effort, 0, 10**12)
        if self.method != "auto" or is_weighted:
            raise InputError("an effort works only with the method auto, and without weights")
        return int(effort)

    def on_threads(self, given: int | None, qubits: int) -> Settings:
        """By default there is one for each core, except for the ILP and for small graphs."""
        check_threads(given)
        if given is None and (qubits <= GUARANTEED_QUBITS or self.method in ILP_METHODS):
            return self
        return replace(self, threads=limit_parallelism(given))

    def time_limit(self, given: float | None) -> float:
        """The given limit, checked, or else the method's default."""
        if given is None:
            return DEFAULT_ILP_TIME_LIMIT if self.method in ILP_METHODS else DEFAULT_TIME_LIMIT
        check_time_limit(given)
        return float(given)


def check_time_limit(seconds: float) -> None:
    if not isinstance(seconds, Real) or not 0 <= seconds < math.inf:
        raise InputError(
            f"the time limit must be a finite number of seconds from 0, not {seconds!r}"
        )


def check_threads(threads: int | None) -> None:
    if threads is not None:
        check_integer("threads", threads, 1)


def _check_choice(what: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(f"there is no {what} {given!r}; choose from {', '.join(choices)}")
