"""Statements about drivers. Each has a lease on its campaign, as long as one on a job."""

from uuid import UUID

from sqlalchemy import Connection, func
from sqlalchemy.dialects.postgresql import insert

from catalogue.storage.schema import driver
from jobs.queue.job_table import lease_duration


def add(connection: Connection, token: UUID, campaign_id: int) -> None:
    until = func.clock_timestamp() + lease_duration()  # The transaction may have waited long.
    row = insert(driver).values(token=token, campaign_id=campaign_id, lease_until=until)
    connection.execute(row.on_conflict_do_nothing())


def renew(connection: Connection, token: UUID) -> None:
    until = func.now() + lease_duration()
    connection.execute(driver.update().where(driver.c.token == token).values(lease_until=until))


def remove(connection: Connection, token: UUID) -> None:
    connection.execute(driver.delete().where(driver.c.token == token))
