"""Backups: a zip archive with a manifest, and each table in PostgreSQL's COPY text format.

Unlike pg_dump's output, this needs no program that matches the server's version, and holds no SQL.
"""

import json
import zipfile
from pathlib import Path
from typing import IO, Any, BinaryIO

import psycopg
from psycopg import sql
from sqlalchemy import Connection, MetaData, Table, func, select, text

from catalogue.core.errors import InputError
from catalogue.formats.writing.files import write_atomically
from catalogue.storage import schema, session
from catalogue.storage.database import Database
from catalogue.storage.server import migrate

_FORMAT = "mer-catalogue backup 1"
_MANIFEST = "manifest.json"
_CHUNK = 1 << 20
# By their names in earlier revisions.
_FORMER_TABLES = ("circuit",)


def write_backup(database: Database, path: Path) -> None:
    """Save one moment of the catalogue, whatever its revision. Writers need not pause."""
    if database.read(migrate.revision) is None:
        database.write(lambda connection: migrate.prepare(connection, may_upgrade=True))
    with write_atomically(path) as draft:
        while not _try_saving(database, draft):
            pass


def restore_backup(database: Database, path: Path, *, replace: bool) -> None:
    """Load a backup and upgrade it, in one transaction: a failure changes nothing."""
    try:
        with path.open("rb") as file, _intact(file) as archive:
            revision = _revision(archive, path)
            database.write(lambda connection: _load(connection, archive, revision, replace))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    except zipfile.BadZipFile as error:
        raise InputError(
            f"{path} is damaged, or was not made by `mer db backup`: {error}"
        ) from error


def _try_saving(database: Database, path: Path) -> bool:
    """Save, unless the schema has just changed. One connection at a time is enough for this.

    A transaction takes its snapshot before it waits for the schema's lock, and so would miss the
    tables that a restore made meanwhile. An earlier transaction therefore does the waiting.
    """
    before = database.write(_lock_schema)

    def save(connection: Connection) -> bool:
        if is_unchanged := _lock_schema(connection) == before:
            _save(connection, migrate.revision(connection), path)
        return is_unchanged

    return database.write(save, "REPEATABLE READ")


def _lock_schema(connection: Connection) -> object:
    """Returns a mark that every upgrade and restore changes.

    They all replace the revision's row. A snapshot from after that sees another xmin, and one from
    before it sees another xmax.
    """
    session.lift_time_limits(connection)
    migrate.lock(connection)
    return connection.execute(text("SELECT xmin::text, xmax::text FROM alembic_version")).all()


def _save(connection: Connection, revision: str | None, path: Path) -> None:
    manifest = {"format": _FORMAT, "revision": revision}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest))
        for table in _tables(connection):
            with (
                archive.open(f"{table.name}.tsv", "w", force_zip64=True) as file,
                _cursor(connection).copy(_copy(table, "COPY {} ({}) TO STDOUT")) as rows,
            ):
                chunk = bytearray()
                for row in rows:
                    chunk += row
                    if len(chunk) > _CHUNK:
                        file.write(chunk)
                        chunk.clear()
                file.write(chunk)


def _intact(file: BinaryIO) -> zipfile.ZipFile:
    """Open an archive and read it through, so that no damaged byte reaches the database."""
    try:
        archive = zipfile.ZipFile(file)
        damaged = archive.testzip()
    except Exception as error:  # Damaged headers make zipfile raise errors of many kinds.
        raise zipfile.BadZipFile(str(error) or "it ends too soon") from error
    if damaged is not None:
        raise zipfile.BadZipFile(f"{damaged!r} in it fails its check")
    return archive


def _member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    if name not in archive.namelist():
        raise zipfile.BadZipFile(f"it has no {name}")
    return archive.open(name)


def _revision(archive: zipfile.ZipFile, path: Path) -> str:
    try:
        with _member(archive, _MANIFEST) as file:
            manifest = json.load(file)
        kind, revision = manifest["format"], manifest["revision"]
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise zipfile.BadZipFile(f"its manifest cannot be read ({error})") from error
    if kind != _FORMAT or revision not in migrate.REVISIONS:
        raise InputError(f"{path} was made by a newer release. Upgrade mer-catalogue")
    return str(revision)


def _load(connection: Connection, archive: zipfile.ZipFile, revision: str, replace: bool) -> None:
    session.lift_time_limits(connection)
    if migrate.lock(connection) is not None:
        for table in _tables(connection):
            _cursor(connection).execute(sql.SQL("LOCK {}").format(sql.Identifier(table.name)))
            if table.name != "setting" and not replace and _has_rows(connection, table):
                raise InputError(
                    "the database is not empty, and restoring would discard what it holds. "
                    "Back it up and add --replace, or restore into a new database or MER_HOME"
                )
        migrate.drop_everything(connection)
    migrate.upgrade(connection, revision)
    connection.execute(schema.setting.delete())
    for table in _tables(connection):
        with (
            _member(archive, f"{table.name}.tsv") as file,
            _cursor(connection).copy(_copy(table, "COPY {} ({}) FROM STDIN")) as rows,
        ):
            while chunk := file.read(_CHUNK):
                rows.write(chunk)
        for column in table.columns:
            if column.identity is not None:
                sequence = func.pg_get_serial_sequence(table.name, column.name)
                connection.execute(select(func.setval(sequence, func.max(column))))
    migrate.prepare(connection, may_upgrade=True)


def _tables(connection: Connection) -> list[Table]:
    """Our tables as this database has them, each after those that it refers to.

    The running count is left out, since its triggers rebuild it.
    """
    found, ours = MetaData(), {*schema.metadata.tables, *_FORMER_TABLES} - {schema.tally.name}
    found.reflect(connection, only=lambda name, _: name in ours)
    return found.sorted_tables


def _has_rows(connection: Connection, table: Table) -> bool:
    return connection.execute(table.select().limit(1)).first() is not None


def _copy(table: Table, statement: str) -> sql.Composed:
    columns = [sql.Identifier(column.name) for column in table.columns if column.computed is None]
    return sql.SQL(statement).format(sql.Identifier(table.name), sql.SQL(", ").join(columns))


def _cursor(connection: Connection) -> psycopg.Cursor[Any]:
    return psycopg.Cursor(session.driver_of(connection))
