"""A new objective is one class. This one is stored, exported, audited, served and campaigned on."""

import json
import sys
from collections import Counter
from contextlib import suppress
from itertools import product

import networkx as nx
import pytest

from catalogue import InconsistencyError, InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.progress import ignore_progress
from catalogue.core.states.clifford import CLIFFORDS, X, Y, Z, reach
from catalogue.service.backend import LookupOptions
from catalogue.service.local import LocalBackend
from catalogue.service.remote.client import HttpBackend
from catalogue.service.remote.server import Server
from catalogue.synthesis.objective import Objective
from jobs import campaign_status
from tests.integration.test_exchange import resealed
from tests.support import plain
from tests.support.command import fork_server, run_mer
from tests.support.serving import serving


class Hubs(Objective):
    """The fewest vertices with more neighbours than the parameter. Roles name the member."""

    name, noun, exact_qubits = "hubs", "member", 7

    def __post_init__(self):
        if self.parameters not in ("1", "2"):
            raise InputError("a hub has more than 1 or 2 neighbours")

    def search(self, graph, effort, known):
        found = []
        for roles in product((Z, X, Y), repeat=len(graph)):
            with suppress(InconsistencyError):  # Not all roles name a graph.
                cost = self.replay(graph, witness := dict(enumerate(roles)))
                found.append(Solution(witness, cost, cost))
        return min(found, key=lambda each: each.cost)

    def replay(self, graph, witness):
        if sorted(witness) != list(range(len(graph))):
            raise InconsistencyError("the roles do not fit the graph")
        member, _ = reach(graph, [witness[v] for v in range(len(graph))])
        return sum(row.bit_count() > int(self.parameters) for row in member.rows)

    def pulled_back(self, witness, way):
        paulis = ((v, role, *CLIFFORDS[way.cliffords[v]]) for v, role in witness.items())
        return {way.order[v]: {X: x, Z: z, Y: x ^ z}[role] for v, role, x, z in paulis}

    def joined(self, witnesses):
        return {v: role for witness in witnesses for v, role in witness.items()}

    def evident_bound(self, graph):
        return 0

    def derived_bound(self, graph):
        return self.search(graph, SolveOptions(time_limit=0), []).cost

    def read(self, text):
        return dict(enumerate(map(int, text)))

    def write(self, witness):
        return "".join(str(witness[v]) for v in range(len(witness)))


STAR, RING = nx.complete_graph(5), nx.cycle_graph(5)


def cheapest(backend, graph, parameters):
    [entry] = backend.lookup_entries([graph], LookupOptions())
    found = backend.get_solution(Hubs(parameters), entry, SolveOptions(time_limit=1), 1)
    assert Hubs(parameters).replay(from_graph6(entry.input), found.witness) == found.cost
    return found[1:]


def rows(url):
    local = LocalBackend(url, read_only=True)
    query = "SELECT anchor, objective, parameters, witness, cost, solution.lower_bound"
    query += " FROM solution JOIN orbit ON id = orbit_id ORDER BY 1, 2, 3"
    with local.database:
        return local.database.read(lambda db: db.exec_driver_sql(query).all())


@pytest.fixture(scope="module")
def with_hubs():
    """Starts a `mer` that has loaded this file."""
    with fork_server(__name__) as start:
        yield start


@pytest.fixture
def local(catalogue, url):
    catalogue.circuit(RING, optimize="gates")
    backend = LocalBackend(url, read_only=False)
    with backend.database:
        found = [
            cheapest(backend, graph, parameters) for graph in (STAR, RING) for parameters in "12"
        ]
        assert found == [(1, 1), (1, 1), (5, 5), (0, 0)]
        yield backend


def test_it_is_stored_by_its_parameters_and_served_to_any_member(local, url, monkeypatch):
    monkeypatch.setattr(Hubs, "search", None)
    assert cheapest(local, plain.scrambled(RING, 1), "1") == (5, 5)
    assert cheapest(local, plain.scrambled(nx.disjoint_union(STAR, RING), 2), "1") == (6, 0)
    assert sorted(row.objective for row in rows(url)) == ["gates", *["hubs"] * 4]


def test_it_is_exported_audited_and_imported(local, with_hubs, url, new_url, tmp_path):
    def mer(*arguments):
        return run_mer(*arguments, start=with_hubs, MER_DATABASE_URL=url)

    mer("export", path := tmp_path / "all.jsonl")
    assert json.loads(path.read_text().splitlines()[0])["version"] == 3
    assert mer("verify", path).stderr == mer("verify", "--catalogue").stderr == "7 verified\n"
    run = mer("import", path, "--json", "--database", other := new_url())
    assert json.loads(run.stdout)["circuits"] == 5
    assert rows(other) == rows(url)

    def claim_the_complete_graph(lines):
        line = next(line for line in lines if line.get("objective") == "hubs" and line["cost"] == 1)
        anchor = from_graph6(next(each["anchor"] for each in lines if each.get("mer_edges") == 4))
        centre = max(range(5), key=lambda v: anchor.rows[v].bit_count())
        roles = [Y if v == centre and anchor.edge_count == 4 else Z for v in range(5)]
        line |= {"witness": "".join(map(str, roles)), "cost": 5, "lower_bound": 5}

    resealed(path, claim_the_complete_graph)
    for run in (mer("verify", path), mer("import", path, "--database", new_url())):
        assert run.returncode == 1
        assert "5 hubs are said to be needed, and 1 are proved" in run.stdout + run.stderr


def test_a_release_without_it_keeps_its_results_and_does_not_vouch_for_them(
    local, mer, url, new_url, tmp_path
):
    run = mer("verify", "--catalogue")
    assert (run.returncode, run.stdout.count("unchecked: this release has no objective")) == (3, 4)
    assert mer("export", "-").stdout.count('"objective": "hubs"') == 4
    mer("export", path := tmp_path / "all.jsonl")
    run = mer("import", path, "--trust", "--database", new_url())
    assert (run.returncode, "upgrade mer-catalogue" in run.stderr) == (2, True)
    mer("db", "backup", path := tmp_path / "all.zip")
    mer("db", "restore", path, "--database", other := new_url())
    assert rows(other) == rows(url)


def test_a_server_gives_it_and_the_client_proves_the_bound_itself(local, url, monkeypatch):
    script = f"import {__name__}; from catalogue.cli.main import main; main()"
    with serving(url, start=(sys.executable, "-c", script)) as web:
        client = HttpBackend(Server(str(web.base_url), ignore_progress, None), read_only=False)
        assert cheapest(client, plain.scrambled(RING, 1), "1") == (5, 5)
        monkeypatch.setattr(Hubs, "search", None)
        assert cheapest(client, plain.scrambled(RING, 3), "2") == (0, 0)
        client.close()
        for objective, parameters in (("hubs", "3"), ("gates", "1"), ("other", "")):
            asked = {"graph6": "Bw", "objective": objective, "parameters": parameters}
            assert web.post("/api/v1/solution", json=asked).status_code == 400


def test_a_campaign_finds_it_for_the_orbits_that_lack_it(local, catalogue, url, cluster):
    catalogue.search(qubits=(2, 5), complete=True)
    script = f"import {__name__}, jobs.kinds; jobs.run_campaign('c', jobs.kinds.Improve("
    script += f"objective='hubs', parameters='1'), workers=1, address={cluster.address!r})"
    run = run_mer(start=(sys.executable, "-c", script), MER_DATABASE_URL=url, **cluster.environment)
    assert run.returncode == 0, run.stderr
    status = campaign_status("c", database=url)
    assert (status.state, status.objective, status.done) == ("finished", "hubs", 6)
    assert (status.circuits_proved, status.certified) == (6, 0)
    for anchor, _, parameters, _, cost, lower_bound in rows(url):
        if parameters == "1":
            orbit = plain.labelled_orbit(plain.from_g6(anchor))
            degrees = (Counter(v for edge in edges for v in edge).values() for edges in orbit)
            assert cost == lower_bound == min(sum(d > 1 for d in each) for each in degrees)
