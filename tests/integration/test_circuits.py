"""The best circuit of each orbit, in the store."""

import networkx as nx
import psycopg
import pytest

from catalogue import Catalogue, InconsistencyError
from catalogue.core.progress import ignore_progress
from catalogue.service.exchange.auditing import audit_store
from catalogue.storage import dump
from catalogue.storage.database import Database
from catalogue.storage.filters import Filter
from catalogue.storage.tables import solution_table
from tests.support import plain, stabilizers

GRAPH = nx.gnp_random_graph(13, 0.5, 1)


def statuses(url):
    with Database(url) as database:
        verdicts = database.snapshot(lambda db: list(audit_store(db, 0, ignore_progress)))
    return [v.status for place, v in verdicts if place.startswith(("the circuit", "the gate_"))]


def stored(database):
    records = database.snapshot(lambda db: list(dump.records(db, Filter.of(qubits=(1, None)))))
    return [(record.orbit, each) for record in records for each in record.solutions]


def test_a_stored_circuit_is_served_to_any_member(catalogue, url, monkeypatch):
    hasty = catalogue.circuit(GRAPH, optimize="gates", time_limit=0)
    best = catalogue.circuit(GRAPH, optimize="gates", time_limit=0.5)
    assert best.gate_count < hasty.gate_count == hasty.mer_edges
    monkeypatch.setattr("catalogue.synthesis.gates.objective.fewest", None)
    with Catalogue(url, read_only=True) as reader:
        for graph in (GRAPH, nx.disjoint_union(GRAPH, GRAPH)):
            member = plain.scrambled(graph, 1)
            found = reader.circuit(member, optimize="gates", time_limit=0.5)
            wanted = stabilizers.graph_circuit(member)
            assert stabilizers.canonical(found.text()) == stabilizers.canonical(wanted)
            assert found.gate_count == best.gate_count * len(graph) // 13
            assert not found.gates_certified
    [listed] = catalogue.search(gate_count=(None, best.gate_count))
    assert (listed.gate_count, listed.gates_certified) == (best.gate_count, False)
    assert catalogue.describe(GRAPH).gate_count == best.gate_count
    assert statuses(url) == ["verified"]


def test_a_circuit_is_replayed_and_only_ever_improved(catalogue, url, sql):
    catalogue.circuit(GRAPH, optimize="gates", time_limit=0)
    with Database(url) as database:
        [(orbit, worse)] = stored(database)
        best = catalogue.circuit(GRAPH, optimize="gates", time_limit=0.5).gate_count
        database.write(lambda db: solution_table.improve(db, [(orbit, worse), (orbit, worse)]))
        for wrong in (worse._replace(witness="Z0Z1", cost=1), worse._replace(cost=12)):
            with pytest.raises(InconsistencyError):
                database.write(lambda db: solution_table.improve(db, [(orbit, wrong)]))  # noqa: B023
    assert sql("SELECT gate_count FROM orbit").fetchall() == [(best,)]
    for change in ("cost = cost + 1", "objective = 'other'", "parameters = '1'"):
        with pytest.raises(psycopg.errors.CheckViolation):
            sql(f"UPDATE solution SET {change}")
    sql("UPDATE solution SET lower_bound = cost")
    assert statuses(url) == ["false"]


def test_a_search_by_gates_fills_the_small_orbits(catalogue):
    assert catalogue.search(qubits=6, complete=True).count() == 11
    assert catalogue.search(qubits=6, gate_count=7).lacking == 11
    found = catalogue.search(qubits=6, gate_count=(7, None), complete=True)
    assert [(entry.class_number, entry.gates_certified) for entry in found] == [(19, True)]
    assert found.complete


def test_a_circuit_follows_its_provisional_orbit_into_a_merge(catalogue, url, monkeypatch):
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)
    graph = nx.circulant_graph(18, [1])
    first = catalogue.lookup(graph, time_limit=0)
    member = plain.scrambled(graph, 2)
    catalogue.circuit(member, optimize="gates", time_limit=0)
    assert catalogue.lookup(member, time_limit=600).orbit == first.orbit
    assert [entry.gate_count is None for entry in catalogue.search()] == [False]
    assert set(statuses(url)) == {"verified"}


def test_a_search_by_gates_is_not_complete_on_an_unproved_circuit(catalogue, url):
    catalogue.search(qubits=5, gate_count=5, complete=True)
    with Database(url) as database:
        [(orbit, best)] = [row for row in stored(database) if row[1].cost == 5]
        worse = best._replace(witness=f"Z0Z1,Z0Z1,{best.witness}", cost=7, lower_bound=4)
        database.write(lambda db: db.exec_driver_sql("DELETE FROM solution WHERE cost = 5"))
        database.write(lambda db: solution_table.improve(db, [(orbit, worse)]))
    assert not catalogue.search(qubits=5, gate_count=5).complete
    found = catalogue.search(qubits=5, gate_count=5, complete=True)
    assert (found.complete, found.count()) == (True, 1)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE orbit SET gate_count = 4",
        "UPDATE orbit SET gate_count = NULL",
        "DELETE FROM solution",
    ],
)
def test_the_audit_finds_a_count_of_gates_that_no_circuit_has(damage, catalogue, url, sql):
    catalogue.circuit("ring:5", optimize="gates")
    assert statuses(url) == ["verified"]
    sql(damage)
    assert "false" in statuses(url)
