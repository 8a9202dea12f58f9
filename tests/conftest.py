"""What the tests share: PostgreSQL, Ray, compiled kernels, and a clock that counts work."""

import csv
import gc
import os
import tempfile
from pathlib import Path

import psycopg
import pytest

from catalogue import Catalogue
from catalogue.storage.server.embedded import EmbeddedServer
from tests.support import clocks, kernels
from tests.support.command import AS_A_USER, fork_server, run_mer
from tests.support.databases import Databases
from tests.support.ray_cluster import RayCluster


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a server run in one process. Those on Ray take longest, and start first."""
    for item in items:
        for shared in {"cluster", "web"}.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.xdist_group(shared))
    items.sort(key=lambda item: {"cluster", "site"}.isdisjoint(getattr(item, "fixturenames", ())))


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels(tmp_path_factory, worker_id, server):
    """After `server`, since compiling writes the tables of gates to MER_HOME."""
    if worker_id != "master":
        shared = tmp_path_factory.getbasetemp().parent
        (shared / "gates").mkdir(exist_ok=True)
        Path(os.environ["MER_HOME"], "gates").symlink_to(shared / "gates")
        kernels.compile_all()
    # What is loaded by now stays, and the collector would go through it again and again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _steady_clock(monkeypatch):
    clocks.make_steady(monkeypatch.setattr)
    monkeypatch.setattr("jobs.queue.job_table.LEASE_SECONDS", clocks.TIMEOUT)


@pytest.fixture(scope="session", autouse=True)
def server():
    """Also keeps every test away from the user's own catalogue."""
    # pytest's own folders can be too deep for a socket's path.
    with tempfile.TemporaryDirectory(dir="/tmp") as home, pytest.MonkeyPatch.context() as patch:
        patch.delenv("MER_DATABASE_URL", raising=False)
        patch.delenv("MER_SERVER_URL", raising=False)
        patch.setenv("MER_HOME", home)
        # At Ray's own low priority, actors would starve beside the tests that run in parallel.
        patch.setenv("RAY_worker_niceness", "0")
        # Ray would start spare workers for each driver, which no test uses.
        patch.setenv("RAY_enable_worker_prestart", "0")
        patch.setenv("RAY_prestart_worker_first_driver", "0")
        # Each process would start a thread for each core, which then spins.
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        patch.setenv("PGCONNECT_TIMEOUT", str(clocks.TIMEOUT))
        embedded = EmbeddedServer()
        yield embedded
        embedded.stop()


@pytest.fixture(scope="session")
def databases(server):
    return Databases(server)


@pytest.fixture
def new_url(databases):
    """Call it for an empty database."""
    with databases.lending() as lend:
        yield lend


@pytest.fixture
def url(new_url, request):
    return new_url(with_schema="catalogue" in request.fixturenames)


@pytest.fixture
def catalogue(url):
    with Catalogue(url) as opened:
        yield opened


@pytest.fixture
def sql(url):
    with psycopg.connect(url, autocommit=True) as connection:
        yield connection.execute


@pytest.fixture
def no_solving(monkeypatch):
    """Call it, and from then on any solver fails the test."""

    def refuse(*_arguments):
        pytest.fail("a solver ran")

    def forbid():
        monkeypatch.setattr("catalogue.solvers.walk.walk._Piece", refuse)
        monkeypatch.setattr("catalogue.solvers.portfolio.auto", refuse)

    return forbid


@pytest.fixture(scope="session")
def forked():
    with fork_server() as start:
        yield start


@pytest.fixture
def mer(url, forked):
    """A command is forked, unless it is given variables that Python or Ray reads as it starts."""

    def run(*arguments, stdin=None, **variables):
        start = (
            AS_A_USER if any(name.startswith(("PYTHON", "RAY")) for name in variables) else forked
        )
        return run_mer(
            *arguments, stdin=stdin, start=start, **{"MER_DATABASE_URL": url} | variables
        )

    return run


@pytest.fixture(scope="session")
def cluster():
    started = RayCluster()
    yield started
    started.close()


@pytest.fixture(scope="session")
def reference_folder():
    if not (folder := os.environ.get("MER_REFERENCE_DIR")):
        pytest.skip("MER_REFERENCE_DIR does not name a folder of published answers")
    return Path(folder)


@pytest.fixture(scope="session")
def reference(reference_folder):
    def rows(name):
        with (reference_folder / name).open() as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    return rows
