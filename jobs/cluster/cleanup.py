"""Ends a local Ray's processes, and removes its folder, once their driver is gone.

Ray's own agents and workers can linger for minutes after kill -9 of the driver. This file runs as
a process of its own, and learns of the driver's end when its standard input closes.
"""

import contextlib
import select
import shutil
import sys
import time

import psutil

_POLL_SECONDS = 0.5
_TIMEOUT_SECONDS = 5


def watch(driver: psutil.Process, folder: str) -> None:
    family: set[psutil.Process] = set()
    while not select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
        with contextlib.suppress(psutil.Error):
            family = {process for process in family if process.is_running()}
            family |= _started_in(folder, driver.children())
    # Some may have come since the last look, and lost their parents.
    family |= _started_in(folder, list(psutil.process_iter()))
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
    _wait_for_end(family)
    shutil.rmtree(folder, ignore_errors=True)


def _started_in(folder: str, processes: list[psutil.Process]) -> set[psutil.Process]:
    """Those that Ray has given the folder in an option, with their descendants."""
    found = set()
    for process in processes:
        with contextlib.suppress(psutil.Error):
            if any(word.startswith("--") and f"={folder}" in word for word in process.cmdline()):
                found |= {process, *process.children(recursive=True)}
    return found


def _wait_for_end(family: set[psutil.Process]) -> None:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    for process in family:
        with contextlib.suppress(psutil.Error):
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.01)


if __name__ == "__main__":
    watch(psutil.Process(int(sys.argv[1])), sys.argv[2])
