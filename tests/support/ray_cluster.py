"""A real Ray cluster on loopback, of one node with two CPUs. `hosts.py` has several nodes."""

import os
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

from jobs.cluster.connecting import private_home
from tests.support.clocks import TIMEOUT

# Runs the cluster until its input ends.
KEEPER = """
import sys
from ray.cluster_utils import Cluster

head = {"num_cpus": 2, "include_dashboard": False, "object_store_memory": 80 << 20}
cluster = Cluster(initialize_head=True, head_node_args=head)
try:
    print(cluster.address, flush=True)
    sys.stdin.read()
finally:
    cluster.shutdown()
"""


class RayCluster:
    def __init__(self):
        self._home = tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True)
        self.environment = private_home(Path(self._home.name)) | {
            "RAY_TMPDIR": self._home.name,
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(16),
            # A cluster that ray.init did not start sends one usage report regardless.
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        }
        self._keeper = subprocess.Popen(
            [sys.executable, "-c", KEEPER],
            env=os.environ | self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = self._keeper.stdout.readline().strip()
        assert self.address.startswith("127.0.0.1:")

    def actors(self):
        found = []
        for process in psutil.Process(self._keeper.pid).children(recursive=True):
            try:
                if "".join(process.cmdline()).startswith("ray::Worker"):
                    found.append(process)
            except psutil.Error:
                continue
        return found

    def close(self):
        self._keeper.communicate(timeout=TIMEOUT)
        self._home.cleanup()
