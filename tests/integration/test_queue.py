"""The queue's rules, with outcomes that are made here: no Ray is needed for them."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest
from sqlalchemy import event

from catalogue import InputError, StoreError
from catalogue.storage.database import Database
from catalogue.storage.server import backup, migrate
from jobs import Census, Random, campaign_status, delete_campaign, run_campaign
from jobs.driver import outcome_writer
from jobs.driver.driver import Driver, Placement
from jobs.driver.feeder import Feeder
from jobs.driver.retrying_database import RetryingDatabase
from jobs.queue import campaigns, job_table
from jobs.queue.job_table import Input
from jobs.worker.messages import Ending, Outcome
from tests.support import plain
from tests.support.clocks import TIMEOUT
from tests.support.queue_bench import SPEC, Bench, performed


@pytest.fixture
def bench(catalogue, url):
    made = Bench(url)
    yield made
    made.database.close()


def test_each_orbit_is_solved_once_however_its_members_arrive(bench, catalogue, sql):
    wheel, known = nx.wheel_graph(9), nx.petersen_graph()
    catalogue.lookup(known)
    members = [plain.scrambled(wheel, seed) for seed in range(6)]
    bench.add(*members, nx.disjoint_union(wheel, nx.cycle_graph(7)), plain.scrambled(known, 1), "?")
    bench.write(performed(bench.lease(3)))
    bench.drain()
    assert bench.counts() == (9, 0, 0)
    assert sql("SELECT count(*) FROM result WHERE seed IS NOT NULL").fetchone() == (3,)
    assert all(entry.label for entry in catalogue.search())


def test_provisional_orbits_merge_in_a_campaign(bench, catalogue, monkeypatch):
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)
    bench.add(*(plain.scrambled(nx.cycle_graph(18), seed) for seed in (1, 2, 3, 1)))
    bench.drain()
    [entry] = catalogue.search()
    assert (entry.provisional, entry.mer_edges, bench.counts()) == (True, 18, (4, 0, 0))
    assert entry.label


def test_no_job_is_leased_twice(bench):
    bench.add(*["Bw"] * 300)
    with ThreadPoolExecutor(6) as pool:
        leased = [task for got in pool.map(bench.lease, [7] * 50) for task in got]
    assert sorted(task.position for task in leased) == list(range(1, 301))


def test_a_writer_does_not_wait_for_another_that_shares_no_orbit(bench, monkeypatch):
    bench.add(nx.wheel_graph(8), nx.wheel_graph(9))
    add_counts = campaigns.add_counts
    for _stage in range(2):
        first, second = performed(bench.lease())

        def write_the_second_meanwhile(*arguments, second=second, **counts):
            monkeypatch.setattr(campaigns, "add_counts", add_counts)
            with ThreadPoolExecutor(1) as pool:
                pool.submit(bench.advance).result(TIMEOUT)
                pool.submit(bench.write, [second]).result(TIMEOUT)
            add_counts(*arguments, **counts)

        monkeypatch.setattr(campaigns, "add_counts", write_the_second_meanwhile)
        bench.write([first])
    assert bench.counts() == (2, 0, 0)


def test_writers_that_share_orbits_count_each_once(bench, catalogue, sql):
    graphs = [plain.connected_graph(seed, 4, 7) for seed in range(40)]
    bench.add(*(plain.scrambled(graph, seed) for seed in range(4) for graph in graphs))
    while leased := bench.lease(160):
        outcomes = performed(leased)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(bench.write, (outcomes[k::7] for k in range(7))))
    status, entries = campaign_status("c", database=bench.url), list(catalogue.search())
    assert (status.done, status.certified) == (160, len(entries))
    assert sql("SELECT count(*) FROM result WHERE seed IS NOT NULL").fetchone() == (len(entries),)
    assert all(entry.label for entry in entries)


def test_a_writer_locks_its_orbits_in_one_step_so_that_two_cannot_deadlock(
    bench, catalogue, sql, monkeypatch
):
    """It has the minimum of one orbit, and a member of another. A second may have the reverse."""
    bench.add(nx.wheel_graph(8), nx.wheel_graph(9))
    bench.write(performed(bench.lease()))
    solved, _kept = performed(bench.lease())
    bench.add(plain.scrambled(nx.wheel_graph(9), 1), start=2)
    free, record = [], outcome_writer.record

    def note_what_is_free(*arguments):
        free.append(sql("SELECT id FROM orbit FOR NO KEY UPDATE SKIP LOCKED").fetchall())
        return record(*arguments)

    monkeypatch.setattr(outcome_writer, "record", note_what_is_free)
    bench.write([solved, *performed(bench.lease())])
    assert (free[0], catalogue.search().count()) == ([], 2)


def test_no_statement_on_the_queue_has_a_join_whose_cost_could_be_quadratic(bench, sql):
    plans = []

    def explain(_connection, cursor, statement, parameters, *_others):
        if re.search(r"(UPDATE|FROM) job\b", statement):
            plans.append(str(cursor.execute(f"EXPLAIN {statement}", parameters).fetchall()))

    sql("ANALYZE job")
    bench.add(nx.wheel_graph(8), nx.wheel_graph(9))
    event.listen(bench.database._engine, "before_cursor_execute", explain)
    leased = bench.lease()
    bench.database.write(lambda db: job_table.renew(db, 1, [task[:2] for task in leased]))
    bench.write(performed(leased))
    assert len(plans) == 4
    assert not [plan for plan in plans if re.search("Nested Loop|Join", plan)]


def test_a_deleted_campaign_leaves_its_results_and_frees_its_name(bench, catalogue, mer, sql):
    bench.add(nx.wheel_graph(9), nx.wheel_graph(8))
    bench.write(performed(bench.lease(1)))
    leased = bench.lease(1)
    with pytest.raises(InputError, match="a driver is working"):
        delete_campaign("c", database=bench.url)
    bench.write(performed(leased))
    deleted = mer("campaign", "delete", "c").stdout
    assert deleted == "c: deleted with its 2 jobs, 1 of them not done. Its results are kept\n"
    for table in ("campaign", "job", "claim"):
        assert sql(f"SELECT count(*) FROM {table}").fetchone() == (0,)
    [origin] = catalogue.certificate(nx.wheel_graph(9), solve=False)["provenance"]["orbits"]
    assert origin["bound"]["campaign"] == "c"
    assert "no campaign 'c'" in mer("campaign", "delete", "c").stderr
    assert run_campaign("c", [], database=bench.url).total == 0


def test_results_that_come_after_their_campaign_was_deleted_are_kept(bench, catalogue, sql):
    bench.add(nx.wheel_graph(9))
    bench.write(performed(bench.lease()))
    late = performed(bench.lease())
    sql("UPDATE job SET lease_until = now()")
    delete_campaign("c", database=bench.url)
    bench.write(late)
    assert catalogue.lookup(nx.wheel_graph(9), solve=False).certified


def test_late_and_repeated_outcomes_do_no_harm(bench, catalogue, sql):
    bench.add(nx.wheel_graph(9))
    bench.write(performed(bench.lease()))
    [slow] = bench.lease()
    sql("UPDATE job SET lease_until = now() - interval '1 s'")
    bench.database.write(lambda db: job_table.renew(db, 1, [slow[:2]]))
    assert bench.lease() == []
    sql("UPDATE job SET lease_until = now() - interval '1 s'")
    [second] = bench.lease()
    bench.write([*performed([slow]), Outcome(*slow[:2], Ending.ERROR, error="late")])
    assert bench.counts() == (0, 0, 1)
    assert catalogue.lookup(nx.wheel_graph(9), solve=False).certified
    outcomes = performed([second])
    bench.write(outcomes * 2)
    bench.write(outcomes)
    assert bench.counts() == (1, 0, 0)
    assert campaign_status("c", database=bench.url).certified == 1


def test_retries_are_bounded_and_can_be_granted_again(bench):
    bench.add("Bw")
    for attempt in range(outcome_writer.MAX_ATTEMPTS):
        assert bench.lease(retries=attempt == 0) == []
        [task] = bench.lease(retries=attempt > 0)
        bench.write([Outcome(*task[:2], Ending.ERROR, error="no\0 luck")])
    assert (bench.lease(retries=True), bench.counts()) == ([], (0, 1, 0))
    assert "luck" in campaign_status("c", database=bench.url).errors[0]["error"]
    bench.database.write(lambda db: campaigns.retry_failed(db, "c"))
    bench.drain()
    assert bench.counts() == (1, 0, 0)


def test_a_false_result_fails_only_its_own_job(bench, catalogue, sql):
    bench.add(nx.wheel_graph(8), nx.wheel_graph(9))
    bench.write(performed(bench.lease()))
    bad, good = performed(bench.lease())
    bad = bad._replace(new_results=[replace(bad.new_results[0], mer_edges=7, lower_bound=7)])
    Driver(
        RetryingDatabase(bench.database, print), bench.kind, SPEC, Placement(None, None), print
    )._write([bad, good])
    assert sql("SELECT state, attempts FROM job ORDER BY position").fetchall() == [
        ("pending", 1),
        ("done", 0),
    ]
    assert [entry.qubits for entry in catalogue.search(certified=True)] == [9]


def test_a_stream_resumes_only_with_the_same_graphs(bench):
    bench.add("Bw", "Bg")
    for graphs, options in ((("Bw", "BW"), {}), (("Bw",), {"last": True})):
        with pytest.raises(InputError, match="other inputs, which differ from graph 2"):
            bench.add(*graphs, **options)
    bench.add("Bw")
    bench.add("Bg", "BW", start=1, last=True)
    assert bench.counts() == (0, 0, 3)
    with pytest.raises(InputError, match="from graph 4"):
        bench.add("BW", "A_", start=2)


def test_refused_inputs_change_nothing_and_no_input_takes_no_name(bench, url):
    bench.add("Bw", last=True)
    with pytest.raises(InputError, match="other inputs"):
        run_campaign("c", ["D~{"], time_limit=77, database=url)
    assert campaign_status("c", database=url).time_limit == 60
    assert run_campaign("empty", ["no graph"], database=url).refused == 1
    assert run_campaign("empty", [], database=url).refused == 0


def test_a_slow_source_is_queued_as_it_comes(bench):
    retrying = RetryingDatabase(bench.database, print)

    def slow():
        yield Input("Bw")
        retrying.stop.wait()

    feeder = Feeder(retrying, "c", slow())
    while not feeder.begun.wait(0.05):
        assert not feeder.is_done()
    retrying.stop.set()
    assert bench.counts() == (0, 0, 1)


def test_a_campaign_survives_a_backup(bench, new_url, tmp_path):
    bench.add(nx.wheel_graph(8), nx.wheel_graph(9), last=True)
    bench.write(performed(bench.lease(1)))
    backup.write_backup(bench.database, tmp_path / "saved")
    copy = Bench.__new__(Bench)
    copy.url, copy.spec = new_url(), SPEC
    with Database(copy.url) as copy.database:
        backup.restore_backup(copy.database, tmp_path / "saved", replace=False)
        copy.drain()
    assert copy.counts() == (2, 0, 0)


def test_an_older_shared_database_waits_for_its_upgrade(url, mer, new_url, tmp_path):
    with Database(url) as database:
        database.write(lambda db: migrate.upgrade(db, "0001"))
    with pytest.raises(StoreError, match="mer db upgrade"):
        campaign_status("c", database=url)
    assert mer("db", "backup", tmp_path / "old").returncode == 0
    for target, command in ((url, ["upgrade"]), (new_url(), ["restore", tmp_path / "old"])):
        assert mer("db", *command, "--database", target).returncode == 0
        with pytest.raises(InputError, match="no campaign"):
            campaign_status("c", database=target)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Census(1),
        lambda: Census(17),
        lambda: Random("er", 5, p=2),
        lambda: Random("bd", 5, p=0.5),
        lambda: run_campaign("", Census(3)),
        lambda: run_campaign("c", "Bw"),
        lambda: run_campaign("c", Census(3), workers=0),
        lambda: run_campaign("c", Census(3), method="guess"),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()
