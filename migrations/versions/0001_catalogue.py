"""Graphs, orbits, results and labels."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

revision = "0001"
down_revision = None

EXACT = sa.Text(collation="C")

ONLY_TIGHTEN = """
CREATE FUNCTION mer_only_tighten() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.mer_edges > OLD.mer_edges OR NEW.lower_bound < OLD.lower_bound THEN
        RAISE check_violation USING MESSAGE = format(
            'the bounds of orbit %s only tighten: %s..%s cannot become %s..%s',
            OLD.id, OLD.lower_bound, OLD.mer_edges, NEW.lower_bound, NEW.mer_edges);
    END IF;
    IF (NEW.digest, NEW.key_version, NEW.qubits, NEW.anchor)
            <> (OLD.digest, OLD.key_version, OLD.qubits, OLD.anchor)
        OR (OLD.label IS NOT NULL AND NEW.label IS DISTINCT FROM OLD.label) THEN
        RAISE check_violation USING MESSAGE = format(
            'the anchor and the label of orbit %s never change', OLD.id);
    END IF;
    RETURN NEW;
END $$
"""

ONLY_APPEND = """
CREATE FUNCTION mer_only_append() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE check_violation USING MESSAGE = format(
        'rows of the table %s are never changed or removed', TG_TABLE_NAME);
END $$
"""


def upgrade() -> None:
    setting = op.create_table(
        "setting",
        sa.Column("name", EXACT, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.bulk_insert(setting, [{"name": "labelling_scheme", "value": "nauty 2.8.8, dense"}])
    op.create_table(
        "label",
        sa.Column("label", EXACT, primary_key=True),
        sa.Column("graph6", EXACT, nullable=False),
        sa.Column("parts", ARRAY(sa.Text)),
        sa.Column("parts_digest", sa.LargeBinary),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now()
        ),
    )
    op.create_index(
        "label_by_parts",
        "label",
        ["parts_digest"],
        unique=True,
        postgresql_where=sa.text("parts_digest IS NOT NULL"),
    )
    op.create_table(
        "orbit",
        sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("digest", sa.LargeBinary, nullable=False, unique=True),
        sa.Column("key_version", sa.SmallInteger, nullable=False),
        sa.Column("qubits", sa.SmallInteger, nullable=False),
        sa.Column("anchor", EXACT, nullable=False),
        sa.Column("roles", EXACT, nullable=False),
        sa.Column("mer", EXACT, nullable=False),
        sa.Column("mer_edges", sa.Integer, nullable=False),
        sa.Column("lower_bound", sa.Integer, nullable=False),
        sa.Column(
            "certified",
            sa.Boolean,
            sa.Computed("lower_bound = mer_edges", persisted=True),
            nullable=False,
        ),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("evidence", sa.Text, nullable=False),
        sa.Column("effort", sa.Double, nullable=False),
        sa.Column("label", EXACT, sa.ForeignKey("label.label")),
        sa.Column("merged_into", sa.BigInteger, sa.ForeignKey("orbit.id")),
        sa.CheckConstraint("lower_bound <= mer_edges", name="orbit_bounds_in_order"),
        sa.CheckConstraint(
            "label IS NULL OR lower_bound = mer_edges", name="orbit_label_is_certified"
        ),
        sa.CheckConstraint(
            "merged_into IS NULL OR key_version = 0", name="orbit_merged_is_provisional"
        ),
    )
    op.create_index("orbit_by_size", "orbit", ["qubits", "mer_edges", "id"])
    op.create_table(
        "graph",
        sa.Column("digest", sa.LargeBinary, primary_key=True),
        sa.Column("canonical", EXACT, nullable=False),
        sa.Column("orbit_id", sa.BigInteger, sa.ForeignKey("orbit.id"), nullable=False),
        sa.Column("relabelling", ARRAY(sa.SmallInteger), nullable=False),
        sa.Column("cliffords", EXACT, nullable=False),
    )
    op.create_index("graph_by_orbit", "graph", ["orbit_id"])
    op.create_table(
        "result",
        sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("orbit_id", sa.BigInteger, sa.ForeignKey("orbit.id"), nullable=False),
        sa.Column("roles", EXACT, nullable=False),
        sa.Column("mer_edges", sa.Integer, nullable=False),
        sa.Column("lower_bound", sa.Integer, nullable=False),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("evidence", sa.Text, nullable=False),
        sa.Column("parameters", JSONB, nullable=False),
        sa.Column("seed", sa.BigInteger),
        sa.Column("solver", sa.Text),
        sa.Column("version", sa.Text, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("campaign", sa.Text),
        sa.Column(
            "created_at", sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now()
        ),
        sa.CheckConstraint("lower_bound <= mer_edges", name="result_bounds_in_order"),
    )
    op.create_index("result_by_orbit", "result", ["orbit_id"])

    op.execute(ONLY_TIGHTEN)
    op.execute(
        "CREATE TRIGGER only_tighten BEFORE UPDATE ON orbit "
        "FOR EACH ROW EXECUTE FUNCTION mer_only_tighten()"
    )
    op.execute(ONLY_APPEND)
    for table in ("label", "result"):
        op.execute(
            f"CREATE TRIGGER only_append BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "EXECUTE FUNCTION mer_only_append()"
        )


def downgrade() -> None:
    for table in ("result", "graph", "orbit", "label", "setting"):
        op.drop_table(table)
    op.execute("DROP FUNCTION mer_only_tighten, mer_only_append")
