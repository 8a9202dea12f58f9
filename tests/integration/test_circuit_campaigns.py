"""Campaigns for circuits, with the workers' part done here."""

import fcntl
import itertools

import networkx as nx
import pytest

from catalogue import InconsistencyError, InputError
from catalogue.core.machine import home_folder
from jobs import Circuits, campaign_status, run_campaign
from jobs.worker import tasks
from jobs.worker.messages import Ending
from tests.integration.test_queue import SPEC, Bench

GRAPH = nx.gnp_random_graph(13, 0.5, 1)


@pytest.fixture
def bench(catalogue, url):
    catalogue.circuit("ring:6", optimize="gates")
    catalogue.circuit(GRAPH, optimize="gates", time_limit=0)
    list(catalogue.lookup_many(["@", "steane", "path:12", "path:14"]))
    made = Bench(url, Circuits(1, 13))
    made.advance()
    yield made
    made.database.close()


def performed(task, seconds=0.3, stopping=lambda: False):
    outcomes = []
    tasks.perform(
        task, Circuits().adapt(SPEC._replace(time_limit=seconds)), outcomes.append, stopping
    )
    [outcome] = outcomes
    return outcome


def test_circuits_that_are_missing_or_unproved_are_improved_and_counted_once(bench, catalogue, url):
    outcomes = [performed(task) for task in bench.lease()]
    bench.write(outcomes)
    bench.write(outcomes)
    status = campaign_status("c", database=url)
    assert (status.state, status.done, status.tightened, status.certified) == ("finished", 4, 0, 0)
    assert (status.circuits_improved, status.circuits_proved) == (4, 3)
    found = {entry.qubits: entry for entry in catalogue.search()}
    assert [found[n].gate_count for n in (1, 7, 12, 14)] == [0, 8, 11, None]
    assert found[13].gate_count < found[13].mer_edges
    assert not found[13].gates_certified


def test_a_stopped_search_keeps_its_circuit_and_its_job(bench, sql):
    *_, task = bench.lease()
    bench.write([performed(task, 1e6, lambda: True)])
    assert bench.counts() == (0, 0, 4)
    assert sql("SELECT max(effort) FROM solution WHERE cost > 12").fetchone() == (0,)
    assert [again.position for again in bench.lease()] == [task.position]


def test_a_circuit_that_does_not_replay_is_not_stored(bench):
    outcome = performed(bench.lease()[1])
    [(key, circuit)] = outcome.solutions
    with pytest.raises(InconsistencyError, match="does not prepare"):
        bench.write([outcome._replace(solutions=[(key, circuit._replace(witness="Z0Z1"))])])
    assert bench.counts() == (0, 0, 4)


def test_a_worker_waits_while_another_builds_the_table(bench, monkeypatch, tmp_path):
    monkeypatch.setattr("catalogue.synthesis.gates.table._TABLES", {})
    monkeypatch.setenv("MER_HOME", str(tmp_path))
    (tmp_path / "gates").mkdir()
    steane, polls = bench.lease()[1], itertools.count()
    with (home_folder() / "gates" / "7.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        waited = performed(steane, stopping=lambda: next(polls) > 0)
        assert performed(steane).ending is Ending.SOLVED  # It does not wait for ever.
    assert (waited.ending, waited.solutions) == (Ending.RETURNED, ())


@pytest.mark.parametrize("option", [{"method": "sa"}, {"branches": 4}, {"threads": 2}])
def test_options_of_the_other_campaigns_are_refused(option, url):
    with pytest.raises(InputError, match=f"no use for {next(iter(option))}"):
        run_campaign("c", Circuits(), database=url, **option)
    with pytest.raises(InputError, match="there is no campaign"):
        campaign_status("c", database=url)
