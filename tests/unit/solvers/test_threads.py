"""The search and annealing on several threads."""

import math
import threading

import pytest

from catalogue import InputError, circuit, erdos_renyi, minor, solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.anneal import anneal
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.search import search, search_pass, strand
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import SolverState
from catalogue.solvers.threads import run_all
from tests.support import plain
from tests.support.clocks import TIMEOUT
from tests.support.sampling import some
from tests.unit.solvers.search.test_search import mixed_graph, walked


@pytest.fixture
def eager(monkeypatch):
    """Even a small graph's passes are split, and take many rounds."""
    monkeypatch.setattr(search_pass, "_WORK_UNSPLIT", 0)
    monkeypatch.setattr(search_pass, "_STRANDS", 6)
    monkeypatch.setattr(search, "_WORK_A_SLICE", 600)
    monkeypatch.setattr(search, "_WORK_WITHOUT_SYMMETRIES", 0)


def searcher(graph6, threads):
    state = SolverState(from_graph6(graph6), 1e6)
    return state, search.Search(state, Candidates(state), threads=threads)


def solver_threads():
    return [each for each in threading.enumerate() if each.name.startswith("mer-solver")]


def test_calls_run_side_by_side_and_once_each():
    meeting, done = threading.Barrier(3, timeout=TIMEOUT), []
    run_all([meeting.wait] * 3 + [lambda i=i: done.append(i) for i in range(50)], 3)
    assert sorted(done) == list(range(50))
    assert not solver_threads()


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
@pytest.mark.parametrize("in_caller", [True, False])
def test_an_error_in_any_thread_reaches_the_caller(error, in_caller):
    meeting, caller = threading.Barrier(2, timeout=TIMEOUT), threading.current_thread()

    def call():
        meeting.wait()
        if (threading.current_thread() is caller) == in_caller:
            raise error

    with pytest.raises(error):
        run_all([call, call], 2)
    assert not solver_threads()


@pytest.mark.parametrize("narrow", [32, 0])
def test_strands_reach_the_same_nodes_as_one_stack(narrow, eager, monkeypatch):
    monkeypatch.setattr(search_pass, "_NARROW_QUBITS", narrow)
    for seed in range(4):
        state, _ = searcher(graph := erdos_renyi(16, 0.5, seed=seed), 1)
        lists, target, nodes = Candidates(state), walked(graph) - 1, set()
        assert lists.extend_to(7, 1e6)
        for unsplit, threads in (1 << 60, 1), (0, 1), (0, 3), (500, 2):
            monkeypatch.setattr(search_pass, "_WORK_UNSPLIT", unsplit)
            current = search_pass.Pass(state.graph, lists.levels, lists.ranks, [], target, (0, 1))
            while not current.is_finished:
                assert current.advance(2000, threads) is None
            nodes.add(current.nodes)
        assert len(nodes) == 1
        assert min(nodes) > 100


@pytest.mark.parametrize("short_list", [1500, 0])
def test_any_number_of_threads_finds_the_same_mer(short_list, eager, monkeypatch):
    monkeypatch.setattr(search, "_SHORT_LIST", short_list)
    for seed in some(range(120)):
        graph, found = plain.to_g6(mixed_graph(seed, 10)), []
        for threads in 1, 3:
            state, own = searcher(graph, threads)
            own.run(math.inf)
            found.append(state.solution())
        assert found[0] == found[1], seed
        assert found[0].lower_bound == found[0].mer.edge_count == walked(graph), seed


@pytest.mark.parametrize("unsplit", [0, 1 << 60])
def test_split_branches_keep_their_meaning(unsplit, eager, monkeypatch):
    """The least target that each branch meets. If this changes, raise BRANCH_VERSION."""
    monkeypatch.setattr(search_pass, "_WORK_UNSPLIT", unsplit)
    state, _ = searcher(erdos_renyi(16, 0.5), 1)
    lists = Candidates(state)
    assert lists.extend_to(7, 1e6)

    def meets(target, index):
        current = search_pass.Pass(state.graph, lists.levels, lists.ranks, [], target, (index, 16))
        while not current.is_finished:
            if current.advance(6000, 2) is not None:
                return True
        return False

    least = [next(t for t in range(30, 40) if meets(t, index)) for index in range(16)]
    assert least == [33, 33, 33, 34, 32, 31, 32, 31, 34, 32, 35, 33, 34, 32, 34, 32]


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
@pytest.mark.parametrize("step", ["advance", "split", "take_graph"])
def test_a_strand_that_is_lost_proves_nothing(error, step, eager, monkeypatch):
    """Not even if the search is taken up again."""
    graph, real = erdos_renyi(14, 0.5, seed=3), getattr(strand.SubtreeTask, step)
    least = walked(graph)
    for fatal in 0, 3, 9:
        calls = iter(range(1 << 60))

        def failing(self, *arguments, calls=calls, fatal=fatal):
            result = real(self, *arguments)
            if next(calls) == fatal:
                self.state[strand.k.DEPTH] = self.floor - 1
                raise error
            return result

        monkeypatch.setattr(strand.SubtreeTask, step, failing)
        state, own = searcher(graph, 3)
        with pytest.raises(error):
            own.run(math.inf)
        assert state.lower_bound <= least
        assert not solver_threads()
        own.run(math.inf)
        assert state.lower_bound == state.cost == least


def test_the_time_limit_leaves_true_bounds(eager):
    graph = erdos_renyi(20, 0.5)
    answers = [solve(graph, method="search", time_limit=t, threads=3) for t in (0.1, 0.3, 1)]
    assert all(answer.lower_bound <= 55 <= answer.mer_edges for answer in answers)
    assert not answers[0].certified


def test_a_whole_solve_does_not_depend_on_the_threads(monkeypatch):
    monkeypatch.setattr(anneal, "_SHARE_SECONDS", 1e-4)
    monkeypatch.setattr(search_pass, "_WORK_UNSPLIT", 1000)
    answers = [solve(erdos_renyi(22, 0.5), time_limit=600, threads=t) for t in (1, 2, 99)]
    assert all(answer.certified for answer in answers)
    assert len({tuple(answer.lc_sequence) for answer in answers}) == 1


def test_easy_graphs_start_no_threads(monkeypatch):
    monkeypatch.setattr("catalogue.solvers.threads.ThreadPoolExecutor", None)
    for graph in "D~{", erdos_renyi(18, 0.5), "grid:6x6", "ring:200":
        assert solve(graph, time_limit=600, threads=8).certified


def test_each_thread_anneals_a_chain_of_its_own():
    def annealed(seed, threads):
        state = SolverState(from_graph6(erdos_renyi(70, 0.5, seed=seed)), 1e6)
        anneal.Annealer(state, seed, threads).run(0.05)
        return state.solution()

    assert annealed(0, 4) == annealed(0, 4)
    edges = [[annealed(seed, t).mer.edge_count for seed in range(4)] for t in (1, 4)]
    assert sum(edges[1]) < sum(edges[0])


def test_the_default_is_every_core_except_for_campaigns_and_the_ilp(monkeypatch):
    monkeypatch.setattr("catalogue.core.machine.usable_cores", lambda: 7)
    assert Settings().threads == 1
    assert Settings().on_threads(None, 17).threads == 7
    assert Settings().on_threads(3, 17).threads == 3
    assert Settings(method="ilp").on_threads(None, 17).threads == 1


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2"])
def test_a_bad_number_of_threads_is_refused(threads):
    for call, graphs in (solve, ["Bw"]), (minor, ["Bw", "A_"]), (circuit, [solve("Bw")]):
        with pytest.raises(InputError, match="threads must be"):
            call(*graphs, threads=threads)
