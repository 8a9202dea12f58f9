"""Vertex-minors against whole orbits, and their circuits against stim."""

import random
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import pytest
import stim

from catalogue import InputError, minor
from catalogue.solvers.minors import anywhere
from tests.support import plain

ATLAS = [graph for graph in nx.graph_atlas_g()[:209] if len(graph) > 1]


@cache
def case(seed):
    """A graph, and for each set of its vertices the edges that its orbit has there."""
    rng = random.Random(seed)
    g = nx.gnp_random_graph(rng.randint(5, 7), rng.choice([0.3, 0.45, 0.6]), seed)
    orbit = plain.labelled_orbit(g)
    sets = (frozenset(s) for k in range(2, 7) for s in combinations(g, k))
    return g, {s: {frozenset(e for e in edges if e <= s) for edges in orbit} for s in sets}


def lies_on(minors, h, vertices):
    edges = frozenset(frozenset((vertices[u], vertices[v])) for u, v in h.edges)
    return edges in minors[frozenset(vertices)]


def generators(graph):
    letters = (["X" if u == v else "_Z"[graph.has_edge(u, v)] for u in graph] for v in graph)
    return [stim.PauliString("".join(each)) for each in letters]


def disguised(graph, rng):
    """The graph's state after random local Cliffords, with their signs."""
    cliffords, local = list(stim.Tableau.iter_all(1)), stim.Tableau(0)
    for _ in graph:
        local += rng.choice(cliffords)
    return [local(each) for each in generators(graph)]


def from_fields(fields):
    order = [each["vertex"] for each in fields["measurements"]]
    lines = ["M{basis} {vertex}".format(**each) for each in fields["measurements"]]
    for each in fields["corrections"]:
        lines += [f"{gate} {each['vertex']}" for gate in each["gates"]]
        for u in each["if_odd"]:
            lines.append(f"C{each['pauli']} rec[{order.index(u) - len(order)}] {each['vertex']}")
    return stim.Circuit("\n".join(lines))


def confirm(found, state, wanted):
    """A flow shows that a generator has one sign for all outcomes, and one run shows which."""
    fields, n = found.to_dict(), len(state)
    assert stim.Circuit(fields["circuit"]) == from_fields(fields)
    assert [each["vertex"] for each in fields["measurements"]] == fields["deleted"]
    whole = stim.Circuit(f"R {' '.join(map(str, range(n)))}")
    whole += stim.Tableau.from_stabilizers(state).to_circuit() + stim.Circuit(found.circuit)
    (simulator := stim.TableauSimulator()).do(whole)
    for generator in wanted:
        placed = stim.PauliString(n) * generator.sign
        for v, pauli in zip(fields["vertices"], generator, strict=True):
            placed[v] = pauli
        assert simulator.peek_observable_expectation(placed) == 1
        assert whole.has_flow(stim.Flow(output=placed), unsigned=True)


@pytest.mark.parametrize("seed", range(30))
def test_given_vertices_agree_with_the_whole_orbit(seed):
    (g, minors), rng = case(seed), random.Random(seed)
    for _ in range(40):
        size = rng.randint(2, min(len(g), 6))
        h, kept = rng.choice([h for h in ATLAS if len(h) == size]), rng.sample(sorted(g), size)
        assert minor(g, h, vertices=kept, time_limit=600).minor is lies_on(minors, h, kept)


@pytest.mark.parametrize("seed", range(30))
def test_anywhere_agrees_with_every_choice_and_order(seed):
    (g, minors), rng = case(seed), random.Random(seed)
    for h in rng.sample(ATLAS[:51], 8) + rng.sample(ATLAS[51:], 2 * (len(g) > 5)):
        found = minor(g, h, anywhere=True, time_limit=6000, seed=seed)
        assert found.minor is any(lies_on(minors, h, kept) for kept in permutations(g, len(h)))
        if found.minor:
            assert lies_on(minors, h, found.vertices)
            confirm(found, generators(g), generators(h))
        else:
            assert (found.vertices, found.deleted, found.circuit) == (None, None, None)


@pytest.mark.parametrize("seed", range(30))
def test_circuits_make_exactly_the_state_with_its_signs(seed):
    (g, minors), rng = case(seed), random.Random(seed)
    kept = rng.sample(sorted(g), rng.randint(2, 5))
    h = nx.empty_graph(len(kept))
    edges = rng.choice(sorted(sorted(map(sorted, each)) for each in minors[frozenset(kept)]))
    h.add_edges_from((kept.index(u), kept.index(v)) for u, v in edges)
    state, wanted = disguised(g, rng), disguised(h, rng)
    for where in ({"vertices": kept}, {"anywhere": True}):
        found = minor([*map(str, state)], [*map(str, wanted)], time_limit=6000, **where)
        confirm(found, state, wanted)


def ghz(n):
    return [
        *map(stim.PauliString, ["X" * n, *(f"Z{'_' * i}Z".ljust(n, "_") for i in range(n - 1))])
    ]


def test_named_states_are_made_as_they_are_named():
    assert minor("path:7", "ghz:5").minor is False
    confirm(minor("path:7", "ghz:5", anywhere=True), generators(nx.path_graph(7)), ghz(5))
    confirm(minor("ghz:6", "bell", vertices=[4, 2]), ghz(6), ghz(2))
    assert minor("path:7", "ghz:6", anywhere=True, time_limit=6000).evidence == "exhaustion"


def test_vertices_keep_their_names():
    found = minor(nx.path_graph("cab"), "bell", vertices="bc")
    assert [each.vertex for each in found.measurements + found.corrections] == ["a", "b", "c"]
    confirm(found, generators(nx.path_graph(3)), ghz(2))


@pytest.mark.parametrize("method", ["auto", "sa"])
@pytest.mark.parametrize("kept", [[0, 99], [99, 3, 40]])
def test_two_or_three_connected_vertices_need_no_time(kept, method):
    for g in nx.path_graph(100), nx.random_regular_graph(3, 100, 1), nx.complete_graph(100):
        g = plain.from_g6(plain.to_g6(g))
        found = minor(g, f"ghz:{len(kept)}", vertices=kept, method=method, time_limit=0)
        confirm(found, generators(g), ghz(len(kept)))


@pytest.mark.parametrize(
    ("g", "h", "where", "evidence"),
    [
        (nx.disjoint_union(*[nx.cycle_graph(50)] * 2), "bell", [0, 99], "connectivity"),
        (nx.disjoint_union(*[nx.cycle_graph(50)] * 2), "path:51", None, "connectivity"),
        ("path:100", "ghz:5", range(5), "equivalence"),
        ("path:100", "ring:5", range(0, 100, 20), "core"),
        ("tree:3x3x3x3", "ring:5", None, "core"),
    ],
)
def test_a_large_no_that_needs_no_time(g, h, where, evidence):
    found = minor(g, h, vertices=where, anywhere=where is None, time_limit=0)
    assert (found.minor, found.evidence) == (False, evidence)


@pytest.mark.parametrize(
    ("g", "h"), [("path:21", "ghz:12"), ("ring:40", "ring:5"), ("grid:6x6", "hexacode")]
)
def test_large_graphs_have_their_minors_found(g, h):
    assert minor(g, h, anywhere=True, time_limit=6000).minor is True


def test_a_no_on_the_first_vertices_is_no_answer_for_all():
    assert minor("path:7", "ghz:6", anywhere=True, time_limit=0).verdict == "unknown"


def test_what_cannot_be_compared_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(anywhere, "way_between", lambda *_: None)
    assert minor("path:7", "ghz:6", anywhere=True, time_limit=6000).verdict == "unknown"


def test_empty_graphs_and_contradictory_options():
    for g, h in ("?", "?"), ("Bw", "?"), ("Bw", "@"):
        assert minor(g, h).minor is minor(g, h, anywhere=True).minor is True
    with pytest.raises(InputError, match="not both"):
        minor("Bw", "A_", vertices=[0, 1], anywhere=True)
