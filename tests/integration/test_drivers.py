"""A campaign has its driver from start to end, also while no job is leased."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from catalogue import InputError
from catalogue.storage.database import Database
from catalogue.storage.server import migrate
from jobs import CampaignError, Census, campaign_status, delete_campaign, run_campaign
from jobs.driver.presence import Heartbeat
from jobs.queue import campaigns
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.queue_bench import Bench

pytestmark = pytest.mark.usefixtures("catalogue")


def state(url):
    return campaign_status("c", database=url).state


def check_held(url):
    assert state(url) == "running"
    with pytest.raises(InputError, match="a driver is working"):
        delete_campaign("c", database=url)


def join(bench, presence):
    bench.database.write(lambda db: presence.announce(db, campaigns.find(db, "c", lock=True).id))


def test_it_runs_while_ray_starts_and_is_paused_once_that_has_failed(url, monkeypatch):
    def starting(*_arguments):
        check_held(url)
        raise CampaignError("no Ray")

    monkeypatch.setattr("jobs.cluster.connecting.connected", starting)
    with pytest.raises(CampaignError, match="no Ray"):
        run_campaign("c", Census(4), database=url)
    assert state(url) == "paused"
    delete_campaign("c", database=url)


def test_the_lease_is_renewed_while_the_driver_waits_for_input(url, sql, monkeypatch):
    def slow():
        has_ended.wait(TIMEOUT)
        yield from ()

    monkeypatch.setattr("jobs.queue.job_table.LEASE_SECONDS", 0.2)
    has_ended = threading.Event()
    with ThreadPoolExecutor() as threads:
        run = threads.submit(run_campaign, "c", slow(), database=url)
        try:
            wait_until(lambda: sql("SELECT 1 FROM driver").fetchone())
            first = sql("SELECT lease_until FROM driver").fetchone()
            wait_until(lambda: sql("SELECT 1 FROM driver WHERE lease_until > %s", first).fetchone())
        finally:
            has_ended.set()
    assert run.result().state == "finished"
    assert not sql("TABLE driver").fetchall()


def test_it_runs_between_sizes_until_its_last_driver_has_left_or_died(url, sql):
    bench = Bench(url, Census(6))
    with bench.database, Heartbeat(bench.database) as first:
        join(bench, first)
        with Heartbeat(bench.database) as second:
            join(bench, second)
            bench.advance()
            bench.drain()
        assert bench.counts()[2] == 0
        check_held(url)
        sql("UPDATE driver SET lease_until = now()")
        assert state(url) == "paused"
        delete_campaign("c", database=url)
        assert not sql("TABLE driver").fetchall()


def test_an_upgrade_gives_the_new_table_the_rights_on_campaigns(url, sql):
    with Database(url) as database:
        database.write(lambda db: migrate._run(db, "downgrade", "0008"))
        sql("GRANT SELECT ON campaign TO PUBLIC; GRANT INSERT ON campaign TO pg_monitor")
        database.write(lambda db: migrate.upgrade(db, "0009"))
    rights = "SELECT (aclexplode(relacl)).* FROM pg_class WHERE relname = %s"
    assert set(sql(rights, ["driver"])) == set(sql(rights, ["campaign"])) != set()
