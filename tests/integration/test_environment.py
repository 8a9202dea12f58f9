"""libpq's variables, which are for other servers, and the embedded one."""

import ctypes
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import pq

from catalogue.storage.database import Database
from catalogue.storage.server import environment

WITHOUT_A_PARAMETER = ["PGDATESTYLE", "PGTZ", "PGGEQO", "PGSERVICEFILE", "PGREQUIRESSL"]
KNOWN = [option.envvar.decode() for option in pq.Conninfo.get_defaults() if option.envvar]
WELL_FORMED = {
    "PGSSLROOTCERT": "system",
    "PGREQUIREAUTH": "scram-sha-256",
    "PGSSLNEGOTIATION": "direct",
    "PGOPTIONS": "-c default_transaction_read_only=on",
    "PGTZ": "Asia/Tokyo",
    "PGDATESTYLE": "German",
    "PGAPPNAME": "other",
    "PGTARGETSESSIONATTRS": "standby",
    "PGMINPROTOCOLVERSION": "3.2",
}


def seen_by_c(name):
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    return getenv(name.encode())


def settings(server):
    with server.connect() as connection:
        return connection.execute("SELECT name, setting, source FROM pg_settings").fetchall()


@pytest.mark.parametrize(
    "variables", [WELL_FORMED, dict.fromkeys([*KNOWN, *WITHOUT_A_PARAMETER], "junk")]
)
def test_no_variable_reaches_the_embedded_server(server, variables, monkeypatch, capfd):
    usual = settings(server)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert settings(server) == usual
    assert {name: seen_by_c(name).decode() for name in variables} == variables
    assert capfd.readouterr().err == ""


def test_a_later_libpq_s_variable_is_hidden_and_python_still_sees_it(monkeypatch):
    monkeypatch.setenv("PGNEW", "1")
    monkeypatch.setenv("PGHOST", "elsewhere")
    with environment.shut_out({"host": "here"}):
        assert (seen_by_c("PGNEW"), os.environ["PGNEW"]) == (None, "1")
        assert seen_by_c("PGHOST") == b"elsewhere"
        if (child := os.fork()) == 0:
            with environment.in_force():
                os._exit(seen_by_c("PGNEW") != b"1")
    assert os.waitpid(child, 0)[1] == 0


def test_other_threads_connect_to_other_servers_by_the_variables(server, url, monkeypatch):
    def geqo(place):
        with Database(place) as database:
            return database.read(lambda db: db.exec_driver_sql("SHOW geqo").scalar())

    monkeypatch.setenv("PGGEQO", "off")
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(geqo, [None, url] * 15)) == ["on", "off"] * 15
