"""A real PgBouncer in transaction mode, with one session of the tests' server for all clients."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from tests.support.clocks import TIMEOUT, wait_until

_SETTINGS = """
[databases]
pooled = host=/proc/self/cwd port=5432 dbname={name}
[pgbouncer]
pool_mode = transaction
default_pool_size = 1
query_wait_timeout = {patience}
server_connect_timeout = {patience}
client_login_timeout = {patience}
unix_socket_dir = {folder}
auth_type = md5
auth_file = {folder}/users
"""
_TLS = """
listen_addr = 127.0.0.1
listen_port = {port}
client_tls_sslmode = require
client_tls_cert_file = {folder}/certificate
client_tls_key_file = {folder}/key
"""


@contextlib.contextmanager
def pgbouncer(url, *, password=None, tls=False):
    """Yields the way to the same database through it. With `tls`, that has its CA file."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if program is None:
        pytest.skip("pgbouncer is not installed")
    direct, password = conninfo_to_dict(url), password or secrets.token_hex()
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        settings = _SETTINGS.format(name=direct["dbname"], folder=folder, patience=TIMEOUT)
        way = {"host": name, "port": 6432}
        if tls:
            way = {"host": "127.0.0.1", "port": _free_port(), "sslrootcert": _certificate(folder)}
            settings += _TLS.format(folder=folder, port=way["port"])
        (folder / "ini").write_text(settings)
        (folder / "users").write_text(f'"{direct["user"]}" "{password}"\n')
        with _running(program, folder, Path(direct["host"])):
            yield make_conninfo(**way, dbname="pooled", user=direct["user"], password=password)


@contextlib.contextmanager
def _running(program, folder, data):
    """It refuses to run as root, so it runs as the server does: under its id, in its folder."""
    user = data.stat().st_uid if os.geteuid() == 0 else None
    if user is not None:
        for path in (folder, *folder.iterdir()):
            os.chown(path, user, user)
    log = folder / "log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            [program, folder / "ini"], cwd=data, user=user, group=user, stderr=output
        ) as process,
    ):
        try:
            wait_until(lambda: "process up" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield
        finally:
            process.kill()


def _certificate(folder):
    if shutil.which("openssl") is None:
        pytest.skip("openssl is not installed")
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    files = "-addext subjectAltName=IP:127.0.0.1 -keyout key -out certificate"
    subprocess.run(f"{request} {files}".split(), cwd=folder, check=True, capture_output=True)
    return str(folder / "certificate")


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
