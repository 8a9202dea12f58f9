"""What a user is told about a campaign."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class CampaignStatus:
    """`total` is always `done + failed + pending`. Refused input lines are no jobs."""

    name: str
    # running, paused, cancelled or finished
    state: str
    total: int
    done: int
    failed: int
    pending: int
    refused: int
    # How often an orbit's bounds were tightened, and how many orbits became certified.
    tightened: int
    certified: int
    # How often an orbit got a first or better circuit, and how many circuits were proved minimal.
    circuits_improved: int = 0
    circuits_proved: int = 0
    source: dict[str, Any]
    method: str
    time_limit: float
    # Into how many it splits the search on an open orbit.
    branches: int | None = None
    # What it minimises if that is not the edges, such as "gates".
    objective: str | None = None
    # The first failed jobs and refused lines: position, input, state, attempts and error.
    errors: list[dict[str, Any]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)
