import random

import networkx as nx
import pytest

from catalogue import solve, verify
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.invariants.bipartite import bipartite_roles
from catalogue.solvers.bounds import bounder, candidates, classical_codes, words
from catalogue.solvers.bounds.bounder import Bounder, basis_bound
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.bounds.classical_codes import ClassicalCodes
from catalogue.solvers.bounds.words import WordLists
from catalogue.solvers.state import SolverState
from tests.support import bipartite, plain
from tests.support.sampling import thorough


def state_of(graph):
    return SolverState(from_graph6(plain.to_g6(graph)), 1e6)


def codes_of(state):
    return ClassicalCodes(state.graph, bipartite_roles(state.graph))


def as_numbers(rows):
    return sorted(int.from_bytes(row.tobytes(), "little") for row in rows)


def bounded(graph, seconds):
    """The state after the bounds alone have had a turn of this much work."""
    state = state_of(graph)
    Bounder(state, Candidates(state)).run(seconds)
    return state


@pytest.mark.parametrize("steps", [5, 1 << 22])
def test_information_sets_list_every_word(steps, monkeypatch):
    monkeypatch.setattr(words, "_STEPS_A_SLICE", steps)
    monkeypatch.setattr(words, "_A_CALL", 0)  # Plans with many sets then come up on small codes.
    for seed in range(30):
        n, rows = bipartite.random_code(seed)
        code, every, heaviest = WordLists(n, rows), bipartite.span(rows), min(n, 24)
        for weight in range(1, heaviest + 1):
            assert code.extend(lambda: True)
            expected = sorted(word for word in every if word.bit_count() == weight)
            assert as_numbers(code.words[weight]) == expected
        assert code.ranks == bipartite.ranks(every, heaviest)


def test_a_listing_that_is_cut_off_or_too_long_keeps_only_whole_weights(monkeypatch):
    monkeypatch.setattr(words, "_STEPS_A_SLICE", 100)
    monkeypatch.setattr(words, "_MAX_WORDS", 6)
    rng, overflowed = random.Random(0), 0
    for seed in range(40):
        n, rows = bipartite.random_code(seed)
        code, every = WordLists(n, rows), bipartite.span(rows)
        for _ in range(30):
            if not code.is_spanned:
                code.extend(lambda: rng.random() < 0.9)
        assert code.ranks == bipartite.ranks(every, len(code.ranks) - 1)
        for weight, found in enumerate(code.words[1:], 1):
            assert as_numbers(found) == sorted(w for w in every if w.bit_count() == weight)
        overflowed += not code.keeps_words
    assert overflowed > 3


def test_the_codes_list_the_same_candidates(monkeypatch):
    for seed in range(25):
        graph = plain.scrambled(bipartite.bipartite_graph(seed, 4, 13), seed)
        state = state_of(graph)
        expected, found = Candidates(state), Candidates(state)
        assert expected.extend_to(len(graph), 1e6)
        found.codes = codes_of(state)
        with monkeypatch.context() as patch:
            patch.setattr(candidates, "listing_work", lambda *_: float("inf"))
            patch.setattr(candidates, "_SET_UP", 1e30)
            assert found.extend_to(len(graph), 1e6)
        assert found.ranks == expected.ranks
        for ours, theirs in zip(found.levels, expected.levels, strict=True):
            assert ours.points.tolist() == theirs.points.tolist()


def test_too_many_mixed_stabilizers_are_refused(monkeypatch):
    codes = codes_of(state_of(bipartite.hamming_graph(3)))
    assert len(codes.stabilizers(4, lambda _: True)) == 21
    monkeypatch.setattr(classical_codes, "_MAX_MIXED", 6)
    assert codes.stabilizers(4, lambda _: True) is None


def test_the_bound_never_passes_the_minimum_at_any_stage():
    sharper = 0
    for seed in range(250):
        graph = plain.scrambled(bipartite.bipartite_graph(seed, 2, 14), seed)
        least, codes = solve(graph, method="walk").mer_edges, codes_of(state_of(graph))
        rng = random.Random(seed)
        while open_codes := [code for code in codes.codes if not code.is_spanned]:
            rng.choice(open_codes).extend(lambda: True)
            assert codes.bound() <= least, plain.to_g6(graph)
        ranks = [code.ranks + [code.dimension] * len(graph) for code in codes.codes]
        by_basis = basis_bound(len(graph), list(map(sum, zip(*ranks, strict=False))))
        assert codes.bound() >= by_basis
        sharper += codes.bound() > by_basis
    assert sharper > 5


def test_a_member_with_just_k_generators_in_a_code_has_the_edges_of_a_bipartite_one():
    cases = set()
    for seed in range(25):
        graph = bipartite.bipartite_graph(seed, 4, 7)
        n, side = len(graph), nx.bipartite.sets(graph)[0]
        codes = codes_of(state_of(graph)).codes
        for code in codes:
            while not code.is_spanned:
                code.extend(lambda: True)
        if_just_k = max(sum(c.dimension - r for r in c.ranks) - c.dimension for c in codes)
        # Each generator is followed as the set of the first graph's generators that it consists of.
        rng, sets = random.Random(seed), [1 << v for v in range(n)]
        for v in rng.choices(range(n), k=200):
            for u in graph[v]:
                sets[u] ^= sets[v]
            graph = plain.replay(graph, [v])
            own = sum(1 << q for q in side)
            is_just_k = sum(bool(s & own) for s in sets) == len(side)
            assert not is_just_k or graph.size() >= if_just_k
            cases.add((is_just_k, nx.is_bipartite(graph)))
    assert {(True, False), (False, False)} <= cases


def test_packing_by_the_codes_never_passes_the_minimum(monkeypatch):
    monkeypatch.setattr(bounder, "GUARANTEED_QUBITS", 0)
    monkeypatch.setattr(bounder, "_LEFT_TO_THE_SEARCH", 0)
    evidence = set()
    for seed in range(30):
        graph = plain.scrambled(bipartite.bipartite_graph(seed, 9, 14), seed)
        solution = bounded(graph, 10).solution()
        assert solution.lower_bound <= solve(graph, method="walk").mer_edges
        evidence.add(solution.evidence)
    assert {"packing", "classical codes"} <= evidence


@pytest.mark.parametrize(("checks", "least"), [(5, 75), (6, 186), (7, 441)])
def test_a_scrambled_hamming_code_is_certified_and_checked(checks, least):
    answer = solve(plain.scrambled(bipartite.hamming_graph(checks), checks), time_limit=600)
    assert (answer.lower_bound, answer.certified) == (least, True)
    assert answer.evidence == "classical codes"
    assert verify(answer.to_dict()).verified


@thorough
def test_the_gaps_of_published_codes_are_a_quarter_smaller(reference):
    """One turn of the bounds, with the work of the longest turn that the default limit has."""
    before = after = 0
    for row in reference("states.tsv"):
        graph, best, known = row["graph6"], int(row["best_edges"]), int(row["lower_bound"])
        if known == best or bipartite_roles(from_graph6(graph)) is None:
            continue
        bound = bounded(plain.from_g6(graph), 0.128).lower_bound
        # Up to 64 qubits the search may add to it, for as long as it is given.
        assert bound >= known or int(row["qubits"]) <= 64
        assert bound >= 64 or row["name"] != "hamming-31-21-3"
        before, after = before + best - known, after + best - bound
        claim = {"input": graph, "mer": graph, "mer_edges": from_graph6(graph).edge_count}
        assert verify(claim | {"lc_sequence": [], "lower_bound": bound}).verified
    assert 0 < after <= 0.75 * before
