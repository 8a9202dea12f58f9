import itertools
import random

import networkx as nx
import numpy as np
import pytest

from catalogue import circuit
from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.progress import ignore_progress
from catalogue.core.states.pauli_gates import product_after
from catalogue.synthesis.gates import table
from tests.support import plain, plain_gates


def test_the_table_agrees_with_a_plain_search_on_five_qubits():
    for edges, distance in plain_gates.distances(5, [*itertools.combinations(range(5), 2)]).items():
        graph = nx.empty_graph(5)
        graph.add_edges_from(map(tuple, edges))
        gates = table.exact_gates(ours := from_graph6(plain.to_g6(graph)))
        product_after(ours, gates)
        assert len(gates) == distance


@pytest.mark.parametrize("seed", range(40))
def test_a_fingerprint_depends_on_the_orbit_alone(seed):
    graph, rng, marks = plain.random_graph(seed, 2, 10), random.Random(seed), set()
    for other in range(4):
        member = from_graph6(plain.to_g6(plain.scrambled(graph, other)))
        rows = [1 << v | row << 16 for v, row in enumerate(member.rows)]
        for _ in range(20):  # Other generators, and a Hadamard.
            (a, b), v = rng.sample(range(len(rows)), 2), rng.randrange(len(rows))
            rows[a] ^= rows[b]
            rows = [row ^ ((row ^ row >> 16) & 1 << v) * 0x10001 for row in rows]
        marks.update(table._after(np.array(rows), table._NO_GATE)[1])
    assert len(marks) == 1


def test_a_table_that_merges_orbits_is_refused(monkeypatch):
    monkeypatch.setitem(table.ALL_ORBITS, 4, 7)
    with pytest.raises(InconsistencyError, match="do not tell"):
        table._searched(4, ignore_progress)


def test_a_table_is_kept_and_a_damaged_one_is_never_used(monkeypatch, tmp_path):
    monkeypatch.setenv("MER_HOME", str(tmp_path))
    monkeypatch.setattr(table, "_TABLES", {})
    right = table._table(4, ignore_progress)
    assert table._read(4) == right
    for damaged in plain.damaged_copies(table._path(4).read_bytes()):
        table._path(4).write_bytes(damaged)
        assert table._read(4) in (None, right)


def test_a_table_that_was_edited_or_is_another_size_s_is_computed_again(monkeypatch, tmp_path):
    monkeypatch.setenv("MER_HOME", str(tmp_path))
    monkeypatch.setattr(table, "_TABLES", {})
    right, smaller = table._table(7, ignore_progress), table._table(6, ignore_progress)
    assert "fewest gates on 7 qubits" in str(np.load(table._path(7))["about"])
    raised = [right | {mark: gates + 1} for mark, gates in right.items()]
    for wrong in [*raised, smaller]:
        np.savez(table._path(7), table=list(wrong.items()))
        assert table._read(7) is None
    np.savez(table._path(7), table=[(mark, gates + (gates == 8)) for mark, gates in right.items()])
    table._TABLES.clear()
    found = circuit("steane", optimize="gates")
    assert (found.gate_count, found.gates_certified, table._read(7)) == (8, True, right)


def test_a_table_that_is_built_wrongly_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("MER_HOME", str(tmp_path))
    wrong = {
        mark: gates + (gates == 3) for mark, gates in table._searched(4, ignore_progress).items()
    }
    monkeypatch.setattr(table, "_searched", lambda *_arguments: wrong)
    with pytest.raises(InconsistencyError, match="not the published one"):
        table._built(4, ignore_progress)
