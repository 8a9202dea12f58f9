"""The embedded PostgreSQL server, which starts when it is needed and runs until it is stopped.

It has no TCP port, and its socket lies in a folder that only the owner can enter. Every process of
the server holds a lock on `server.lock`, so a free lock proves that none is left, even after
kill -9 or a reboot that gave the recorded process id to something else.
"""

import fcntl
import os
import shutil
import signal
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg
from psycopg import pq
from psycopg.conninfo import make_conninfo

from catalogue.core.errors import StoreError
from catalogue.core.machine import home_folder
from catalogue.storage.server import environment, programs

_SOCKET = ".s.PGSQL.5432"
_LONGEST_SOCKET_FOLDER = 100 - len(_SOCKET)
_TIMEOUT_SECONDS = 300
_INITDB_OPTIONS = ("--username=mer", "--auth=trust", "--encoding=UTF8", "--no-locale")
_SERVER_OPTIONS = (
    "--listen_addresses=",
    "--port=5432",
    "--unix_socket_directories=.",
    "--unix_socket_permissions=0700",
    "--dynamic_shared_memory_type=mmap",
    "--log_checkpoints=off",
    "--jit=off",
)
_CLIENT_OPTIONS = {"port": "5432", "user": "mer", "dbname": "postgres"}


class EmbeddedServer:
    """The server whose files are in `MER_HOME/postgres`."""

    def __init__(self) -> None:
        self.folder = home_folder() / "postgres"
        self._data = self.folder / "data"
        self._log = self.folder / "server.log"

    def connect(self) -> psycopg.Connection[Any]:
        """A connection, after starting the server or waiting for it if need be."""
        with self._explained():
            self._claim_folder()
            with suppress(psycopg.OperationalError):
                return self._connect()
            with self._lock("start.lock") as starting:
                fcntl.flock(starting, fcntl.LOCK_EX)
                if not self._data.exists():
                    self._create(starting)
                return self._start_and_connect()

    def is_running(self) -> bool:
        with self._explained():
            if not self.folder.exists():
                return False
            self._claim_folder()
            with self._lock("start.lock") as starting:
                fcntl.flock(starting, fcntl.LOCK_EX)
                return self._has_processes()

    def stop(self) -> bool:
        """Shut the server down cleanly, and say whether it was running."""
        if not self.is_running():
            return False
        with self._explained(), self._lock("start.lock") as starting:
            fcntl.flock(starting, fcntl.LOCK_EX)
            for _ in self._patiently("stop"):
                if not self._has_processes():
                    break
                if (pid := self._postmaster()) is not None:
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGINT)
        return True

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(
                f"cannot run the embedded database in {self.folder}: {error}. "
                "Set MER_HOME to a folder that you can write to, or set MER_DATABASE_URL"
            ) from error

    def _claim_folder(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = self.folder.stat()
        if status.st_uid != os.geteuid():
            raise StoreError(
                f"{self.folder} belongs to another user. Set MER_HOME to a folder of your own; "
                "to share a catalogue, use a PostgreSQL server and MER_DATABASE_URL"
            )
        if status.st_mode & 0o077:
            self.folder.chmod(status.st_mode & 0o700)

    @contextmanager
    def _lock(self, name: str) -> Iterator[int]:
        descriptor = os.open(self.folder / name, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            yield descriptor
        finally:
            os.close(descriptor)

    def _has_processes(self) -> bool:
        with self._lock("server.lock") as running:
            return not _try_lock(running)

    def _connect(self) -> psycopg.Connection[Any]:
        with self._connection_string() as text:
            return psycopg.connect(text)

    @contextmanager
    def _connection_string(self) -> Iterator[str]:
        with (
            self._socket_folder() as folder,
            environment.shut_out({"host": folder, **_CLIENT_OPTIONS}) as parameters,
        ):
            yield make_conninfo("", **parameters)

    @contextmanager
    def _socket_folder(self) -> Iterator[str]:
        folder = str(self._data)
        if folder.isascii() and len(folder) <= _LONGEST_SOCKET_FOLDER and "," not in folder:
            yield folder
            return
        # A socket's path is short, and libpq splits it at commas. A link grants no access.
        with tempfile.TemporaryDirectory(dir="/tmp") as scratch:
            link = Path(scratch, "data")
            link.symlink_to(self._data)
            yield str(link)

    def _create(self, lock: int) -> None:
        """Make the data folder under another name, so that a half-made one is never used."""
        draft = self.folder / "data.new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        with self._log.open("ab") as log:
            if not programs.initdb(draft, _INITDB_OPTIONS, log, lock):
                raise self._failure("could not be created")
        draft.rename(self._data)

    def _start_and_connect(self) -> psycopg.Connection[Any]:
        launched = False
        for _ in self._patiently("start"):
            was_settled = self._is_settled()
            try:
                return self._connect()
            except psycopg.OperationalError as error:
                if "too many clients" in str(error):
                    raise
                if was_settled and self._is_settled():
                    cause = " ".join(str(error).split()).removeprefix("connection failed: ")
                    raise StoreError(
                        f"cannot connect to the embedded database in {self.folder}: {cause}. "
                        f"Its log is {self._log}. After `mer db stop`, it starts afresh"
                    ) from error
            with self._lock("server.lock") as running:
                if not _try_lock(running):
                    continue  # It is starting, or the last processes of a killed one are ending.
                if launched:
                    break
                self._launch(running)
                launched = True
        raise self._failure("did not start")

    def _is_settled(self) -> bool:
        """Whether waiting would change nothing, as it would while the server starts or recovers."""
        with self._connection_string() as text:
            if pq.PGconn.ping(text.encode()) in (pq.Ping.OK, pq.Ping.NO_ATTEMPT):
                return True
        return self._says_it_is_ready() and not os.access(self._data / _SOCKET, os.W_OK)

    def _says_it_is_ready(self) -> bool:
        with suppress(OSError):
            is_ready = (self._data / "postmaster.pid").read_bytes().split()[-1:] == [b"ready"]
            return is_ready and self._has_processes() and self._postmaster() is not None
        return False

    def _launch(self, lock: int) -> None:
        version = (self._data / "PG_VERSION").read_text().strip()
        if version != programs.MAJOR_VERSION:
            raise StoreError(
                f"{self._data} was made by PostgreSQL {version}, and this release runs "
                f"{programs.MAJOR_VERSION}. Run `mer db backup` with the release that made it, "
                "and `mer db restore` with a new MER_HOME"
            )
        if Path("/proc/self/cwd").exists() and (pid := self._postmaster()) is not None:
            raise StoreError(f"another server (process {pid}) is using {self._data}. Stop it first")
        for stale in ("postmaster.pid", f"{_SOCKET}.lock"):
            (self._data / stale).unlink(missing_ok=True)
        if (mode := self._data.stat().st_mode) & 0o077:  # A copy may have lost the permissions.
            self._data.chmod(mode & 0o700)
        with self._log.open("ab") as log:
            programs.launch(self._data, _SERVER_OPTIONS, log, lock)

    def _postmaster(self) -> int | None:
        """The recorded process, unless /proc shows that it is gone or is something else."""
        try:
            pid = int((self._data / "postmaster.pid").read_text().partition("\n")[0])
            if not Path("/proc/self/cwd").exists():
                return pid
            is_postgres = Path(f"/proc/{pid}/comm").read_text().strip() == "postgres"
            return pid if is_postgres and self._is_working_folder_of(pid) else None
        except OSError, ValueError:
            return None

    def _is_working_folder_of(self, pid: int) -> bool:
        try:
            return self._data.samefile(f"/proc/{pid}/cwd")
        except PermissionError:  # In a container, root may not look into another id's process.
            return self._has_processes()

    def _patiently(self, verb: str) -> Iterator[None]:
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        while time.monotonic() < deadline:
            yield
            time.sleep(0.02)
        raise self._failure(f"did not {verb} within {_TIMEOUT_SECONDS} s")

    def _failure(self, what: str) -> StoreError:
        last = self._log.read_text(errors="replace").strip().splitlines()[-4:]
        return StoreError("\n  ".join([f"the embedded database {what}. {self._log} ends:", *last]))


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
