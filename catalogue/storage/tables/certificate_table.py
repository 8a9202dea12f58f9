"""Statements about certificates, which never change once they are stored."""

from collections.abc import Iterator

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from catalogue.storage.records import digest
from catalogue.storage.schema import certificate


def find(connection: Connection, subject: str) -> str | None:
    query = select(certificate.c.document).where(certificate.c.digest == digest(subject))
    document: str | None = connection.scalar(query)
    return document


def keep(connection: Connection, subject: str, document: str) -> str:
    """Store the document unless the subject has one, and return the one that it has."""
    row = {"digest": digest(subject), "document": document}
    connection.execute(insert(certificate).values(row).on_conflict_do_nothing())
    return find(connection, subject) or document


def every(connection: Connection) -> Iterator[str]:
    yield from connection.scalars(select(certificate.c.document).execution_options(yield_per=100))
