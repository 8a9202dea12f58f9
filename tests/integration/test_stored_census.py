"""A census that stores its orbits in bulk. Nothing that reads the catalogue may notice."""

from concurrent.futures import ThreadPoolExecutor
from math import factorial
from threading import Barrier

import networkx as nx
import psycopg
import pytest

from catalogue import Catalogue, InconsistencyError, verify
from catalogue.storage.database import Database
from catalogue.storage.server import backup, packing
from catalogue.storage.tables import batch_table
from jobs import Census, campaign_status, delete_campaign, run_campaign
from jobs.driver import outcome_writer
from jobs.driver.driver import Driver, Placement
from jobs.driver.retrying_database import RetryingDatabase
from jobs.queue import campaigns
from jobs.worker.messages import Ending, Outcome
from tests.support import plain
from tests.support.clocks import TIMEOUT
from tests.support.queue_bench import Bench, performed
from tests.support.sampling import some
from tests.support.wrong_groups import FAULTS, inject, parents

SIZES = {2: 1, 3: 1, 4: 2, 5: 4, 6: 11, 7: 26, 8: 101}
SAME = ("label", "orbit_key", "mer_edges", "lower_bound", "certified", "canonical", "provisional")


@pytest.fixture
def census(catalogue, url):
    made = []

    def start(qubits, method="auto"):
        made.append(Bench(url, Census(qubits), method))
        return made[-1]

    yield start
    for bench in made:
        bench.database.close()


def last_outcomes(bench, catalogue, qubits):
    """Those of the last size, not yet written."""
    bench.advance()
    while qubits - 1 not in catalogue.complete_sizes():
        bench.drain()
        assert bench.counts()[1:] == (0, 0), bench.errors()
        bench.advance()
    return performed(bench.lease(), bench.spec)


def shown(entry):
    return [entry.to_dict()[name] for name in SAME]


def test_its_orbits_are_answered_as_if_each_had_been_looked_up(census, url, new_url, sql):
    assert census(8).finish().certified == 146
    assert sql("SELECT (SELECT count(*) FROM result) + count(*) FROM label").fetchone() == (0,)
    with Catalogue(url, read_only=True) as ours, Catalogue(new_url(with_schema=True)) as plainly:
        assert ours.complete_sizes() == SIZES
        for seed, entry in some(enumerate(entries := list(ours.search()))):
            member = plain.scrambled(plain.from_g6(entry.input), seed)
            assert shown(plainly.lookup(entry.input)) == shown(entry)
            for name in (member, entry.label, entry.orbit_key):
                assert shown(ours.lookup(name)) == shown(plainly.lookup(name))
        assert len(entries) == 146


def test_they_have_provenance_certificates_and_unions(census, catalogue, url):
    census(6).finish()
    delete_campaign("c", database=url)
    union = nx.disjoint_union(nx.cycle_graph(6), nx.cycle_graph(5))
    document = catalogue.certificate(union)
    assert verify(document).verified
    assert catalogue.lookup(document["label"]).mer_edges == 11
    origins = document["provenance"]["orbits"]
    assert [origin[part]["campaign"] for origin in origins for part in ("graph", "bound")] == [
        "c"
    ] * 4


def test_they_go_through_snapshots_backups_and_audits(census, catalogue, mer, new_url, tmp_path):
    bench = census(6)
    bench.finish()
    assert mer("export", tmp_path / "all.jsonl.gz").returncode == 0
    backup.write_backup(bench.database, tmp_path / "saved")
    imported, restored = new_url(), new_url()
    with Database(restored) as database:
        backup.restore_backup(database, tmp_path / "saved", replace=False)
    for url in (imported, restored):  # The second has them already.
        assert mer("import", tmp_path / "all.jsonl.gz", "--database", url).returncode == 0
        assert mer("verify", "--catalogue", "--database", url).returncode == 0
        with Catalogue(url) as copy:
            assert sorted(map(shown, copy.search())) == sorted(map(shown, catalogue.search()))
            assert copy.complete_sizes() == catalogue.complete_sizes()
            [origin] = copy.certificate("ring:6")["provenance"]["orbits"]
            assert origin["bound"]["campaign"] == "c"


def test_writers_at_once_keep_each_orbits_provenance(census, catalogue, sql):
    bench = census(8)
    outcomes = last_outcomes(bench, catalogue, 8)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(bench.write, [outcomes[k::5] for k in range(5)] * 2))
    assert bench.finish().certified == 146
    assert len(bench.database.read(lambda db: db.execute(batch_table.RESULTS).all())) == 146
    assert batch_table._bitmap([7, 9, 16]) == bytes([0b101, 0b10])
    with pytest.raises(psycopg.errors.CheckViolation, match="never changes"):
        sql("UPDATE orbit SET label_hash = 1")


def test_a_driver_writes_many_rows_over_several_connections(census, catalogue, monkeypatch):
    bench = census(7)
    monkeypatch.setattr("jobs.driver.driver._ORBITS_A_CONNECTION", 8)
    retrying = RetryingDatabase(bench.database, print)
    driver = Driver(retrying, bench.kind, bench.spec, Placement(None, None), print)
    driver._unwritten = last_outcomes(bench, catalogue, 7)
    together, write = Barrier(3, timeout=TIMEOUT), driver._write
    monkeypatch.setattr(driver, "_write", lambda outcomes: (together.wait(), write(outcomes)))
    driver._flush()
    assert (bench.finish().certified, catalogue.complete_sizes()[7]) == (45, 26)


@pytest.mark.parametrize("fault", ["missing", "counted twice", "are stored"])
def test_a_size_with_an_orbit_dropped_or_doubled_is_not_complete(census, catalogue, fault):
    bench = census(6)
    outcomes = last_outcomes(bench, catalogue, 6)
    at = next(at for at, outcome in enumerate(outcomes) if outcome.census.orbits == 1)
    part = outcomes[at].census
    outcomes[at] = outcomes[at]._replace(
        census={
            "missing": part._replace(orbits=0, mass=0, rows=[]),
            "counted twice": part._replace(orbits=2, mass=2 * part.mass),
            "are stored": part._replace(rows=[]),
        }[fault]
    )
    bench.write(outcomes)
    with pytest.raises(InconsistencyError, match=fault):
        bench.advance()
    assert 6 not in catalogue.complete_sizes()


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(("qubits", "connected"), [(4, False), (5, True), (6, False), (6, True)])
def test_a_fault_in_a_parents_group_leaves_its_size_incomplete(
    qubits, connected, fault, census, catalogue, monkeypatch
):
    inject(monkeypatch, parents(qubits, connected)[-1], fault)
    bench = census(7)
    for _ in range(7):
        bench.advance()
        bench.drain()
        while leased := bench.lease(retries=True):
            bench.write(performed(leased, bench.spec))
    assert any(FAULTS[fault] in (error or "") for (error,) in bench.errors())
    assert bench.counts()[1:] == (1, 0)
    with pytest.raises(InconsistencyError, match=FAULTS[fault]):
        catalogue.search(qubits=7, complete=True)
    assert max(catalogue.complete_sizes()) == qubits


def test_jobs_that_checked_no_groups_cannot_complete_a_wrong_count(census, catalogue):
    bench = census(6)
    first, *others = last_outcomes(bench, catalogue, 6)
    doubled = first.census._replace(orbits=first.census.orbits + 1)
    bench.write([first._replace(census=doubled), *others])
    with pytest.raises(InconsistencyError, match="12 orbits were found on 6 qubits, of 11"):
        bench.advance()


def test_indexes_are_packed_only_on_an_idle_embedded_server(census, url, sql, server):
    census(6).finish()

    def is_rebuilt(new_orbits):
        file = "SELECT pg_relation_filenode('orbit_digest_key')"
        before = sql(file).fetchone()
        packing.pack_indexes(database, new_orbits)
        return sql(file).fetchone() != before

    with Database(url) as database:
        assert not is_rebuilt(10**6)
        database.embedded = server
        assert not is_rebuilt(1000)
        with psycopg.connect(url) as reader:
            reader.execute("SELECT * FROM orbit WHERE id = 1")
            assert not is_rebuilt(10**6)
        assert is_rebuilt(10**6)


def test_the_mass_of_a_job_on_13_qubits_is_added_exactly(census, sql):
    bench, mass = census(13), 6**13 * factorial(13) + 1
    bench.advance()
    [outcome] = performed(bench.lease(), bench.spec)
    bench.write([outcome._replace(census=outcome.census._replace(mass=mass))])
    assert sql("SELECT level_mass FROM campaign").fetchone() == (mass,)


def test_a_driver_that_another_overtakes_does_not_take_a_size_for_the_last(census, monkeypatch):
    bench, find = census(3), campaigns.find
    bench.advance()
    outcomes = performed(bench.lease(), bench.spec)

    def overtaken(*arguments, **options):
        found = find(*arguments, **options)
        monkeypatch.setattr(campaigns, "find", find)
        bench.write(outcomes)
        return found

    monkeypatch.setattr(campaigns, "find", overtaken)
    seen = bench.database.write(lambda db: bench.kind.advance(db, "c"))
    assert (seen.done, seen.total, bench.counts()) == (0, 1, (1, 0, 0))


def test_it_keeps_labelled_orbits_and_certifies_open_ones(census, catalogue, sql):
    known = catalogue.lookup("ring:6")
    unsolved = census(7)
    unsolved.add(nx.wheel_graph(7))
    unsolved.write(performed(unsolved.lease()))
    assert not catalogue.lookup(nx.wheel_graph(7), solve=False).certified
    delete_campaign("c", database=unsolved.url)
    assert census(7).finish().certified == 44
    assert catalogue.lookup("ring:6").orbit == known.orbit
    assert all(entry.label for entry in catalogue.search())


def test_a_stored_bound_that_it_contradicts_is_an_error(census, catalogue, sql):
    catalogue.lookup("ring:6")
    sql("ALTER TABLE orbit DISABLE TRIGGER only_tighten")
    sql("UPDATE orbit SET mer_edges = 7, lower_bound = 7")
    with pytest.raises(InconsistencyError, match="contradiction"):
        census(6).finish()


def test_another_method_solves_them_in_a_second_stage(census, catalogue):
    bench = census(5, "walk")
    first = last_outcomes(bench, catalogue, 5)
    bench.write(first)
    solved, *others = performed(bench.lease(), bench.spec)
    bench.write([solved._replace(new_results=solved.new_results[1:]), *others])
    bench.advance()
    assert 5 not in catalogue.complete_sizes()
    assert bench.finish().certified == 8
    assert catalogue.complete_sizes()[5] == 4


def test_it_is_not_complete_past_a_failed_job(census, catalogue, url):
    bench = census(3)
    bench.advance()
    for attempt in range(outcome_writer.MAX_ATTEMPTS):
        [task] = bench.lease(retries=attempt > 0)
        bench.write([Outcome(*task[:2], Ending.ERROR, error="no luck")])
    assert run_campaign("c", database=url).failed == 1
    assert catalogue.complete_sizes() == {}


def test_it_takes_up_the_open_orbits_of_complete_sizes(census, catalogue, url, sql, monkeypatch):
    monkeypatch.setattr("jobs.kinds.LARGEST_CENSUS", 18)
    bench = census(18)
    catalogue.lookup(nx.gnp_random_graph(17, 0.5, 1), time_limit=0)
    sql("INSERT INTO census (qubits, orbits, campaign) VALUES (18, 0, 'earlier')")
    assert bench.finish().state == "finished"
    assert campaign_status("c", database=url).certified == 1
