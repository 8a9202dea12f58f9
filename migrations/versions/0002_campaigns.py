"""Campaigns, their queue, and the sizes that are complete."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0002"
down_revision = "0001"

EXACT = sa.Text(collation="C")
COUNTS = ("total", "done", "failed", "refused", "tightened", "certified")


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "census",
        sa.Column("qubits", sa.SmallInteger, primary_key=True, autoincrement=False),
        sa.Column("orbits", sa.BigInteger, nullable=False),
        sa.Column("campaign", sa.Text, nullable=False),
        sa.Column("created_at", moment, nullable=False, server_default=sa.func.now()),
    )
    op.create_table(
        "campaign",
        sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("name", EXACT, nullable=False, unique=True),
        sa.Column("source", JSONB, nullable=False),
        sa.Column("settings", JSONB, nullable=False),
        sa.Column("time_limit", sa.Double, nullable=False),
        sa.Column("sealed", sa.Boolean, nullable=False, server_default="false"),
        sa.Column("cancelled", sa.Boolean, nullable=False, server_default="false"),
        sa.Column("level", sa.SmallInteger),
        *(sa.Column(name, sa.BigInteger, nullable=False, server_default="0") for name in COUNTS),
        sa.Column("created_at", moment, nullable=False, server_default=sa.func.now()),
        sa.CheckConstraint("done + failed <= total", name="campaign_counts_in_order"),
    )
    op.create_table(
        "job",
        sa.Column("campaign_id", sa.BigInteger, sa.ForeignKey("campaign.id"), primary_key=True),
        sa.Column("position", sa.BigInteger, primary_key=True),
        sa.Column("input", EXACT, nullable=False),
        sa.Column("orbits", JSONB),
        sa.Column("state", sa.Text, nullable=False, server_default="pending"),
        sa.Column("attempts", sa.SmallInteger, nullable=False, server_default="0"),
        sa.Column("error", sa.Text),
        sa.Column("lease", sa.Uuid),
        sa.Column("lease_until", moment),
        sa.CheckConstraint(
            "state IN ('pending', 'done', 'failed', 'refused')", name="job_state_is_known"
        ),
    )
    op.create_index(
        "job_pending",
        "job",
        ["campaign_id", "position"],
        postgresql_where=sa.text("state = 'pending'"),
    )
    op.create_table(
        "claim",
        sa.Column("campaign_id", sa.BigInteger, primary_key=True),
        sa.Column("digest", sa.LargeBinary, primary_key=True),
    )


def downgrade() -> None:
    for table in ("claim", "job", "campaign", "census"):
        op.drop_table(table)
