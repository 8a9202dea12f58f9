"""Emitters in the command, the catalogue, the server and campaigns."""

import json
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import networkx as nx
import pytest
import stim

from catalogue import Catalogue, verify
from catalogue.synthesis.emitters.objective import AN_EMITTER, Emitters
from tests.support import plain, stabilizers
from tests.support.emitters import check_emission
from tests.support.serving import serving

GRAPH = nx.gnp_random_graph(11, 0.5, 1)
STATE = stabilizers.graph_circuit(plain.scrambled(GRAPH, 1)) + stim.Circuit("H 1 5\nS 2\nY 0 6")
PAULIS = ",".join(stabilizers.mixed_generators(STATE, 0))
STORED = "SELECT cost, lower_bound FROM solution WHERE objective = 'emitters'"


@pytest.fixture(scope="module")
def web(databases):
    with databases.lending() as lend:
        with Catalogue(url := lend()) as catalogue:
            best = catalogue.emitters(GRAPH, time_limit=0.2).emitter_gates
        with serving(url, "--solvers", "1", "--time-limit", "0.2") as client:
            client.best = best
            yield client


def test_the_command_answers_many_states_and_its_claims_verify(mer, tmp_path):
    run = mer("emitters", "--json", "--effort", "20", "--", PAULIS, "B", "repeater:6")
    first, bad, last = map(json.loads, run.stdout.splitlines())
    check_emission(first, STATE)
    assert (run.returncode, bad["line"], last["emitters"], last["emitters_certified"]) == (
        2,
        2,
        2,
        True,
    )
    (path := tmp_path / "claim.json").write_text(json.dumps(first))
    assert "are needed in any order" in mer("verify", path).stdout
    assert mer("emitters", "ring:8", "--emitters", "1").returncode == 2


def test_the_ending_chooses_what_is_written(mer, tmp_path):
    for name in ("a.qasm", "a.svg"):
        assert mer("emitters", "ring:5", "--order", "fixed", "-o", tmp_path / name).returncode == 0
    assert (tmp_path / "a.qasm").read_text().startswith("OPENQASM 3.0;")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_a_stored_protocol_is_served_to_any_member(catalogue, sql, monkeypatch):
    first = catalogue.emitters(GRAPH, time_limit=0.2)
    catalogue.emitters("ring:6", order="fixed", time_limit=0)
    catalogue.emitters("C`", time_limit=0)
    cost = AN_EMITTER * first.emitters
    assert sql(STORED).fetchall() == [(cost + first.emitter_gates, cost)]
    monkeypatch.setattr(Emitters, "search", None)
    assert (
        check_emission(catalogue.emitters(PAULIS, time_limit=0.2).to_dict(), STATE)
        == first.emitter_gates
    )
    assert (
        catalogue.emitters(catalogue.lookup(GRAPH).label, time_limit=0).emitters == first.emitters
    )


def test_snapshots_carry_it_and_a_false_bound_is_refused(catalogue, mer, new_url, sql, tmp_path):
    catalogue.emitters("ring:8", time_limit=0.1)
    assert mer("export", path := tmp_path / "all.jsonl").returncode == 0
    assert mer("import", path, "--database", other := new_url()).returncode == 0
    assert mer("verify", "--catalogue", "--database", other).returncode == 0
    sql("UPDATE solution SET lower_bound = cost")
    run = mer("verify", "--catalogue")
    assert run.returncode == 1
    assert "gates are said to be needed" in run.stdout + run.stderr


def test_the_api_serves_what_is_stored_and_seeks_the_rest(web):
    fields = web.get("/api/v1/emitters", params={"graph6": PAULIS}).json()
    assert (check_emission(fields, STATE), verify(fields).verified) == (web.best, True)
    fields = web.get("/api/v1/emitters", params={"graph6": PAULIS, "order": "fixed"}).json()
    check_emission(fields, STATE)
    assert fields["order"] == [*range(11)]
    for change, status in (({"emitters": 1}, 400), ({"effort": 10**6}, 413)):
        assert web.get("/api/v1/emitters", params={"graph6": PAULIS} | change).status_code == status


def test_the_page_s_link_gives_the_visitor_s_state(web):
    page = web.get("/lookup", params={"graph6": PAULIS}).text
    link = re.search(r'href="([^"]*)#emitters">Find the fewest', page)[1].replace("&amp;", "&")
    claim = re.search(r'json,([^"]*)" download="emitters.json', page := web.get(link).text)[1]
    assert re.search(r'class="scrolls"[^>]*><img [^>]*alt="The circuit', page)
    assert check_emission(json.loads(unquote(claim)), STATE) == web.best


def test_the_client_replays_the_server_s_protocol_and_derives_its_bound(web, monkeypatch):
    monkeypatch.setattr(Emitters, "search", None)
    with Catalogue(str(web.base_url)) as remote:
        found = remote.emitters(PAULIS, time_limit=0.1)
    assert (check_emission(found.to_dict(), STATE), found.emitters_certified) == (web.best, True)


def test_a_campaign_improves_what_is_stored(mer, catalogue, sql, cluster):
    catalogue.lookup("ring:7")
    before = catalogue.emitters("grid:4x4", time_limit=0).emitter_gates
    options = "--time-limit", "0.5", "--workers", "1", "--address", cluster.address
    run = mer("campaign", "run", "e", "--emitters", *options, **cluster.environment)
    assert run.returncode == 0
    costs = sorted(divmod(cost, AN_EMITTER) for cost, _ in sql(STORED))
    assert [emitters for emitters, _ in costs] == [2, 4]
    assert costs[1][1] <= before
