"""The application: its routes, what each error becomes, and the socket that it is served on."""

import gc
import ipaddress
import logging
import socket
import sys
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

import uvicorn
from anyio import to_thread
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from catalogue.core.errors import (
    InputError,
    MerError,
    NotStoredError,
    SolverError,
    StoreError,
    TooLargeError,
)
from catalogue.core.version import __version__
from catalogue.web import api, public, request_limits
from catalogue.web.disconnect import DisconnectMiddleware
from catalogue.web.origins import IS_CROSS_SITE, CrossSiteError, OriginMiddleware
from catalogue.web.pages import routes as pages
from catalogue.web.pages.rendering import page
from catalogue.web.reader_processes import MAX_WAITING
from catalogue.web.service import Service
from catalogue.web.solver_processes import BusyError

_LOG = logging.getLogger("uvicorn.error")
_STATUSES = {
    NotStoredError: 404,
    TooLargeError: 413,
    InputError: 400,
    CrossSiteError: 403,
    BusyError: 429,
    SolverError: 503,
}


def application(
    service: Service, url: str | None = None, host_names: Collection[str] = ()
) -> FastAPI:
    """`url` is the address at which visitors reach it, and `host_names` are its other names."""
    app: FastAPI = FastAPIOffline(
        title="MER catalogue",
        summary="Minimum edge representatives of graph states under local complementation.",
        version=__version__,
        redoc_url=None,
        redirect_slashes=url is None,
        lifespan=_with_more_threads,
    )
    # include_router would cost each request a second search for its route.
    app.router.routes += api.routes(service).routes + pages.routes(service).routes
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_api_route(request_limits.TOO_LONG, request_limits.refuse_url, include_in_schema=False)
    app.add_middleware(request_limits.BodyLimit, most=service.limits.body_bytes)
    app.add_middleware(DisconnectMiddleware)
    app.add_middleware(OriginMiddleware, host_names, url, _refuse)
    if url is not None:
        _check_path(app, urlsplit(url).path)
        app.add_middleware(public.RootPathMiddleware, url=url)
    for kind in (MerError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _refuse)
    return app


def _check_path(app: FastAPI, path: str) -> None:
    """Under /search, nobody could tell whether a request for /search had lost its path."""
    if path and any(
        f"{getattr(route, 'path', '')}/".startswith(f"{path}/") for route in app.routes
    ):
        raise InputError(f"the site itself uses the path {path}. Give --url another, such as /mer")


@asynccontextmanager
async def _with_more_threads(_app: FastAPI) -> AsyncIterator[None]:
    """Requests that wait for their text to be read must leave threads for the others."""
    to_thread.current_default_thread_limiter().total_tokens += MAX_WAITING
    yield


async def _refuse(request: Request, error: Exception) -> Response:
    status, message = _explained(error)
    if request.scope["path"].startswith(f"{public.site_path()}/api/"):
        response = api.as_json({"error": message}, status)
    elif form := getattr(request.state, "form", None):  # So that what was pasted is not lost.
        response = await to_thread.run_sync(form, status, message)
    else:
        # A label of a small size may resolve once the request is allowed to store that size.
        is_repeatable = status == 404 and isinstance(error, NotStoredError) and IS_CROSS_SITE.get()
        retry_url = quote(request.scope["path"]) if is_repeatable else None
        response = page("error", status, code=status, message=message, retry_url=retry_url)
    if status in (429, 503):
        response.headers["Retry-After"] = "5"
    return response


def _explained(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return 400, f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return status, str(error)
    _LOG.error("%s", error)  # It may say where the database is, which is not for visitors.
    if isinstance(error, StoreError):
        return 503, "the catalogue's database is out of reach; try again soon"
    return 500, "the stored data contradict each other, so the answer is withheld"


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, TypeError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error}. Choose another --port or --host"
        ) from None
    # Connections inherit this. Without it, an answer in two pieces waits 40 ms for the second.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def list_host_names(host: str, listener: socket.socket) -> list[str]:
    """Return the names under which clients reach a server that listens on `host`."""
    if ipaddress.ip_address(listener.getsockname()[0]).is_loopback:
        return [host]
    return [host, socket.gethostname(), socket.getfqdn()]


def address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run(app: FastAPI, listener: socket.socket) -> None:
    config = uvicorn.Config(
        app,
        http=request_limits.Protocol,
        ws="none",
        log_level="warning",
        timeout_graceful_shutdown=2,
    )
    sys.setswitchinterval(0.001)  # A thread waits this long for the GIL after each query.
    gc.freeze()  # A collection that went through all modules would stall every request.
    uvicorn.Server(config).run([listener])
