"""`--server` and `Catalogue(URL)`, on a real server and on mocks that spoil what it says."""

import base64
import contextlib
import json
import shutil
import ssl
import subprocess
from dataclasses import replace

import networkx as nx
import pytest

from catalogue import (
    Catalogue,
    InconsistencyError,
    InputError,
    StoreError,
    erdos_renyi,
    verify,
)
from catalogue.proof.certificate import digest
from tests.support.mock_server import Reply, mock_server, passed_on, refusal
from tests.support.serving import serving

RING, STAR_LABEL, STAR_KEY = "Dhc", "5.4.tahtz1c55hfy", "5.lc.b9phh71x2ncp85sd"
GRAPHS = [
    *("?", "@", r"G?\^`{", "+XXX,-ZZ_,+_ZZ", "steane", "ring:20", "ghz:18", STAR_LABEL, STAR_KEY),
    nx.complete_graph("abcd"),
    nx.disjoint_union_all([nx.cycle_graph(5), nx.complete_graph(3), nx.cycle_graph(5)]),
    nx.relabel_nodes(nx.wheel_graph(6), lambda v: 10 * v),
    *(erdos_renyi(n, 0.4, seed=n) for n in range(4, 12)),
]


@pytest.fixture(scope="module")
def shared_url(databases):
    with databases.lending() as lend:
        yield lend()


@pytest.fixture(scope="module")
def web(shared_url):
    """All that the tests ask about is stored first, but for what one of them has it solve."""
    with Catalogue(shared_url) as catalogue:
        catalogue.search(qubits=(2, 6), complete=True)
        for graph in GRAPHS:
            catalogue.describe(graph, time_limit=0)
    with serving(shared_url, "--solvers", "1", "--max-qubits", "200") as client:
        client.url = str(client.base_url)
        yield client


@pytest.fixture
def spoilt(web):
    """Call it for the URL of a mock that changes the real answers of one route in place."""

    def start(route, change):
        def answer(request):
            start.requests.append(request)
            reply = passed_on(web, request)
            if request.path == f"/api/v1/{route}":
                change(reply.body)
            return reply

        return mocks.enter_context(mock_server(answer))

    start.requests = []
    with contextlib.ExitStack() as mocks:
        yield start


def timeless(entry):
    return replace(entry, seconds=0, cached=True)


def test_the_client_answers_as_the_database_does(web, shared_url):
    with Catalogue(web.url) as remote, Catalogue(shared_url) as local:
        entries = list(remote.lookup_many(GRAPHS, time_limit=0))
        for graph, entry in zip(GRAPHS, entries, strict=True):
            ours = local.lookup(graph, time_limit=0)
            assert timeless(entry) == timeless(ours)
            assert list(entry.to_dict()) == list(ours.to_dict())
            assert (entry.server, ours.server) == (web.url, None) == (remote.server, local.server)
            described = (timeless(c.describe(graph, time_limit=0)) for c in (remote, local))
            assert next(described) == next(described)
            certificates = [json.dumps(c.certificate(graph, time_limit=0)) for c in (remote, local)]
            assert certificates[0] == certificates[1]
            assert remote.cite(graph, time_limit=0) == local.cite(graph, time_limit=0)
        assert verify(remote.certificate(nx.complete_graph("abcd"))).verified
        assert remote.complete_sizes() == local.complete_sizes()
        for asked in (
            {},
            {"qubits": (2, 6), "complete": True},
            {"qubits": 6, "distance": (3, None), "two_colourable": False, "fill": True},
            {"sort": "-min_depth", "limit": 7},
            {"sort": "-linear_rank_width", "rank_width": 1},
            {"sort": "orbit_size", "certified": True},
            {"sort": "-mer_edges", "schmidt": (None, 2), "after": "6.6.1"},
        ):
            theirs, ours = remote.search(**asked), local.search(**asked)
            assert list(map(timeless, theirs)) == list(map(timeless, ours)) != []
            assert (theirs.count(), theirs.next, theirs.note) == (
                ours.count(),
                ours.next,
                ours.note,
            )
        with pytest.raises(InputError, match=r"cannot fill.*mer serve --complete 8"):
            remote.search(qubits=8, complete=True)
        with pytest.raises(InputError, match=r"no label 12\.11\."):
            remote.lookup("12.11.000000000000")


def test_a_miss_is_solved_and_a_long_graph_goes_by_post(web, spoilt):
    path = nx.path_graph(170)
    with Catalogue(web.url, read_only=True) as reader:
        assert reader.lookup(path).orbit is None
        with pytest.raises(InputError, match="does not hold"):
            reader.certificate(path)
    with Catalogue(spoilt("", None)) as remote:
        assert remote.certificate(path, time_limit=0)["mer_edges"] == 169
        assert remote.describe(path, solve=False).label.startswith("170.169.")
    assert {request.method for request in spoilt.requests[1:]} == {"POST"}


def test_each_command_says_whose_word_it_is_and_opens_no_database(web, mer, tmp_path):
    alone = {"MER_DATABASE_URL": "", "MER_HOME": tmp_path / "home"}
    for words in ("lookup", "describe --json", "cite", "certificate", "draw", "circuit"):
        done = mer(*words.split(), RING, "--server", web.url, **alone)
        assert done.returncode == 0, done.stderr
        assert "word until `mer verify`" in (done.stdout if words == "lookup" else done.stderr)
    done = mer("search", "--qubits", "2..6", "--count", MER_SERVER_URL=web.url, **alone)
    assert (done.stdout, "word until `mer verify`" in done.stderr) == ("19\n", True)
    done = mer("describe", RING, "--server", web.url, PYTHONPROFILEIMPORTTIME=1, **alone)
    assert {"httpx", "numba", "numpy", "networkx"}.intersection(done.stderr.split()) == {"httpx"}
    assert not (tmp_path / "home").exists()

    done = mer("lookup", "--json", "Bw", "path:201", RING, "--server", web.url)
    found = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line.get("qubits") for line in found] == [3, None, 5]
    assert (done.returncode, found[1]["line"], "takes 200" in found[1]["error"]) == (2, 2, True)
    assert "exclude" in mer("cite", RING, "--server", web.url, "--database", "dbname=x").stderr
    assert "use --server" in mer("export", "-", "--database", web.url).stderr


def test_a_code_keeps_its_logical_operators(web, mer):
    server = ["--server", str(web.base_url)]
    run = mer("circuit", "--json", "--logical", "plus", "XXXX,ZZZZ", *server)
    assert '"logical_operators": ["+_XX_", "+_X_X"]' in run.stdout


def test_batches_keep_to_the_stated_limits(spoilt):
    limits = {"graphs": 3, "body_bytes": 200, "time_limit": 0}
    url = spoilt("status", lambda status: status["limits"].update(limits))
    graphs, notes = [RING] * 7 + ["ring:20", "ghz:18"] * 3, []
    with Catalogue(url, say=notes.append) as remote:
        assert [entry.qubits for entry in remote.lookup_many(graphs)] == [5] * 7 + [20, 18] * 3
        remote.describe("ring:20", time_limit=9)
    posts = [request for request in spoilt.requests if request.method == "POST"]
    assert max(len(post.fields["graphs"]) for post in posts) == 3
    assert max(int(post.headers["Content-Length"]) for post in posts) <= 200
    assert {post.fields["time_limit"] for post in posts} == {0}
    for post in posts:  # A graph that needs time shares it with no other.
        graphs = post.fields["graphs"]
        assert not post.fields["solve"] or len(graphs) == 1 or set(graphs) == {RING}
    assert "at most 0 s, and not 9 s" in notes[-1]


def test_a_busy_server_is_waited_for_but_not_for_ever(web, monkeypatch):
    pauses, refusals = [], [(429, "3"), (503, "7"), (429, "soon")]
    monkeypatch.setattr("catalogue.service.remote.transport.time", clock := _Clock(pauses))

    def answer(request):
        if request.method == "POST" and refusals:
            status, wait = refusals.pop(0)
            return Reply(status, {"error": "busy"}, [("Retry-After", wait)])
        return passed_on(web, request)

    with mock_server(answer) as url, Catalogue(url) as remote:
        assert remote.lookup(RING).certified
        assert [p >= least for p, least in zip(pauses, (3, 7, 0.1), strict=True)] == [True] * 3
        for wait in ("5", "3600", "Fri, 01 Jan 2100 00:00:00 GMT"):
            refusals[:], before = [(503, wait)] * 20, clock.monotonic()
            with pytest.raises(StoreError, match="busy"):
                remote.lookup(RING)
            assert (50 if wait == "5" else 0) <= clock.monotonic() - before <= 60


class _Clock:
    def __init__(self, pauses):
        self.sleep = pauses.append
        self.monotonic = self.time = lambda: sum(pauses)


def first(**changes):
    return lambda body: body["results"][0].update(changes)


def inner(name, **changes):
    return lambda body: body[name].update(changes)


def resealed(**changes):
    return lambda body: body.update(changes, sha256=digest(body | changes))


ASK = {
    "lookup": lambda remote: list(remote.lookup_many(["D~{", RING])),
    "describe": lambda remote: remote.describe("D~{"),
    "search": lambda remote: list(remote.search(qubits=(4, 6))),
    "certificate": lambda remote: remote.cite("D~{"),
}
LIES = [
    ("lookup", first(lc_sequence=[]), "does not lead"),
    ("lookup", first(lc_sequence=[-5]), "vertex that the graph lacks"),
    ("lookup", first(mer_edges=3, lower_bound=3), "has 4 edges and not 3"),
    ("lookup", first(edges=9), "miscounts"),
    ("lookup", first(lower_bound=5), "a member has 4"),
    ("lookup", first(lower_bound=3), "`certified` does not fit"),
    ("lookup", first(lower_bound=3, certified=False), "label"),
    ("lookup", first(label="5.5.tahtz1c55hfy"), "label"),
    ("lookup", first(orbit_key="6" + STAR_KEY[1:]), "orbit key"),
    ("lookup", first(canonical=RING), "canonical"),
    ("lookup", lambda body: body["results"].reverse(), "another graph"),
    ("lookup", lambda body: body["results"].pop(), "1 results for the 2"),
    ("describe", inner("shallowest", lc_sequence=[]), "does not lead to its shallowest"),
    ("describe", inner("shallowest", depth=5), "does not have that depth"),
    ("describe", inner("bipartite", lc_sequence=[], graph6="D~{", edges=10), "is not bipartite"),
    ("describe", lambda body: body["mers"][0].update(lc_sequence=[]), "one of its MERs"),
    ("describe", lambda body: body.update(mers=body["mers"] * 2, mer_count=2), "miscounts"),
    ("describe", lambda body: body.update(distance=3), "distance"),
    ("describe", lambda body: body["weight_enumerator"].reverse(), "enumerator"),
    ("describe", inner("bounds", schmidt=[1]), "bounds on schmidt"),
    ("describe", lambda body: body["rank_width_tree"].pop(), "rank_width_tree does not fit"),
    ("describe", lambda body: body.update(linear_rank_width_order=None), "order does not fit"),
    ("search", first(rank_width=2), "rank_width and linear_rank_width"),
    ("search", first(rank_width=0), "has an edge"),
    ("search", lambda body: body["results"].reverse(), "another order"),
    ("search", lambda body: body["results"].pop(), "16 orbits complete"),
    ("search", lambda body: body["results"].insert(0, body["results"][0]), "twice"),
    ("search", lambda body: body.update(next="4.3.1", results=[]), "empty"),
    ("search", lambda body: body.update(complete_sizes=[2, 3]), "lacks sizes"),
    ("search", first(label="4.3.000000000000"), "does not hash"),
    ("search", first(two_colourable=False), "bipartite"),
    ("certificate", resealed(input=RING), "another graph"),
    ("certificate", resealed(lc_sequence=[]), "lc_sequence"),
    ("certificate", resealed(label_order=[0] * 5), "label_order"),
    ("certificate", lambda body: body.update(evidence="walk"), "sha256"),
]


def test_wrong_answers_are_withheld(spoilt):
    lie = {}
    for route in ASK:
        with Catalogue(spoilt(route, lambda body: lie["change"](body))) as remote:
            for _, lie["change"], fault in (each for each in LIES if each[0] == route):
                with pytest.raises(InconsistencyError, match=f"wrong answer.*{fault}"):
                    ASK[route](remote)


def test_a_name_has_to_be_the_hash_of_its_graph_and_a_listing_to_fit(web):
    def answer(request):
        other = {"graphs": [RING]} if request.method == "POST" else {}
        return passed_on(web, request._replace(fields=other))

    with mock_server(answer) as url, Catalogue(url) as remote:
        for name in (STAR_LABEL, STAR_KEY):
            with pytest.raises(InconsistencyError, match="does not hash"):
                remote.lookup(name)
        with pytest.raises(InconsistencyError, match="does not fit the search"):
            next(remote.search(distance=3))


def test_a_newer_server_may_add_fields_but_not_change_them(spoilt):
    added = {"colour": 1, "vertex_names": list("edcba"), "local_cliffords": [["H"]] * 5}
    with Catalogue(spoilt("lookup", first(**added))) as remote:
        assert not added.keys() & remote.lookup(RING).to_dict().keys()
    for route, change in (
        ("lookup", first(certified=1)),
        ("lookup", first(lc_sequence=["0"])),
        ("lookup", first(lower_bound=4.0)),
        ("lookup", lambda body: body["results"][0].pop("mer")),
        ("search", lambda body: body.pop("lacking")),
        ("certificate", resealed(version=2)),
        ("certificate", resealed(provenance={})),
    ):
        with Catalogue(spoilt(route, change)) as remote, pytest.raises(StoreError, match="newer"):
            ASK[route](remote)


def test_server_of_first_releases_is_refused(web):
    def answer(request):
        return Reply(200, passed_on(web, request).body | {"version": "0.1.0"})

    with mock_server(answer) as url, pytest.raises(StoreError, match="older than this client"):
        Catalogue(url)


def test_search_by_property_that_server_lacks_is_refused(web):
    def answer(request):
        body = passed_on(web, request).body
        return Reply(200, body | {"properties": ["distance"]} if "limits" in body else body)

    with mock_server(answer) as url, Catalogue(url) as remote:
        assert len(list(remote.search(qubits=5, distance=3))) == 1
        with pytest.raises(StoreError, match=r"older than this client.*rank_width"):
            remote.search(rank_width=2)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_tls_is_checked_and_a_password_is_sent(web, tmp_path, monkeypatch):
    make = "openssl req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=mer -addext"
    address = "subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), address], cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")

    def answer(request):
        is_ann = (
            request.headers["Authorization"] == f"Basic {base64.b64encode(b'ann:a/b').decode()}"
        )
        return passed_on(web, request) if is_ann else Reply(401, b"")

    with mock_server(answer, tls) as url:
        assert "certificate" in refusal(url)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))
        with Catalogue(url.replace("//", "//ann:a%2Fb@")) as remote:
            assert remote.lookup(RING).server == url
    assert "starts with http://" in refusal(web.url.replace("http", "https"))
