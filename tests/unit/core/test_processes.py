"""The workers that the server's solvers and the census share."""

import multiprocessing
import os
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.processes import Worker, WorkerLostError
from jobs import list_census, published_census, run_campaign, run_census
from jobs.census import pools
from jobs.cluster import connecting
from jobs.errors import CampaignError
from tests.support.clocks import TIMEOUT

ORPHANING = """
import os, signal
from catalogue.core.processes import Worker

worker = Worker()
worker.begin(os.getpid)
print(worker.result(), flush=True)
worker.begin(signal.pause)
os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture
def worker():
    yield (made := Worker())
    made.end()


def ask(worker, work, seconds=TIMEOUT):
    worker.begin(work)
    return worker.result(seconds)


def test_it_starts_when_needed_and_outlasts_errors_and_ctrl_c(worker):
    before = set(multiprocessing.active_children())
    pid = ask(worker, os.getpid)
    assert [child.pid for child in set(multiprocessing.active_children()) - before] == [pid]
    with pytest.raises(InputError):
        ask(worker, partial(from_graph6, "D~"))
    with pytest.raises(ZeroDivisionError):
        ask(worker, partial(divmod, 1, 0))
    os.kill(pid, signal.SIGINT)
    assert ask(worker, os.getpid) == pid


@pytest.mark.parametrize(
    ("work", "seconds", "cause"),
    [(signal.pause, 0, "overran its time"), (partial(os._exit, 1), TIMEOUT, "died")],
)
def test_a_lost_one_is_replaced(worker, work, seconds, cause):
    pid = ask(worker, os.getpid)
    with pytest.raises(WorkerLostError, match=cause):
        ask(worker, work, seconds)
    assert not psutil.pid_exists(pid)
    assert ask(worker, os.getpid) != pid


def test_one_that_died_while_idle_is_replaced_with_no_error(worker):
    os.kill(pid := ask(worker, os.getpid), signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert ask(worker, os.getpid) != pid


def test_a_busy_one_ends_with_its_parent():
    # The worker shares the output, which therefore ends only when the worker does.
    ran = subprocess.run([sys.executable, "-c", ORPHANING], capture_output=True, timeout=TIMEOUT)
    assert (ran.returncode, ran.stdout.strip().isdigit()) == (-signal.SIGKILL, True)


@pytest.mark.parametrize("tasks", [0, 1, 50])
def test_each_task_is_done_once(tasks):
    assert sorted(pools.in_processes(abs, range(0, -tasks, -1), 2)) == list(range(tasks))


def test_closing_kills_the_busy_ones():
    before = set(multiprocessing.active_children())
    results = pools.in_processes(partial(signal.sigtimedwait, []), [0, TIMEOUT, TIMEOUT], 2)
    next(results)
    assert len(set(multiprocessing.active_children()) - before) == 2
    results.close()
    assert set(multiprocessing.active_children()) <= before


def test_a_census_whose_worker_dies_says_how_to_resume():
    with pytest.raises(CampaignError, match=r"a worker died\. Run the same census again"):
        list(pools.in_processes(os._exit, [1, 1], 2))


def count_orbits_of_a_shard(shard):
    return len(list(list_census(10, shard=shard, workers=2))), run_census(10, shard=shard).orbits


def test_census_runs_inside_a_multiprocessing_pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        counts = pool.apply(count_orbits_of_a_shard, ["1/4"])
    assert counts == (published_census(10, shard="1/4").orbits,) * 2


def test_campaign_without_ray_names_the_python_that_it_needs(monkeypatch, url):
    monkeypatch.delitem(sys.modules, "ray", raising=False)
    monkeypatch.setattr("importlib.util.find_spec", lambda _name: None)
    monkeypatch.setattr(connecting, "_RAY_PYTHON", (3, 13))
    with pytest.raises(CampaignError, match=r"^campaigns and clusters need Python 3\.13, [^\n]*$"):
        run_campaign("c", ["Bw"], database=url)
