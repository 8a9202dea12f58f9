"""Shows that a campaign has a driver, also while that starts Ray, plans jobs or waits for input."""

import threading
import uuid
from contextlib import suppress
from typing import Self

from sqlalchemy import Connection

from catalogue.core.errors import StoreError
from catalogue.storage.database import Database
from jobs.queue import driver_table, job_table


class Heartbeat:
    """A thread renews the lease, since the driver itself may be busy for longer than that lasts."""

    def __init__(self, database: Database) -> None:
        self._database, self._token = database, uuid.uuid4()
        self._has_ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._renew, daemon=True).start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._has_ended.set()
        with suppress(StoreError):  # The lease then runs out.
            self._database.write(self.withdraw)

    def announce(self, connection: Connection, campaign_id: int) -> None:
        """The caller has locked the campaign, so it cannot be deleted in between."""
        driver_table.add(connection, self._token, campaign_id)

    def withdraw(self, connection: Connection) -> None:
        driver_table.remove(connection, self._token)

    def _renew(self) -> None:
        while not self._has_ended.wait(job_table.LEASE_SECONDS / 4):
            with suppress(StoreError):  # The driver itself reports an outage.
                self._database.write(lambda db: driver_table.renew(db, self._token))
