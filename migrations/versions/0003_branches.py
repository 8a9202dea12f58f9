"""Branches of the search on one orbit, and the jobs that work on them."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "branch",
        sa.Column("orbit_id", sa.BigInteger, sa.ForeignKey("orbit.id"), primary_key=True),
        sa.Column("version", sa.SmallInteger, primary_key=True),
        sa.Column("branches", sa.Integer, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("lower_bound", sa.Integer, nullable=False),
        sa.CheckConstraint("0 <= number AND number < branches", name="branch_is_one_of_all"),
    )
    op.add_column("campaign", sa.Column("branches", sa.Integer))
    op.add_column("campaign", sa.Column("branch_jobs", sa.BigInteger))
    op.add_column("job", sa.Column("branch", sa.Integer))


def downgrade() -> None:
    op.drop_column("job", "branch")
    op.drop_column("campaign", "branch_jobs")
    op.drop_column("campaign", "branches")
    op.drop_table("branch")
