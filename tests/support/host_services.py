"""Ray and PostgreSQL on the hosts of `tests/support/hosts.py`."""

import secrets
import signal
import sys

import psutil
import psycopg
from psycopg.conninfo import make_conninfo

from catalogue.storage.server import programs
from jobs.cluster.connecting import LOOPBACK, private_home
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.hosts import SUBNET

# A node is dead after two failed checks. A busy machine never makes a check fail, since it may take
# any time. A cut link does, when the kernel has had no acknowledgement for a second: gRPC makes
# its keepalive timeout the socket's TCP_USER_TIMEOUT.
_CHECKS = {
    "RAY_health_check_initial_delay_ms": "0",
    "RAY_health_check_period_ms": "200",
    "RAY_health_check_failure_threshold": "2",
    "RAY_health_check_timeout_ms": str(1000 * TIMEOUT),
    "RAY_grpc_client_keepalive_time_ms": str(1000 * TIMEOUT),
    "RAY_grpc_client_keepalive_timeout_ms": "1000",
    "RAY_raylet_start_wait_time_s": str(TIMEOUT),
    "RAY_agent_register_timeout_ms": str(1000 * TIMEOUT),
    "RAY_worker_register_timeout_seconds": str(TIMEOUT),
}


class Ray:
    """A cluster whose head has no CPU, and whose other nodes have one each."""

    def __init__(self, head, home):
        home.mkdir()
        self._head, self.address = head, f"{head.address}:6379"
        self.environment = private_home(home) | _CHECKS
        self.environment |= dict.fromkeys(LOOPBACK, "1") | {
            "RAY_TMPDIR": str(head.local),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(16),
            # A cluster that ray.init did not start sends one usage report regardless.
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        }

    def start(self, host):
        """Returns `ray start`, which ends once the node is up."""
        role = ["--num-cpus=1", f"--address={self.address}"]
        if host is self._head:
            role = ["--num-cpus=0", "--head", "--include-dashboard=false", "--no-monitor"]
        small = [f"--object-store-memory={80 << 20}", "--num-gpus=0", "--include-log-monitor=false"]
        command = [sys.executable, "-m", "ray.scripts.scripts", "start", *role, *small]
        return host.start(*command, f"--node-ip-address={host.address}", env=self.environment)


class PostgreSQL:
    """Other hosts need a password. The test itself uses a Unix socket, which no cut affects."""

    def __init__(self, host):
        self._host, self._data, self.password = host, host.disk / "data", secrets.token_hex()
        self._data.mkdir(mode=0o700)
        self._log = host.disk / "log"
        with self._log.open("wb") as log:
            options = "--username=mer", "--encoding=UTF8", "--no-locale", "--no-sync"
            assert programs.initdb(self._data, options, log, log.fileno()), self._log.read_text()
        (self._data / "pg_hba.conf").write_text(
            f"local all all trust\nhost all all {SUBNET} scram-sha-256\n"
        )
        self.start()
        self.sql(f"ALTER ROLE mer PASSWORD '{self.password}'")

    def url(self, password=None):
        return f"postgresql://mer:{password or self.password}@{self._host.address}/postgres"

    def connect(self):
        return psycopg.connect(make_conninfo(host=str(self._data), user="mer", dbname="postgres"))

    def sql(self, statement):
        with self.connect() as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def start(self):
        user = self._data.stat().st_uid
        options = f"--listen_addresses={self._host.address}", "-k", ".", "--fsync=off"
        command = programs._program("postgres", user), "-D", "/proc/self/cwd", *options
        with self._log.open("a") as log:
            self._server = self._host.start(*command, user=user, folder=self._data, stderr=log)
        wait_until(self._is_up)

    def crash(self):
        """An immediate shutdown, after which the server has to recover from its log."""
        [postmaster] = psutil.Process(self._server.pid).children()
        postmaster.send_signal(signal.SIGQUIT)
        self._server.wait(TIMEOUT)

    def _is_up(self):
        assert self._server.poll() is None, self._log.read_text()
        try:
            return self.sql("SELECT 1")
        except psycopg.OperationalError:
            return False
