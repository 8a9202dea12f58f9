"""Servers as others run them: behind a pooler, with odd settings, and with few rights."""

import contextlib
import re
import time
from urllib.parse import quote

import networkx as nx
import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from catalogue import Catalogue, StoreError
from catalogue.storage import schema
from catalogue.storage.database import Database
from catalogue.storage.server import backup, migrate, report
from jobs import campaign_status, cancel_campaign
from tests.integration.test_queue import Bench
from tests.support.command import TOP
from tests.support.pgbouncer import pgbouncer

GRAPHS = ["D~{", "Bw", nx.petersen_graph(), nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(4))]
ODD_SETTINGS = {
    "DateStyle": "SQL, DMY",
    "IntervalStyle": "sql_standard",
    "TimeZone": "Pacific/Chatham",
    "extra_float_digits": "-14",
    "bytea_output": "escape",
    "idle_in_transaction_session_timeout": "1ms",
}
SESSION = """
    SELECT name, setting FROM pg_settings WHERE source <> 'default'
    UNION SELECT name, statement FROM pg_prepared_statements
"""


@pytest.fixture(params=[contextlib.nullcontext, pgbouncer], ids=["direct", "pooled"])
def reach(request):
    return request.param


@pytest.fixture
def odd(url, sql):
    for name, value in ODD_SETTINGS.items():
        sql(f"ALTER DATABASE {conninfo_to_dict(url)['dbname']} SET {name} = '{value}'")
    return url


def run(statement):
    return lambda connection: connection.exec_driver_sql(statement).all()


def contents(sql):
    return [sql(f"SELECT * FROM {name} ORDER BY 1").fetchall() for name in schema.metadata.tables]


def work_through_a_campaign(url):
    bench = Bench(url)
    with bench.database:
        bench.add(*(nx.wheel_graph(n) for n in range(5, 9)), last=True)
        bench.drain()
    assert bench.counts() == (4, 0, 0)
    assert cancel_campaign("c", database=url).state == "finished"


def test_everything_works_whatever_the_server_s_settings(odd, reach, sql, mer, new_url, tmp_path):
    def exported(source):
        done = mer("export", "-", "--database", source)
        assert done.returncode == 0, done.stderr
        return done.stdout

    with reach(odd) as url, Database(url) as database:
        with Catalogue(url) as catalogue:
            assert all(entry.certified for entry in catalogue.lookup_many(GRAPHS))
            assert catalogue.lookup("D~{").label in catalogue.cite("D~{")
        work_through_a_campaign(url)
        assert campaign_status("c", database=url).time_limit == 60
        assert mer("verify", "--catalogue", "--database", url).returncode == 0

        stored = contents(sql)
        backup.write_backup(database, tmp_path / "backup")
        backup.restore_backup(database, tmp_path / "backup", replace=True)
        assert contents(sql) == stored

        with Database(usual := new_url()) as copy:
            backup.restore_backup(copy, tmp_path / "backup", replace=False)
        snapshot = exported(url)
        # The first and last lines depend on the time of the export.
        assert snapshot.splitlines()[1:-1] == exported(usual).splitlines()[1:-1]
        database.write(migrate.drop_everything)
        done = mer("import", "-", "--database", url, stdin=snapshot)
        assert "Imported 9 orbits: 9 new" in done.stdout, done.stderr


def test_a_transaction_may_pause_and_a_long_one_has_no_time_limit(odd, reach):
    def after_a_pause(connection):
        time.sleep(0.02)
        return run("SELECT 0.123456789::float8, '1 day'::interval::text")(connection)

    limits = "SELECT current_setting('statement_timeout'), current_setting('transaction_timeout')"
    with reach(odd) as url, Database(url) as database:
        for way in (database.read, database.write, database.snapshot):
            assert way(after_a_pause) == [(0.123456789, "1 day")]
    limited = make_conninfo(odd, options="-c statement_timeout=1h -c transaction_timeout=2h")
    with Database(limited) as database:
        assert database.snapshot(run(limits)) == [("0", "0")]
        assert database.write(run(limits)) == [("1h", "2h")]


def test_clients_of_a_pooler_leave_nothing_in_its_session(odd):
    with pgbouncer(odd) as url, psycopg.connect(url, autocommit=True) as other:
        before = set(other.execute(SESSION))
        with Catalogue(url) as one, Catalogue(url) as two, Catalogue(url, read_only=True) as reader:
            for n in range(2, 10):
                assert not one.lookup(nx.path_graph(n)).cached
                assert reader.lookup(nx.path_graph(n)).cached
                assert two.lookup(nx.path_graph(n)).cached
        assert set(other.execute(SESSION)) == before


@pytest.mark.usefixtures("catalogue")
def test_the_server_itself_refuses_a_reader_s_writes(url, reach):
    with reach(url) as url, Database(url, read_only=True) as reader, Database(url) as writer:
        for way in (reader.read, reader.write, reader.snapshot):
            with pytest.raises(StoreError, match="read-only transaction"):
                way(run("DELETE FROM census RETURNING 1"))
            assert writer.write(run("DELETE FROM census RETURNING 1")) == []


@pytest.mark.parametrize("read_only", [False, True])
def test_without_a_pooler_a_read_is_one_prepared_statement(url, read_only):
    for place in (url, None):
        with Database(place, read_only=read_only) as database:
            for _ in range(7):
                status = database.read(status_after_a_statement)
            assert status == psycopg.pq.TransactionStatus.IDLE
            assert ("SELECT 1",) in database.read(
                run("SELECT statement FROM pg_prepared_statements")
            )


def status_after_a_statement(connection):
    run("SELECT 1")(connection)
    return connection.connection.driver_connection.info.transaction_status


def test_a_backup_starts_again_if_a_restore_ends_after_its_snapshot(
    catalogue, url, sql, new_url, tmp_path, monkeypatch
):
    lock, restores = migrate.lock, [tmp_path / "first"]

    def restore_and_lock(connection):
        if restores and run("SHOW transaction_isolation")(connection) == [("repeatable read",)]:
            run("SELECT 1")(connection)
            backup.restore_backup(database, restores.pop(), replace=True)
        return lock(connection)

    catalogue.lookup("D~{")
    with Database(url) as database:
        backup.write_backup(database, tmp_path / "first")
        monkeypatch.setattr(migrate, "lock", restore_and_lock)
        backup.write_backup(database, tmp_path / "second")
    assert not restores
    with Database(copy := new_url()) as target, psycopg.connect(copy, autocommit=True) as restored:
        backup.restore_backup(target, tmp_path / "second", replace=False)
        assert contents(restored.execute) == contents(sql)


@pytest.fixture
def roles(url, sql):
    """The URLs of the manual's three roles, which have its rights and no others."""
    name = conninfo_to_dict(url)["dbname"]
    [grants] = re.findall(
        r"```text\n(CREATE ROLE.*?)```", (TOP / "docs/reference/database.md").read_text(), re.S
    )
    sql(f"REVOKE ALL ON DATABASE {name} FROM PUBLIC; REVOKE ALL ON SCHEMA public FROM PUBLIC")
    sql(grants.replace("DATABASE mer ", f"DATABASE {name} "))
    names = "mer_owner", "mer_writer", "mer_reader"
    yield [make_conninfo(url, user=role) for role in names]
    for role in names:
        sql(f"DROP OWNED BY {role}; DROP ROLE {role}")
    sql(f"GRANT CONNECT, TEMPORARY ON DATABASE {name} TO PUBLIC")


def test_the_manual_s_rights_are_enough(roles, mer, tmp_path):
    owner, writer, reader = roles
    with pytest.raises(StoreError, match=r"permission denied.*CREATE on the schema"):
        Catalogue(writer)
    Catalogue(owner).close()
    with Catalogue(writer) as catalogue:
        assert all(entry.certified for entry in catalogue.lookup_many(GRAPHS))
        assert catalogue.certificate("D~{")["certified"]
    work_through_a_campaign(writer)
    with Database(reader) as source, Database(owner) as target:
        backup.write_backup(source, tmp_path / "backup")
        backup.restore_backup(target, tmp_path / "backup", replace=True)
        assert report.status(source)["orbits"] == 9
    with Catalogue(reader, read_only=True) as catalogue:
        assert catalogue.lookup("D~{").label in catalogue.cite("D~{")
    assert campaign_status("c", database=reader).done == 4
    assert mer("verify", "--catalogue", "--database", reader).returncode == 0
    snapshot = mer("export", "-", "--database", reader).stdout
    assert "Imported 9" in mer("import", "-", "--database", writer, stdin=snapshot).stdout
    with Catalogue(reader) as catalogue, pytest.raises(StoreError, match=r"denied.*INSERT"):
        catalogue.lookup(nx.cycle_graph(11))


def test_tls_needs_the_authority_s_file_and_a_password_may_hold_anything(url, mer, monkeypatch):
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR", "PGSSLROOTCERT"):
        monkeypatch.delenv(name, raising=False)
    password = "Qx/Zk@Jv?Wq#Xj:Kz%Vq&Zx"
    with pgbouncer(url, password=password, tls=True) as pooled:
        way = conninfo_to_dict(pooled)
        start = f"postgresql://mer:{quote(password, safe='')}@127.0.0.1:{way['port']}/pooled"
        done = mer(
            "db",
            "status",
            "--database",
            f"{start}?sslmode=verify-full&sslrootcert={way['sslrootcert']}",
        )
        assert (
            f"the database at host=127.0.0.1 port={way['port']} dbname=pooled user=mer\n"
            in done.stdout
        )
        for wrong in ("sslrootcert=system", "sslmode=verify-full"):
            with pytest.raises(StoreError, match=r"Name the file .* sslrootcert=PATH"):
                Catalogue(f"{start}?{wrong}")
