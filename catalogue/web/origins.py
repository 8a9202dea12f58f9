"""Keeps other web sites from reading or changing the catalogue through a visitor's browser."""

import ipaddress
from collections.abc import Awaitable, Callable, Collection
from contextvars import ContextVar
from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from catalogue.core.errors import MerError

# True during a request that a page of another site may have caused. It can only read.
IS_CROSS_SITE = ContextVar[bool]("is_cross_site", default=False)


class CrossSiteError(MerError):
    """A cross-site request needs a solver or would store something."""

    def __init__(self) -> None:
        super().__init__(
            "this request may come from another site, so it gets only what is stored. Repeat it "
            "from one of this site's own pages"
        )


class OriginMiddleware:
    """Refuses unknown host names and cross-site POSTs, and marks other cross-site requests.

    `host_names` are the names that the server answers to, beside localhost and IP addresses, which
    DNS rebinding cannot use. `public_url` is the address behind a proxy. `render_error` makes the
    response for a refusal.
    """

    def __init__(
        self,
        app: ASGIApp,
        host_names: Collection[str],
        public_url: str | None,
        render_error: Callable[[Request, Exception], Awaitable[Response]],
    ) -> None:
        self._app, self._render_error = app, render_error
        self._public_authority = _get_authority(public_url or "")
        names = ("localhost", *host_names, self._public_authority)
        self._host_names = {_get_host_name(name) for name in names} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            IS_CROSS_SITE.set(self._is_cross_site(headers))
            # Every browser sends a host.
            if not self._is_own_host(host := headers.get("host", "localhost")):
                message = (
                    f"this server does not answer to the host {host!r:.80}. Whoever runs it can "
                    "add that name with --allow-host or --url"
                )
                app = await self._render_error(Request(scope), HTTPException(400, message))
            elif IS_CROSS_SITE.get() and scope["method"] not in ("GET", "HEAD"):
                app = await self._render_error(Request(scope), CrossSiteError())
        await app(scope, receive, send)

    def _is_own_host(self, host: str) -> bool:
        if (name := _get_host_name(host)) in self._host_names:
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return False
        return True

    def _is_cross_site(self, headers: Headers) -> bool:
        if (site := headers.get("sec-fetch-site")) is not None:
            return site not in ("same-origin", "none")
        if source := headers.get("origin") or headers.get("referer"):
            own = {headers.get("host", "").lower(), self._public_authority} - {""}
            return _get_authority(source) not in own
        # Over plain HTTP, browsers send Sec-Fetch-Site only to loopback, and a page can suppress
        # its Referer. So a browser's request that names no source may come from anywhere.
        return headers.get("user-agent", "").startswith("Mozilla/") and "accept-language" in headers


def _get_authority(url: str) -> str:
    try:
        return urlsplit(url).netloc.lower()
    except ValueError:
        return ""


def _get_host_name(authority: str) -> str:
    try:
        return (urlsplit(f"//{authority}").hostname or "").removesuffix(".")
    except ValueError:
        return ""
