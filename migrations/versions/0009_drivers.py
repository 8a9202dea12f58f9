"""The drivers of each campaign, which are at work also while they hold no job."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

# Whoever could watch or run a campaign still can.
COPY_RIGHTS = """
DO $$
DECLARE given record;
BEGIN
    FOR given IN SELECT (aclexplode(relacl)).* FROM pg_class WHERE oid = 'campaign'::regclass LOOP
        EXECUTE 'GRANT ' || given.privilege_type || ' ON driver TO '
            || CASE given.grantee WHEN 0 THEN 'PUBLIC' ELSE given.grantee::regrole::text END;
    END LOOP;
END $$
"""


def upgrade() -> None:
    campaign = sa.ForeignKey("campaign.id", ondelete="CASCADE")
    op.create_table(
        "driver",
        sa.Column("token", sa.Uuid, primary_key=True),
        sa.Column("campaign_id", sa.BigInteger, campaign, nullable=False),
        sa.Column("lease_until", sa.DateTime(timezone=True), nullable=False),
    )
    op.execute(COPY_RIGHTS)


def downgrade() -> None:
    op.drop_table("driver")
