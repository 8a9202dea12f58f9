"""Reads what visitors send, in processes that can be ended, so that no text holds up the server.

Length says little about cost, since a loop of 64 bytes can take seconds. So short texts take turns
for a *glance*, which is enough for any ordinary one. The rest need one of a few *readers*, or are
refused. Each attempt is a fresh fork, which the system ends when its processor time is used up.
"""

import atexit
import contextlib
import contextvars
import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import forkserver
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from catalogue import formats
from catalogue.core.errors import SolverError, TooLargeError
from catalogue.web.disconnect import check_client, wait_for
from catalogue.web.solver_processes import BusyError

# Requests that may wait for a glance. Each holds a thread.
MAX_WAITING = 200
SHORT_BYTES = 16 << 10
_GLANCES, _GLANCE_SECONDS, _READ_SECONDS = 2, 0.1, 30.0
# For a process that uses no processor time, and yet does not end.
_STUCK_SECONDS = 600.0
_BUSY = "the server is busy reading other files. Stored graphs are still answered; try again soon"
_START_LOCK = threading.Lock()


class Readers:
    def __init__(self, count: int) -> None:
        self._glances = ThreadPoolExecutor(_GLANCES)
        self._waiting, self._readers = threading.Semaphore(MAX_WAITING), threading.Semaphore(count)
        multiprocessing.set_forkserver_preload(_modules())
        _create_socket_directory()

    def read[T](self, work: Callable[[], T], size: int) -> T:
        """`work` reads a text of `size` bytes."""
        if size <= SHORT_BYTES and self._waiting.acquire(blocking=False):
            try:
                with contextlib.suppress(TimeoutError):
                    run = contextvars.copy_context().run
                    return self._glances.submit(run, _forked, work, _GLANCE_SECONDS, 0).result()
            finally:
                self._waiting.release()
        if not self._readers.acquire(blocking=False):
            raise BusyError(_BUSY)
        try:
            return _forked(work, _READ_SECONDS, 10)
        except TimeoutError:
            raise TooLargeError(
                f"this server reads a request for at most {_READ_SECONDS:g} s. Send fewer graphs "
                "at once, or use `mer lookup`"
            ) from None
        finally:
            self._readers.release()


def _modules() -> list[str]:
    """What is loaded once for all forks, so that a glance is not spent on imports."""
    files = sorted((folder := Path(formats.__file__).parent).rglob("[!_]*.py"))
    own = (".".join(path.relative_to(folder).with_suffix("").parts) for path in files)
    others = ["catalogue.cli.main", "catalogue.web.form_input", "networkx", "openqasm3.parser"]
    return [*others, *(f"{formats.__name__}.{name}" for name in own)]


def _forked[T](work: Callable[[], T], seconds: float, niceness: int) -> T:
    check_client()
    context = multiprocessing.get_context("forkserver")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_reply, args=(theirs, work, seconds, niceness), daemon=True)
    with ours:
        with theirs:
            _start_process(process)
        try:
            wait_for(ours, _STUCK_SECONDS)
            if not ours.poll():
                raise EOFError
            reply: T | Exception = ours.recv()
        except EOFError, OSError:
            process.join(1)
            if process.exitcode == -signal.SIGPROF:
                raise TimeoutError from None
            raise SolverError("the reader died. Try again, or use `mer lookup`") from None
        finally:
            if process.is_alive():
                process.kill()
    if isinstance(reply, Exception):
        raise reply
    return reply


def _start_process(process: BaseProcess) -> None:
    """Start `process`, with a new fork server if a cleaner of /tmp has removed its socket.

    `multiprocessing` keeps the paths of that socket and its directory, and has no public reset.
    """
    with _START_LOCK:
        try:
            process.start()
        except FileNotFoundError:
            if (pid := forkserver._forkserver._forkserver_pid) is not None:  # type: ignore[attr-defined]
                os.kill(pid, signal.SIGKILL)
                os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
            _create_socket_directory()
            process.start()


def _create_socket_directory() -> None:
    """Replace the directory of `multiprocessing`, whose cleanup fails if it has been removed."""
    # TMPDIR can be too deep for the path of a socket.
    directory = tempfile.mkdtemp(prefix="mer-readers-", dir="/tmp")
    atexit.register(shutil.rmtree, directory, ignore_errors=True)
    multiprocessing.current_process()._config["tempdir"] = directory  # type: ignore[attr-defined]


def _reply(pipe: Connection, work: Callable[[], Any], seconds: float, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.nice(niceness)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        pipe.send(work())
    except Exception as error:
        pipe.send(error)
