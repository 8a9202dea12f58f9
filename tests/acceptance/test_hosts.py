"""A Ray head, two nodes and PostgreSQL, each on a host of its own, while links and hosts fail."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from catalogue import erdos_renyi
from catalogue.census.published import published_census
from tests.support import hosts, plain
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.host_services import PostgreSQL, Ray
from tests.support.queue_bench import Bench
from tests.support.sampling import thorough

pytestmark = pytest.mark.xdist_group("hosts")

FIRST = [erdos_renyi(11, 0.5, seed=seed) for seed in range(40)]
# Which MER is found depends on the members seen so far. These come once their orbits are solved.
LATER = [plain.to_g6(plain.scrambled(plain.from_g6(graph), 1)) for graph in FIRST[:16:2]]
GRAPHS = FIRST + LATER
CONTENTS = (
    "SELECT to_jsonb(orbit) - 'id' - 'effort' FROM orbit ORDER BY anchor",
    "SELECT to_jsonb(graph) - 'orbit_id', anchor FROM graph JOIN orbit ON orbit.id = orbit_id "
    "ORDER BY canonical",
    "SELECT anchor, count(*) FROM result JOIN orbit ON orbit.id = orbit_id "
    "WHERE result.method = 'walk' GROUP BY 1 ORDER BY 1",
)
# No fault here needs a lease to run out, and a slow machine must not make one do so.
LONG_LEASES = f"""
import jobs.queue.job_table as table; table.LEASE_SECONDS = {TIMEOUT}
from catalogue.cli.main import main; main()
"""
# The kernel answers keepalives, so however busy the machine is, only a cut link fails them.
IMPATIENT = "?keepalives_idle=1&keepalives_interval=1&tcp_user_timeout=1000"
IS_HELD_UP = "SELECT 1 FROM pg_locks WHERE relation = 'result'::regclass AND NOT granted"
IS_UNLOCKED = "SELECT 1 WHERE NOT EXISTS (SELECT FROM pg_locks WHERE relation = 'job'::regclass)"


@pytest.fixture(scope="module")
def site():
    with hosts.network("head", "node1", "node2", "database") as network:
        for host in network.hosts.values():
            routes = host.ip("-4 route show table all") + host.ip("-6 route show table all")
            assert not {"default", "via"}.intersection(routes.split())
        site = SimpleNamespace(network=network, **network.hosts)
        site.ray = Ray(site.head, network.folder / "home")
        head = site.ray.start(site.head)
        site.postgresql = PostgreSQL(site.database)
        finish(head)
        for node in [site.ray.start(host) for host in (site.node1, site.node2)]:
            finish(node)
        yield site


def mer(site, host, *arguments, start=("-m", "catalogue"), url=None, **options):
    environment = site.ray.environment | {"MER_DATABASE_URL": url or site.postgresql.url()}
    command = sys.executable, *start, *arguments, "--address", site.ray.address
    return host.start(*command, env=environment, **options)


def finish(process, code=0):
    out, err = process.communicate(timeout=TIMEOUT)
    assert process.returncode == code, f"{out}{err}"
    assert "Traceback" not in (err or "")
    return err if code else out


def test_a_wrong_password_is_explained(site):
    url = site.postgresql.url(password="Qxz7391")
    said = finish(mer(site, site.head, "campaign", "run", "c", "--tighten", url=url), 2)
    assert f"cannot connect to the database at host={site.database.address}" in said
    assert 'password authentication failed for user "mer"' in said
    assert "Qxz7391" not in said


def test_a_driver_on_a_host_that_is_no_node_is_told_so(site):
    said = finish(mer(site, site.database, "census", "4"), 2)
    assert "this machine is not a node of the Ray cluster" in said
    assert f"ray start --address={site.ray.address} --num-cpus=0" in said


@thorough
def test_a_census_runs_on_the_other_hosts(site):
    """The head has no CPU."""
    found = json.loads(finish(mer(site, site.head, "census", "8", "--json")))
    assert (found["orbits"], found["complete"]) == (101, True)
    assert found == json.loads(json.dumps(published_census(8).to_dict()))


class Campaign:
    """Its driver reads a pipe, so that there is work exactly when a fault needs some."""

    def __init__(self, site):
        self._sql, self._log, self.fed = site.postgresql.sql, site.head.disk / "driver.log", 0
        command = "campaign run c --file - --method walk --time-limit 1e6 --workers 2 --json"
        options = {"start": ("-c", LONG_LEASES), "url": site.postgresql.url() + IMPATIENT}
        with self._log.open("w") as log:
            self.driver = mer(
                site, site.head, *command.split(), stdin=subprocess.PIPE, stderr=log, **options
            )

    def said(self):
        return self._log.read_text()

    def outages(self):
        return self.said().count("Waiting for the database")

    def until(self, condition):
        def holds():
            assert self.driver.poll() is None, self.said()
            return condition()

        wait_until(holds)

    def feed(self, count):
        assert self.fed + count <= len(GRAPHS)
        print(*GRAPHS[self.fed :][:count], sep="\n", file=self.driver.stdin, flush=True)
        self.fed += count

    def jobs(self, condition):
        return self._sql(f"SELECT count(*) FROM job WHERE {condition}")[0][0]

    def hand_out_one(self):
        self.feed(1)
        self.until(lambda: self.jobs("state = 'done' OR lease IS NOT NULL") == self.fed)

    def catch_up(self):
        self.until(lambda: self.jobs("state = 'done'") == self.fed)

    def stop_actor(self, host):
        """It will be given jobs once more at most, and will keep them."""
        self.until(lambda: host.processes("ray::Worker"))
        [actor] = host.processes("ray::Worker")
        actor.suspend()
        return actor


def work_on_both_nodes(site, campaign):
    """A job that gets done while one actor is stopped shows that the other is at work."""
    campaign.feed(1)
    campaign.until(lambda: site.postgresql.sql("SELECT 1 FROM pg_tables WHERE tablename = 'job'"))
    campaign.catch_up()
    for host in (site.node1, site.node2):
        actor, before = campaign.stop_actor(host), campaign.fed
        while campaign.jobs("state = 'done'") == before:
            campaign.hand_out_one()
        actor.resume()
        campaign.catch_up()


def cut_a_node_s_link(site, campaign):
    """Each node holds one job. The one that is cut off goes on with it, to no avail."""
    actors = [campaign.stop_actor(host) for host in (site.node1, site.node2)]
    for _ in actors:
        campaign.hand_out_one()
    site.network.cut(site.node1)
    for actor in actors:
        actor.resume()
    campaign.feed(3)
    campaign.catch_up()
    assert campaign.jobs("error LIKE 'the worker on node1 died%'") == 1
    site.network.restore(site.node1)


def hold_up_a_write(site, campaign):
    """The driver is left in the middle of storing results, until the returned connection ends."""
    blocker = site.postgresql.connect()
    blocker.execute("LOCK result IN SHARE MODE")
    campaign.feed(4)
    campaign.until(lambda: site.postgresql.sql(IS_HELD_UP))
    assert not site.postgresql.sql(IS_UNLOCKED)
    return blocker


def cut_the_database_s_link(site, campaign):
    """Each end has to notice by itself: the driver awaits an answer, and the server has locks."""
    before = campaign.outages()
    with hold_up_a_write(site, campaign):
        site.network.cut(site.database)
    campaign.until(lambda: site.postgresql.sql(IS_UNLOCKED))
    campaign.until(lambda: campaign.outages() > before)
    assert campaign.jobs("state = 'pending'")
    site.network.restore(site.database)
    campaign.catch_up()


def restart_the_database(site, campaign):
    before = campaign.outages()
    blocker = hold_up_a_write(site, campaign)
    site.postgresql.crash()
    blocker.close()
    campaign.until(lambda: campaign.outages() > before)
    site.postgresql.start()
    campaign.catch_up()


def kill_a_node(site, campaign):
    """It has the only actor, since Ray ends a node that it has given up. That one joins anew."""
    campaign.stop_actor(site.node2)
    campaign.hand_out_one()
    site.node2.kill()
    campaign.feed(3)
    campaign.until(lambda: not site.node1.processes("raylet"))
    finish(site.ray.start(site.node1))
    campaign.catch_up()
    assert campaign.jobs("error LIKE 'the worker on node2 died%'") == 1


@pytest.mark.usefixtures("catalogue")
def test_after_each_fault_in_turn_the_catalogue_is_an_undisturbed_run_s(site, url, sql):
    campaign, undisturbed = Campaign(site), Bench(url)
    with undisturbed.database:
        undisturbed.add(*FIRST)
        undisturbed.drain()
        undisturbed.add(*LATER, start=len(FIRST), last=True)
        undisturbed.drain()
    work_on_both_nodes(site, campaign)
    cut_a_node_s_link(site, campaign)
    cut_the_database_s_link(site, campaign)
    restart_the_database(site, campaign)
    kill_a_node(site, campaign)
    campaign.feed(len(GRAPHS) - campaign.fed)
    status = json.loads(finish(campaign.driver))
    assert "Traceback" not in campaign.said()
    assert [status[n] for n in ("state", "total", "done", "failed")] == ["finished", 48, 48, 0]
    assert status["certified"] == sql("SELECT count(*) FROM orbit").fetchone()[0]
    for query in CONTENTS:
        assert site.postgresql.sql(query) == sql(query).fetchall()
