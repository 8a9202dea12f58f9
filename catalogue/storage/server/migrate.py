"""The schema's revision: creating it, upgrading it, and refusing what this release cannot use."""

from pathlib import Path

from sqlalchemy import Connection, func, select, text

from catalogue.core.errors import StoreError
from catalogue.core.graphs.canonical import SCHEME, check_scheme
from catalogue.storage import schema
from catalogue.storage.database import Database

# Oldest first. Listed here because importing Alembic takes longer than a whole lookup.
REVISIONS = ("0001", "0002", "0003", "0004", "0005", "0006", "0007", "0008", "0009")

_SCHEMA_LOCK = 0x4D45520001


def revision(connection: Connection) -> str | None:
    """The database's revision, or None if it has no catalogue."""
    # Unlike to_regclass, this query never answers from a cache that predates a wait for the lock.
    ours = "tablename = 'alembic_version' AND schemaname = ANY(current_schemas(false))"
    exists = connection.scalar(text(f"SELECT count(*) FROM pg_tables WHERE {ours}"))
    return connection.scalar(text("SELECT version_num FROM alembic_version")) if exists else None


def open_database(url: str | None, *, read_only: bool = False) -> Database:
    """A database that is ready for use. Only the embedded one is upgraded unasked."""
    database = Database(url, read_only=read_only)
    try:
        if read_only and database.embedded:
            open_database(url).close()
        elif read_only and database.read(revision) is None:
            raise StoreError(f"{database} holds no catalogue, and is not to be written to")
        database.write(lambda db: prepare(db, may_upgrade=database.embedded is not None))
    except BaseException:
        database.close()
        raise
    return database


def prepare(connection: Connection, *, may_upgrade: bool) -> None:
    """Make the database ready for use, in the caller's transaction. An empty one gets a schema."""
    check_scheme()
    if revision(connection) != REVISIONS[-1]:
        found = lock(connection)
        if found not in (None, REVISIONS[-1]) and not may_upgrade:
            raise StoreError(
                f"the database has the schema {found}, and this release needs {REVISIONS[-1]}. "
                "Run `mer db upgrade`; older releases cannot use the database afterwards"
            )
        upgrade(connection, REVISIONS[-1])
    stored = connection.scalar(
        select(schema.setting.c.value).where(schema.setting.c.name == "labelling_scheme")
    )
    if stored != SCHEME:
        raise StoreError(
            f"the database holds canonical forms made by {stored!r}, and this release makes "
            f"them by {SCHEME!r}. Use the release that filled the database"
        )


def lock(connection: Connection) -> str | None:
    """Become the only one to change the schema, and return the revision, which is a known one."""
    connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))
    found = revision(connection)
    if found is not None and found not in REVISIONS:
        raise StoreError(
            f"the database has the schema {found!r}, which is newer than this release's "
            f"({REVISIONS[-1]}) or is another program's. Upgrade mer-catalogue, or use an empty "
            "database"
        )
    return found


def upgrade(connection: Connection, target: str) -> None:
    _run(connection, "upgrade", target)


def drop_everything(connection: Connection) -> None:
    _run(connection, "downgrade", "base")


def scripts() -> Path:
    """The migrations: where the wheel puts them, or at the top of a checkout."""
    top = Path(__file__).parents[3]
    installed = top / "mer_catalogue_migrations"
    return installed if installed.is_dir() else top / "migrations"


def _run(connection: Connection, verb: str, target: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts()).replace("%", "%%"))
    getattr(command, verb)(config, target)
