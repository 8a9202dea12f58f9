"""Solving on request, in a few processes of low priority, which are ended if they overrun."""

import os
import queue
from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from typing import Any

from catalogue.core.errors import MerError, SolverError
from catalogue.core.kernels import clock
from catalogue.core.machine import keep_to_one_core
from catalogue.core.processes import Worker, WorkerLostError
from catalogue.formats.graph_like import GraphLike
from catalogue.formats.named import NamedGraph
from catalogue.service.api import Catalogue
from catalogue.service.local import LocalBackend
from catalogue.service.resolver import Resolver
from catalogue.solvers.answers.answer import Entry
from catalogue.web.disconnect import LeftError, check_client, wait_for
from catalogue.web.origins import IS_CROSS_SITE, CrossSiteError

# Beyond the time limit: for keys and canonical forms of large graphs, and on a first run for
# compiling and for the table of gates.
_GRACE_SECONDS = 90.0


class BusyError(MerError):
    """As much is being done at once as the server allows."""


class Solvers:
    def __init__(self, count: int, url: str | None, *, read_only: bool) -> None:
        self._url, self._read_only = url, read_only
        self._all = [Worker() for _ in range(count)]
        # The last one that was used is the likeliest to have started.
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for solver in self._all:
            self._idle.put(solver)

    def ask[T](self, call: Callable[..., T], seconds: float, *arguments: Any, **options: Any) -> T:
        """`call` gets a solver's own `Catalogue` and the rest, and may take so many seconds."""
        check_client()
        # A cross-site request may have a key computed, to find a stored orbit, and nothing else.
        if (is_cross_site := IS_CROSS_SITE.get()) and call is not look_up:
            raise CrossSiteError
        address = self._url, self._read_only or is_cross_site
        try:
            solver = self._idle.get_nowait()
        except queue.Empty:
            raise BusyError(
                "all solvers are busy. Stored graphs are still answered; try this one again soon"
            ) from None
        try:
            solver.begin(partial(_on_catalogue, address, call, *arguments, **options))
            wait_for(solver.pipe, seconds + _GRACE_SECONDS)
            reply: T = solver.result(0)
            return reply
        except LeftError:
            solver.end()
            raise
        except WorkerLostError as error:
            raise SolverError(f"the solver {error}. Try again, or use `mer lookup`") from error
        finally:
            self._idle.put(solver)

    def close(self) -> None:
        for solver in self._all:
            solver.end()


def _on_catalogue[T](address: Any, call: Callable[..., T], *arguments: Any, **options: Any) -> T:
    return call(_catalogue(*address), *arguments, **options)


@cache
def _catalogue(url: str | None, read_only: bool) -> Catalogue:
    """Called in a solver's process, before its first work."""
    os.nice(max(10 - os.nice(0), 0))
    keep_to_one_core()
    return Catalogue(url, read_only=read_only)


def solve_again(_: Catalogue, url: str | None, graph: NamedGraph, seconds: float) -> Entry:
    """From the best graph so far, with a new seed. `Catalogue` would ask for a longer limit."""
    with closing(LocalBackend(url, read_only=False)) as local:
        [entry] = Resolver(local.database, time_limit=seconds, solve=True, again=True).entries(
            [graph]
        )
    return entry


def look_up(
    catalogue: Catalogue, graphs: list[GraphLike], seconds: float, solve: bool
) -> list[Entry]:
    """The graphs share the time. What one leaves, the next gets."""
    entries: list[Entry] = []
    for graph in graphs:
        began = clock.now()
        share = max(seconds, 0) / (len(graphs) - len(entries))
        entries.append(catalogue.lookup(graph, time_limit=share, solve=solve))
        seconds -= clock.now() - began
    return entries
