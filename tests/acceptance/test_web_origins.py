"""Another site can neither read nor change the catalogue through a visitor's browser."""

import shutil
from pathlib import Path

import psutil
import pytest

from catalogue import Catalogue, erdos_renyi
from tests.acceptance.test_browser import chromium as chromium
from tests.support import plain
from tests.support.clocks import TIMEOUT
from tests.support.mock_server import Reply, mock_server, passed_on
from tests.support.serving import serving

BROWSER = {"User-Agent": "Mozilla/5.0 (X11; Linux x86_64)", "Accept-Language": "en"}
CROSS_SITE_HEADERS = [
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site"},
    {"Origin": "https://other.example"},
    {"Origin": "null"},
    {"Referer": "http://other.example/page"},
    BROWSER,
]
ROUTES = [
    "/lookup?optimize=gates&order=free&time_limit=0.1",
    "/lookup?chip=path:30",
    *(f"/api/v1/{name}?" for name in ("certificate", "citation", "drawing", "mer", "emitters")),
    *(f"/api/v1/{name}?time_limit=0.1" for name in ("lookup", "describe", "circuit")),
    "/api/v1/lookup?",
    "/api/v1/circuit?optimize=gates",
    "/api/v1/solution?objective=gates",
]


@pytest.fixture
def server_client(catalogue, url):
    options = "--allow-host", "Alias.example", "--url", "https://public.example"
    with serving(url, *options, "--time-limit", "0.1") as client:
        yield client


def dump_tables(sql):
    names = sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
    return {name: sorted(map(str, sql(f"SELECT * FROM {name}"))) for (name,) in names}


def test_server_answers_only_to_its_own_host_names(server_client):
    own = ("localhost:1", "LOCALHOST.", "[::1]:80", "127.0.0.2", "alias.example", "public.example")
    foreign = ("other.example", "localhost.other.example", "127.0.0.1.other.example:80", "[", "")
    for path in ("/", "/api/v1/status", "/docs", "/static/style.css"):
        statuses = [server_client.get(path, headers={"Host": h}).status_code for h in own + foreign]
        assert statuses == [200] * len(own) + [400] * len(foreign)
    refusal = server_client.get("/api/v1/status", headers={"Host": "other.example"})
    assert "--allow-host" in refusal.json()["error"]


def test_cross_site_requests_change_nothing(server_client, catalogue, sql):
    open_graph, label = erdos_renyi(24, 0.5), catalogue.lookup("ring:6").label
    catalogue.lookup(open_graph, time_limit=0)
    members = [plain.to_g6(plain.scrambled(plain.from_g6(g), 1)) for g in ("EhEG", open_graph)]
    before = dump_tables(sql)
    for headers in CROSS_SITE_HEADERS:
        for graph in ("ring:7", "ring:6", open_graph, *members, "4.3.r4tkkmaph6ch"):
            for route in ROUTES:
                address = server_client.base_url.join(route).copy_add_param("graph6", graph)
                assert server_client.get(address, headers=headers).status_code < 500
        for path in ("/lookup", "/api/v1/lookup"):
            response = server_client.post(path, data={"graphs": "ring:7"}, headers=headers)
            assert response.status_code == 403
        entry_page = server_client.get(f"/entries/{label}", headers=headers)
        assert (entry_page.status_code, "certified" in entry_page.text) == (200, True)
    assert dump_tables(sql) == before


def test_own_pages_and_programs_still_solve(server_client):
    own_headers = [
        {},
        {"Sec-Fetch-Site": "none"} | BROWSER,
        {"Sec-Fetch-Site": "same-origin"} | BROWSER,
        {"Referer": f"{server_client.base_url}/search"} | BROWSER,
        {"Origin": "https://public.example"} | BROWSER,
    ]
    for size, headers in enumerate(own_headers, 4):
        response = server_client.get(f"/api/v1/lookup?graph6=ring:{size}", headers=headers)
        assert response.json()["label"].startswith(f"{size}.")


@pytest.mark.parametrize(
    ("path", "control"),
    [("/lookup?graph6=ring:5", "button"), ("/entries/5.4.tahtz1c55hfy", "#retry")],
)
def test_link_from_another_site_solves_only_after_a_click(path, control, chromium, url, catalogue):
    page = chromium.new_page()
    page.set_default_timeout(1000 * TIMEOUT)
    with serving(url) as client:
        html = f'<a href="{client.base_url}{path}">entry</a>'.encode()
        with mock_server(lambda _: Reply(200, html, [("Content-Type", "text/html")])) as other_site:
            page.goto(other_site)
            page.click("a")
        page.locator(control).wait_for()
        assert catalogue.search().count() == 0
        page.click(control)
        page.locator(".badge", has_text="certified").first.wait_for()
    page.close()


def test_client_sends_only_a_digest_of_the_chip(server_client, catalogue, monkeypatch):
    expected = catalogue.circuit("ring:5", chip="grid:3x3", time_limit=0.1)
    requests = []

    def record(request):
        requests.append(request)
        return passed_on(server_client, request)

    monkeypatch.setattr("catalogue.synthesis.chips.search.on_chip", None)
    with mock_server(record) as address, Catalogue(address) as remote:
        assert remote.circuit("ring:5", chip="grid:3x3", time_limit=0).layers == expected.layers
    [fields] = [request.fields for request in requests if request.path.endswith("/solution")]
    assert fields.keys() == {"graph6", "objective", "digest"}
    unknown = server_client.get("/api/v1/solution", params=fields | {"digest": "0" * 32})
    assert unknown.json()["witness"] is None


def test_api_refuses_unknown_parameters_on_every_route(server_client):
    paths = server_client.get("/openapi.json").json()["paths"]
    for path, methods in paths.items():
        for method in methods:
            response = server_client.request(method, path, params={"dist": 3})
            assert response.status_code == 400
            assert "'dist'" in response.json()["error"]
    for query, cause in [
        ("search?dist=3", "The nearest is distance"),
        ("lookup?graph6=Bw&solv=false", "The nearest is solve"),
        ("lookup?graph6=Bw&graph6=Ch", "graph6 is given twice"),
    ]:
        assert cause in server_client.get(f"/api/v1/{query}").json()["error"]


def test_server_survives_the_removal_of_its_temporary_directory(server_client):
    process = psutil.Process(server_client.process.pid)
    for size in (4, 5, 6):
        assert server_client.get(f"/api/v1/lookup?graph6=ring:{size}").json()["qubits"] == size
        sockets = [s.laddr for child in process.children() for s in child.net_connections("unix")]
        [directory] = {Path(path).parent for path in sockets if "mer-readers-" in path}
        shutil.rmtree(directory)
