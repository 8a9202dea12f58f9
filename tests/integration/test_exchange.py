"""Snapshots and tables, through the commands."""

import csv
import hashlib
import json
from dataclasses import replace

import networkx as nx
import pytest

from catalogue import Catalogue, erdos_renyi
from catalogue.storage.database import Database
from catalogue.storage.records import label_of
from catalogue.storage.server import backup, migrate
from catalogue.storage.tables import census_table
from tests.support import plain

SMALL = [plain.to_g6(plain.random_graph(seed, 0, 12)) for seed in range(24)] + ["@"]
UNION = nx.disjoint_union_all([nx.petersen_graph(), nx.cycle_graph(20)])
SEARCHED, OPEN = erdos_renyi(17, 0.5), erdos_renyi(19, 0.5)
PROVISIONAL = erdos_renyi(40, 0.5)
GRAPHS = [*SMALL, UNION, SEARCHED, OPEN, PROVISIONAL]


def answers(url, graphs=GRAPHS):
    with Catalogue(url, read_only=True) as catalogue:
        entries = [*catalogue.lookup_many(graphs), *sorted(catalogue.search(), key=lambda e: e.mer)]
        entries += catalogue.lookup_many(entry.label for entry in entries[:] if entry.label)
    return [replace(entry, seconds=0, orbit=entry.orbit is not None) for entry in entries]


def rows(url):
    with Database(url) as database:
        count = "SELECT count(*) FROM {}".format
        tables = ("orbit", "graph", "result", "label", "census")
        return database.read(lambda db: [db.exec_driver_sql(count(t)).scalar() for t in tables])


def resealed(path, change):
    """Alter the snapshot's objects as a forger would, who also makes a new checksum."""
    lines = [json.loads(line) for line in path.read_text().splitlines()[:-1]]
    change(lines)
    body = "".join(json.dumps(line) + "\n" for line in lines)
    end = {"kind": "end", "sha256": hashlib.sha256(body.encode()).hexdigest()}
    path.write_text(body + json.dumps(end) + "\n")


@pytest.fixture
def snapshot(catalogue, mer, tmp_path):
    list(catalogue.lookup_many(GRAPHS[:-2], time_limit=600))
    list(catalogue.lookup_many(GRAPHS[-2:], time_limit=0))
    assert mer("export", tmp_path / "all.jsonl").returncode == 0
    return tmp_path / "all.jsonl"


@pytest.fixture
def other(new_url):
    Catalogue(url := new_url(with_schema=True)).close()
    return url


def test_export_and_import_change_no_answer_and_can_be_repeated(snapshot, mer, url, other):
    first = json.loads(mer("import", snapshot, "--json", "--database", other).stdout)
    assert first["new"] == first["orbits"] == rows(url)[0]
    assert answers(other) == answers(url)
    packed = snapshot.with_suffix(".gz")
    assert mer("export", packed, "--database", other).returncode == 0
    for target, path in ((other, snapshot), (url, packed)):
        again = json.loads(mer("import", path, "--json", "--database", target).stdout)
        assert (again["new"], again["tightened"]) == (0, 0)
    assert rows(other) == rows(url)
    assert mer("verify", packed).returncode == 0
    assert mer("verify", "--catalogue", "--database", other).returncode == 0


def test_importing_merges_and_keeps_both_catalogues_labels(snapshot, mer, catalogue, other):
    with Catalogue(other) as target:
        ours = [target.lookup(g, time_limit=600) for g in (OPEN, nx.cycle_graph(20), "FhCKG")]
        assert not target.lookup(SEARCHED, time_limit=0).certified
        assert json.loads(mer("import", snapshot, "--json", "--database", other).stdout)[
            "tightened"
        ]
        for entry in (*ours, *catalogue.lookup_many([SEARCHED, UNION])):
            found = target.lookup(entry.label, solve=False)
            assert (found.label, found.mer_edges) == (entry.label, entry.mer_edges)


def test_a_bound_counts_only_once_it_is_verified_or_trusted(snapshot, mer, other, new_url):
    run = mer("import", snapshot, "--time-limit", "0", "--database", other)
    assert "--trust" in run.stderr
    [entry, *_] = answers(other, [SEARCHED])
    assert (entry.lower_bound, entry.certified, entry.label) == (16, False, None)
    assert mer("import", snapshot, "--database", other).returncode == 0
    mer("import", snapshot, "--trust", "--time-limit", "0", "--database", trusting := new_url())
    for url, standing in ((other, "verified"), (trusting, "trusted")):
        with Catalogue(url) as catalogue:
            document = catalogue.certificate(SEARCHED, solve=False)
        assert document["label"]
        assert document["provenance"]["orbits"][0]["bound"]["parameters"]["imported"] == standing


def _orbit(lines, qubits):
    return next(line for line in lines if line.get("qubits") == qubits)


def _called_certified(lines):
    orbit = _orbit(lines, 19)
    for fields in (orbit, *orbit["history"]):
        fields["lower_bound"] = orbit["mer_edges"]


def _fewer_edges(lines):
    orbit = _orbit(lines, 19)
    for fields in (orbit, *orbit["history"]):
        fields["mer_edges"] -= 1


def _another_s_graph(lines):
    first = lines.index(_orbit(lines, 17)) + 1
    lines[first]["canonical"] = plain.to_g6(nx.complete_graph(17))


def _another_s_label(lines):
    orbit = _orbit(lines, 17)
    forged = plain.to_g6(nx.gnm_random_graph(17, orbit["mer_edges"], 1))
    orbit["label"], orbit["label_graph"] = label_of(forged)


def _called_complete(lines):
    for qubits, orbits in enumerate([1, 1, 2, 4, 11, 26, 101], 2):
        lines.append({"kind": "complete", "qubits": qubits, "orbits": orbits, "campaign": "c"})


def _complete_without_the_smaller(lines):
    lines.append({"kind": "complete", "qubits": 3, "orbits": 1, "campaign": "c"})


def _half_wrong_cliffords(lines):
    member = lines[lines.index(_orbit(lines, 17)) + 1]
    member["cliffords"] = member["cliffords"].translate(str.maketrans("012345", "240513"))


def _label_of_sparse6(lines):
    orbit = _orbit(lines, 17)
    sparse6 = nx.to_sparse6_bytes(plain.from_g6(orbit["label_graph"]), header=False)
    orbit["label"], orbit["label_graph"] = label_of(sparse6.decode().strip())


def _label_of_no_mer(lines):
    lines.append({"kind": "label", "label": label_of("D~{").name, "graph6": "D~{", "parts": None})


FORGERIES = {
    _called_certified: "a graph of the orbit has",
    _fewer_edges: "said to have",
    _another_s_graph: "does not lead to its anchor",
    _half_wrong_cliffords: "does not lead to its anchor",
    _another_s_label: "is not the label of this orbit",
    _label_of_sparse6: "is not the hash of its graph",
    _label_of_no_mer: "beats the graph of",
    _called_complete: "called complete, with",
    _complete_without_the_smaller: "count up from 2",
}


def test_a_forged_snapshot_fails_and_leaves_nothing(snapshot, mer, other):
    whole = snapshot.read_text()
    for change, cause in FORGERIES.items():
        snapshot.write_text(whole)
        resealed(snapshot, change)
        run = mer("import", snapshot, "--database", other)
        assert (run.returncode, rows(other)) == (1, [0] * 5)
        assert "Nothing was imported" in run.stderr
        assert cause in run.stderr
        assert mer("verify", snapshot).returncode == 1


def test_what_was_not_checked_is_not_recorded_as_verified(catalogue, mer, sql, tmp_path):
    catalogue.lookup(OPEN, time_limit=0)
    mer("export", path := tmp_path / "open.jsonl")

    def later(lines):
        _orbit(lines, 19)["effort"] = 1e300
        for result in _orbit(lines, 19)["history"]:
            result["created_at"] = "2100-01-01T00:00:00+00:00"

    resealed(path, later)
    assert mer("import", path).returncode == 0
    standings = sql("SELECT DISTINCT parameters ->> 'imported' FROM result").fetchall()
    assert set(standings) == {(None,), ("redundant",)}
    assert catalogue.lookup(OPEN, time_limit=600).certified


def test_a_field_that_cannot_be_stored_is_named(catalogue, mer, tmp_path):
    catalogue.lookup("D~{")
    for change in (
        {"created_at": "9999-12-31T23:59:59-05:00"},
        {"evidence": "walk\x1b[2J"},
        {"campaign": "a\0"},
        {"parameters": {"a": float("nan")}},
    ):
        mer("export", "--replace", path := tmp_path / "one.jsonl")
        resealed(path, lambda lines, change=change: lines[1]["history"][0].update(change))
        run = mer("import", path)
        assert (run.returncode, f"line 2: history.0.{min(change)}" in run.stderr) == (2, True)


def test_trust_does_not_reach_upper_bounds_or_what_contradicts_ours(snapshot, mer, other):
    whole = snapshot.read_text()
    resealed(snapshot, _fewer_edges)
    assert mer("import", snapshot, "--trust", "--database", other).returncode == 1
    snapshot.write_text(whole)
    resealed(snapshot, _called_certified)
    with Catalogue(other) as target:
        target.lookup(OPEN, time_limit=600)
    before = rows(other)
    run = mer("import", snapshot, "--trust", "--database", other)
    assert (run.returncode, rows(other)) == (1, before)
    assert "Nothing was imported" in run.stderr


def test_an_altered_or_cut_snapshot_fails(snapshot, mer, other):
    whole = snapshot.read_text()
    for text, code, cause in (
        (whole.replace('"walk"', '"wall"', 1), 1, "altered"),
        (whole[: len(whole) // 2], 2, "cut short"),
        (whole.replace('"version": 3', '"version": 4', 1), 2, "Upgrade"),
    ):
        snapshot.write_text(text)
        for run in (
            mer("import", snapshot, "--trust", "--database", other),
            mer("verify", snapshot),
        ):
            assert run.returncode == code
            assert cause in run.stderr
    assert rows(other) == [0] * 5


def test_a_complete_size_carries_over(catalogue, url, mer, other):
    list(catalogue.lookup_many(g for g in nx.graph_atlas_g()[2:53] if nx.is_connected(g)))
    with Database(url) as database:
        sizes = enumerate([1, 1, 2, 4], 2)
        database.write(
            lambda db: [census_table.mark_complete(db, n, "c", orbits=k) for n, k in sizes]
        )
    assert mer("import", "-", "--database", other, stdin=mer("export", "-").stdout).returncode == 0
    with Catalogue(other) as target:
        assert target.complete_sizes() == {2: 1, 3: 1, 4: 2, 5: 4}


def test_the_audit_finds_a_false_bound_in_the_store(catalogue, mer, sql):
    catalogue.certificate("D~{")
    assert mer("verify", "--catalogue").returncode == 0
    catalogue.lookup(OPEN, time_limit=0)
    sql("ALTER TABLE result DISABLE TRIGGER only_append")
    sql("UPDATE result SET lower_bound = mer_edges; UPDATE orbit SET lower_bound = mer_edges")
    run = mer("verify", "--catalogue")
    assert run.returncode == 1
    assert "better graph" in run.stdout


def test_tables_of_a_search_are_inert_and_read_back(snapshot, catalogue, mer, tmp_path):
    wanted = [entry.mer for entry in catalogue.search(qubits=(1, 10))]
    for name in ("t.csv", "t.g6"):
        assert mer("export", tmp_path / name, "--qubits", "..10").returncode == 0
        lines = mer("lookup", "--json", "--file", tmp_path / name).stdout.splitlines()
        assert [json.loads(line)["input"] for line in lines] == wanted
    cells = [cell for row in csv.reader((tmp_path / "t.csv").open()) for cell in row]
    assert "'@" in cells
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert "--replace" in mer("export", tmp_path / "t.csv").stderr


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_what_an_earlier_release_stored_is_upgraded(revision, catalogue, url, mer, other, tmp_path):
    before = list(catalogue.lookup_many(SMALL))
    with Database(url) as database:
        database.write(lambda db: migrate._run(db, "downgrade", revision))
        backup.write_backup(database, tmp_path / "old.zip")
    assert mer("db", "upgrade").returncode == 0
    assert mer("db", "restore", tmp_path / "old.zip", "--database", other).returncode == 0
    assert mer("db", "upgrade", "--database", other).returncode == 0
    for place in (url, other):
        with Catalogue(place) as upgraded:
            for entry in before:
                assert upgraded.certificate(entry.input, solve=False)["label"] == entry.label
