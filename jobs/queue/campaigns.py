"""Statements about campaigns as a whole: creating and resuming them."""

from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, literal, select
from sqlalchemy.dialects.postgresql import insert

from catalogue.core.errors import InputError
from catalogue.solvers.settings import Settings
from catalogue.storage.schema import campaign, claim, job
from catalogue.storage.tables.campaign_table import Campaign

# These say how a driver works, and not what the campaign is.
_FREE_SETTINGS = ("solver", "threads")


def find(connection: Connection, name: str, *, lock: bool = False) -> Campaign:
    """With `lock`, no other transaction can add jobs or change the counts until this one ends."""
    query = select(campaign).where(campaign.c.name == name)
    row = connection.execute(query.with_for_update(key_share=True) if lock else query).first()
    if row is None:
        raise InputError(
            f"there is no campaign {name!r}; `mer campaign list` shows those there are"
        )
    return row


def create(
    connection: Connection,
    name: str,
    source: dict[str, Any],
    settings: Settings,
    seconds: float,
    branches: int | None = None,
    objective: str | None = None,
) -> None:
    """Create it, unless it exists. One whose input held no graph at all gives up its name."""
    empty = select(campaign.c.id).where(campaign.c.name == name, campaign.c.sealed)
    empty = empty.where(campaign.c.total == 0, campaign.c.source["kind"].astext == "graphs")
    connection.execute(job.delete().where(job.c.campaign_id.in_(empty)))
    connection.execute(campaign.delete().where(campaign.c.id.in_(empty)))
    values = {"name": name, "source": source, "settings": asdict(settings), "time_limit": seconds}
    values |= {"branches": branches, "objective": objective}
    connection.execute(insert(campaign).values(values).on_conflict_do_nothing())


def check_same(stored: Campaign, source: dict[str, Any] | None, options: dict[str, Any]) -> None:
    """Refuse a source or option that is given and differs from the campaign's."""
    pairs = [("source", stored.source, source or stored.source)]
    known = stored.settings | {"branches": stored.branches}
    pairs += [(k, known[k], v) for k, v in options.items() if k not in _FREE_SETTINGS]
    for what, old, new in pairs:
        if old != new:
            raise InputError(
                f"the campaign {stored.name!r} exists with the {what} {old!r:.200}, not "
                f"{new!r:.200}. Choose another name"
            )


def update(connection: Connection, stored: Campaign, **values: Any) -> None:
    connection.execute(campaign.update().where(campaign.c.id == stored.id).values(values))


def add_counts(connection: Connection, stored: Campaign, **changes: int) -> None:
    """Each is sent in its column's type, since a mass outgrows 64 bits."""
    sums = {n: campaign.c[n] + literal(by, campaign.c[n].type) for n, by in changes.items() if by}
    if sums:
        update(connection, stored, **sums)


def release_claims(connection: Connection, stored: Campaign) -> None:
    connection.execute(claim.delete().where(claim.c.campaign_id == stored.id))


def delete(connection: Connection, stored: Campaign) -> None:
    """Results name their campaign in words, so they keep their provenance."""
    release_claims(connection, stored)
    connection.execute(job.delete().where(job.c.campaign_id == stored.id))
    connection.execute(campaign.delete().where(campaign.c.id == stored.id))


def retry_failed(connection: Connection, name: str) -> None:
    stored = find(connection, name, lock=True)
    failed = job.update().where(job.c.campaign_id == stored.id, job.c.state == "failed")
    count = connection.execute(failed.values(state="pending", attempts=0, error=None)).rowcount
    add_counts(connection, stored, failed=-count)
