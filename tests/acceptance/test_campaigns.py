"""Campaigns on a real Ray, through the command, while things die."""

import json
import os
import signal
import socket
import subprocess
import sys
from collections import Counter
from contextlib import suppress

import networkx as nx
import psutil
import psycopg
import pytest

from catalogue import Catalogue, erdos_renyi, solve
from jobs import campaign_status, cancel_campaign
from tests.support import plain
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.sampling import thorough

GRAPHS = [erdos_renyi(14, 0.5, seed=seed) for seed in range(60)]
GRAPHS += [plain.to_g6(plain.scrambled(plain.from_g6(graph), 1)) for graph in GRAPHS[::5]]
# Annealing proves too little to close a dense graph, however long it runs.
ENDLESS = "--method", "anneal", "--time-limit", "1e6", "--workers", "1"
DENSE = "--random", "er", "--qubits", "18", "--p", "0.8", "--count", "2"
ORBITS = "SELECT anchor, lower_bound, mer_edges, label FROM orbit ORDER BY anchor"


@pytest.fixture
def start(url, tmp_path):
    """Starts a driver of the campaign "c", on a cluster or else on a local Ray."""
    (tmp_path / "graphs.g6").write_text("\n".join(GRAPHS))
    started = []

    def driver(*arguments, on=None, script="", lease=TIMEOUT, **options):
        script += f"\nimport jobs.queue.job_table as table; table.LEASE_SECONDS = {lease}"
        script += "\nfrom catalogue.cli.main import main; main()"
        command = [sys.executable, "-c", script, "campaign", "run", "c", "--json", *arguments]
        process = subprocess.Popen(
            command + (["--address", on.address] if on else []),
            env=os.environ | {"MER_DATABASE_URL": url} | (on.environment if on else {}),
            cwd=tmp_path,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )
        started.append(process)
        return process

    yield driver
    for process in started:
        process.kill()


def finish(process, code=0, stdin=None):
    out, err = process.communicate(stdin, timeout=TIMEOUT)
    assert process.returncode == code, err
    assert "Traceback" not in err
    return json.loads(out) if out else err


@pytest.fixture
def hold_back(catalogue, sql):
    """Keeps the jobs that meet a condition from being leased, so that a campaign cannot end."""

    def hold(condition):
        sql(
            "CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN NEW.lease_until = now() + interval '1 year'; RETURN NEW; END $$"
        )
        sql(
            "CREATE TRIGGER hold BEFORE INSERT ON job FOR EACH ROW "
            f"WHEN (NEW.{condition}) EXECUTE FUNCTION hold()"
        )

    return hold


def release(url, jobs):
    with psycopg.connect(url) as db:
        db.execute(f"UPDATE job SET lease_until = now() WHERE state = 'pending' AND {jobs}")


def done(url):
    with psycopg.connect(url) as db:
        return db.execute("SELECT coalesce(max(done), 0) FROM campaign").fetchone()[0]


@pytest.fixture
def check_whole(catalogue, url, new_url):
    """The same orbits and bounds as lookups give, with each job counted once."""

    with Catalogue(other := new_url(with_schema=True)) as undisturbed:
        list(undisturbed.lookup_many(GRAPHS))

    def check(status):
        assert [status[n] for n in ("total", "done", "failed", "pending")] == [72, 72, 0, 0]
        assert (status["state"], status["certified"]) == ("finished", 60)
        with psycopg.connect(url) as db:
            assert db.execute("SELECT state, count(*) FROM job GROUP BY 1").fetchall() == [
                ("done", 72)
            ]
            solved = "SELECT count(*), count(DISTINCT orbit_id) FROM result WHERE method = 'walk'"
            assert db.execute(solved).fetchone() == (60, 60)
            orbits = db.execute(ORBITS).fetchall()
        with psycopg.connect(other) as db:
            assert orbits == db.execute(ORBITS).fetchall()
        entries = list(catalogue.lookup_many(GRAPHS, solve=False))
        assert all(entry.cached and entry.certified for entry in entries)
        assert all(entry.mer_edges == solve(entry.input).mer_edges for entry in entries[::10])

    return check


def test_a_campaign_for_circuits_is_stopped_and_resumed(cluster, start, catalogue, url, mer):
    list(catalogue.lookup_many(["steane", "ring:5", GRAPHS[0]]))
    driver = start("--circuits", "--time-limit", "1e6", "--workers", "2", on=cluster)
    wait_until(lambda: done(url) == 2)
    driver.send_signal(signal.SIGINT)
    assert finish(driver, 130)["pending"] == 1
    status = finish(start("--time-limit", "0", "--workers", "1", on=cluster))
    assert (status["state"], status["circuits_proved"], status["certified"]) == ("finished", 2, 0)
    assert [entry.gates_certified for entry in catalogue.search()] == [True, True, False]
    assert "2 newly proved minimal" in mer("campaign", "status", "c").stdout


def test_two_drivers_share_a_campaign(cluster, start, check_whole):
    drivers = [start("--file", "graphs.g6", "--workers", "1", on=cluster) for _ in range(2)]
    for status in [finish(driver) for driver in drivers]:
        check_whole(status)


def test_a_campaign_survives_each_death_in_turn(
    cluster, start, hold_back, check_whole, url, server
):
    """Nine jobs are let go just before each death and nine after it, and all of them get done."""

    def kill_actors():
        for actor in cluster.actors():
            actor.kill()

    def kill_postgresql():
        pid = int((server.folder / "data/postmaster.pid").read_text().split()[0])
        for process in [psutil.Process(pid), *psutil.Process(pid).children()]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        assert any("Waiting for the database" in line for line in driver.stderr)
        server.connect().close()

    hold_back("position > 12")
    driver = start("--file", "graphs.g6", "--workers", "1", on=cluster)
    wait_until(lambda: done(url) == 12)
    for first, death in ((13, kill_actors), (31, kill_postgresql)):
        release(url, f"position BETWEEN {first} AND {first + 8}")
        death()
        release(url, f"position BETWEEN {first + 9} AND {first + 17}")
        wait_until(lambda first=first: done(url) == first + 17)
    release(url, "position BETWEEN 49 AND 60")
    wait_until(lambda: done(url) > 48)
    driver.kill()
    wait_until(lambda: not cluster.actors())
    release(url, "true")  # The dead driver's leases run out too.
    check_whole(finish(start("--file", "graphs.g6", "--workers", "1", on=cluster)))
    with psycopg.connect(url) as db:
        assert db.execute("SELECT 1 FROM job WHERE error LIKE '%died%'").fetchone()


def test_one_graph_is_spread_over_the_actors_and_resumes(
    cluster, start, hold_back, catalogue, url, tmp_path
):
    graph = erdos_renyi(22, 0.5, seed=0)
    (tmp_path / "hard.g6").write_text(graph)
    command = "--file", "hard.g6", "--branches", "24", "--time-limit", "1e6"
    hasty = "import jobs.api as api; api._SECONDS_BEFORE_A_SPLIT = 0"
    hold_back("branch >= 12")
    driver = start(*command, "--workers", "1", on=cluster, script=hasty)
    wait_until(lambda: done(url) >= 4)
    driver.send_signal(signal.SIGINT)
    assert finish(driver, 130)["pending"]
    assert not catalogue.lookup(graph, solve=False).certified
    release(url, "true")
    status = finish(start(*command, on=cluster))
    assert (status["state"], status["done"], status["certified"]) == ("finished", 25, 1)
    entry = catalogue.lookup(graph, solve=False)
    assert (entry.mer_edges, entry.certified) == (solve(graph, time_limit=600).mer_edges, True)


@thorough
def test_tightening_closes_what_a_hasty_sailp_left_open(cluster, start, catalogue, mer, sql):
    """However far SAILP comes in its time, the orbit of a lookup with no time is open."""
    hasty = ["--method", "sailp", "--solver", "highs", "--time-limit", "0.7", "--workers", "1"]
    status = finish(start("--random", "er", "--qubits", "17", "--count", "2", *hasty, on=cluster))
    assert [entry.lower_bound > 16 for entry in catalogue.search()] == [True] * 2
    catalogue.lookup(erdos_renyi(18, 0.5), time_limit=0)
    before = {entry.orbit: entry for entry in catalogue.search()}
    where = ["--address", cluster.address, "--time-limit", "1e6", "--workers", "1", "--json"]
    run = mer("campaign", "run", "more", "--tighten", *where, **cluster.environment)
    still_open = 3 - status["certified"]
    assert json.loads(run.stdout)["certified"] == still_open
    for entry in catalogue.search():
        old = before[entry.orbit]
        assert old.lower_bound <= entry.lower_bound == entry.mer_edges <= old.mer_edges
    seeds = "SELECT count(DISTINCT seed) FROM result WHERE campaign = 'more'"
    assert sql(seeds).fetchone() == (still_open,)


def test_a_long_job_reports_early_and_cancelling_keeps_it(cluster, start, catalogue, url, sql):
    graph = nx.gnp_random_graph(18, 0.8, 1)
    driver = start("--file", "-", *ENDLESS, on=cluster, lease=2, stdin=subprocess.PIPE)
    print(plain.to_g6(graph), file=driver.stdin, flush=True)  # The pipe stays open.
    wait_until(lambda: sql("SELECT 1 FROM orbit WHERE mer_edges < %s", [graph.size()]).fetchone())
    [until] = sql("SELECT lease_until FROM job").fetchone()
    wait_until(lambda: sql("SELECT 1 FROM job WHERE lease_until > %s", [until]).fetchone())
    wait_until(lambda: campaign_status("c", database=url).state == "running")
    cancel_campaign("c", database=url)
    driver.wait(TIMEOUT)
    status = finish(driver)
    assert (status["state"], status["pending"]) == ("cancelled", 1)
    assert sql("SELECT lease, attempts FROM job").fetchall() == [(None, 0)]


def test_a_failing_job_is_set_aside_and_the_rest_go_on(cluster, start, mer):
    lines = f"D~{{\n{plain.to_g6(nx.cycle_graph(33))}\nD~\0\nDhC\n"
    driver = start(
        "--file", "-", "--method", "walk", "--workers", "1", on=cluster, stdin=subprocess.PIPE
    )
    status = finish(driver, 2, lines)
    assert [status[n] for n in ("total", "done", "failed", "refused")] == [3, 2, 1, 1]
    failed, refused = status["errors"]
    assert (failed["position"], failed["attempts"], refused["position"]) == (2, 3, 3)
    assert "up to 32 vertices" in mer("campaign", "status", "c").stdout
    assert "1 failed" in mer("campaign", "list").stdout
    for other, stdin in (
        (["--file", "-"], "D~{\nDhC\n"),
        (["--census", "4"], ""),
        (["--method", "sa"], ""),
    ):
        run = mer("campaign", "run", "c", *other, stdin=stdin)
        assert run.returncode == 2
        assert "Choose another name" in run.stderr


@pytest.mark.usefixtures("catalogue")
def test_a_worker_that_differs_is_refused(cluster, start, sql):
    other = "from jobs.worker.identity import identity\n"
    other += "identity().update(dict.fromkeys(['code', 'labelling scheme'], 'patched'))"
    said = finish(start("--census", "4", "--workers", "1", on=cluster, script=other), 2)
    assert "was refused" in said
    assert said.count("against patched here") == 2
    assert sql("SELECT count(*) FROM orbit").fetchone() == (0,)


def test_a_closed_address_is_explained(mer):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        run = mer("campaign", "run", "c", "--census", "3", "--address", address)
    assert run.returncode == 2
    assert "cannot join Ray" in run.stderr


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def local_ray_of(driver, sql):
    """Its processes, once they are at work. None of them has an address but loopback."""
    wait_until(lambda: sql("SELECT 1 FROM result WHERE method = 'anneal'").fetchone())
    family = psutil.Process(driver.pid).children(recursive=True)
    assert any("raylet" in process.name() for process in alive(family))
    for process in alive([psutil.Process(driver.pid), *family]):
        for connection in process.net_connections():
            for address in filter(None, (connection.laddr, connection.raddr)):
                assert address.ip.removeprefix("::ffff:") in ("127.0.0.1", "::1"), process
    return family


@thorough
@pytest.mark.usefixtures("catalogue")
def test_a_local_ray_is_started_again_if_it_dies_and_ends_after_ctrl_c(start, sql):
    driver = start(*DENSE, *ENDLESS, start_new_session=True)
    family = local_ray_of(driver, sql)
    next(process for process in alive(family) if "raylet" in process.name()).kill()
    assert any("started again" in line for line in driver.stderr)
    wait_until(lambda: sql("SELECT 1 FROM job WHERE lease IS NOT NULL").fetchone())
    family += psutil.Process(driver.pid).children(recursive=True)
    os.killpg(driver.pid, signal.SIGINT)  # As a terminal does.
    assert finish(driver, 130)["state"] == "paused"
    wait_until(lambda: not alive(family))


FROM_PYTHON = """
import os, networkx as nx
from jobs import run_campaign
home = os.environ["HOME"]
status = run_campaign("first", ["D~{", nx.wheel_graph(7)], method="walk", workers=1)
print(status.done, os.environ["HOME"] == home, flush=True)
"""


@pytest.mark.usefixtures("catalogue")
def test_a_program_starts_a_second_local_ray_which_ends_when_it_is_killed(start, sql):
    driver = start(*DENSE, *ENDLESS, script=FROM_PYTHON)
    assert driver.stdout.readline() == "2 True\n"
    family = local_ray_of(driver, sql)
    driver.kill()
    wait_until(lambda: not alive(family))


@pytest.fixture
def census(cluster, start, url):
    assert finish(start("--census", "8", "--workers", "1", on=cluster))["certified"] == 146
    with Catalogue(url) as catalogue:
        yield catalogue


def test_the_census(census, mer, request):
    counts = {2: 1, 3: 1, 4: 2, 5: 4, 6: 11, 7: 26, 8: 101}  # OEIS A090899
    assert Counter(entry.qubits for entry in census.search(certified=True)) == counts
    assert census.complete_sizes() == counts
    assert "every connected orbit on 2 to 8 qubits is stored" in mer("search", "--json").stderr
    assert (
        json.loads(mer("campaign", "run", "again", "--census", "7", "--json").stdout)["total"] == 0
    )
    if os.environ.get("MER_REFERENCE_DIR"):
        rows = [
            row
            for row in request.getfixturevalue("reference")("orbits.tsv")
            if int(row["qubits"]) <= 8
        ]
        entries = census.lookup_many((row["graph6"] for row in rows), solve=False)
        assert [entry.mer_edges for entry in entries] == [int(row["mer_edges"]) for row in rows]
