"""The best circuit of each orbit and chip: stored, served, exported, and improved by campaigns."""

import json

import networkx as nx
import pytest

from catalogue import Catalogue, InputError, circuit
from catalogue.synthesis.objective import get_objective
from jobs import Circuits
from jobs.kinds import restored
from tests.integration.test_circuits import statuses
from tests.integration.test_exchange import resealed
from tests.support import plain, stabilizers
from tests.support.chips import both_ways, check_on_chip
from tests.support.queue_bench import Bench

GRAPH, CHIP = nx.gnp_random_graph(9, 0.5, 1), nx.random_labeled_tree(11, seed=1)
ON_CHIPS = "SELECT cost FROM solution WHERE objective = 'chip-gates'"


def test_a_circuit_is_served_to_any_member_on_any_numbering(catalogue, url, sql, monkeypatch):
    best = catalogue.circuit(GRAPH, chip=CHIP, time_limit=0.05)
    monkeypatch.setattr("catalogue.synthesis.chips.search.on_chip", None)
    with Catalogue(url, read_only=True) as reader:
        for seed in range(4):
            member = plain.scrambled(GRAPH, seed)
            # Its even qubits are dead, and its couplers go one way.
            arcs = [(2 * v + 1, 2 * u + 1) for u, v in plain.scrambled(CHIP, seed, 0).edges]
            found = reader.circuit(member, chip=arcs, time_limit=0.05)
            state = stabilizers.graph_circuit(member)
            assert check_on_chip(found.text(), found.placement, state, arcs) == best.gate_count
    assert sql(ON_CHIPS).fetchall() == [(best.gate_count,)]
    assert catalogue.describe(GRAPH).gate_count is None
    assert statuses(url) == ["verified"]


def test_what_depends_on_more_than_the_orbit_is_not_stored(catalogue, sql):
    apart = nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(3))
    for graph, options in ((apart, {}), (GRAPH, {"placement": "fixed"}), (GRAPH, {"effort": 5})):
        found = catalogue.circuit(graph, chip=CHIP, time_limit=0.02, **options)
        state = stabilizers.graph_circuit(graph)
        check_on_chip(found.text(), found.placement, state, both_ways(CHIP))
    assert sql(ON_CHIPS).fetchall() == []


@pytest.mark.parametrize("options", [{"optimize": "gates"}, {"chip": "grid:4x4"}])
def test_an_effort_gives_the_same_whatever_is_stored(options, catalogue):
    entry = catalogue.lookup(nx.gnp_random_graph(13, 0.5, 1))
    catalogue.circuit(entry.input, time_limit=0.1, **options)
    for given, graph in ((entry.input,) * 2, (entry.label, catalogue.lookup(entry.label).input)):
        assert catalogue.circuit(given, effort=3, **options) == circuit(graph, effort=3, **options)


def test_snapshots_carry_it_and_a_false_one_is_refused(catalogue, mer, new_url, tmp_path):
    """The larger chip's graph6 is too long for an index."""
    for chip in ("path:9", "grid:14x15"):
        catalogue.circuit("ring:5", chip=chip, time_limit=0)
    mer("export", path := tmp_path / "all.jsonl")
    assert mer("verify", path).stderr == "3 verified\n"
    assert (
        json.loads(mer("import", path, "--json", "--database", new_url()).stdout)["circuits"] == 2
    )
    whole = path.read_text()

    def padded(line):
        gate = line["witness"].rpartition(",")[2].split()[0]
        more = dict.fromkeys(("cost", "lower_bound"), line["cost"] + 2)
        return more | {"witness": line["witness"] + f",{gate}" * 2}

    def on_other_chip(_line):
        return {"parameters": plain.to_g6(nx.empty_graph(210))}

    for change, cause in ((padded, "are proved"), (on_other_chip, "no coupler")):

        def alter(lines, change=change):
            line = next(line for line in lines if line.get("kind") == "solution")
            line |= change(line)

        path.write_text(whole)
        resealed(path, alter)
        for run in (mer("verify", path), mer("import", path, "--database", new_url())):
            assert (run.returncode, cause in run.stdout + run.stderr) == (1, True)


@pytest.mark.parametrize("spelling", ["", "Bg", "path:3", " BW", ":Bd"])
def test_a_chip_has_one_spelling(spelling):
    assert get_objective("chip-gates", "BW").get_max_qubits() == 3
    with pytest.raises(InputError, match="the objective chip-gates takes"):
        get_objective("chip-gates", spelling)


def test_a_campaign_leaves_out_the_orbits_that_do_not_fit(catalogue, url, sql, monkeypatch):
    list(catalogue.lookup_many(["@", "ring:4", "ring:5", "ring:6", "ring:9"]))
    chip = [(1, 2), (2, 3), (3, 4), (4, 5), (6, 7)]
    assert restored(json.loads(json.dumps(Circuits(chip=chip).stored()))) == Circuits(chip=chip)
    bench = Bench(url, Circuits(chip=chip))
    bench.spec = bench.spec._replace(time_limit=0.02)
    with bench.database:
        status = bench.finish()
    assert (status.state, status.total, status.circuits_improved) == ("finished", 3, 3)
    monkeypatch.setattr("catalogue.synthesis.chips.search.on_chip", None)
    assert (catalogue.circuit("ring:5", chip=chip, time_limit=0).gate_count,) in sql(ON_CHIPS)


def test_a_campaign_with_no_chip_is_stored_as_it_always_was():
    assert Circuits().stored() == {"kind": "circuits", "min_qubits": 1, "max_qubits": 1024}
