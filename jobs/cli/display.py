"""Campaigns as people read them."""

import time
from collections import deque
from datetime import timedelta

from catalogue.cli.terminal.status import Status
from catalogue.formats.writing.printable import printable
from catalogue.storage.campaign_status import CampaignStatus

_RATE_SECONDS = 60
# Of one field of a source. A chip's graph6 can fill a screen.
_LONGEST = 60


class LiveLine(Status):
    """Done, rate, time left, and what has come of it. The rate is that of all drivers together."""

    def __init__(self) -> None:
        super().__init__()
        self._history: deque[tuple[float, int]] = deque()

    def update(self, status: CampaignStatus) -> None:
        now, history = time.monotonic(), self._history
        if len(history) == 1 and history[0][1] == status.done:  # The workers are still starting.
            history.clear()
        history.append((now, status.done))
        while len(history) > 2 and history[1][0] < now - _RATE_SECONDS:
            history.popleft()
        parts = [f"{status.done:,} of {status.total:,} done"]
        if status.failed:
            parts.append(f"{status.failed:,} failed")
        if gained := status.done - history[0][1]:
            rate = gained / (now - history[0][0])
            parts.append(f"{rate:,.0f}/s" if rate >= 10 else f"{rate:.2g}/s")
            parts.append(f"{timedelta(seconds=round(status.pending / rate))} left")
        if status.objective:
            parts += [f"{status.circuits_improved:,} improved, {status.circuits_proved:,} proved"]
        else:
            parts += [f"{status.tightened:,} tightened", f"{status.certified:,} certified"]
        self.text = ", ".join(parts)


def headline(status: CampaignStatus) -> str:
    return (
        f"{status.name}: {status.state}; {status.done:,} of {status.total:,} jobs done, "
        f"{status.failed:,} failed, {status.pending:,} pending"
    )


def summary(status: CampaignStatus) -> str:
    kind, options = status.source["kind"], status.source.items()
    details = [f"{name} {value}" for name, value in options if name != "kind" and value is not None]
    details = [each if len(each) <= _LONGEST else f"{each[:_LONGEST]}..." for each in details]
    each = f"for each of {status.branches:,} branches" if status.branches else "an orbit"
    method = status.method
    results = f"{status.tightened:,} bounds tightened, {status.certified:,} newly certified"
    if status.objective:
        method = f"fewest {status.objective}"
        results = (
            f"{status.circuits_improved:,} circuits new or improved, "
            f"{status.circuits_proved:,} newly proved minimal"
        )
    rows = [
        ("source", kind + (f" ({', '.join(details)})" if details else "")),
        ("method", f"{method}, up to {status.time_limit:g} s {each}"),
        ("results", results),
    ]
    if status.refused:
        rows.append(("input", f"{status.refused:,} refused"))
    for error in status.errors:
        rows.append(
            (error["state"], f"{error['position']}, {error['input'][:40]}: {error['error']}")
        )
    if (more := status.failed + status.refused - len(status.errors)) > 0:
        rows.append(("", f"and {more:,} more, in the table `job`"))
    if status.failed:
        rows.append(("next", "run it again with --retry-failed"))
    elif status.state in ("paused", "cancelled"):
        rows.append(("next", "the command that started it resumes it"))
    return "\n".join([headline(status), *(f"  {k:<8} {printable(v)}" for k, v in rows)])
