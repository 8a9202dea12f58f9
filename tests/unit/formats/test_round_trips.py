"""Whatever wrote it, a graph or state comes back the same or is refused. It is never another."""

import random

import networkx as nx
import pytest

from catalogue.formats.parsing.entries import LineError
from tests.support import plain, stabilizers
from tests.support.sampling import many
from tests.unit.formats import fuzzing, writers
from tests.unit.formats.test_reader import read

SPECIAL = [nx.cycle_graph(4), nx.path_graph(3), nx.star_graph(4), nx.complete_graph(4)]
GRAPHS = [
    graph
    for graph in (*SPECIAL, *(plain.random_graph(seed, 3, 12) for seed in range(12)))
    if graph.size() > 1
]


def outcome(data):
    """The graph that was read, or None for a refusal, which may advise no option."""
    entries = read(data)
    errors = [entry for entry in entries if isinstance(entry, LineError)]
    assert not any("input-format" in str(error) for error in errors)
    assert len(entries) == len(errors) or len(entries) == 1, data
    return None if errors else entries[0].graph


def without_isolated(graph):
    kept = graph.subgraph(v for v in graph if graph[v])
    return nx.convert_node_labels_to_integers(kept, ordering="sorted")


@pytest.mark.parametrize("form", writers.WHOLE)
def test_a_graph_comes_back_whole(form):
    for graph in GRAPHS:
        found = outcome(data := writers.WHOLE[form](graph))
        assert found is not None, (data, read(data))
        assert found.graph6 == plain.to_g6(graph), data


@pytest.mark.parametrize("form", writers.EDGES)
def test_its_edges_come_back(form):
    for graph in map(without_isolated, GRAPHS):
        found = outcome(data := writers.EDGES[form](graph))
        assert found is not None, (data, read(data))
        number = {name: int(str(name).lstrip("q")) for name in found.names or range(len(graph))}
        first, order = min(number.values()), list(number.values())
        edges = {frozenset((order[u] - first, order[v] - first)) for u, v in found.graph.edges()}
        assert (len(found.graph), edges) == (len(graph), plain.edge_set(graph)), data


@pytest.mark.parametrize("form", writers.DOUBTFUL)
def test_anything_else_is_the_same_graph_or_is_refused(form):
    for graph in GRAPHS:
        if (found := outcome(data := writers.DOUBTFUL[form](graph))) is not None:
            assert nx.is_isomorphic(plain.from_g6(found.graph6), graph), data


@pytest.mark.parametrize("form", writers.STATES)
def test_a_state_comes_back_with_its_signs(form):
    for seed in many(16):
        circuit = stabilizers.random_circuit(seed)
        if circuit.num_qubits > 2:
            found = outcome(data := writers.STATES[form](circuit))
            assert found is not None, (data, read(data))
            fields = {"input": found.graph6, "local_cliffords": found.cliffords}
            assert stabilizers.state_of(fields) == stabilizers.canonical(circuit), data


def test_damage_gives_an_error_and_never_an_exception():
    rng = random.Random(0)
    for sample in fuzzing.samples().values():
        for _ in many(24):
            fuzzing.read_in_every_way(fuzzing.damaged(sample, rng))
