"""Streams a source into the queue from a thread, since a pipe may keep its reader waiting."""

import threading
import time
from collections.abc import Iterator

from jobs.driver.retrying_database import RetryingDatabase
from jobs.queue import campaigns, job_table
from jobs.queue.job_table import Input

_CHUNK_INPUTS = 2000
_CHUNK_CHARACTERS = 1 << 21
_CHUNK_SECONDS = 0.5
# A source of any length is read only this far ahead of the work.
_MAX_PENDING = 1_000_000
# Ctrl-C also ends the writer of a pipe. That end of input must not be taken for the true one.
_GRACE_SECONDS = 0.2


class Feeder:
    def __init__(self, database: RetryingDatabase, name: str, inputs: Iterator[Input]) -> None:
        self._database, self._name, self._inputs = database, name, inputs
        self._error: BaseException | None = None
        self._lock = threading.Lock()
        self._chunk: list[Input] = []
        self._count = self._size = 0
        self._flushed = time.monotonic()
        # Set once the first inputs are queued, or found to be the campaign's.
        self.begun = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def is_done(self) -> bool:
        """Raises what has stopped the thread, and queues what a slow source has left waiting."""
        done = not self._thread.is_alive()
        if self._error is not None:
            raise self._error
        if time.monotonic() > self._flushed + _CHUNK_SECONDS and self._lock.acquire(blocking=False):
            try:
                if self._chunk:
                    self._flush(last=False)
            finally:
                self._lock.release()
        return done

    def _run(self) -> None:
        try:
            self._feed()
        except BaseException as error:
            self._error = error
        finally:
            self.begun.set()

    def _feed(self) -> None:
        stop = self._database.stop
        for item in self._inputs:
            # A writer that is interrupted may leave half a line.
            if item.error and not item.more_is_ready:
                stop.wait(_GRACE_SECONDS)
            if stop.is_set():
                return
            with self._lock:
                self._chunk.append(item)
                self._size += len(item.text)
                is_full = len(self._chunk) == _CHUNK_INPUTS or self._size > _CHUNK_CHARACTERS
                pending = self._flush(last=False) if is_full or not item.more_is_ready else 0
            while pending > _MAX_PENDING and not stop.wait(1):
                row = self._database.write(lambda db: campaigns.find(db, self._name))
                pending = row.total - row.done - row.failed
        if not stop.wait(_GRACE_SECONDS):
            with self._lock:
                self._flush(last=True)

    def _flush(self, *, last: bool) -> int:
        start, chunk = self._count, self._chunk
        pending = self._database.write(
            lambda db: job_table.append(db, self._name, start, chunk, last=last)
        )
        self._count += len(chunk)
        self._chunk, self._size, self._flushed = [], 0, time.monotonic()
        self.begun.set()
        return pending
