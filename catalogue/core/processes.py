"""Work in other processes, which ignore Ctrl-C, end with their parent, and can be killed."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from catalogue.core.errors import SolverError


class WorkerLostError(Exception):
    """A worker is gone with its work. The message is "died" or "overran its time"."""


class Worker:
    """One process, which starts when needed. It passes on what its work raises."""

    _process: Any = None

    def begin(self, work: Callable[[], object]) -> None:
        if self._process is None or not self._process.is_alive():
            context = multiprocessing.get_context("spawn")
            self.pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._process = process
        with suppress(OSError):  # It has died, which `result` reports.
            self.pipe.send(work)

    def result(self, seconds: float | None = None) -> Any:
        try:
            if not self.pipe.poll(seconds):
                raise TimeoutError
            reply = self.pipe.recv()
        except (EOFError, OSError) as error:
            self.end()
            cause = "overran its time" if isinstance(error, TimeoutError) else "died"
            raise WorkerLostError(cause) from error
        if isinstance(reply, Exception):
            raise reply
        return reply

    def run(self, work: Callable[[], object]) -> Any:
        self.begin(work)
        try:
            return self.result()
        except WorkerLostError as error:
            raise SolverError("a helping process died, perhaps for lack of memory") from error

    def end(self) -> None:
        if (process := self._process) is not None:
            self._process = None
            process.kill()
            process.join()


def _serve(pipe: Connection) -> None:
    def end_with_parent() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    while True:
        try:
            work = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(work())
        except Exception as error:
            pipe.send(error)
