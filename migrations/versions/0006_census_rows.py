"""Orbits that a census stores in one row each, and the sums that prove a size complete."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

LABEL = """
CREATE FUNCTION mer_label(qubits smallint, edges integer, hash bigint) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
BEGIN
    RETURN qubits || '.' || edges || '.' || {};
END $$
""".format(
    " || ".join(
        f"substr('0123456789abcdefghjkmnpqrstvwxyz', ((hash >> {shift}) & 31)::int + 1, 1)"
        for shift in range(55, -1, -5)
    )
)

KEEP_LABEL = """
CREATE FUNCTION mer_keep_label() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE check_violation USING MESSAGE = format('the label of orbit %s never changes', OLD.id);
END $$
"""


def upgrade() -> None:
    op.add_column("orbit", sa.Column("label_hash", sa.BigInteger))
    for name in ("method", "effort"):
        op.alter_column("orbit", name, nullable=True)
    for name in ("orbit_pkey", "orbit_by_size"):  # Ids only rise, so these need little room.
        op.execute(f"ALTER INDEX {name} SET (fillfactor = 97)")
    op.create_check_constraint(
        "orbit_label_hash_is_certified",
        "orbit",
        "label_hash IS NULL OR (lower_bound = mer_edges AND label IS NULL)",
    )
    op.create_index(
        "orbit_by_label_hash",
        "orbit",
        [sa.text("(label_hash >> 50)")],
        postgresql_where=sa.text("label_hash IS NOT NULL"),
    )
    op.execute(LABEL)
    op.execute(KEEP_LABEL)
    op.execute(
        "CREATE TRIGGER keep_label BEFORE UPDATE ON orbit FOR EACH ROW "
        "WHEN (NEW.label_hash IS DISTINCT FROM OLD.label_hash) EXECUTE FUNCTION mer_keep_label()"
    )
    op.create_table(
        "census_batch",
        sa.Column("last_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("first_id", sa.BigInteger, nullable=False),
        sa.Column("members", sa.LargeBinary, nullable=False),
        sa.Column("version", sa.Text, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("campaign", sa.Text),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now()
        ),
    )
    op.execute(
        "CREATE TRIGGER only_append BEFORE UPDATE OR DELETE OR TRUNCATE ON census_batch "
        "EXECUTE FUNCTION mer_only_append()"
    )
    op.add_column("campaign", sa.Column("level_orbits", sa.BigInteger))
    op.add_column("campaign", sa.Column("level_mass", sa.Numeric))


def downgrade() -> None:
    """Only on the way to an empty database: a census's orbits lose their labels and history."""
    op.drop_column("campaign", "level_mass")
    op.drop_column("campaign", "level_orbits")
    op.drop_table("census_batch")
    op.execute("DROP FUNCTION mer_label, mer_keep_label CASCADE")
    op.drop_column("orbit", "label_hash")
