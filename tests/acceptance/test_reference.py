"""Published answers, from the folder that MER_REFERENCE_DIR names."""

import json
import statistics
from collections import Counter

import numpy as np
import pytest
import stim

from catalogue import solve
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.members import orbit_members
from catalogue.solvers.roles.roles import minima_of
from catalogue.synthesis.gates.table import exact_gates, fewest_gate_count
from jobs import published_census
from tests.support import plain, stabilizers
from tests.support.sampling import IS_THOROUGH, some, thorough

CAUSES = {
    "lost-backslash.g6": "lost a backslash",
    "doubled-backslash.g6": "doubled",
    "cut-off.g6": "cut short",
    "low-byte.g6": "outside graph6",
    "padding.g6": "padding",
    "directed.d6": "undirected",
    "loop.edges": "line 2: self-loop",
    "huge.g6": "limit",
}


def check_minima(catalogue, rows):
    entries = list(catalogue.lookup_many(row["graph6"] for row in rows))
    for row, entry in zip(rows, entries, strict=True):
        assert (entry.mer_edges, entry.certified) == (int(row["mer_edges"]), True), row
        plain.check_answer(entry.to_dict())
    return entries


def test_every_small_orbit_with_its_properties(reference, catalogue, no_solving):
    qubits, count = (10, 3718) if IS_THOROUGH else (9, 586)
    assert catalogue.search(qubits=(2, qubits), complete=True).count() == count
    no_solving()
    rows = reference("orbits.tsv")[:count]
    check_minima(catalogue, some(rows))
    labels = set()
    for row, published in zip(reference("invariants.tsv")[:count], rows, strict=True):
        found = catalogue.describe(row.pop("graph6"), solve=False).to_dict()
        assert canonical(from_graph6(published["mer"])).graph6 in [
            canonical(from_graph6(mer["graph6"])).graph6 for mer in found["mers"]
        ]
        labels.add(found["label"])
        ranks = "".join(f"({','.join(map(str, cuts))})" for cuts in found["rank_indices"])
        found["rank_indices"] = ranks or "-"
        found["two_colourable"] = "yes" if found["two_colourable"] else "no"
        number = int(row.pop("class"))
        assert found["class_number"] == (number if number <= 146 else None)
        assert {name: str(found[name]) for name in row} == row
    assert len(labels) == count


def test_orbit_sizes_up_to_eight_qubits(reference):
    for row in reference("orbits.tsv"):
        if int(row["qubits"]) <= 8:
            members = orbit_members(from_graph6(row["graph6"]))
            assert sum(1 for _ in members) == int(row["orbit_size"]), row


def test_the_paper_s_graphs(reference, catalogue):
    rows = reference("paper.tsv")
    assert len(rows) == 1482
    check_minima(catalogue, some(rows))


def test_the_authors_graphs_past_sixteen_qubits(reference):
    for row in some(reference("beyond16.tsv")):
        answer = solve(row["graph6"], time_limit=600)
        plain.check_answer(answer.to_dict())
        assert answer.certified
        assert row["mer_edges"] in ("", str(answer.mer_edges)), row


def test_files_as_users_bring_them(reference, reference_folder, mer):
    for row in reference("inputs/expected.tsv"):
        name, expected = row.values()
        run = mer("lookup", "--json", "--file", reference_folder / "inputs" / name)
        if expected.startswith("error"):
            assert run.returncode == 2
            assert CAUSES[name] in run.stderr
        else:
            found = [str(json.loads(line)["mer_edges"]) for line in run.stdout.splitlines()]
            assert (run.returncode, found) == (0, expected.split()), name


def test_files_of_other_tools(reference, reference_folder, mer):
    for row in reference("foreign/expected.tsv"):
        run = mer("solve", "--json", "--file", reference_folder / "foreign" / row["file"])
        answers = [json.loads(line) for line in run.stdout.splitlines()]
        if "refuse" in row["must"] and all("error" in fields for fields in answers):
            assert run.returncode == 2
            continue
        for name in ("qubits", "mer_edges"):
            assert [str(fields.get(name)) for fields in answers] == row[name].split(), row["file"]
        assert ("no qubit has an H" in run.stderr) == ("no qubit has an H" in row["must"])


def test_tables_codes_and_circuits(reference, reference_folder, mer):
    folder = reference_folder / "more-files"
    for row in reference("more-files/expected.tsv"):
        options = [folder / word if "." in word else word for word in row["options"].split()]
        run = mer("solve", "--json", *options)
        answers = [json.loads(line) for line in run.stdout.splitlines()]
        if row["must"] == "refuse" or ("refuse" in row["must"] and "error" in answers[0]):
            assert (run.returncode, ["error" in fields for fields in answers]) == (2, [True])
            continue
        for name in ("qubits", "mer_edges"):
            assert [str(fields.get(name)) for fields in answers] == row[name].split(), row["file"]
        if row["stabilizers"]:
            wanted = stim.Tableau.from_stabilizers(
                map(stim.PauliString, row["stabilizers"].split(","))
            )
            found = stabilizers.state_of({"local_cliffords": []} | answers[0])
            assert found == stabilizers.canonical(wanted.to_circuit())


def test_files_that_were_misread(reference, reference_folder, mer):
    for row in reference("misreads/expected.tsv"):
        path = reference_folder / "misreads" / row["file"]
        run = mer(
            *(path if word == path.name else word for word in row["command"].split()), "--json"
        )
        if row["must"] == "refuse" or ("refuse" in row["must"] and run.returncode):
            assert run.returncode == 2, path.name
        else:
            assert run.returncode == 0, run.stderr
            assert json.loads(run.stdout).items() >= json.loads(row["expected"]).items(), path.name


@pytest.mark.parametrize(("model", "published"), [("bd", 1.04), ("er", 1.07)])
def test_edm_sa_is_as_far_from_the_minimum_as_the_paper_says(model, published, reference):
    rows = [row for row in reference("paper.tsv") if row["model"] == model]
    ratios = [
        solve(row["graph6"], method="sa", seed=seed).mer_edges / int(row["mer_edges"])
        for seed, row in enumerate(rows)
        if int(row["mer_edges"])
    ]
    print(model, statistics.mean(ratios))
    assert statistics.mean(ratios) == pytest.approx(published, abs=0.02)


def test_the_fewest_gates(reference):
    for row in some(reference("gates.tsv")):
        if len(graph := from_graph6(row["graph6"])) < 10 or IS_THOROUGH:
            assert len(exact_gates(graph)) == int(row["gates"])


@thorough
def test_the_fewest_gates_on_ten_qubits(reference):
    rows = (row for row in reference("orbits.tsv") if row["qubits"] == "10")
    counts = Counter(fewest_gate_count(from_graph6(row["graph6"])) for row in rows)
    assert [counts[gates] for gates in range(9, 15)] == [304, 643, 1049, 898, 236, 2]


def test_the_role_search_finds_every_published_minimum(reference):
    for qubits in range(2, 11):
        rows = [row for row in reference("orbits.tsv") if int(row["qubits"]) == qubits]
        graphs = np.array([from_graph6(row["graph6"]).rows for row in rows])
        assert minima_of(graphs).edges.tolist() == [int(row["mer_edges"]) for row in rows]


def test_the_published_censuses(reference):
    rows = reference("orbits.tsv")
    for qubits in range(2, 11):
        edges = Counter(int(row["mer_edges"]) for row in rows if int(row["qubits"]) == qubits)
        assert published_census(qubits).by_mer_edges == edges
