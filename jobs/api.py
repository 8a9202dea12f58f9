"""Campaigns, as programs use them."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from catalogue.core.errors import InputError
from catalogue.core.validation import check_integer
from catalogue.solvers.settings import Settings
from catalogue.storage import session
from catalogue.storage.campaign_status import CampaignStatus as CampaignStatus
from catalogue.storage.server.migrate import open_database
from catalogue.storage.tables import campaign_table
from jobs import kinds
from jobs.cluster.connecting import check_ray_installed
from jobs.driver.driver import Driver, Placement
from jobs.driver.feeder import Feeder
from jobs.driver.presence import Heartbeat
from jobs.driver.retrying_database import RetryingDatabase
from jobs.queue import campaigns
from jobs.worker.identity import identity
from jobs.worker.messages import CampaignSpec

_LONGEST_NAME = 200
_MAX_WORKERS = 10_000
_MAX_BRANCHES = 1 << 16
_SECONDS_BEFORE_A_SPLIT = 5.0
_NO_WORK = "The campaign {name!r} was finished already, so this run has done no work."
_LONGER_LIMIT = " To work on its orbits again, give its source with a longer time limit."


def _to_stderr(message: str) -> None:
    print(message, file=sys.stderr)


def run_campaign(
    name: str,
    source: kinds.Source | None = None,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    solver: str | None = None,
    k_max: int | None = None,
    temperature: float | None = None,
    vertex_choice: str | None = None,
    branches: int | None = None,
    workers: int | None = None,
    threads: int | None = None,
    address: str | None = None,
    retry_failed: bool = False,
    database: str | None = None,
    progress: Callable[[CampaignStatus], None] = lambda _status: None,
    say: Callable[[str], None] = _to_stderr,
) -> CampaignStatus:
    """Create a campaign or resume it, and work on it until it is finished or cancelled.

    `source` is a `Census`, `Tighten`, `Circuits` or `Random`, or an iterable of graphs. To resume,
    it and the options may be left out. The time limit is for each orbit, or for each branch.
    """
    _check_name(name)
    if workers is not None:
        check_integer("workers", workers, 1, _MAX_WORKERS)
    given = {
        "method": method,
        "seed": seed,
        "solver": solver,
        "threads": threads,
        "k_max": k_max,
        "temperature": temperature,
        "vertex_choice": vertex_choice,
    }
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    asked = Settings(**options)
    seconds = asked.time_limit(time_limit)
    given_kind = None if source is None else kinds.kind_of(source)
    if branches is not None:
        _check_branches(branches, asked)
        branches = int(branches)
    check_ray_installed()
    identity()  # Of the code as it was loaded, whatever is installed while we run.

    def open_campaign(connection: Connection) -> tuple[campaign_table.Campaign, kinds.Kind]:
        described = None
        if given_kind is not None:
            described, goal = given_kind.stored(), given_kind.goal()
            objective = None if goal is None else goal.name
            campaigns.create(connection, name, described, asked, seconds, branches, objective)
        stored = campaigns.find(connection, name, lock=True)
        chosen = options | ({"branches": branches} if branches else {})
        campaigns.check_same(stored, described, chosen)
        (kind := given_kind or kinds.restored(stored.source)).check(chosen)
        presence.announce(connection, stored.id)
        return stored, kind

    def leave(connection: Connection) -> CampaignStatus:
        presence.withdraw(connection)
        return _status(connection, name)

    with open_database(database) as opened, Heartbeat(opened) as presence:
        stored, kind = opened.write(open_campaign)
        settings = replace(Settings(**stored.settings), **options)
        seconds = stored.time_limit if time_limit is None else seconds
        if source is None and isinstance(kind, kinds.Graphs) and not stored.sealed:
            say("The campaign's input was not read to its end; give it again for the rest.")

        def resume(connection: Connection) -> None:
            if retry_failed:
                campaigns.retry_failed(connection, name)
            current = campaigns.find(connection, name, lock=True)
            if current.sealed and source is not None:
                kind.extend(connection, current, repeat=seconds > current.time_limit)
            if _status(connection, name).state != "finished":
                # The status shows the time limit, so that changes only if some job gets it.
                campaigns.update(connection, stored, cancelled=False, time_limit=seconds)
            elif stored.sealed:
                say(_NO_WORK.format(name=name) + _LONGER_LIMIT * (kind.sizes() is not None))

        retrying = RetryingDatabase(opened, say)
        before_a_split = _SECONDS_BEFORE_A_SPLIT if stored.branches else None
        spec = kind.adapt(CampaignSpec(name, settings, seconds, before_a_split))
        driver = Driver(retrying, kind, spec, Placement(address, workers), progress)
        inputs = None if source is None and stored.sealed else kind.inputs()
        try:
            feeder = None if inputs is None else Feeder(retrying, name, inputs)
            driver.run(feeder, lambda: retrying.write(resume))
        finally:
            retrying.stop.set()
        status = opened.write(leave)
        if status.state == "finished" and not stored.sealed:
            kind.tidy(opened, status.certified)
        return status


def campaign_status(name: str, *, database: str | None = None) -> CampaignStatus:
    _check_name(name)
    with open_database(database) as opened:
        return opened.read(lambda connection: _status(connection, name))


def list_campaigns(*, database: str | None = None) -> list[CampaignStatus]:
    """Every campaign, oldest first."""
    with open_database(database) as opened:
        return opened.read(lambda db: campaign_table.of_all(db, with_errors=True))


def cancel_campaign(name: str, *, database: str | None = None) -> CampaignStatus:
    """Have all its drivers store what they have found, and stop. Running it again resumes it."""

    def cancel(connection: Connection) -> CampaignStatus:
        campaigns.update(connection, campaigns.find(connection, name), cancelled=True)
        return _status(connection, name)

    _check_name(name)
    with open_database(database) as opened:
        return opened.write(cancel)


def delete_campaign(name: str, *, database: str | None = None) -> CampaignStatus:
    """Remove it and its jobs, and return its last status. Every result keeps its provenance."""

    def delete(connection: Connection) -> CampaignStatus:
        stored = campaigns.find(connection, name, lock=True)
        if campaign_table.has_driver(connection, stored):
            raise InputError(
                f"a driver is working on the campaign {name!r}. Cancel it, and delete it once it "
                "has stopped. A driver that was killed lets go of it within 12 s"
            )
        last = _status(connection, name)
        session.lift_time_limits(connection)
        campaigns.delete(connection, stored)
        return last

    _check_name(name)
    with open_database(database) as opened:
        return opened.write(delete)


def _status(connection: Connection, name: str) -> CampaignStatus:
    return campaign_table.status(connection, campaigns.find(connection, name), with_errors=True)


def _check_branches(branches: int, settings: Settings) -> None:
    check_integer("branches", branches, 2, _MAX_BRANCHES)
    if settings.method not in ("auto", "search"):
        raise InputError(f"the method {settings.method} has no branches; use auto or search")


def _check_name(name: str) -> None:
    is_text = isinstance(name, str) and name.isprintable() and name.strip()
    if not is_text or len(name) > _LONGEST_NAME:
        raise InputError(
            f"a campaign's name has 1 to {_LONGEST_NAME} printable characters, unlike {name!r:.80}"
        )
