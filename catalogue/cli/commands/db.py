"""`mer db`: the database's state, upgrades, backups, and the embedded server."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli import options
from catalogue.cli.terminal.status import Status, say
from catalogue.formats.writing.files import check_no_overwrite
from catalogue.formats.writing.printable import printable

if TYPE_CHECKING:
    from catalogue.storage.database import Database

app = typer.Typer(
    help="Inspect, back up, restore, upgrade or stop the database.",
    epilog="Example: mer db backup catalogue.zip",
    no_args_is_help=True,
)

_File = Annotated[Path, typer.Argument(metavar="PATH", help="The backup is this zip file.")]


@app.command()
def upgrade(database: options.DatabaseUrl = None) -> None:
    """Bring the schema up to this release."""
    from catalogue.storage.server import migrate

    with _open(database) as opened, Status():
        opened.write(lambda connection: migrate.prepare(connection, may_upgrade=True))
        print(f"The schema of {opened} is up to date ({migrate.REVISIONS[-1]}).")


@app.command()
def status(as_json: options.Json = False, database: options.DatabaseUrl = None) -> None:
    """Say where the database is, which schema it has, and what it holds."""
    from catalogue.storage.server import report

    with _open(database) as opened:
        fields = report.status(opened)
    if as_json:
        print(json.dumps(fields))
        return
    for name, value in fields.items():
        if value is not None:
            print(f"{name:<10} {printable(str(value))}")


@app.command()
def backup(
    path: _File,
    replace: options.Replace = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Save the whole catalogue to one file. It can stay in use meanwhile."""
    from catalogue.storage.server.backup import write_backup

    check_no_overwrite(path, "catalogue.zip", replace=replace)
    with _open(database) as opened:
        with Status():
            write_backup(opened, path)
        print(f"Saved {opened} to {path}.")


@app.command()
def restore(
    path: _File,
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard what the database holds.")
    ] = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Load a backup into an empty database. If that fails, nothing is changed."""
    from catalogue.storage.server.backup import restore_backup

    with _open(database) as opened:
        with Status():
            restore_backup(opened, path, replace=replace)
        print(f"Restored {opened} from {path}.")


@app.command()
def stop(database: options.DatabaseUrl = None) -> None:
    """Stop the embedded server. The next command that needs it starts it again."""
    with _open(database) as opened:
        if opened.embedded is None:
            say(f"Nothing was stopped: {opened} is not the embedded one.")
        elif opened.embedded.stop():
            print(f"Stopped {opened}.")
        else:
            print("The embedded database is not running.")


def _open(url: str | None) -> "Database":
    from catalogue.storage.database import Database  # SQLAlchemy is slow to load.

    return Database(url)
