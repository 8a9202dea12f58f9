import json
import os
import signal
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from catalogue import Catalogue, StoreError
from catalogue.storage.server import embedded, programs
from catalogue.storage.server.embedded import EmbeddedServer
from tests.support.command import run_mer

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
OTHER_USER = 65534


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Awkward for shells, for libpq and for a socket, and inside a private folder."""
    tmp_path.chmod(0o700)
    path = tmp_path / "Zoë's 100% data, 2nd try" / ("long " * 25)
    monkeypatch.setenv("MER_HOME", str(path))
    yield path
    EmbeddedServer().stop()


def postmaster(home):
    return int((home / "postgres/data/postmaster.pid").read_text().split()[0])


def test_a_failure_that_waiting_cannot_mend_is_reported_with_its_cause(home, monkeypatch):
    server = EmbeddedServer()
    server.connect().close()
    with monkeypatch.context() as patch:
        patch.setattr(EmbeddedServer, "_patiently", lambda *_: range(1))
        for parameter, cause in [("dbname", "does not exist"), ("sslmode", "invalid sslmode")]:
            with patch.context() as wrong:
                wrong.setitem(embedded._CLIENT_OPTIONS, parameter, "junk")
                with pytest.raises(StoreError, match=cause):
                    server.connect()
        (home / "postgres/data/.s.PGSQL.5432").unlink()
        with pytest.raises(StoreError, match=r"No such file.*mer db stop"):
            server.connect()
    assert server.stop()
    server.connect().close()


def test_processes_that_start_together_share_one_private_server(home, tmp_path):
    modes = {folder: folder.stat().st_mode for folder in (tmp_path, *tmp_path.parents)}
    for_others = {
        "PGPORT": 1,
        "PGSERVICE": "other",
        "PGSSLROOTCERT": "system",
        "PGREQUIREAUTH": "scram-sha-256",
        "PGSSLNEGOTIATION": "direct",
    }
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda _: run_mer("lookup", "--json", "D~{", **for_others), range(4)))
    assert [run.returncode for run in runs] == [0] * 4, runs
    assert len({json.loads(run.stdout)["orbit"] for run in runs}) == 1
    assert {folder: folder.stat().st_mode for folder in modes} == modes
    assert stat.S_IMODE((home / "postgres").stat().st_mode) == 0o700
    with EmbeddedServer().connect() as connection:
        assert connection.execute("SHOW listen_addresses").fetchone() == ("",)


def test_it_comes_back_with_its_data_after_a_kill_or_a_stop(home):
    with Catalogue() as catalogue:
        catalogue.lookup("D~{")
        killed = postmaster(home)
        os.kill(killed, signal.SIGKILL)
        with Catalogue() as another:
            assert another.lookup("D~{").cached
        assert postmaster(home) != killed
        assert catalogue.lookup("D~{").cached

        record = (home / "postgres/data/postmaster.pid").read_text()
        assert "Stopped" in run_mer("db", "stop").stdout
        # As after a power cut, when the recorded id has gone to an innocent process.
        stale = record.replace(record.split()[0], str(os.getpid()), 1)
        (home / "postgres/data/postmaster.pid").write_text(stale)
        assert "not running" in run_mer("db", "stop").stdout
        assert catalogue.lookup("D~{").cached


def test_a_half_made_data_folder_is_made_again(home):
    (home / "postgres/data.new/base").mkdir(parents=True)
    with Catalogue() as catalogue:
        assert catalogue.lookup("Bw").certified


def test_data_of_another_major_version_is_left_alone(home):
    (home / "postgres/data").mkdir(parents=True)
    (home / "postgres/data/PG_VERSION").write_text("9.6\n")
    with pytest.raises(StoreError, match=r"PostgreSQL 9\.6"):
        Catalogue()


def test_a_home_that_is_a_file_is_explained(tmp_path):
    (tmp_path / "file").touch()
    run = run_mer("lookup", "Bw", MER_HOME=tmp_path / "file")
    assert run.returncode == 2
    assert "Set MER_HOME" in run.stderr


@pytest.mark.parametrize("builds", [("_installed", "_packaged"), ("_packaged", "_installed")])
def test_either_build_opens_the_data_of_the_other(home, monkeypatch, builds):
    if programs._installed("postgres", OTHER_USER if os.geteuid() == 0 else None) is None:
        pytest.skip("PostgreSQL 18 is not installed")
    seen = []
    for build in builds:
        monkeypatch.setattr(programs, "_program", getattr(programs, build))
        with Catalogue() as catalogue:
            cached = catalogue.lookup("D~{").cached
        seen.append((cached, "pgserver" in Path(f"/proc/{postmaster(home)}/cmdline").read_text()))
        EmbeddedServer().stop()
    assert seen == [(False, builds[0] == "_packaged"), (True, builds[1] == "_packaged")]


@pytest.mark.parametrize(
    ("script", "is_chosen"),
    [
        ("#!/bin/sh\necho 'postgres (PostgreSQL) 18.1 (Debian 18.1-2)'", True),
        ("#!/bin/sh\necho 'postgres (PostgreSQL) 15.18'", False),
        ("#!/bin/sh\necho 'postgres (PostgreSQL) 18beta1'", False),
        ("#!/bin/sh\nexit 127", False),
        ("no program", False),
    ],
)
def test_an_installed_server_comes_first_if_it_fits(tmp_path, monkeypatch, script, is_chosen):
    program = tmp_path / "postgres"
    program.write_text(script)
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (programs._program("postgres", None) == str(program)) == is_chosen


@as_root
def test_root_can_use_programs_that_only_root_can_reach(home, monkeypatch):
    with tempfile.TemporaryDirectory(dir="/var/tmp") as cache:
        monkeypatch.setattr(programs, "_PUBLIC_COPIES", Path(cache))
        monkeypatch.setattr(programs, "_can_run", lambda *_: False)
        with Catalogue() as catalogue:
            assert catalogue.lookup("Bw").certified
        assert cache in Path(f"/proc/{postmaster(home)}/cmdline").read_text()
        EmbeddedServer().stop()


# Python itself may be out of the user's reach, so a first lookup loads all that is needed.
AS_ANOTHER_USER = """
import os, shutil, sys
from pathlib import Path
import psycopg
from catalogue import Catalogue
from catalogue.storage.server import migrate, programs
from catalogue.storage.server.embedded import EmbeddedServer

user, home, url = int(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
Catalogue(url).lookup("D~{")
binaries = Path(programs._program("postgres", user)).parent
programs._program = lambda name, _user: str(binaries / name)
scripts = shutil.copytree(migrate.scripts(), home / "scripts")
migrate.scripts = lambda: scripts
os.setgid(user), os.setuid(user)
try:
    psycopg.connect(url)
except psycopg.OperationalError as error:
    print(error)
os.environ["MER_HOME"] = str(home / "my data")
try:
    print(Catalogue().lookup("D~{").label)
finally:
    EmbeddedServer().stop()
"""


@as_root
def test_an_ordinary_user_gets_a_server_and_cannot_enter_ours(url, server):
    server.folder.parent.chmod(0o755)
    with tempfile.TemporaryDirectory(dir="/tmp") as home:
        os.chown(home, OTHER_USER, OTHER_USER)
        command = [sys.executable, "-c", AS_ANOTHER_USER, str(OTHER_USER), home, url]
        run = subprocess.run(command, capture_output=True, text=True)
    assert "Permission denied" in run.stdout, run.stderr
    assert run.stdout.endswith("5.4.tahtz1c55hfy\n"), run.stderr
