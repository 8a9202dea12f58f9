import os
import random
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import networkx as nx
import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from catalogue import Catalogue, InconsistencyError, InputError, StoreError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import Transform
from catalogue.storage import schema
from catalogue.storage.database import Database
from catalogue.storage.records import NewResult
from catalogue.storage.server import backup, migrate
from catalogue.storage.tables import orbit_table
from tests.support import plain
from tests.support.sampling import some

ANCHOR = plain.to_g6(nx.gnp_random_graph(14, 0.5, 1))
DEFINITIONS = """
    SELECT conrelid::regclass::text, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace
    UNION ALL SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT table_name, concat_ws(' ', column_name, udt_name, collation_name,
        column_default, is_identity, generation_expression)
    FROM information_schema.columns WHERE table_schema = 'public'
"""


def new_result(seed, lower_bound=13):
    graph, rng = from_graph6(ANCHOR), random.Random(seed)
    sequence = [rng.randrange(14) for _ in range(20)]
    return NewResult(
        key_version=1,
        anchor=ANCHOR,
        roles=Transform.of_sequence(graph, sequence).roles(),
        mer_edges=graph.after(sequence).edge_count,
        lower_bound=lower_bound,
        method=f"seed {seed}",
        evidence=f"bound {lower_bound}",
    )


def record(database, found):
    return database.write(lambda connection: orbit_table.tighten(connection, [found]))[0]


@pytest.fixture
def database(catalogue, url):
    with Database(url) as opened:
        yield opened


def test_migrations_equal_the_declared_schema(database, new_url):
    def definitions(connection):
        rows = connection.exec_driver_sql(DEFINITIONS)
        return sorted(tuple(row) for row in rows if row[0] != "alembic_version")

    with Database(new_url()) as declared:
        declared.write(schema.metadata.create_all)
        assert database.read(definitions) == declared.read(definitions)
    assert not database.read(
        lambda db: compare_metadata(MigrationContext.configure(db), schema.metadata)
    )
    scripts = ScriptDirectory(str(migrate.scripts())).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == migrate.REVISIONS


def test_alembic_s_own_command_makes_a_usable_database(url, sql):
    subprocess.run(
        [sys.executable, "-m", "alembic", "upgrade", "head"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"MER_DATABASE_URL": url},
        check=True,
    )
    assert sql("SELECT * FROM alembic_version").fetchall() == [(migrate.REVISIONS[-1],)]
    with Catalogue(url) as catalogue:
        assert catalogue.lookup("Bw").certified


def test_many_can_open_an_empty_database_at_once(url):
    def look_up(_):
        with Catalogue(url) as catalogue:
            return catalogue.lookup("D~{").orbit

    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(look_up, range(6)))) == 1


@pytest.mark.usefixtures("catalogue")
def test_other_schemas_are_refused(url, sql, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(migrate, "REVISIONS", (*migrate.REVISIONS, "next"))
        with pytest.raises(StoreError, match="mer db upgrade"):
            Catalogue(url)
    sql("UPDATE setting SET value = 'nauty 9'")
    with pytest.raises(StoreError, match="nauty 9"):
        Catalogue(url)
    sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match="newer"):
        Catalogue(url)


def test_another_program_s_table_is_left_alone(url, sql):
    sql("CREATE TABLE graph AS SELECT 1")
    with pytest.raises(StoreError, match="a database of its own"):
        Catalogue(url)
    assert sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall() == [
        ("graph",)
    ]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ("sqlite:///secret.db", "not a PostgreSQL one"),
        ("postgresql://me:secret@[bad/x", "cannot be read"),
        ("postgresql+psycopg://me:secret@/x?host=/nowhere", "cannot connect"),
    ],
)
def test_a_bad_url_is_explained_without_its_password(wrong, cause):
    with pytest.raises(StoreError, match=cause) as caught:
        Catalogue(wrong)
    assert "secret" not in str(caught.value)


def test_concurrent_writers_lose_nothing(database, sql):
    new_results = [new_result(seed, 13 + seed * 7 % 11) for seed in range(200)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda found: record(database, found), new_results))
    stored = database.read(lambda connection: orbit_table.by_key(connection, [(1, ANCHOR)]))[
        1, ANCHOR
    ]
    assert stored.mer_edges == min(found.mer_edges for found in new_results)
    assert from_graph6(stored.mer).edge_count == stored.mer_edges
    assert (stored.lower_bound, stored.evidence) == (23, "bound 23")
    assert sql("SELECT count(*), count(DISTINCT orbit_id) FROM result").fetchone() == (200, 1)


def test_a_result_is_replayed_before_it_is_stored(database, sql):
    with pytest.raises(InconsistencyError, match="its sequence gives"):
        record(database, replace(new_result(1), mer_edges=20))
    assert sql("SELECT count(*) FROM orbit").fetchone() == (0,)


def test_bounds_that_cross_are_refused_and_never_clamped(database):
    low, *_, high = sorted(map(new_result, range(20)), key=lambda found: found.mer_edges)
    before = record(database, low)
    with pytest.raises(InconsistencyError, match="contradiction"):
        record(database, replace(high, lower_bound=high.mer_edges))
    assert (
        database.read(lambda connection: orbit_table.by_key(connection, [(1, ANCHOR)]))[1, ANCHOR]
        == before
    )


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE orbit SET lower_bound = lower_bound + 1",
        "UPDATE orbit SET lower_bound = lower_bound + 1, mer_edges = mer_edges + 1",
        "UPDATE orbit SET lower_bound = lower_bound - 1, mer_edges = mer_edges - 1",
        "UPDATE orbit SET label = NULL",
        "UPDATE orbit SET anchor = 'Bw'",
        "UPDATE result SET seconds = 0",
        "DELETE FROM result",
        "TRUNCATE result",
        "UPDATE label SET graph6 = 'Bw'",
    ],
)
def test_the_database_holds_the_rules_itself(statement, catalogue, sql):
    catalogue.lookup("D~{")
    with pytest.raises(psycopg.errors.CheckViolation):
        sql(statement)


def test_a_lost_connection_is_made_again(catalogue, sql):
    catalogue.lookup("Bw")
    sql(
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    assert catalogue.lookup("Bw").cached


def contents(url):
    with psycopg.connect(url) as connection:
        return {
            name: connection.execute(f"SELECT * FROM {name} ORDER BY 1").fetchall()
            for name in schema.metadata.tables
        }


@pytest.fixture
def saved(catalogue, database, tmp_path):
    list(catalogue.lookup_many(plain.random_graph(seed, 0, 12) for seed in range(30)))
    catalogue.lookup(nx.gnp_random_graph(20, 0.5, 1), time_limit=0)
    catalogue.circuit("steane", optimize="gates")
    backup.write_backup(database, tmp_path / "saved")
    return tmp_path / "saved"


def test_a_restored_backup_equals_its_source_and_grows_on(saved, url, new_url):
    copy = new_url()
    with Database(copy) as target:
        backup.restore_backup(target, saved, replace=False)
    assert any("\\" in row[1] for row in contents(url)["graph"])
    assert len(contents(copy)["solution"]) == 1
    assert contents(copy) == contents(url)
    with Catalogue(copy) as catalogue:
        assert not catalogue.lookup(nx.cycle_graph(13)).cached


def test_restoring_discards_nothing_unless_told_to(saved, catalogue, database, url):
    old = contents(url)
    catalogue.lookup(nx.cycle_graph(13))
    new = contents(url)
    with pytest.raises(InputError, match="--replace"):
        backup.restore_backup(database, saved, replace=False)
    assert contents(url) == new
    backup.restore_backup(database, saved, replace=True)
    assert contents(url) == old
    assert not catalogue.lookup(nx.cycle_graph(13)).cached


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_damage_at_any_byte_of_a_backup_is_found_before_the_database_is_touched(
    catalogue, database, tmp_path
):
    class UntouchedError(Exception):
        pass

    class Untouched:
        def write(self, _):
            raise UntouchedError

    catalogue.lookup("D~{")
    backup.write_backup(database, path := tmp_path / "small")
    whole, expected = path.read_bytes(), members(path)
    for damaged in some(plain.damaged_copies(whole)):
        path.write_bytes(damaged)
        with pytest.raises((InputError, UntouchedError)) as raised:
            backup.restore_backup(Untouched(), path, replace=True)
        if raised.type is InputError:
            raised.match("is damaged")
        else:  # Dates do not matter. A shortened list of members is the next test's case.
            assert members(path).items() <= expected.items()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("result.tsv", None, "damaged.*result.tsv"),
        ("result.tsv", b"no\trow\n", "invalid input"),
        ("manifest.json", None, "damaged.*manifest.json"),
        ("manifest.json", b"[]", "damaged.*manifest"),
        ("manifest.json", b"\xff", "damaged.*manifest"),
    ],
)
def test_a_restore_that_fails_changes_nothing(
    name, content, cause, catalogue, database, url, tmp_path
):
    catalogue.lookup("D~{")
    backup.write_backup(database, path := tmp_path / "small")
    catalogue.lookup("Bw")
    before, altered = contents(url), members(path) | {name: content}
    with zipfile.ZipFile(path, "w") as archive:
        for member, data in altered.items():
            if data is not None:
                archive.writestr(member, data)
    with pytest.raises((InputError, StoreError), match=cause):
        backup.restore_backup(database, path, replace=True)
    assert contents(url) == before


def test_a_backup_that_waits_for_a_restore_is_whole(saved, database, url, sql, new_url, tmp_path):
    def restore_while_a_backup_waits(connection):
        migrate.lock(connection)
        waiting = pool.submit(backup.write_backup, database, tmp_path / "second")
        while not sql("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone():
            assert not waiting.done()
        with zipfile.ZipFile(saved) as archive:
            backup._load(connection, archive, migrate.REVISIONS[-1], replace=True)
        return waiting

    with ThreadPoolExecutor() as pool:
        database.write(restore_while_a_backup_waits).result()
    with Database(copy := new_url()) as target:
        backup.restore_backup(target, tmp_path / "second", replace=False)
    assert contents(copy) == contents(url)


def test_a_backup_does_not_depend_on_the_server_s_styles(saved, url, new_url):
    with Database(url + " options='-c DateStyle=SQL,DMY -c extra_float_digits=-9'") as source:
        backup.write_backup(source, saved)
    with Database(copy := new_url()) as target:
        backup.restore_backup(target, saved, replace=False)
    assert contents(copy) == contents(url)


def test_a_lookup_that_overlaps_a_restore_leaves_no_wrong_row(saved, new_url):
    copies = [plain.scrambled(nx.cycle_graph(13), seed) for seed in range(3)]
    with Catalogue(other := new_url(with_schema=True)) as catalogue, Database(other) as target:
        catalogue.lookup(copies[0])
        entries = catalogue.lookup_many(copies[1:])
        assert next(entries).cached
        backup.restore_backup(target, saved, replace=True)
        assert next(entries).certified
        assert next(entries, None) is None
        assert catalogue.lookup(copies[1]).mer_edges == 13
