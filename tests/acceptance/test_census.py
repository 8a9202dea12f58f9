"""`mer census`, in processes of its own and on a real Ray."""

import json
import os
import subprocess

import psutil

from jobs import published_census
from tests.support.clocks import wait_until
from tests.support.command import AS_A_USER


def as_json(census):
    return json.loads(json.dumps(census.to_dict()))


def test_a_killed_census_leaves_no_process_and_resumes(mer, tmp_path):
    asked = "census", "10", "--workers", "2", "--json"
    held = "import jobs.census.checkpoint as c, sys; add = c.Checkpoint.add\n"
    held += "c.Checkpoint.add = lambda *a: (add(*a), print(flush=True), sys.stdin.read())\n"
    command = [AS_A_USER[0], "-c", held + "from catalogue.cli.main import main; main()", *asked]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | {"MER_HOME": str(tmp_path)}, **pipes) as first:
        first.stdout.readline()
        assert "already running" in mer(*asked, MER_HOME=tmp_path).stderr
        family = psutil.Process(first.pid).children()
        first.kill()
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in family))
    assert json.loads(mer(*asked, MER_HOME=tmp_path).stdout) == as_json(published_census(10))


def test_a_census_on_ray(cluster, mer):
    asked = "census", "10", "--shard", "1/8", "--json", "--address", cluster.address
    found = json.loads(mer(*asked, "--workers", "1", **cluster.environment).stdout)
    assert found == as_json(published_census(10, shard="1/8"))


def test_the_published_table(mer):
    whole = json.loads(mer("census", "11", "--published", "--json").stdout)
    assert (whole["complete"], whole["orbits"], whole["by_mer_edges"]["23"]) == (True, 40457, 4)
    certificates = mer("census", "11", "--published", "--certificates").stdout
    assert mer("verify", "-", stdin=certificates).returncode == 0
    for asked in (["13", "--published", "--shard", "1/3"], ["14", "--published"], ["15"]):
        assert mer("census", *asked).returncode == 2
