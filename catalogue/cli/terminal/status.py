"""Progress and messages on standard error."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

from catalogue.core.kernels import compiling
from catalogue.core.progress import Progress
from catalogue.formats.writing.printable import printable

_ERASE = "\r\x1b[K"
_BAR_WIDTH = 16


class Status:
    """A live line on a terminal, and a line now and then in a log. Quick work shows nothing."""

    def __init__(self, counted: str = "answered") -> None:
        self.count = 0
        # Shown after the time, if there is any.
        self.text = ""
        self._counted = counted
        self._progress: Progress | None = None
        self._live = sys.stderr.isatty()
        self._shown = False
        self._began = time.monotonic()
        self._lock = threading.RLock()
        self._entered = ExitStack()
        self._finished = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        self._entered.enter_context(compiling.announced_to(self.say))
        self._ticker.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._entered.close()
        self._finished.set()
        self._ticker.join()
        self._erase()

    def report(self, progress: Progress) -> None:
        self._progress = progress if progress.done != 1 or progress.qubits else None

    def show_bar(self, stage: str, done: float) -> None:
        self.report(Progress(stage, min(done, 1)))

    @contextmanager
    def result(self) -> Iterator[None]:
        """Clear the way for printing one result."""
        with self._lock:
            self._erase()
            self._progress = None
            self.count += 1
            yield

    def say(self, message: str) -> None:
        with self._lock:
            self._erase()
            say(message)

    def _erase(self) -> None:
        if self._shown:
            self._shown = False
            print(_ERASE, end="", file=sys.stderr, flush=True)

    def _tick(self) -> None:
        pause = 1.0 if self._live else 3.0
        while not self._finished.wait(pause):
            pause = 0.2 if self._live else min(2 * pause, 60)
            with self._lock:
                if self._live:
                    line = self._line()[: shutil.get_terminal_size().columns - 1]
                    print(f"{_ERASE}{line}\r", end="", file=sys.stderr, flush=True)
                    self._shown = True
                elif self.count or self.text or self._progress or compiling.stage():
                    say(self._line())

    def _line(self) -> str:
        parts = [f"{time.monotonic() - self._began:.0f} s"]
        if self.text:
            parts.append(self.text)
        if self.count:
            parts.append(f"{self.count:,} {self._counted}")
        if (stage := compiling.stage()) is not None:
            parts.append(stage)
        elif (progress := self._progress) is not None:
            bar = "" if progress.done is None else f"{_bar(progress.done)} "
            parts.append(bar + progress.stage)
            if progress.best is not None:
                parts.append(f"best {progress.best:g}, bound {progress.bound:g}")
        return ", ".join(parts) if len(parts) > 1 else f"{parts[0]}, working"


def _bar(done: float) -> str:
    return f"[{'#' * round(done * _BAR_WIDTH):.<{_BAR_WIDTH}}]"


def say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)
