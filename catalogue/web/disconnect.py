"""Notices that a request's client has left, so that the work for it stops."""

import contextlib
import threading
from contextvars import ContextVar
from multiprocessing.connection import Connection

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

# In a request's scope: an event that is set when its connection is lost.
LEFT = "catalogue.left"
_POLL_SECONDS = 0.05
_left: ContextVar[threading.Event | None] = ContextVar(LEFT, default=None)


class LeftError(Exception):
    """Nobody waits for the answer any more."""


class DisconnectMiddleware:
    """Shows the event to the request's threads, and ends the request quietly once it is set."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        _left.set(scope.get(LEFT))
        with contextlib.suppress(LeftError, ClientDisconnect):
            await self._app(scope, receive, send)


def check_client() -> None:
    if (left := _left.get()) is not None and left.is_set():
        raise LeftError


def wait_for(pipe: Connection, seconds: float) -> None:
    """Until another process has replied or died, or the time is up, or the client has left."""
    for _ in range(int(seconds / _POLL_SECONDS)):
        if pipe.poll(_POLL_SECONDS):
            return
        check_client()
