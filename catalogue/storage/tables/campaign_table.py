"""How far the campaigns have come. `jobs` runs them, and both it and the web pages report this."""

from typing import Any

from sqlalchemy import Connection, Row, exists, func, select

from catalogue.storage.campaign_status import CampaignStatus
from catalogue.storage.schema import campaign, driver, job

Campaign = Row[*tuple[Any, ...]]

_ERRORS_SHOWN = 20


def awaits_branches(stored: Campaign) -> bool:
    return stored.branches is not None and stored.branch_jobs is None


def has_driver(connection: Connection, stored: Campaign) -> bool:
    """Whether any lease still holds, on the campaign itself or on one of its jobs."""
    on_it = exists().where(driver.c.campaign_id == stored.id, driver.c.lease_until > func.now())
    held = job.c.state == "pending", job.c.lease_until > func.now()
    on_a_job = exists().where(job.c.campaign_id == stored.id, *held)
    return bool(connection.scalar(select(on_it | on_a_job)))


def status(connection: Connection, stored: Campaign, *, with_errors: bool) -> CampaignStatus:
    pending = stored.total - stored.done - stored.failed
    ours = job.c.campaign_id == stored.id
    # A census cannot go on to the next size past a failed job.
    is_over = stored.sealed or (stored.level is not None and stored.failed)
    if pending == 0 and is_over and not (awaits_branches(stored) and stored.total):
        state = "finished"
    elif stored.cancelled:
        state = "cancelled"
    else:
        state = "running" if has_driver(connection, stored) else "paused"
    errors = []
    if with_errors and (stored.failed or stored.refused):
        columns = job.c.position, job.c.input, job.c.state, job.c.attempts, job.c.error
        query = select(*columns).where(ours, job.c.state.in_(["failed", "refused"]))
        rows = connection.execute(query.order_by(job.c.state, job.c.position).limit(_ERRORS_SHOWN))
        errors = [dict(row) for row in rows.mappings()]
    names = ("total", "done", "failed", "refused", "tightened", "certified")
    counts = {name: getattr(stored, name) for name in names}
    if stored.objective:  # Its bounds are not on edges, and it certifies no MER.
        counts |= {"circuits_improved": stored.tightened, "circuits_proved": stored.certified}
        counts |= {"tightened": 0, "certified": 0}
    return CampaignStatus(
        name=stored.name,
        state=state,
        pending=pending,
        source=stored.source,
        method=stored.settings["method"],
        time_limit=stored.time_limit,
        errors=errors,
        branches=stored.branches,
        objective=stored.objective,
        **counts,
    )


def of_all(connection: Connection, *, with_errors: bool) -> list[CampaignStatus]:
    """Oldest first."""
    rows = connection.execute(select(campaign).order_by(campaign.c.id)).all()
    return [status(connection, row, with_errors=with_errors) for row in rows]
