"""Requests to a server: waiting while it is busy, and saying why one has failed."""

import json
import random
import re
import signal
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import urlencode

import httpx

from catalogue.core.errors import (
    InputError,
    NotStoredError,
    StoreError,
    TooLargeError,
    UnavailableError,
)
from catalogue.core.progress import Progress, Reporter
from catalogue.core.version import __version__
from catalogue.service.remote.address import API, ServerAddress

# How long one request is tried again while the server is busy.
TIMEOUT_SECONDS = 60.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_CONNECT_SECONDS, QUICK_SECONDS = 10.0, 60.0
# Shorter than the server's, so that it does not close a connection just as we use it.
_KEEP_ALIVE_SECONDS = 2.0
# Proxies refuse long URLs far sooner than the server does.
_SHORT_QUERY, _LONGEST_QUERY = 2000, 60_000
_MAX_BYTES = 256 << 20
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|::1")
_REFUSALS = {400: InputError, 404: NotStoredError, 413: TooLargeError}
_WAITING = "waiting for the server, which is busy"


class NoRouteError(StoreError):
    """The server does not know the route, or does not take that method there."""


class _Reply(NamedTuple):
    status: int
    headers: httpx.Headers
    # None if it is not JSON.
    body: Any


class Transport:
    def __init__(self, address: ServerAddress, report: Reporter) -> None:
        self.url, self._report = address.url, report
        try:
            self._client = httpx.Client(
                base_url=address.url,
                auth=address.credentials,
                headers={"User-Agent": f"mer-catalogue/{__version__}"},
                verify=httpx.create_ssl_context(),
                trust_env=not _LOOPBACK.fullmatch(address.host),  # No proxy leads there.
                limits=httpx.Limits(keepalive_expiry=_KEEP_ALIVE_SECONDS),
            )
        except (OSError, ValueError, ImportError, httpx.InvalidURL) as error:
            raise StoreError(
                f"cannot prepare a connection to {self.url} ({type(error).__name__}). Check the "
                "URL, SSL_CERT_FILE, and variables such as HTTPS_PROXY"
            ) from None

    def close(self) -> None:
        self._client.close()

    def get(self, route: str, query: Mapping[str, Any], seconds: float = QUICK_SECONDS) -> Any:
        given = {name: value for name, value in query.items() if value is not None}
        return self._answer("GET", route, seconds, params=given)

    def post(self, route: str, body: Mapping[str, Any], seconds: float) -> Any:
        return self._answer("POST", route, seconds, json=body)

    def ask(self, route: str, fields: Mapping[str, Any], seconds: float) -> Any:
        """By POST if the URL would be long, unless the server is too old to take that."""
        if (length := len(urlencode(fields))) > _SHORT_QUERY:
            try:
                return self.post(route, fields, seconds)
            except NoRouteError:
                if length > _LONGEST_QUERY:
                    raise
        return self.get(route, fields, seconds)

    def calls_itself_mer(self) -> bool:
        """By the title of its API, which does not depend on the API's version."""
        with suppress(StoreError, LookupError, TypeError):
            schema = self._send("GET", "/openapi.json", QUICK_SECONDS).body
            return bool(schema["info"]["title"] == "MER catalogue")
        return False

    def _answer(self, method: str, route: str, seconds: float, **content: Any) -> Any:
        began, waited, least = time.monotonic(), 0.0, _FIRST_PAUSE
        try:
            while (reply := self._send(method, API + route, seconds, **content)).status != 200:
                pause = max(_retry_after(reply.headers), least) * random.uniform(1, 1.2)
                waited = max(waited, time.monotonic() - began)
                if reply.status not in (429, 503) or waited + pause > TIMEOUT_SECONDS:
                    raise self._refusal(reply, route, waited)
                self._report(Progress(_WAITING, waited / TIMEOUT_SECONDS))
                time.sleep(pause)
                waited, least = waited + pause, min(2 * least, _LONGEST_PAUSE)
        finally:
            if least > _FIRST_PAUSE:
                self._report(Progress(_WAITING, 1))
        return reply.body

    def _send(self, method: str, path: str, seconds: float, **content: Any) -> _Reply:
        if self._client.is_closed:
            raise StoreError("this catalogue has been closed")
        timeout, data = httpx.Timeout(seconds, connect=_CONNECT_SECONDS), bytearray()
        try:
            with (
                _surviving_broken_pipes(),
                self._client.stream(method, path, timeout=timeout, **content) as response,
            ):
                for chunk in response.iter_bytes():
                    data += chunk
                    if len(data) > _MAX_BYTES:
                        raise StoreError(f"the answer from {self.url} is too long to be mer's")
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise self._failure(error, seconds) from None
        body = None
        with suppress(ValueError, RecursionError):
            body = json.loads(data)
        return _Reply(response.status_code, response.headers, body)

    def _failure(self, error: Exception, seconds: float) -> StoreError:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, ssl.SSLError):
            cause = cause.__cause__ or cause.__context__
        if isinstance(cause, ssl.SSLCertVerificationError):
            return StoreError(
                f"the TLS certificate of {self.url} is not trusted: "
                f"{cause.verify_message.rstrip('.')}. If your group has its own authority, name "
                "its certificate's file in SSL_CERT_FILE"
            )
        if cause is not None and isinstance(error, httpx.ConnectError):
            return StoreError(
                f"no TLS connection to {self.url} could be made ({cause.reason}). `mer serve` "
                "has no TLS of its own: without a proxy, its URL starts with http://"
            )
        if isinstance(error, httpx.ReadTimeout):
            return UnavailableError(
                f"the server at {self.url} gave no answer within {seconds:g} s. Try again later"
            )
        if isinstance(error, httpx.RemoteProtocolError | httpx.ReadError | httpx.DecodingError):
            return UnavailableError(
                f"the server at {self.url} broke off, or does not speak HTTP. Check the URL, "
                "and that `mer serve` is still running there"
            )
        return UnavailableError(
            f"cannot reach the server at {self.url}: {str(error) or 'timed out'}. Check the URL, "
            "and that `mer serve` is running there"
        )

    def _refusal(self, reply: _Reply, route: str, waited: float) -> Exception:
        status, where = reply.status, f"the server at {self.url}"
        said = reply.body.get("error") if isinstance(reply.body, dict) else None
        said = said[:400] if isinstance(said, str) else None
        why = f"HTTP {status}: {said}" if said else f"HTTP {status}"
        if status in (405, 410) or (status == 404 and said in (None, "Not Found")):
            return NoRouteError(f"{where} does not offer {API}{route}")
        if status in (429, 503):
            asked = _retry_after(reply.headers)
            return UnavailableError(
                f"{where} is busy or out of service ({why}). Gave up after {waited:.0f} s; try "
                f"again {f'in {asked:.0f} s' if asked > _LONGEST_PAUSE else 'later'}"
            )
        if status in (401, 403):
            return StoreError(
                f"{where} refuses access (HTTP {status}). If it needs a password, give that as "
                "in https://user:password@host/"
            )
        if 300 <= status < 400:
            target = re.sub(r"(?<=//).*@|[?#].*", "", reply.headers.get("location", "nowhere"))
            return StoreError(
                f"{where} redirects to {target.removesuffix(API + route):.200}. If that is the "
                "server that you mean, give its URL"
            )
        if status in _REFUSALS and (said or status == 413):
            return _REFUSALS[status](f"{where} says: {said or 'the request is too large'}")
        if status in (502, 504):
            return UnavailableError(f"{where} is down behind its proxy ({why}). Try again later")
        return StoreError(f"{where} has failed ({why}). Check the URL, or tell whoever runs it")


def _retry_after(headers: httpx.Headers) -> float:
    """The header gives seconds or a date."""
    text = headers.get("retry-after", "")
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", text):
        return float(text)
    with suppress(ValueError, OverflowError):
        return float(parsedate_to_datetime(text).timestamp() - time.time())
    return 0


@contextmanager
def _surviving_broken_pipes() -> Iterator[None]:
    """`mer` lets SIGPIPE end it quietly, which a server that hangs up must not bring about."""
    is_fatal = signal.getsignal(signal.SIGPIPE) is signal.SIG_DFL
    if not (is_fatal and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
