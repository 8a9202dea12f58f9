"""How long work says how far it has come."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`done` runs from 0 to 1 in each stage, and is None where the end is not known."""

    stage: str
    done: float | None
    # While a component is being solved: its size, the least cost so far, and the lower bound.
    qubits: int = 0
    best: float | None = None
    bound: float = 0


Reporter = Callable[[Progress], None]


def ignore_progress(_progress: Progress) -> None:
    """The reporter of a caller who gave none."""


def for_checker(report: Reporter) -> Callable[[str, float], None]:
    """The checker in `proof/` shares no code with the rest, and tells a stage and a share."""
    return lambda stage, done: report(Progress(stage, done))
