from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from catalogue import Catalogue, InconsistencyError, InputError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.storage.records import label_of
from tests.support import plain

STORED = {
    "complete": nx.complete_graph(16),
    "bipartite": nx.complete_bipartite_graph(8, 8),
    "tree": nx.random_labeled_tree(16, seed=1),
    "large tree": nx.random_labeled_tree(70, seed=2),
    "random": nx.gnp_random_graph(16, 0.5, 3),
    "cycle": nx.cycle_graph(30),
    "disconnected": nx.disjoint_union_all(
        [nx.cycle_graph(5), nx.wheel_graph(7), nx.empty_graph(2)]
    ),
    "large union": nx.disjoint_union_all([nx.petersen_graph()] * 2 + [nx.path_graph(20)]),
}


@pytest.mark.parametrize("name", STORED)
def test_a_scrambled_copy_is_answered_with_no_solving(name, catalogue, no_solving):
    first = catalogue.lookup(STORED[name])
    assert (first.cached, first.certified) == (False, True)
    no_solving()
    for seed in (1, 2, 1):
        text = plain.to_g6(plain.scrambled(STORED[name], seed))
        entry = catalogue.lookup(text)
        plain.check_answer(entry.to_dict())
        assert (entry.input, entry.canonical) == (text, canonical(from_graph6(text)).graph6)
        assert (entry.cached, entry.certified, entry.provisional) == (True, True, False)
        assert (entry.mer_edges, entry.orbit, entry.label) == (
            first.mer_edges,
            first.orbit,
            first.label,
        )
    assert catalogue.lookup(first.label).label == first.label


def test_answers_and_labels_agree_with_breadth_first_search(catalogue):
    graphs = [plain.random_graph(seed, 0, 8) for seed in range(80)]
    for graph, entry in zip(graphs, catalogue.lookup_many(graphs), strict=True):
        plain.check_answer(entry.to_dict())
        orbit = plain.labelled_orbit(graph)
        assert (entry.mer_edges, entry.certified) == (min(map(len, orbit)), True)
        forms = []
        for edges in (edges for edges in orbit if len(edges) == entry.mer_edges):
            mer = nx.empty_graph(len(graph))
            mer.add_edges_from(edges)
            forms.append(canonical(from_graph6(plain.to_g6(mer))).graph6)
        assert entry.label == label_of(min(forms)).name


def test_two_catalogues_give_the_same_labels(new_url):
    graphs = [plain.random_graph(seed, 9, 16) for seed in range(24)]
    labels = []
    for copy in range(2):
        with Catalogue(new_url(with_schema=True)) as catalogue:
            entries = catalogue.lookup_many(plain.scrambled(graph, copy) for graph in graphs)
            labels.append([entry.label for entry in entries])
    assert labels[0] == labels[1]


def test_released_labels_never_change(catalogue):
    graphs = ["?", "@", "A?", "D~{", nx.petersen_graph(), nx.gnp_random_graph(16, 0.5, 1)]
    assert [entry.label for entry in catalogue.lookup_many(graphs)] == [
        "0.0.ha6yg8ynxmz1",
        "1.0.rdj1z1a4tz02",
        "2.0.5m03vk805y9g",
        "5.4.tahtz1c55hfy",
        "10.15.y0td20x3w92x",
        "16.40.k3kxx506axa4",
    ]


def test_a_malformed_label_and_an_unknown_one_differ(catalogue):
    with pytest.raises(InputError, match="not a well-formed label"):
        catalogue.lookup("5.4.TAHTZ")
    with pytest.raises(InputError, match="has no label"):
        catalogue.lookup("5.4.tahtz1c55hfy", solve=False)


def test_a_longer_time_limit_tightens_an_open_answer(catalogue):
    graph = nx.gnp_random_graph(18, 0.5, 1)
    hasty = catalogue.lookup(graph, time_limit=0)
    assert (hasty.certified, hasty.label) == (False, None)
    assert catalogue.lookup(graph, time_limit=0).cached
    assert catalogue.lookup(graph, time_limit=600, solve=False).mer_edges == hasty.mer_edges
    patient = catalogue.lookup(plain.scrambled(graph, 1), time_limit=600)
    assert (patient.certified, patient.cached, patient.orbit) == (True, False, hasty.orbit)
    again = catalogue.lookup(graph, time_limit=0)
    plain.check_answer(again.to_dict())
    assert (again.mer_edges, again.label) == (patient.mer_edges, patient.label)


def test_a_caller_s_better_graph_improves_the_orbit(catalogue):
    cycle = nx.cycle_graph(40)
    poor = plain.scrambled(cycle, 1)
    assert catalogue.lookup(poor, time_limit=0).mer_edges > 40
    assert catalogue.lookup(cycle, solve=False).mer_edges == 40
    entry = catalogue.lookup(poor, solve=False)
    plain.check_answer(entry.to_dict())
    assert entry.mer_edges == 40


def test_a_miss_without_solving_stores_nothing(catalogue, no_solving):
    no_solving()
    entry = catalogue.lookup("D~{", solve=False)
    assert (entry.mer, entry.lower_bound, entry.certified) == ("D~{", 4, False)
    assert (entry.cached, entry.orbit, entry.label) == (False, None, None)
    assert list(catalogue.search()) == []


def test_ctrl_c_keeps_what_was_found(catalogue):
    graph = nx.gnp_random_graph(24, 0.8, 1)

    def interrupt(progress):
        if progress.best < graph.number_of_edges():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        catalogue.lookup(graph, time_limit=600, report=interrupt)
    entry = catalogue.lookup(graph, solve=False)
    assert entry.lower_bound < entry.mer_edges < entry.edges


def test_the_graphs_before_a_bad_one_are_answered(catalogue):
    entries = catalogue.lookup_many(["Bw", "D~"])
    assert next(entries).mer_edges == 2
    with pytest.raises(InputError, match="too short"):
        next(entries)


@pytest.fixture
def no_keys(monkeypatch):
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)


@pytest.mark.usefixtures("no_keys")
def test_provisional_orbits_merge_when_their_best_graphs_meet(catalogue, sql):
    copies = [plain.scrambled(nx.cycle_graph(18), seed) for seed in range(4)]
    apart = list(catalogue.lookup_many(copies, time_limit=0))
    assert all(entry.provisional for entry in apart)
    assert len({entry.orbit for entry in apart}) == 4
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda copy: catalogue.lookup(copy, time_limit=600), copies))
    joined = list(catalogue.lookup_many(copies, solve=False))
    for entry in joined:
        plain.check_answer(entry.to_dict())
    [listed] = catalogue.search()
    assert {(e.orbit, e.label, e.mer_edges) for e in joined} == {(listed.orbit, listed.label, 18)}
    assert sql("SELECT count(merged_into) FROM orbit").fetchone() == (3,)


def test_a_large_dense_graph_is_stored_as_provisional(catalogue):
    graph = nx.gnp_random_graph(200, 0.5, 1)
    first = catalogue.lookup(graph, time_limit=0.2)
    assert (first.provisional, first.certified) == (True, False)
    for member in (plain.scrambled(graph, 1, steps=0), first.mer):
        entry = catalogue.lookup(member, time_limit=0.2)
        assert (entry.cached, entry.orbit, entry.mer_edges) == (True, first.orbit, first.mer_edges)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE orbit SET roles = repeat('Z', qubits)",
        "UPDATE orbit SET mer = anchor",
        "UPDATE orbit SET mer_edges = mer_edges - 1, lower_bound = lower_bound - 1",
        "UPDATE graph SET orbit_id = 3 - orbit_id",
        "UPDATE graph SET relabelling = relabelling[2:] || relabelling[1]",
        "UPDATE graph SET relabelling = relabelling[2:]",
        "UPDATE graph SET cliffords = repeat('9', 12)",
        "UPDATE orbit SET roles = 'what'",
    ],
)
def test_damaged_rows_give_an_error_and_no_answer(damage, catalogue, sql):
    graph = nx.gnp_random_graph(12, 0.5, 1)
    list(catalogue.lookup_many([graph, nx.gnp_random_graph(12, 0.5, 2)]))
    sql("ALTER TABLE orbit DISABLE TRIGGER only_tighten")
    sql(damage)
    with pytest.raises(InconsistencyError):
        catalogue.lookup(graph)


def test_a_graph_below_a_stored_lower_bound_is_a_loud_error(catalogue, sql):
    poor = plain.scrambled(nx.cycle_graph(20), 1)
    assert catalogue.lookup(poor, time_limit=0).mer_edges > 21
    sql("UPDATE orbit SET lower_bound = 21")
    with pytest.raises(InconsistencyError, match="lower bound 21"):
        catalogue.lookup(nx.cycle_graph(20))


def test_search_filters_and_pages(catalogue, monkeypatch):
    monkeypatch.setattr("catalogue.service.searching.FIRST_PAGE", 3)
    monkeypatch.setattr("catalogue.service.searching._PAGE", 4)
    list(catalogue.lookup_many(g for g in nx.graph_atlas_g()[1:209] if nx.is_connected(g)))
    catalogue.lookup(nx.gnp_random_graph(20, 0.5, 1), time_limit=0)
    everything = list(catalogue.search())
    assert [entry.qubits for entry in everything] == [1, 2, 3, 4, 4, *[5] * 4, *[6] * 11, 20]
    for entry in everything:
        plain.check_answer(entry.to_dict())
        again = catalogue.lookup(entry.input, solve=False)
        assert (again.orbit, again.label, again.canonical) == (
            entry.orbit,
            entry.label,
            entry.input,
        )
    assert len(list(catalogue.search(qubits=(5, 6), mer_edges=5))) == 7
    assert len(list(catalogue.search(qubits=range(4, 6)))) == 6
    assert len(list(catalogue.search(qubits=(6, 100_000), certified=True))) == 11
    assert [entry.qubits for entry in catalogue.search(certified=False)] == [20]
    for wrong in ("5", (6, 5), -1, (1, 2, 3)):
        with pytest.raises(InputError, match="qubits"):
            catalogue.search(qubits=wrong)


def test_batches_equal_single_descriptions_and_circuits(catalogue):
    graphs = ["Dhc", "steane", "Dhc", "EwCW", "D~{", "@"]
    for compute_many, compute_one in (
        (catalogue.describe_many, catalogue.describe),
        (catalogue.circuit_many, catalogue.circuit),
    ):
        varying = {"seconds": None, "cached": None}
        batched = [each.to_dict() | varying for each in compute_many(graphs)]
        assert batched == [compute_one(graph).to_dict() | varying for graph in graphs]
