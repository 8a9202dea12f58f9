"""The server, through HTTP."""

import csv
import gzip
import html
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor, as_completed
from http.client import HTTPConnection

import networkx as nx
import numpy as np
import psutil
import pytest

from catalogue import Catalogue, erdos_renyi, verify
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from catalogue.solvers.settings import Settings
from catalogue.storage.database import Database
from jobs.queue import campaigns
from tests.support import plain
from tests.support.serving import declared, serving

AUTO = InputFormat.AUTO
AWKWARD = ["@", "A_", r"G?\^`{", "G[]|}{", "G~~~~{"]
MARKUP = "<script>alert(1)</script>&\"'"


@pytest.fixture(scope="module")
def shared_url(databases):
    with databases.lending() as lend:
        yield lend()


@pytest.fixture(scope="module")
def web(shared_url):
    with serving(shared_url, "--solvers", "1", "--max-qubits", "64") as client:
        yield client


def lookup(web, graph6, **more):
    return web.get("/api/v1/lookup", params={"graph6": graph6, **more})


def test_the_api_answers_as_the_command_does(web, shared_url):
    for graph6 in AWKWARD:
        fields = lookup(web, graph6).json()
        with Catalogue(shared_url) as catalogue:
            stored = catalogue.lookup(graph6, solve=False).to_dict()
        assert set(fields) == set(stored) == declared(web, "Entry")
        assert fields | {"seconds": 0, "cached": True} == stored | {"seconds": 0}
        assert web.get(f"/api/v1/entries/{fields['label']}").json()["label"] == fields["label"]
        document = web.get("/api/v1/certificate", params={"graph6": graph6}).json()
        assert (document["input"], verify(document).verified) == (graph6, True)
        assert fields["label"] in web.get("/api/v1/citation", params={"graph6": graph6}).text


def test_a_name_is_taken_wherever_graph6_is(web):
    fields = lookup(web, "GHZ:5").json()
    assert (fields["label"], fields["local_cliffords"]) == ("5.4.tahtz1c55hfy", [[]] + [["H"]] * 4)
    [batched] = web.post("/api/v1/lookup", json={"graphs": ["complete:5"]}).json()["results"]
    assert batched["label"] == fields["label"]
    assert fields["label"] in web.post("/lookup", data={"graphs": "tree:1,3"}).text
    assert "nearest name is ghz:5" in lookup(web, "gzh:5").json()["error"]
    assert [lookup(web, name).status_code for name in ("gross", "ring:9999")] == [413, 413]


def test_the_form_offers_the_states_of_a_code(web):
    refused = web.post("/lookup", data={"graphs": "XXXX\nZZZZ"})
    assert (refused.status_code, "--logical" in refused.text) == (400, False)
    assert "choose its state in the form" in refused.text
    assert (
        "+_XX_ +_X_X" in web.post("/lookup", data={"graphs": "XXXX,ZZZZ", "logical": "plus"}).text
    )
    for graphs, logical in (("Bw", "zero"), ("steane", "one")):
        assert web.post("/lookup", data={"graphs": graphs, "logical": logical}).status_code == 400


def test_an_orbit_key_is_taken_wherever_a_label_is(web):
    key = lookup(web, "D~{").json()["orbit_key"]
    [batched] = web.post("/api/v1/lookup", json={"graphs": [key]}).json()["results"]
    for fields in (batched, lookup(web, key).json(), web.get(f"/api/v1/entries/{key}").json()):
        assert (fields["orbit_key"], fields["label"]) == (key, "5.4.tahtz1c55hfy")
    assert f"Orbit key: {key}" in web.get(f"/api/v1/citation?format=text&graph6={key}").text
    for shown in (web.get(f"/entries/{key}"), web.post("/lookup", data={"graphs": key})):
        assert f'id="orbit-key" href="/entries/{key}"' in shown.text


def test_a_page_says_why_it_cites_another_graph_than_it_shows(web):
    assert "The citation gives <code>D?{</code>" in web.get("/lookup?graph6=D~{").text
    assert "The citation gives" not in web.get("/entries/5.4.tahtz1c55hfy").text


def test_properties_are_described_searched_counted_and_downloaded(web):
    found = web.get("/api/v1/describe", params={"graph6": "E{LW"}).json()
    assert set(found) == declared(web, "Description")
    assert (found["distance"], found["automorphisms"], found["class_number"]) == (4, 2160, 19)
    asked = {"qubits": "6", "distance": "4..", "two_colourable": "false", "sort": "-orbit_size"}
    page = web.get("/api/v1/search", params=asked).json()
    assert set(page) == declared(web, "Listing_SearchEntry_")
    assert [set(entry) for entry in page["results"]] == [declared(web, "SearchEntry")]
    assert web.get("/api/v1/search/count", params=asked).json()["count"] == 1
    table = web.get("/api/v1/search/download", params=asked)
    assert (len(table.text.splitlines()), found["label"] in table.text) == (2, True)
    assert table.headers["X-Lacking"] == str(page["lacking"])


def test_a_batch_keeps_its_order_around_a_bad_graph(web):
    first, bad, last = web.post("/api/v1/lookup", json={"graphs": ["Bw", "D~", "DhC"]}).json()[
        "results"
    ]
    assert (first["mer_edges"], bad["line"], last["input"]) == (2, 2, "DhC")


def test_pages_of_a_search_hold_each_orbit_once(web, shared_url):
    with Catalogue(shared_url) as catalogue:
        list(catalogue.lookup_many(erdos_renyi(9, 0.5, seed=seed) for seed in range(25)))
        expected = [entry.label for entry in catalogue.search(qubits=(8, 9))]
    found, asked = [], {"qubits": "8..9", "limit": 7}
    while asked.get("after", "") is not None:
        page = web.get("/api/v1/search", params=asked).json()
        found += [entry["label"] for entry in page["results"]]
        asked["after"] = page["next"]
    assert found == expected
    assert len(found) > 14


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/api/v1/lookup", 400, "graph6"),
        ("/api/v1/lookup?graph6=D~", 400, "too short"),
        ("/api/v1/lookup?graph6=%00", 400, ""),
        ("/api/v1/lookup?graph6=Bw&time_limit=nan", 400, "time_limit"),
        ("/api/v1/lookup?graph6=Bw&time_limit=6", 413, "5 s"),
        ("/api/v1/lookup?graph6=:~?@@", 413, "65 vertices"),
        ("/api/v1/entries/5.4.000000000000", 404, "no label"),
        ("/api/v1/entries/5.lc.0000000000000000", 404, "no orbit key"),
        ("/entries/5.lc.000", 400, "well-formed orbit key"),
        ("/api/v1/circuit?graph6=Bw&optimize=gates&time_limit=6", 413, "5 s"),
        ("/api/v1/circuit?graph6=Bw&optimize=cost", 400, "'gates' or 'depth'"),
        ("/api/v1/mer?graph6=Bw&optimize=gates", 400, "format=stim"),
        ("/api/v1/entries/Bw", 400, "well-formed"),
        ("/api/v1/search?qubits=9..8", 400, "empty"),
        ("/api/v1/search?after=1", 400, "earlier page"),
        ("/entries/5.4.000000000000", 404, "no label"),
        ("/search?distance=x", 400, "a number or a range"),
        ("/search?status=maybe", 400, "certified or open"),
        ("/gallery?sort=colour", 400, "cannot be sorted"),
        ("/gallery?after=1", 400, "earlier page"),
        ("/nowhere", 404, "Not Found"),
    ],
)
def test_refusals_name_their_cause(path, status, cause, web):
    response = web.get(path)
    assert response.status_code == status
    assert cause in (response.json()["error"] if "/api/" in path else response.text)


def test_large_requests_are_refused(web):
    assert web.post("/api/v1/lookup", json={"graphs": ["Bw"] * 201}).status_code == 413
    assert web.post("/lookup", data={"graphs": "Bw\n" * 201}).status_code == 413
    assert web.post("/api/v1/lookup", json={"graphs": ["?" * (1 << 20)]}).status_code == 413
    assert web.post("/lookup", content=iter([b"?" * 1024] * 1025)).status_code == 413
    connection = HTTPConnection(web.base_url.host, web.base_url.port)
    connection.request("GET", f"/api/v1/lookup?graph6={'%3F' * 90_000}")
    assert connection.getresponse().status == 413
    connection.close()


def test_lookups_that_come_together_each_get_their_own_answer(web, shared_url):
    graphs = [plain.to_g6(plain.random_graph(seed, 5, 9)) for seed in range(40)]
    with Catalogue(shared_url) as catalogue:
        expected = [(entry.input, entry.label) for entry in catalogue.lookup_many(graphs)]
    with ThreadPoolExecutor(12) as pool:
        found = [response.json() for response in pool.map(lambda g: lookup(web, g), graphs)]
    assert [(fields["input"], fields["label"]) for fields in found] == expected


def test_no_route_takes_a_bound_or_starts_a_campaign(web):
    paths = web.get("/openapi.json").json()["paths"]
    assert [(path, verb) for path in paths for verb in paths[path] if verb != "get"] == [
        (f"/api/v1/{route}", "post") for route in ("lookup", "describe", "certificate", "solution")
    ]
    assert web.post("/api/v1/lookup", json={"graphs": ["Bw"], "lower_bound": 3}).status_code == 400


def test_it_listens_on_loopback_alone(web):
    connections = psutil.Process(web.process.pid).net_connections()
    assert [c.laddr.ip for c in connections if c.status == "LISTEN"] == ["127.0.0.1"]


def test_while_the_solver_is_busy_stored_graphs_are_answered(web):
    lookup(web, "D~{")
    lookup(web, undescribed := erdos_renyi(12, 0.5))
    children = psutil.Process(web.process.pid).children()
    [solver] = [child for child in children if "spawn_main" in "".join(child.cmdline())]
    solver.suspend()
    with ThreadPoolExecutor() as pool:
        try:
            both = [pool.submit(lookup, web, erdos_renyi(13, 0.5, seed=seed)) for seed in range(2)]
            refused = next(as_completed(both)).result()
            assert (refused.status_code, refused.headers["Retry-After"]) == (429, "5")
            assert lookup(web, "Ds_").json()["certified"]
            assert 'id="undescribed"' in web.get("/lookup", params={"graph6": undescribed}).text
            assert "solvers are busy" in web.get("/lookup?graph6=D~{&optimize=depth").text
            assert not all(future.done() for future in both)
        finally:
            solver.resume()
    assert sorted(future.result().status_code for future in both) == [200, 429]


def test_an_outage_gives_503_and_then_recovery(web, shared_url, server):
    name = shared_url.partition("dbname=")[2].split()[0]
    with server.connect() as connection:
        connection.autocommit = True
        connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        query = "SELECT pg_terminate_backend(pid, 900000) FROM pg_stat_activity WHERE datname = %s"
        connection.execute(query, [name])
        during = [lookup(web, "Bw"), web.get("/search"), web.get("/campaigns")]
        connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert [response.status_code for response in during] == [503] * 3
    assert name not in during[0].text
    assert lookup(web, erdos_renyi(11, 0.5)).json()["certified"]


def test_a_read_only_server_stores_nothing(catalogue, url, sql):
    catalogue.lookup(nx.cycle_graph(22), time_limit=600)
    catalogue.lookup(nx.cycle_graph(6))
    with serving(url, "--read-only") as web:
        for n in (6, 22):
            member = plain.to_g6(plain.scrambled(nx.cycle_graph(n), 1))
            assert "certified" in web.get("/lookup", params={"graph6": member}).text
        assert "this catalogue is read-only" in web.get("/lookup?graph6=ring:6").text
        assert lookup(web, "D~{").json()["orbit"] is None
        assert web.get("/api/v1/circuit?graph6=ring:6&optimize=gates").json()["gates_certified"]
        assert web.get("/api/v1/circuit?graph6=D~{&optimize=gates").status_code == 404
        assert web.get("/api/v1/certificate?graph6=D~{").status_code == 404
        assert web.post("/lookup", data={"graphs": "D~{"}).status_code == 404
    counts = [
        sql(f"SELECT count(*) FROM {t}").fetchone()[0] for t in ("graph", "certificate", "solution")
    ]
    assert counts == [2, 0, 0]


def test_names_and_graph6_stay_text_in_pages_and_their_links(web, shared_url):
    with Database(shared_url) as database:
        database.write(lambda db: campaigns.create(db, MARKUP, {"kind": "graphs"}, Settings(), 1))
    page = web.post("/lookup", data={"graphs": json.dumps([[MARKUP, "b"], ["b", "c"]])})
    for response in (page, web.get("/campaigns"), web.get("/search", params={"qubits": MARKUP})):
        assert "<script" not in response.text
        assert MARKUP[:-2] in html.unescape(response.text)
    link = html.unescape(re.search(r'href="(/api/v1/certificate[^"]*)"', page.text)[1])
    assert MARKUP in web.get(link).json()["vertex_names"]
    assert web.post("/lookup", data={"graphs": r'[["\ud800", "b"]]'}).status_code == 200
    assert "1: H X" in web.post("/lookup", data={"graphs": "+XX\n-ZZ"}).text
    listing = web.post("/lookup", data={"graphs": "\n".join([*AWKWARD, "D~"])}).text
    assert "too short" in listing
    links = re.findall(r'href="(/lookup\?[^"]*)"', listing)
    for graph6, link in zip(AWKWARD, links, strict=True):
        shown = re.search('id="input">(.*?)<', web.get(html.unescape(link)).text)[1]
        assert html.unescape(shown) == graph6


def read_back(text):
    [found] = read_graphs(LineSource(io.BufferedReader(io.BytesIO(text)), print), AUTO, print)
    return found.graph


def downloads(web, page):
    links = re.findall(r'href="(/api/v1/mer[^"]*format=(\w+)[^"]*)"', page.text)
    return {kind: read_back(web.get(html.unescape(link)).content) for link, kind in links}


@pytest.mark.parametrize(
    "text", ["Cw", "a b\nb c\nc a", "1 2\n2 3\n3 1\n3 7", '[["x,y", "#"], ["#", "é"]]', "+XX -ZZ"]
)
def test_the_downloads_of_a_page_read_back_as_the_mer_and_the_state(text, web):
    page = web.post("/lookup", data={"graphs": text})
    given, found = read_back(text.encode()), downloads(web, page)
    mer = plain.from_g6(html.unescape(re.search('id="mer">(.*?)<', page.text)[1]))
    wanted = {frozenset(str(given.name_of(v)) for v in edge) for edge in mer.edges}
    for graph in (found["edges"], found["matrix"]):
        edges = {frozenset(str(graph.name_of(v)) for v in edge) for edge in graph.graph.edges()}
        assert (len(graph.graph), edges) == (len(given.graph), wanted)
    for state in (found["stim"], found["qasm"]):
        assert state.graph == given.graph
        assert state.cliffords == (given.cliffords or [[]] * len(given.graph))


def test_no_name_in_a_download_is_a_formula(web):
    names = ["=1+1", "+a", "-b", "@c", "\td", "'e", "-3", "f", "x,=1"]
    asked = {"graph6": plain.to_g6(nx.disjoint_union(nx.star_graph(7), nx.empty_graph(1)))}
    cells = ["'=1+1", "'+a", "'-b", "'@c", "'\td", "''e", "-3", "f", "x,=1"]
    comment, _, *edges = web.get("/api/v1/mer", params=asked | {"name": names}).text.splitlines()
    assert comment == r'# isolated vertices: ["x\u002c=1"]'
    assert {cell for row in csv.reader(edges) for cell in row} == set(cells[:-1])
    matrix = web.get("/api/v1/mer", params=asked | {"name": names, "format": "matrix"}).text
    top, *rows = csv.reader(matrix.splitlines())
    assert top[1:] == [row[0] for row in rows] == cells


def test_the_form_takes_a_file_and_names_no_option(web):
    np.save(array := io.BytesIO(), nx.to_numpy_array(nx.complete_graph(5)))
    for content in (array.getvalue(), gzip.compress(b"D~{\n")):
        assert 'id="input">D~{<' in web.post("/lookup", files={"file": ("k", content)}).text
    both = web.post("/lookup", data={"graphs": "Bw"}, files={"file": ("k", b"Bw")})
    assert (both.status_code, "not both" in both.text) == (400, True)
    for content in (b"", b"\x89PNG\r\n\x1a\n\0\0", b"0 1 2\n1 2\n", b"H 0\nH 1\n"):
        refused = web.post("/lookup", files={"file": ("k", content)})
        assert (refused.status_code, "--" in refused.text) == (400, False)
    assert web.post("/lookup", files={"file": ("k", b"?" * (2 << 20))}).status_code == 413
    assert web.get("/api/v1/mer?graph6=Bw&gates=H,T,").status_code == 400
