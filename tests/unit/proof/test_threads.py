"""The checker's search on several threads."""

import os
import threading
from collections import Counter

import pytest

from catalogue import InputError, erdos_renyi, solve, verify
from catalogue.proof import bound, claims, graphs, search, threads
from catalogue.proof.candidates import candidates, grown
from tests.support import plain
from tests.unit.proof.test_claims import check_exact


@pytest.fixture(autouse=True)
def _eager_threads(monkeypatch):
    """Even a small search is shared, on a machine of any size."""
    monkeypatch.setattr(search, "_SLICE", 3000)
    monkeypatch.setattr(threads, "_ALONE", 0)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: {0, 2, 5}, raising=False)


def test_threads_reach_the_same_nodes_as_one(monkeypatch):
    monkeypatch.setattr(search, "_SLICE", 100)
    for seed in range(3):
        rows = graphs.decode(erdos_renyi(7, 0.6, seed=seed))
        listed = candidates(7, grown(rows, 4, lambda _: None), lambda _: None)
        alone, shared = (
            Counter(filter(None, threads.open_roles(root, workers, lambda _: None)))
            for workers in (1, 3)
            for root in [search.Stack(rows, listed, 5, 11, {})]
        )
        assert alone == shared
        assert alone.total() > 10


def test_threads_prove_the_minimum_and_refute_one_more():
    for seed in range(25):
        graph = plain.random_graph(seed, 11, 14)
        check_exact(graph, solve(graph, method="walk").mer_edges)


@pytest.mark.parametrize("error", [RuntimeError, MemoryError])
def test_a_part_that_fails_proves_nothing(error, monkeypatch):
    claim, advance = solve(erdos_renyi(16, 0.5, seed=1)).to_dict(), search.Stack.advance

    def failing(stack):
        if stack.top > 0:
            raise error
        return advance(stack)

    monkeypatch.setattr(search.Stack, "advance", failing)
    if error is MemoryError:
        assert verify(claim).status == "unchecked"
    else:
        with pytest.raises(error):
            verify(claim)


@pytest.mark.parametrize("ending", [bound.Unfinished, KeyboardInterrupt])
def test_the_time_limit_and_ctrl_c_end_all_threads(ending):
    claim, before = solve(erdos_renyi(16, 0.5, seed=1)).to_dict(), threading.active_count()

    def report(stage, _done):
        if stage.startswith("searching") and threading.active_count() > before:
            raise ending

    if ending is KeyboardInterrupt:
        with pytest.raises(ending):
            verify(claim, report=report)
    else:
        assert verify(claim, report=report).status == "unchecked"
    assert threading.active_count() == before


def test_workers_are_limited_by_the_affinity_mask():
    assert [claims.thread_count(workers) for workers in (None, 1, 2, 64)] == [3, 1, 2, 3]
    for workers in (0, -1, 1.5, "2", True):
        with pytest.raises(InputError, match="whole number from 1"):
            verify(solve("Bw").to_dict(), workers=workers)
