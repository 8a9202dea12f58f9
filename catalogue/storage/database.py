"""Connections to PostgreSQL, and its failures as errors that a user can act on."""

import os
from collections.abc import Callable
from typing import Any, Self

import psycopg
from sqlalchemy import Connection, create_engine, exc

from catalogue.core.errors import InconsistencyError, MerError, StoreError, UnavailableError
from catalogue.storage import session
from catalogue.storage.address import Address, first_line
from catalogue.storage.server.embedded import EmbeddedServer


class Database:
    """The server at `url`, or else at MER_DATABASE_URL, or else the embedded one.

    It connects on first use, and may be shared by threads and used after a fork.
    """

    def __init__(self, url: str | None = None, *, read_only: bool = False) -> None:
        self.read_only = read_only
        url = url or os.environ.get("MER_DATABASE_URL")
        self._server = Address(url) if url else EmbeddedServer()
        self.embedded = self._server if isinstance(self._server, EmbeddedServer) else None
        self._process = os.getpid()
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            isolation_level="AUTOCOMMIT",  # Transactions are started by `session.begin`.
            # Connections beyond the pool would be closed after each use.
            pool_size=21,
            max_overflow=0,
            use_native_hstore=False,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def __str__(self) -> str:
        """Where the database is, without any password."""
        if self.embedded:
            return f"the embedded database in {self.embedded.folder}"
        return f"the database at {self._server}"

    def close(self) -> None:
        self._engine.dispose(close=self._process == os.getpid())

    def read[T](self, work: Callable[[Connection], T]) -> T:
        """Run statements that need no common transaction."""
        return self._run(work, None)

    def write[T](self, work: Callable[[Connection], T], isolation: str = "READ COMMITTED") -> T:
        """Run one transaction. It runs again if the connection was lost, so it must bear that."""
        return self._run(work, isolation)

    def snapshot[T](self, work: Callable[[Connection], T]) -> T:
        """Run statements that see one moment. It runs only once, so it may stream what it reads."""

        def run_without_timeout(connection: Connection) -> T:
            session.lift_time_limits(connection)
            return work(connection)

        return self._run(run_without_timeout, "REPEATABLE READ", tries=1)

    def _run[T](self, work: Callable[[Connection], T], isolation: str | None, tries: int = 3) -> T:
        if self._process != os.getpid():  # The pool's sockets belong to the parent.
            self.close()
            self._process = os.getpid()
        try:
            with self._engine.connect() as connection:
                if isolation is None and not session.is_shared(connection):
                    return work(connection)
                with connection.begin():
                    level = isolation or "READ COMMITTED"
                    session.begin(connection, level, read_only=self.read_only)
                    return work(connection)
        except exc.DBAPIError as error:
            deadlock = isinstance(error.orig, psycopg.errors.DeadlockDetected)
            if tries == 1 or not (error.connection_invalidated or deadlock):
                raise self._explain(error.orig or error) from error
        except exc.TimeoutError as error:
            raise UnavailableError(f"{self} has no free connection") from error
        except psycopg.Error as error:
            raise self._explain(error) from error
        return self._run(work, isolation, tries - 1)

    def _connect(self) -> psycopg.Connection[Any]:
        connection = self._server.connect()
        try:
            session.set_up(connection, read_only=self.read_only)
            # Behind a pooler, the session and its link are not ours.
            if isinstance(self._server, Address) and connection.prepare_threshold is not None:
                self._server.have_server_watch(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _explain(self, error: BaseException) -> MerError:
        if isinstance(error, psycopg.errors.CheckViolation):
            return InconsistencyError(f"{self} refused a contradiction: {first_line(error)}")
        if isinstance(error, psycopg.OperationalError):
            return UnavailableError(f"{self} failed: {first_line(error)}")
        way_out = ""
        if isinstance(error, psycopg.errors.DuplicateTable):
            way_out = ". The catalogue needs a database of its own"
        elif isinstance(error, psycopg.errors.InsufficientPrivilege):
            way_out = (
                ". The role needs SELECT on the tables to read, INSERT, UPDATE and DELETE to "
                "store, and CREATE on the schema and the tables' ownership to set up or restore"
            )
        return StoreError(f"{self} failed: {first_line(error)}{way_out}")
