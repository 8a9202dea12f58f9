"""A report on a database, also on one that this release cannot use."""

from sqlalchemy import Connection, text

from catalogue.storage.database import Database
from catalogue.storage.server import migrate
from catalogue.storage.tables import graph_table, search_table


def status(database: Database) -> dict[str, object]:
    """The counts are None unless the schema is this release's."""

    def gather(connection: Connection) -> dict[str, object]:
        if database.embedded or migrate.revision(connection) is None:
            migrate.prepare(connection, may_upgrade=True)
        revision = migrate.revision(connection)
        stored = certified = graphs = None
        if revision == migrate.REVISIONS[-1]:
            state = "up to date"
            counts, graphs = search_table.counts(connection), graph_table.count(connection)
            stored = sum(kind.orbits for kind in counts)
            certified = sum(kind.orbits for kind in counts if kind.certified)
        elif revision in migrate.REVISIONS:
            state = "older than this release; run `mer db upgrade`"
        else:
            state = "newer than this release; upgrade mer-catalogue"
        return {
            "database": str(database),
            "postgresql": connection.scalar(text("SHOW server_version")),
            "schema": revision,
            "state": state,
            "orbits": stored,
            "certified": certified,
            "graphs": graphs,
        }

    return database.write(gather)
