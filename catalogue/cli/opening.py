"""Opens the catalogue that a command's options name: a database, or somebody's server."""

import os

import catalogue
from catalogue.cli.loading import suspend_gc
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError


def open_catalogue(database: str | None, server: str | None, status: Status) -> catalogue.Catalogue:
    """An option comes before a variable, and MER_SERVER_URL before MER_DATABASE_URL."""
    if server is not None and database is not None:
        raise InputError(
            "--server and --database exclude each other: a server has its own database. Give one"
        )
    if server is None and database is None:
        server = os.environ.get("MER_SERVER_URL") or None
    if server is not None:
        from catalogue.service.remote.address import ServerAddress

        ServerAddress.of(server)  # Any other text would be taken for a database.
    with suspend_gc():
        return catalogue.Catalogue(server or database, report=status.report, say=status.say)


def print_bound_source(opened: catalogue.Catalogue, *, with_properties: bool = False) -> None:
    if opened.server is not None:
        word = "a lower bound is the server's word until `mer verify` checks it."
        word += " The properties are its word too." * with_properties
        say(f"From the server at {opened.server}. LC sequences were replayed here, but {word}")
