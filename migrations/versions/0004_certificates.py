"""The certificates that have been given out."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "certificate",
        sa.Column("digest", sa.LargeBinary, primary_key=True),
        sa.Column("document", sa.Text, nullable=False),
    )
    op.execute(
        "CREATE TRIGGER only_append BEFORE UPDATE OR DELETE OR TRUNCATE ON certificate "
        "EXECUTE FUNCTION mer_only_append()"
    )


def downgrade() -> None:
    op.drop_table("certificate")
