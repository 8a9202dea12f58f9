"""Circuits with fewer gates, on a server's pages, in its API, and through the client."""

import html
import json
import re
from urllib.parse import unquote

import networkx as nx
import psutil
import pytest
import stim

from catalogue import Catalogue, InconsistencyError
from tests.support import plain, stabilizers
from tests.support.mock_server import Reply, mock_server, passed_on
from tests.support.serving import declared, serving

GRAPH = nx.gnp_random_graph(13, 0.5, 1)
# A member of its orbit, as a stabilizer state with signs.
STATE = stabilizers.graph_circuit(plain.scrambled(GRAPH, 1)) + stim.Circuit("H 1 5\nS 2\nY 0 7")
PAULIS, WANTED = stabilizers.mixed_generators(STATE, 0), stabilizers.canonical(STATE)


@pytest.fixture(scope="module")
def shared_url(databases):
    with databases.lending() as lend:
        yield lend()


@pytest.fixture(scope="module")
def web(shared_url):
    with Catalogue(shared_url) as catalogue:
        best = catalogue.circuit(GRAPH, optimize="gates", time_limit=0.3).gate_count
        catalogue.describe(PAULIS)
    with serving(shared_url, "--solvers", "1", "--time-limit", "0.3") as client:
        client.best, client.url = best, str(client.base_url)
        yield client


def row(page, goal):
    """Its text, and its links by their titles."""
    cell = re.search(f'id="circuit-{goal}".*?>(.*?)</dd>', page.text, re.DOTALL)[1]
    links = {title: html.unescape(to) for to, title in re.findall('href="(.*?)".*?>(.*?)<', cell)}
    return " ".join(re.sub("<.*?>", "", cell).split()), links


def test_a_stored_circuit_is_served_with_no_solver_and_no_numba(web, shared_url, mer):
    with serving(shared_url) as fresh:
        asked = {"graph6": ",".join(PAULIS), "optimize": "gates"}
        fields = fresh.get("/api/v1/circuit", params=asked).json()
        process = psutil.Process(fresh.process.pid)
        assert not any("spawn_main" in "".join(child.cmdline()) for child in process.children())
        assert not [part for part in process.memory_maps() if "numba" in part.path]
    assert set(fields) == {*declared(web, "Circuit"), "local_cliffords"}
    options = "--optimize", "gates", "--time-limit", "0", "--json", "--database", shared_url
    assert fields == json.loads(mer("circuit", *options, "--", asked["graph6"]).stdout)
    assert stabilizers.canonical(fields["circuit"]) == WANTED


def test_a_page_offers_circuits_for_exactly_the_visitor_s_state(web):
    page = web.post("/lookup", data={"graphs": "\n".join(PAULIS)})
    text, links = row(page, "gates")
    assert text.startswith(f"{web.best} gates in")
    assert "not proved At least 14" in text
    assert stabilizers.canonical(web.get(links["stim"]).text) == WANTED
    assert web.get(links["OpenQASM"]).text.count("cz ") == web.best
    text, links = row(web.get(row(page, "depth")[1]["Find this circuit"]), "depth")
    program = unquote(links["stim"].partition(",")[2])
    assert stabilizers.canonical(program) == WANTED
    assert f"in {program.count('CZ')} layers" in text
    assert "≤ " in web.get("/search?qubits=13&gate_count=1..").text.partition("<table")[2]


def test_viewing_seeks_nothing_and_what_is_sought_is_kept(web):
    text, links = row(web.get("/lookup?graph6=steane"), "gates")
    assert text == "Find this circuit"
    for path in (links[text], "/lookup?graph6=class:43"):
        assert re.match(r"8 gates in \d layers. proved", row(web.get(path), "gates")[0])


def test_a_small_state_of_two_components_is_proved_as_a_whole(web):
    graph6 = plain.to_g6(nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(2)))
    for graph in ("ring:5", "path:2", graph6):
        fields = web.get("/api/v1/circuit", params={"graph6": graph, "optimize": "gates"}).json()
    assert (fields["gate_count"], fields["gates_certified"]) == (6, True)


def test_the_client_takes_the_stored_circuit_and_proves_for_itself(web, monkeypatch):
    web.get("/api/v1/circuit?graph6=steane&optimize=gates")
    with Catalogue(web.url) as remote:
        assert remote.circuit("steane", optimize="gates").gates_certified
        [listed] = remote.search(qubits=13, gate_count=(1, None))
        monkeypatch.setattr("catalogue.synthesis.gates.objective.fewest", None)
        found = remote.circuit(PAULIS, optimize="gates", time_limit=0.3)
        assert (found.gate_count, found.gate_lower_bound) == (listed.gate_count, 14)
        assert (listed.gates_certified, remote.describe(GRAPH).gates_certified) == (False, False)
        assert stabilizers.canonical(found.text()) == WANTED


def test_the_client_believes_no_circuit_and_no_bound(web):
    def asking(change, graph, route="solution"):
        def answer(request):
            reply = passed_on(web, request)
            return change(reply.body) if request.path == f"/api/v1/{route}" else reply

        with mock_server(answer) as url, Catalogue(url) as remote:
            if route == "describe":
                return remote.describe(graph)
            return remote.circuit(graph, optimize="gates", time_limit=0)

    def padded(body):
        return Reply(200, body | {"witness": body["witness"] + ",Z0Z1" * 2, "effort": None})

    for wrong in ({"witness": "Z0Z1"}, {"witness": "Z0Z99"}, {"input": "Bw"}):
        with pytest.raises(InconsistencyError, match="withheld"):
            asking(lambda body: Reply(200, body | wrong), GRAPH)  # noqa: B023
    with pytest.raises(InconsistencyError, match="too few"):
        asking(lambda body: Reply(200, body | {"gate_count": 11}), GRAPH, "describe")
    assert not asking(padded, GRAPH).gates_certified
