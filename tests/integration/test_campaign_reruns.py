"""What a campaign reports is the work that it did."""

import itertools
from types import SimpleNamespace

import pytest

from catalogue import erdos_renyi
from jobs import Circuits, Tighten, run_campaign
from jobs.driver.driver import Driver
from jobs.worker import tasks
from tests.support.queue_bench import Bench


@pytest.fixture
def run_without_ray(monkeypatch, url):
    """Return a `run_campaign` whose jobs run in this process, and the list of its messages."""

    def perform_jobs(driver, _feeder):
        with (bench := Bench(url, driver._kind)).database:
            bench.spec = bench.spec._replace(time_limit=0)
            bench.finish()
        return True

    def run(source, **options):
        return run_campaign("c", source, database=url, say=messages.append, **options)

    messages = []
    monkeypatch.setattr(Driver, "_run_on_one_ray", perform_jobs)
    return run, messages


@pytest.mark.parametrize("source", [Tighten(), Circuits()])
def test_rerun_takes_new_orbits_and_with_more_time_all(source, run_without_ray, catalogue):
    run, messages = run_without_ray
    catalogue.lookup(erdos_renyi(40, 0.5), time_limit=0)
    assert run(source, time_limit=2).done == 1
    catalogue.lookup(erdos_renyi(41, 0.5), time_limit=0)
    assert (run(source, time_limit=2).done, messages) == (2, [])

    status = run(source, time_limit=1)
    assert (status.done, status.time_limit) == (2, 2)
    assert "this run has done no work" in messages.pop()
    status = run(source, time_limit=3)
    assert (status.state, status.done, status.time_limit, messages) == ("finished", 4, 3, [])


def test_finished_campaign_keeps_the_time_limit_that_its_jobs_had(run_without_ray, catalogue):
    run, messages = run_without_ray
    assert run(["Bw"], time_limit=1).time_limit == 1
    assert run(["Bw"], time_limit=600).time_limit == 1
    assert "this run has done no work" in messages.pop()


def test_certificate_names_the_whole_job_and_not_a_checkpoint(url, catalogue, sql, monkeypatch):
    clock = SimpleNamespace(monotonic=itertools.count(0, 100).__next__)
    monkeypatch.setattr(tasks, "time", clock)
    with (bench := Bench(url, method="sailp")).database:
        bench.spec = bench.spec._replace(time_limit=1e6)
        bench.add(graph := erdos_renyi(7, 0.8), last=True)
        bench.finish()
    results = sql("SELECT mer_edges, seconds FROM result WHERE seed IS NOT NULL ORDER BY id")
    checkpoint, *_, final = results.fetchall()
    assert checkpoint[0] == final[0]
    certificate = catalogue.certificate(graph)
    [origins] = certificate["provenance"]["orbits"]
    assert certificate["method"] == "sailp"
    for origin in (origins["graph"], origins["bound"]):
        assert (origin["method"], origin["seconds"]) == ("sailp", final[1])
