"""Circuits in snapshots."""

import json

import networkx as nx
import pytest

from catalogue import Catalogue
from tests.integration.test_exchange import resealed
from tests.support import plain

GRAPH = nx.gnp_random_graph(13, 0.5, 1)


def gates(url):
    with Catalogue(url, read_only=True) as catalogue:
        return [(entry.gate_count, entry.gates_certified) for entry in catalogue.search()]


def lines_of(mer, *options):
    return [json.loads(line) for line in mer("export", "-", *options).stdout.splitlines()]


@pytest.fixture
def snapshot(catalogue, mer, tmp_path):
    catalogue.lookup("ring:4")
    for graph in ("steane", GRAPH):
        catalogue.circuit(graph, optimize="gates", time_limit=0.3)
    assert mer("export", tmp_path / "all.jsonl").returncode == 0
    return tmp_path / "all.jsonl"


def test_no_circuit_is_lost_and_none_gets_worse(snapshot, mer, url, new_url, tmp_path):
    assert mer("verify", snapshot).stderr.strip() == "5 verified"
    with Catalogue(other := new_url(with_schema=True)) as hasty:
        hasty.circuit(plain.scrambled(GRAPH, 1), optimize="gates", time_limit=0)
    mer("export", worse := tmp_path / "worse.jsonl", "--database", other)
    for path, improved in ((snapshot, 2), (snapshot, 0), (worse, 0)):
        assert (
            json.loads(mer("import", path, "--json", "--database", other).stdout)["circuits"]
            == improved
        )
        assert gates(other) == gates(url)
    assert gates(url)[:2] == [(None, None), (8, True)]
    ours, theirs = (
        sorted(json.dumps(line) for line in lines_of(mer, "--database", each) if "gates" in line)
        for each in (url, other)
    )
    assert ours == theirs


def test_snapshot_without_circuits_has_latest_version(snapshot, mer):
    header, *rest = lines_of(mer, "--qubits", "4")
    assert (header["version"], {line["kind"] for line in rest}) == (3, {"orbit", "graph", "end"})


@pytest.mark.parametrize(
    ("which", "change", "cause"),
    [
        (0, lambda line: {"gates": "Z0Z1", "gate_count": 1}, "does not prepare"),
        (0, lambda line: {"gate_count": 7, "lower_bound": 7}, "of 7 gates has 8"),
        (
            0,
            lambda line: {
                "gates": line["gates"] + ",Z0Z1" * 2,
                "gate_count": 10,
                "lower_bound": 10,
            },
            "8 are proved",
        ),
        (1, lambda line: {"lower_bound": line["gate_count"]}, "14 are proved"),
    ],
)
def test_a_false_circuit_is_refused(which, change, cause, snapshot, mer, new_url):
    def alter(lines):
        line = [line for line in lines if line.get("kind") == "circuit"][which]
        line |= change(line)

    resealed(snapshot, alter)
    for run in (mer("verify", snapshot), mer("import", snapshot, "--database", other := new_url())):
        assert (run.returncode, cause in run.stdout + run.stderr) == (1, True)
    assert gates(other) == []


def test_an_imported_circuit_follows_a_merge(catalogue, mer, new_url, tmp_path):
    """The two catalogues describe the orbit from different anchors."""
    ours = nx.gnp_random_graph(40, 0.5, 1)
    member = plain.from_g6(catalogue.lookup(ours, time_limit=0.2).mer)
    with Catalogue(other := new_url(with_schema=True)) as source:
        assert source.lookup(member, time_limit=0).provisional
        count = source.circuit(member, optimize="gates", time_limit=0).gate_count
    mer("export", path := tmp_path / "theirs.jsonl", "--database", other)
    assert mer("import", path, "--trust").returncode == 0
    assert [entry.gate_count for entry in catalogue.search()] == [count]
    assert catalogue.describe(ours, solve=False).gate_count == count
