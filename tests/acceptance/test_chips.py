"""Circuits on a chip and for many states: the command, the API, the page and the client."""

import html
import json
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import networkx as nx
import psutil
import pytest
import stim

from catalogue import Catalogue, InconsistencyError, circuit, verify
from tests.support import plain, stabilizers
from tests.support.chips import both_ways, check_on_chip
from tests.support.mock_server import Reply, mock_server, passed_on
from tests.support.serving import serving

GRAPH, LINE = nx.gnp_random_graph(7, 0.5, 1), both_ways(nx.path_graph(10))
STATE = stabilizers.graph_circuit(plain.scrambled(GRAPH, 1)) + stim.Circuit("H 1 5\nS 2\nY 0 6")
PAULIS = ",".join(stabilizers.mixed_generators(STATE, 0))
ASKED = {"graph6": PAULIS, "chip": "path:10"}


@pytest.fixture(scope="module")
def web(databases):
    with databases.lending() as lend:
        with Catalogue(url := lend()) as catalogue:
            best = catalogue.circuit(GRAPH, chip="path:10", time_limit=0.1).gate_count
        with serving(url, "--solvers", "1", "--time-limit", "0.1") as client:
            client.best, client.url, client.database = best, str(client.base_url), url
            yield client


def checked(fields):
    assert verify(fields).verified
    return check_on_chip(fields["circuit"], fields["placement"], STATE, LINE)


def test_a_bad_state_spoils_no_other(mer, tmp_path):
    (path := tmp_path / "more.g6").write_text("Bw\nB\nCx\n")
    given = "--chip", "path:10", "--effort", "5", "-f", path, "--", PAULIS, "ring:11", "A_"
    run = mer("circuit", "--json", *given)
    lines = [json.loads(line) for line in run.stdout.splitlines()]
    assert [line.get("qubits") for line in lines] == [7, None, 2, 3, None, 4]
    assert (run.returncode, lines[1]["line"], lines[4]["input"]) == (2, 2, "B")
    assert "the chip only 10" in lines[1]["error"]
    assert checked(lines[0]) == lines[0]["gate_count"]
    texts = mer("circuit", *given).stdout.split("\n\n")
    assert texts[1] + "\n" == "# argument 3\n" + lines[2]["circuit"]
    assert texts[3].startswith(f"# {path}, line 3\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["B"], "argument 1: too short"),
        (["ring:5", "--chip", "path:4"], "the chip only 4"),
        (["A_", "Bw", "--chip", "path:4", "--optimize", "edges"], "cannot optimize edges"),
        (["A_", "Bw", "-o", "both.stim"], "--output takes one state"),
        (["A_", "--chip", "path:2", "-o", "chip.png"], "a picture as .svg"),
        (["-f", "-", "--chip", "-"], "and not both"),
    ],
)
def test_one_state_or_a_bad_option_ends_the_command(arguments, cause, mer):
    run = mer("circuit", "--json", *arguments)
    assert (run.returncode, run.stdout, run.stderr.count(cause)) == (2, "", 1)


def test_the_picture_comes_with_its_circuit(mer, tmp_path):
    run = mer("circuit", "--chip", "path:10", "-o", path := tmp_path / "chip.svg", "A_")
    assert ElementTree.parse(path).getroot().tag.endswith("svg")
    placement = json.loads(run.stdout.rpartition("qubits ")[2])
    assert check_on_chip(run.stdout, placement, stim.Circuit("H 0 1\nCZ 0 1"), LINE)


def test_a_stored_circuit_is_served_with_no_solver_and_no_numba(web):
    web.get("/api/v1/circuit", params=ASKED)  # The key of a new graph takes Numba.
    with serving(web.database) as fresh:
        assert checked(fresh.get("/api/v1/circuit", params=ASKED).json()) == web.best
        process = psutil.Process(fresh.process.pid)
        assert not any("spawn_main" in "".join(child.cmdline()) for child in process.children())
        assert not [part for part in process.memory_maps() if "numba" in part.path]


def test_the_api_seeks_the_rest(web):
    fields = web.get("/api/v1/circuit", params=ASKED | {"placement": "fixed", "effort": 5}).json()
    ours = circuit(PAULIS, chip="path:10", placement="fixed", effort=5)
    assert (checked(fields), fields["circuit"]) == (ours.gate_count, ours.text())
    described = web.get("/openapi.json").json()["components"]["schemas"]["Circuit"]["properties"]
    assert fields.keys() <= described.keys()


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ({"chip": "path:3"}, 400, "the chip only 3"),
        ({"chip": "steane"}, 400, "chip: this is a stabilizer state"),
        ({"chip": "pyproject.toml"}, 400, "chip: "),
        ({"chip": ""}, 400, "chip: "),
        ({"optimize": "edges"}, 400, "cannot optimize edges"),
        ({"chip": "grid:20x20"}, 413, "this server takes 256"),
        ({"effort": 101}, 413, "at most 100"),
    ],
)
def test_the_server_keeps_to_its_limits(change, status, cause, web):
    reply = web.get("/api/v1/circuit", params=ASKED | change)
    assert (reply.status_code, cause in reply.json()["error"]) == (status, True)


def test_the_page_s_form_gives_the_visitor_s_state_on_the_chip(web):
    page = web.post("/lookup", data={"graphs": PAULIS.replace(",", "\n")}).text
    hidden = re.findall('type="hidden" name="(.*?)" value="(.*?)"', page)
    form = {name: html.unescape(value) for name, value in hidden} | {"placement": "free"}
    page = web.get("/lookup", params=form | {"chip": "path:10", "optimize": "gates"}).text
    assert f"<b>{web.best} gates</b>" in page
    links = re.findall('href="data:.*?,(.*?)" download="on-chip.(.*?)"', page)
    files = {kind: unquote(html.unescape(text)) for text, kind in links}
    assert checked(claim := json.loads(files["json"])) == files["qasm"].count("cz ") == web.best
    assert files["stim"] == claim["circuit"]
    assert ElementTree.fromstring(files["svg"]).tag.endswith("svg")
    refused = web.get("/lookup", params=form | {"chip": "path:3"})
    assert (refused.status_code, "the chip only 3" in refused.text) == (200, True)


def test_the_client_takes_what_is_stored_and_seeks_what_is_not(web, monkeypatch):
    with Catalogue(web.url) as remote:
        assert remote.circuit("A_", chip="path:300", time_limit=0).gate_count == 1
        monkeypatch.setattr("catalogue.synthesis.chips.search.on_chip", None)
        found = remote.circuit(PAULIS, chip="path:10", time_limit=0.1)
    assert checked(found.to_dict() | {"circuit": found.text()}) == web.best
    assert found.gate_lower_bound > 6


def test_the_client_believes_no_circuit_and_no_bound(web):
    def asking(change):
        def answer(request):
            reply = passed_on(web, request)
            if request.path != "/api/v1/solution":
                return reply
            return Reply(
                200, reply.body | {"witness": change(reply.body["witness"]), "effort": None}
            )

        with mock_server(answer) as url, Catalogue(url) as remote:
            return remote.circuit(GRAPH, chip="path:10", time_limit=0)

    def padded(witness):
        return witness + f",{witness.rpartition(',')[2].split()[0]}" * 2

    for wrong in (lambda w: w + ",Z0Z1" * 2, lambda w: w.rpartition(",")[0], lambda w: "0 " + w):
        with pytest.raises(InconsistencyError, match="withheld"):
            asking(wrong)
    found = asking(padded)
    assert (found.gate_count, found.gates_certified) == (web.best + 2, False)


def test_components_that_are_stored_are_not_joined_on_a_chip(web):
    asked = {"graph6": "A_", "objective": "chip-gates", "parameters": "C~"}
    web.get("/api/v1/circuit", params={"graph6": "A_", "chip": "C~"})
    assert web.get("/api/v1/solution", params=asked).json()["witness"]
    assert web.get("/api/v1/solution", params=asked | {"graph6": "C`"}).json()["witness"] is None


def test_a_campaign_takes_a_chip(mer, catalogue, sql, cluster):
    list(catalogue.lookup_many(["ring:4", "ring:6"]))
    options = "--chip", "path:5", "--time-limit", "0.1", "--workers", "1", "--json"
    arguments = "campaign", "run", "c", "--circuits", *options, "--address", cluster.address
    status = json.loads(mer(*arguments, **cluster.environment).stdout)
    assert (status["state"], status["objective"], status["done"]) == ("finished", "chip-gates", 1)
    assert sql("SELECT objective FROM solution").fetchall() == [("chip-gates",)]
