"""No text holds up the server, and no work goes on for a client that has left."""

import contextlib
import gzip
import select
import socket

import httpx
import psutil
import pytest

from catalogue import erdos_renyi
from catalogue.web.reader_processes import SHORT_BYTES
from tests.support import endless_reading
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.serving import serving

LABEL = "5.4.tahtz1c55hfy"
STAR = "a b\na c\na d\na e"


def sent(web, method, path, *, cut=0, **options):
    """A connection that has sent a request, but for its last `cut` bytes."""
    request = httpx.Request(method, web.base_url.join(path), **options)
    head = [f"{method} {path} HTTP/1.1", *map(": ".join, request.headers.items()), "", ""]
    data = "\r\n".join(head).encode() + request.read()
    connection = socket.create_connection((web.base_url.host, web.base_url.port), TIMEOUT)
    connection.sendall(data[: len(data) - cut])
    return connection


def readings(folder):
    return [path for path in folder.iterdir() if psutil.pid_exists(int(path.name))]


@pytest.mark.parametrize("is_short", [True, False])
def test_forty_endless_uploads_leave_stored_graphs_answered(is_short, catalogue, url, tmp_path):
    catalogue.describe("D~{")
    (folder := tmp_path / "readings").mkdir()
    files = {"file": ("endless", str(folder).ljust(0 if is_short else SHORT_BYTES + 1))}
    start = endless_reading.start(0.02 if is_short else TIMEOUT)
    with serving(url, "--read-only", "--solvers", "1", start=start) as web:
        with contextlib.ExitStack() as stack:
            uploads = [
                stack.enter_context(sent(web, "POST", "/lookup", files=files)) for _ in range(40)
            ]
            wait_until(lambda: len(select.select(uploads, [], [], 0)[0]) == 39)
            refused = select.select(uploads, [], [], 0)[0]
            assert {connection.recv(12) for connection in refused} == {b"HTTP/1.1 429"}
            wait_until(lambda: readings(folder))
            for text in ["D~{", LABEL] + ["complete:5", "XXXXX ZZ___ _ZZ__ __ZZ_ ___ZZ"] * (
                not is_short
            ):
                assert web.get("/api/v1/lookup", params={"graph6": text}).json()["label"] == LABEL
                assert LABEL in web.post("/api/v1/lookup", json={"graphs": [text]}).text
                assert LABEL in web.get("/lookup", params={"graph6": text}).text
                assert LABEL in web.post("/lookup", data={"graphs": text}).text
            assert is_short or LABEL in web.post("/lookup", data={"graphs": STAR}).text
            long = "X" * (SHORT_BYTES + 1)
            busy = [
                web.get("/api/v1/lookup", params={"graph6": long}),
                web.get("/lookup", params={"graph6": long}),
                web.post("/api/v1/describe", json={"graph6": long}),
                web.post("/api/v1/lookup", json={"graphs": ["Bw", long]}),
                web.post("/lookup", data={"graphs": long}),
            ]
            assert {(r.status_code, r.headers["Retry-After"]) for r in busy} == {(429, "5")}
        wait_until(lambda: not readings(folder))
        padded = {"file": ("star", STAR + "\n# " + "x" * SHORT_BYTES)}
        wait_until(lambda: LABEL in web.post("/lookup", files=padded).text)


def test_a_client_may_leave_at_any_moment(catalogue, url):
    """`serving` looks for tracebacks."""
    catalogue.lookup("D~{")
    with serving(url, "--solvers", "1", "--time-limit", str(TIMEOUT)) as web:
        for route in ("lookup", "describe", "certificate", "solution"):
            sent(web, "POST", f"/api/v1/{route}", json={"graph6": "Bw"}, cut=3).close()
        for cut in (3, 0):
            sent(web, "POST", "/lookup", data={"graphs": STAR}, cut=cut).close()
            sent(
                web, "POST", "/lookup", files={"file": ("k", gzip.compress(b"Bw"))}, cut=cut
            ).close()
        sent(web, "GET", "/api/v1/search/download").close()
        assert web.get("/api/v1/lookup?graph6=D~{").json()["label"] == LABEL


def test_a_solver_is_ended_when_its_client_leaves(url):
    def solvers():
        with contextlib.suppress(psutil.Error):
            children = psutil.Process(web.process.pid).children()
            return [child for child in children if "spawn_main" in "".join(child.cmdline())]

    with serving(url, "--solvers", "1", "--time-limit", str(10 * TIMEOUT)) as web:
        with sent(web, "POST", "/api/v1/lookup", json={"graphs": [erdos_renyi(60, 0.5)]}):
            [solver] = wait_until(solvers)
        wait_until(lambda: not solver.is_running())
        wait_until(lambda: LABEL in web.get("/api/v1/lookup?graph6=D~{").text)


def test_ctrl_c_ends_a_reading_quietly(url, tmp_path):
    (folder := tmp_path / "readings").mkdir()
    with (
        contextlib.ExitStack() as stack,
        serving(url, start=endless_reading.start(TIMEOUT)) as web,
    ):
        stack.enter_context(sent(web, "POST", "/lookup", files={"file": ("endless", str(folder))}))
        wait_until(lambda: readings(folder))
    wait_until(lambda: not readings(folder))


def test_a_body_with_many_faults_is_refused_for_the_first(url):
    with serving(url) as web:
        for body, cause in (
            ({"graphs": [0] * 1000}, "body.graphs.0"),
            ({"graphs": [], "solve": True, "time_limit": 1, "a": 0, "b": 0}, "body.a"),
        ):
            assert web.post("/api/v1/lookup", json=body).json()["error"].startswith(cause)
