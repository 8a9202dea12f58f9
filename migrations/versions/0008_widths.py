"""The rank-width and the linear rank-width of orbits, which start out unknown."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

EARLIER = (
    *("distance", "two_colourable", "min_depth", "edges_at_min_depth", "mer_depth"),
    *("mers_of_that_depth", "mer_count", "schmidt_lower", "schmidt_upper", "orbit_size"),
    *("automorphisms", "gate_count"),
)
WIDTHS = ("rank_width", "linear_rank_width")
THEIR_BITS = 0b11 << len(EARLIER)
KIND = "qubits, mer_edges, certified, evidence, missing"
SIGNS = {"insert": {"new": 1}, "update": {"new": 1, "old": -1}, "delete": {"old": -1}}


def summed(*queries: str) -> str:
    return (
        f"SELECT {KIND}, sum(orbits) AS orbits FROM ({' UNION ALL '.join(queries)}) AS parts "
        f"GROUP BY {KIND} HAVING sum(orbits) <> 0"
    )


def cover(properties: tuple[str, ...]) -> None:
    """Make the index of all properties, and the triggers of the running count, again for these."""
    op.drop_index("orbit_described")
    op.create_index(
        "orbit_described",
        "orbit",
        ["qubits", "mer_edges", "id", "certified", *properties],
        postgresql_where=sa.text(
            "(two_colourable IS NOT NULL OR gate_count IS NOT NULL) AND merged_into IS NULL"
        ),
    )
    missing = " + ".join(f"{1 << i} * ({name} IS NULL)::int" for i, name in enumerate(properties))
    for event, signs in SIGNS.items():
        counted = (
            f"SELECT qubits, mer_edges, certified, evidence, {missing} AS missing, "
            f"{sign} AS orbits FROM {rows}_rows WHERE merged_into IS NULL"
            for rows, sign in signs.items()
        )
        op.execute(f"""
CREATE OR REPLACE FUNCTION mer_tally_{event}() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    WITH change AS ({summed(*counted)}),
    taken AS (
        DELETE FROM tally WHERE ctid = ANY(ARRAY(
            SELECT tally.ctid FROM tally JOIN change USING ({KIND})
            FOR UPDATE OF tally SKIP LOCKED))
        RETURNING {KIND}, orbits)
    INSERT INTO tally {summed("TABLE change", "TABLE taken")};
    RETURN NULL;
END $$""")


def upgrade() -> None:
    for name in WIDTHS:
        op.add_column("orbit", sa.Column(name, sa.SmallInteger))
        op.create_index(
            f"orbit_by_{name}",
            "orbit",
            [name, "qubits", "mer_edges", "id"],
            postgresql_where=sa.text(f"{name} IS NOT NULL AND id > 0"),
        )
    cover((*EARLIER, *WIDTHS))
    op.execute(f"UPDATE tally SET missing = missing | {THEIR_BITS}")


def downgrade() -> None:
    """The documents are edited as text, since a damaged one must not stop a restore."""
    cover(EARLIER)
    op.execute(f"UPDATE tally SET missing = missing & ~{THEIR_BITS}")
    op.execute(
        """UPDATE description SET document = regexp_replace(document, ',"widths".[^}]*}', '')"""
    )
    for name in WIDTHS:
        op.drop_column("orbit", name)
