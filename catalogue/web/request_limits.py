"""A request's connection, and limits on its bytes that hold before it has been read whole."""

import threading
from functools import cached_property

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from catalogue.web.disconnect import LEFT

# httptools parses no URL of 64 KiB.
_URL_BYTES, _HEAD_BYTES = 65_000, 4 << 20
_LAST_SECONDS = 1.0
TOO_LONG = "/api/url-too-long"


class Protocol(HttpToolsProtocol):
    """Uvicorn's quickest parser, which by itself would gather a head of any length."""

    _since_a_request = 0

    @cached_property
    def _left(self) -> threading.Event:
        return threading.Event()

    def connection_lost(self, exc: Exception | None) -> None:
        self._left.set()
        super().connection_lost(exc)

    def shutdown(self) -> None:
        """Long work then stops as for a client that has left, before Uvicorn would cancel it."""
        self.loop.call_later(_LAST_SECONDS, self.transport.abort)
        super().shutdown()

    def data_received(self, data: bytes | memoryview) -> None:
        self._since_a_request += len(data)
        if self._since_a_request > _HEAD_BYTES:
            self.transport.close()
        else:
            super().data_received(data)

    def on_headers_complete(self) -> None:
        if len(self.url) > _URL_BYTES:
            self.url = TOO_LONG.encode()
        self.scope[LEFT] = self._left  # type: ignore[literal-required]
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._since_a_request = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._since_a_request = 0
        super().on_message_complete()


async def refuse_url() -> None:
    raise HTTPException(
        413, f"this server takes URLs of up to {_URL_BYTES:,} bytes. Send a large graph by POST"
    )


class BodyLimit:
    """Refuses a long body by its stated length, or else as soon as too much has come."""

    def __init__(self, app: ASGIApp, most: int) -> None:
        self._app, self._most = app, most

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def counted() -> Message:
            nonlocal received
            if int(dict(scope["headers"]).get(b"content-length", 0)) <= self._most:
                message = await receive()
                if (received := received + len(message.get("body", b""))) <= self._most:
                    return message
            raise HTTPException(413, f"this server takes requests of up to {self._most:,} bytes")

        await self._app(scope, counted if scope["type"] == "http" else receive, send)
