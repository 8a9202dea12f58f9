"""`mer serve`."""

import signal
from contextlib import ExitStack, closing
from typing import Annotated

import typer

from catalogue.cli import options
from catalogue.cli.terminal.status import Status, say
from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.render.citing.sites import site_url
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT, check_time_limit

_PORT = typer.Option(min=0, max=65535, metavar="N", help="Listen on this port; 0 takes a free one.")
_SOLVERS = typer.Option(min=1, max=16, metavar="K", help="Solve K requests at once (1 to 16).")
_QUBITS = typer.Option(min=1, max=MAX_VERTICES, metavar="N", help="Refuse graphs of over N qubits.")
_URL = "Set the public address behind a proxy, as in https://host/mer."
_ALLOWED_HOST = typer.Option(
    "--allow-host", metavar="NAME", help="Answer to this host name too. It can be repeated."
)
_COMPLETE = typer.Option(min=2, metavar="N", help="First store all orbits to N qubits (2 to 10).")


def serve(
    port: Annotated[int, _PORT] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Listen on this address.")
    ] = "127.0.0.1",
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Solve nothing, and store nothing.")
    ] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Solve for this long in each request.")
    ] = DEFAULT_TIME_LIMIT,
    solvers: Annotated[int, _SOLVERS] = 2,
    max_qubits: Annotated[int, _QUBITS] = 256,
    complete: Annotated[int | None, _COMPLETE] = None,
    url: Annotated[str | None, typer.Option("--url", metavar="URL", help=_URL)] = None,
    allowed_hosts: Annotated[list[str] | None, _ALLOWED_HOST] = None,
    database: options.DatabaseUrl = None,
) -> None:
    """Serve the catalogue as web pages and a JSON API."""
    from catalogue import Catalogue
    from catalogue.service.wire import Limits
    from catalogue.web import (
        server,  # Loads FastAPI.
        service,  # Loads FastAPI.
    )

    check_time_limit(time_limit)
    url = None if url is None else site_url(url)
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # A client may leave while we write to it.
    limits = Limits(time_limit=time_limit, solvers=solvers, qubits=max_qubits)
    with server.listen(host, port) as listener, ExitStack() as stack:
        if complete is not None:
            with Status() as status, Catalogue(database, report=status.report) as filled:
                filled.search(qubits=(2, complete), complete=True)
        opened = stack.enter_context(
            closing(service.Service(database, limits, read_only=read_only))
        )
        host_names = [*server.list_host_names(host, listener), *(allowed_hosts or ())]
        app, where = server.application(opened, url, host_names), opened.local.database
        mode = (f" for {url}" if url else "") + (", read-only" if read_only else "")
        say(f"Serving {where} at {server.address(listener)}{mode}. Ctrl-C stops it.")
        server.run(app, listener)
