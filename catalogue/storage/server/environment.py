"""Keeps libpq's environment variables, which are meant for other servers, from the embedded one.

A parameter overrides its variable, and disturbs nobody. But nothing overrides PGSERVICE, PGTZ,
PGDATESTYLE or PGGEQO, and a later libpq may add more. So the other variables that begin with PG
are taken out of the C library's environment for the moment of connecting. `os.environ` is never
changed, and our connections to other servers wait until that moment is over.
"""

import functools
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager

from psycopg import pq

# These cover what psycopg itself reads from os.environ, and what says where a connection goes and
# how it is secured. The program's own threads may be about to connect by those.
_OVERRIDES = {
    "hostaddr": "",
    "options": "",
    "application_name": "",
    "client_encoding": "utf8",
    "connect_timeout": "120",
    "target_session_attrs": "any",
    "load_balance_hosts": "disable",
    "password": "unused",  # With an empty one, libpq would read a password file.
    "passfile": "",
    "require_auth": "",
    "requirepeer": "",
    "channel_binding": "disable",
    "gssencmode": "disable",
    "sslmode": "disable",
    "sslnegotiation": "postgres",
    "sslcertmode": "disable",
    "sslcert": "",
    "sslkey": "",
    "sslrootcert": "",
    "sslcrl": "",
    "sslcrldir": "",
}


@contextmanager
def shut_out(given: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """Yields `given` with more parameters. In the block, no variable affects their connection."""
    variables = _variables()
    parameters = {k: v for k, v in _OVERRIDES.items() if k in variables} | dict(given)
    overridden = {variables[keyword] for keyword in parameters}
    names = [name for name in list(os.environ) if name[:2] == "PG" and name not in overridden]
    if not names:
        yield parameters
        return
    with _turns.take(hiding=names):
        yield parameters


def in_force() -> AbstractContextManager[None]:
    """In the block, libpq sees all of its variables."""
    return _turns.take(hiding=[])


@functools.cache
def _variables() -> dict[str, str]:
    """Each parameter that this libpq knows, with its variable if it has one."""
    return {o.keyword.decode(): (o.envvar or b"").decode() for o in pq.Conninfo.parse(b"")}


class _Turns:
    """Any number of threads may hide variables at once, or rely on them, but never both."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._threads = 0
        self._hidden: set[str] = set()

    @contextmanager
    def take(self, hiding: list[str]) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._threads or bool(self._hidden) == bool(hiding))
            self._threads += 1
            self._hidden.update(hiding)
            for name in hiding:
                os.unsetenv(name)
        try:
            yield
        finally:
            with self._changed:
                self._threads -= 1
                if not self._threads:
                    self._put_back()
                    self._changed.notify_all()

    def after_fork(self) -> None:
        """The threads that had a turn do not exist in the child."""
        self._changed, self._threads = threading.Condition(), 0
        self._put_back()

    def _put_back(self) -> None:
        for name in self._hidden:
            if (value := os.environ.get(name)) is not None:
                os.putenv(name, value)
        self._hidden.clear()


_turns = _Turns()
os.register_at_fork(after_in_child=_turns.after_fork)
