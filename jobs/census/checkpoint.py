"""The roots that an unfinished census has done, in a file that survives any kill."""

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from catalogue.census.summary import RULE, CensusSummary, RootCount, Shard
from catalogue.core.machine import home_folder
from catalogue.core.version import __version__
from jobs.errors import CampaignError

if TYPE_CHECKING:
    from catalogue.orbits.augmentation.children import State


class Checkpoint:
    """The first line says which census this is, and each later one has a root's count.

    A line's digest covers that heading, the root's place and state, and the count. So a line that
    is damaged, or was made for anything else, only means that its root is done again.
    """

    def __init__(self, file: BinaryIO, path: Path, census: dict[str, object]) -> None:
        self._file, self._path = file, path
        self._heading = json.dumps(census).encode() + b"\n"
        self._roots: Mapping[int, State] = {}
        self.done: dict[int, RootCount] = {}

    def resume(self, roots: Mapping[int, "State"]) -> None:
        """Take up what the file has of these roots. Another census's file is emptied."""
        self._roots, places = roots, {b"%d" % at: at for at in roots}
        self._file.seek(0)
        if self._file.readline() != self._heading:
            self._file.truncate(0)
            self._write(self._heading)
            return
        for line in self._file:
            place, _, rest = line.rstrip(b"\n").partition(b" ")
            digest, _, text = rest.partition(b" ")
            if place in places and digest == self._digest(places[place], text):
                fields, mass = json.loads(text)
                self.done[places[place]] = RootCount(CensusSummary.from_dict(fields), mass)
        self._write(b"\n")  # The last line may have been cut short.

    def add(self, at: int, count: RootCount) -> None:
        fields = [count.found.to_dict(), count.parents_mass]
        text = json.dumps(fields, separators=(",", ":")).encode()
        self._write(b"%d %s %s\n" % (at, self._digest(at, text), text))
        self.done[at] = count

    def _write(self, data: bytes) -> None:
        """Past the buffer, which would try again and fail anew when the file is closed."""
        try:
            while data:
                data = data[os.write(self._file.fileno(), data) :]
        except OSError as error:
            raise CampaignError(
                f"cannot keep the census's progress in {self._path}: {error.strerror}. Make room "
                "there, and the same command resumes"
            ) from None

    def _digest(self, at: int, text: bytes) -> bytes:
        graph, automorphisms = self._roots[at]
        root = json.dumps([at, graph.rows, automorphisms]).encode()
        return hashlib.sha256(self._heading + root + text).hexdigest()[:16].encode()

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)


@contextmanager
def checkpoint_of(qubits: int, shard: Shard, *, solve: bool) -> Iterator[Checkpoint]:
    kind = "solved" if solve else "counted"
    name = f"{qubits}-{shard.number}-of-{shard.parts}-{kind}-{RULE}-{__version__}.txt"
    path = home_folder() / "census" / name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise CampaignError(
            f"cannot keep the census's progress in {path}: {error.strerror}. Make room there, "
            "or set MER_HOME to a folder that you can write to"
        ) from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CampaignError(
                "this census is already running with this MER_HOME. Wait for it, or give each run "
                "a --shard of its own"
            ) from None
        except OSError:  # Some network file systems have no locks. The digests then guard it.
            pass
        census = {"census": kind, "qubits": int(qubits), "shard": str(shard)}
        yield Checkpoint(file, path, census | {"rule": RULE, "version": __version__})
