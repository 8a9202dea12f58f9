"""Runs migrations on the connection that the package hands over, or else on the user's database."""

from alembic import context
from sqlalchemy import Connection

from catalogue.storage.database import Database
from catalogue.storage.schema import metadata


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata)
    context.run_migrations()


if context.is_offline_mode():
    context.configure(dialect_name="postgresql", target_metadata=metadata, literal_binds=True)
    with context.begin_transaction():
        context.run_migrations()
elif (given := context.config.attributes.get("connection")) is not None:
    migrate(given)
else:
    with Database() as database:
        database.write(migrate)
