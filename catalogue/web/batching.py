"""Lookups that come together share one query, and one thread, which spares them the GIL's queue."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from catalogue.core.errors import InconsistencyError
from catalogue.formats.named import NamedGraph
from catalogue.solvers.answers.answer import Entry

_MOST = 64


class LookupBatcher:
    """None waits for company: a batch is what came while the one before was being answered."""

    def __init__(self, answer: Callable[[list[NamedGraph]], list[Entry]]) -> None:
        self._answer = answer
        self._thread = ThreadPoolExecutor(1)
        self._waiting: list[tuple[NamedGraph, asyncio.Future[Entry | None]]] = []
        self._task: asyncio.Task[None] | None = None

    async def stored(self, graph: NamedGraph) -> Entry | None:
        """None if the graph has to be looked up by itself."""
        future: asyncio.Future[Entry | None] = asyncio.get_running_loop().create_future()
        self._waiting.append((graph, future))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._drain())
        return await asyncio.shield(future)

    async def _drain(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting[:_MOST], self._waiting[_MOST:]
            graphs = [graph for graph, _ in batch]
            try:
                entries = await asyncio.wrap_future(self._thread.submit(self._answer, graphs))
            except InconsistencyError:  # It is one graph's fault.
                for _, future in batch:
                    future.set_result(None)
            except Exception as error:
                for _, future in batch:
                    future.set_exception(error)
            else:
                for (_, future), entry in zip(batch, entries, strict=True):
                    future.set_result(None if entry.orbit is None else entry)
