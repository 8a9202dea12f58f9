"""The settings that our statements rely on, made so that they reach no other client.

A pooler such as PgBouncer may give each transaction another session of the server, and share that
session with others. So only a connection that is known to have a session to itself keeps settings
and prepared statements there. Any other makes its settings anew in each transaction.
"""

from typing import Any

import psycopg
from sqlalchemy import Connection

_SETTINGS = {
    "DateStyle": "ISO",
    "IntervalStyle": "postgres",
    "TimeZone": "UTC",
    "extra_float_digits": "3",
    # We compute, and read and write files, between the statements of a transaction.
    "idle_in_transaction_session_timeout": "0",
}
_SET_LOCALLY = "".join(f"; SET LOCAL {name} = '{value}'" for name, value in _SETTINGS.items())
_FIRST_WITH_TRANSACTION_TIMEOUT = 170000


def set_up(driver: psycopg.Connection[Any], *, read_only: bool) -> None:
    """Make a new connection ready.

    At login the server names the process that serves the connection. A pooler has to make that
    number up, since it has no one process to name. So the two agree only without a pooler.
    """
    settings = _SETTINGS | ({"default_transaction_read_only": "on"} if read_only else {})
    calls = ", ".join(f"set_config('{name}', '{value}', false)" for name, value in settings.items())
    driver.autocommit = True
    query = f"SELECT {calls} WHERE pg_backend_pid()::bigint = {driver.info.backend_pid}"
    if driver.execute(query, prepare=False).fetchone() is None:
        driver.prepare_threshold = None


def is_shared(connection: Connection) -> bool:
    """Whether statements need a transaction from `begin` to get our settings."""
    return driver_of(connection).prepare_threshold is None


def begin(connection: Connection, isolation: str, *, read_only: bool) -> None:
    """Start a transaction, in one exchange with the server. It has no snapshot yet."""
    mode = " READ ONLY" if read_only else ""
    settings = _SET_LOCALLY if is_shared(connection) else ""
    connection.exec_driver_sql(f"BEGIN ISOLATION LEVEL {isolation}{mode}{settings}")


def lift_time_limits(connection: Connection) -> None:
    """For a transaction that goes through the whole catalogue, as pg_dump does for its own."""
    statements = "SET LOCAL statement_timeout = 0; SET LOCAL tcp_user_timeout = 0"
    if driver_of(connection).info.server_version >= _FIRST_WITH_TRANSACTION_TIMEOUT:
        statements += "; SET LOCAL transaction_timeout = 0"
    connection.exec_driver_sql(statements)


def driver_of(connection: Connection) -> psycopg.Connection[Any]:
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver
