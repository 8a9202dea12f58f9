"""The address at which visitors reach the site, which behind a proxy is not where it listens."""

from contextvars import ContextVar
from urllib.parse import urlsplit

from starlette.types import ASGIApp, Receive, Scope, Send

# During a request, that of `mer serve --url`, without a slash at its end.
URL = ContextVar[str | None]("url", default=None)


def site_path() -> str:
    """What every link begins with: "/mer" for https://example.org/mer, and usually nothing."""
    return urlsplit(URL.get() or "").path


class RootPathMiddleware:
    """Puts each request under the site's path, whether or not the proxy has taken that off.

    A slash at the end is dropped here. The router would redirect to the host that the proxy named.
    """

    def __init__(self, app: ASGIApp, url: str) -> None:
        self._app, self._url, self._root = app, url, urlsplit(url).path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            URL.set(self._url)
            path = scope["path"]
            if f"{path}/".startswith(f"{self._root}/"):
                path = path.removeprefix(self._root)
            scope.update(root_path=self._root, path=self._root + (path.rstrip("/") or "/"))
        await self._app(scope, receive, send)
