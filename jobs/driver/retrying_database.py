"""A driver's use of the database, which waits for it through an outage."""

import threading
from collections.abc import Callable

from sqlalchemy import Connection

from catalogue.core.errors import UnavailableError
from catalogue.storage.database import Database

_LONGEST_PAUSE = 10.0


class RetryingDatabase:
    def __init__(self, database: Database, say: Callable[[str], None]) -> None:
        self._database = database
        self.say = say
        # Set when the driver is to end, after which it waits for nothing.
        self.stop = threading.Event()

    def write[T](self, work: Callable[[Connection], T]) -> T:
        pause = 0.0
        while True:
            try:
                return self._database.write(work)
            except UnavailableError as error:
                if not pause:
                    self.say(f"Waiting for the database, with all results kept: {error}")
                if pause and self.stop.is_set():
                    raise
                pause = min(2 * pause + 0.25, _LONGEST_PAUSE)
                self.stop.wait(pause)
