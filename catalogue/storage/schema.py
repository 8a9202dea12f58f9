"""The tables. The migrations create them, and add the triggers that keep bounds from loosening."""

from sqlalchemy import (
    DDL,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Computed,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Numeric,
    SmallInteger,
    Table,
    Text,
    Uuid,
    event,
    func,
    literal_column,
    or_,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from catalogue.orbits.properties import COSTS, PROPERTIES

# Case and punctuation matter in graph6.
_EXACT = Text(collation="C")
_TYPES = {"boolean": Boolean, "smallint": SmallInteger, "integer": Integer, "numeric": Numeric}

metadata = MetaData()

setting = Table(
    "setting",
    metadata,
    Column("name", _EXACT, primary_key=True),
    Column("value", Text, nullable=False),
)

label = Table(
    "label",
    metadata,
    Column("label", _EXACT, primary_key=True),
    Column("graph6", _EXACT, nullable=False),
    # Only for a graph that is not connected: the labels of its components, and their digest.
    Column("parts", ARRAY(Text)),
    Column("parts_digest", LargeBinary),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
)
Index(
    "label_by_parts",
    label.c.parts_digest,
    unique=True,
    postgresql_where=label.c.parts_digest.is_not(None),
)

orbit = Table(
    "orbit",
    metadata,
    Column("id", BigInteger, Identity(), primary_key=True),
    # Of the key version and the anchor. A B-tree entry cannot hold the graph6 of a large graph.
    Column("digest", LargeBinary, nullable=False, unique=True),
    Column("key_version", SmallInteger, nullable=False),
    Column("qubits", SmallInteger, nullable=False),
    Column("anchor", _EXACT, nullable=False),
    Column("roles", _EXACT, nullable=False),
    Column("mer", _EXACT, nullable=False),
    Column("mer_edges", Integer, nullable=False),
    Column("lower_bound", Integer, nullable=False),
    Column("certified", Boolean, Computed("lower_bound = mer_edges", True), nullable=False),
    # This and `effort` are null, to save their bytes, where there is a `label_hash`.
    Column("method", Text),
    Column("evidence", Text, nullable=False),
    Column("effort", Double),
    Column("label", _EXACT, ForeignKey("label.label")),
    Column("merged_into", BigInteger, ForeignKey("orbit.id")),
    # As `description` and `solution` have them. Every described orbit has `two_colourable`.
    *(Column(name, _TYPES[row.column]) for name, row in PROPERTIES.items()),
    # In place of `label`, for an orbit of a `census_batch`.
    Column("label_hash", BigInteger),
    CheckConstraint(
        "label_hash IS NULL OR (lower_bound = mer_edges AND label IS NULL)",
        name="orbit_label_hash_is_certified",
    ),
    CheckConstraint("lower_bound <= mer_edges", name="orbit_bounds_in_order"),
    CheckConstraint("label IS NULL OR lower_bound = mer_edges", name="orbit_label_is_certified"),
    CheckConstraint("merged_into IS NULL OR key_version = 0", name="orbit_merged_is_provisional"),
    Index("orbit_by_size", "qubits", "mer_edges", "id"),
)
# Ids only rise, so these indexes need room only for a writer that another has overtaken.
for _name in ("orbit_pkey", "orbit_by_size"):
    event.listen(orbit, "after_create", DDL(f"ALTER INDEX {_name} SET (fillfactor = 97)"))  # type: ignore[no-untyped-call]
# By its first ten bits alone, since an index keeps a value that repeats only once.
LABEL_HASH_SHIFT = 50
LABEL_HASH_START = orbit.c.label_hash.op(">>")(literal_column(str(LABEL_HASH_SHIFT)))
Index("orbit_by_label_hash", LABEL_HASH_START, postgresql_where=orbit.c.label_hash.is_not(None))
# In the usual order, any filter can be tested in this one index. The others are for sorting. The
# planner would take them for filters too, and can then be a hundred times slower. So they ask for
# the condition id > 0, which always holds and which only a sorted search states.
Index(
    "orbit_described",
    *orbit.c["qubits", "mer_edges", "id", "certified", *PROPERTIES],
    postgresql_where=or_(*(orbit.c[name].is_not(None) for name in ("two_colourable", *COSTS)))
    & orbit.c.merged_into.is_(None),
)
for _name in PROPERTIES:
    Index(
        f"orbit_by_{_name}",
        *orbit.c[_name, "qubits", "mer_edges", "id"],
        postgresql_where=orbit.c[_name].is_not(None) & (orbit.c.id > 0),
    )

description = Table(
    "description",
    metadata,
    Column("orbit_id", BigInteger, ForeignKey("orbit.id"), primary_key=True),
    # The longest time limit that it has had, and the orbit's gap at the last time.
    Column("effort", Double, nullable=False),
    Column("gap", Integer, nullable=False),
    # The anchor's `Invariants`, in JSON.
    Column("document", Text, nullable=False),
)

solution = Table(
    "solution",
    metadata,
    Column("orbit_id", BigInteger, ForeignKey("orbit.id"), primary_key=True),
    # Of the objective and its parameters, which can be too long for a B-tree entry.
    Column("digest", LargeBinary, primary_key=True),
    Column("objective", Text, nullable=False),
    Column("parameters", Text, nullable=False),
    Column("witness", Text, nullable=False),
    Column("cost", Integer, nullable=False),
    Column("lower_bound", Integer, nullable=False),
    Column("effort", Double, nullable=False),
    Column("seed", BigInteger, nullable=False),
    Column("campaign", Text),
    Column("version", Text, nullable=False),
    CheckConstraint("lower_bound <= cost", name="solution_bounds_in_order"),
    CheckConstraint(
        "digest = substring(sha256(convert_to(objective || ' ' || parameters, 'UTF8')) for 16)",
        name="solution_digest_fits",
    ),
)

# A running count of the orbits, which triggers keep. The rows of one kind have to be summed.
tally = Table(
    "tally",
    metadata,
    Column("qubits", SmallInteger, nullable=False),
    Column("mer_edges", Integer, nullable=False),
    Column("certified", Boolean, nullable=False),
    Column("evidence", Text, nullable=False),
    # A bit for each property that is null, in the order of `PROPERTIES`.
    Column("missing", Integer, nullable=False),
    Column("orbits", BigInteger, nullable=False),
    Index("tally_by_size", "qubits", "mer_edges"),
)

graph = Table(
    "graph",
    metadata,
    Column("digest", LargeBinary, primary_key=True),
    Column("canonical", _EXACT, nullable=False),
    Column("orbit_id", BigInteger, ForeignKey("orbit.id"), nullable=False),
    Column("relabelling", ARRAY(SmallInteger), nullable=False),
    Column("cliffords", _EXACT, nullable=False),
    Index("graph_by_orbit", "orbit_id"),
)

result = Table(
    "result",
    metadata,
    Column("id", BigInteger, Identity(), primary_key=True),
    Column("orbit_id", BigInteger, ForeignKey("orbit.id"), nullable=False),
    Column("roles", _EXACT, nullable=False),
    Column("mer_edges", Integer, nullable=False),
    Column("lower_bound", Integer, nullable=False),
    Column("method", Text, nullable=False),
    Column("evidence", Text, nullable=False),
    Column("parameters", JSONB, nullable=False),
    Column("seed", BigInteger),
    Column("solver", Text),
    Column("version", Text, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("campaign", Text),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    CheckConstraint("lower_bound <= mer_edges", name="result_bounds_in_order"),
    Index("result_by_orbit", "orbit_id"),
)

certificate = Table(
    "certificate",
    metadata,
    # Of the input, its vertex names, both bounds and the label.
    Column("digest", LargeBinary, primary_key=True),
    Column("document", Text, nullable=False),
)

branch = Table(
    "branch",
    metadata,
    Column("orbit_id", BigInteger, ForeignKey("orbit.id"), primary_key=True),
    # The way in which the search is split, and into how many.
    Column("version", SmallInteger, primary_key=True),
    Column("branches", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("lower_bound", Integer, nullable=False),
    CheckConstraint("0 <= number AND number < branches", name="branch_is_one_of_all"),
)

census = Table(
    "census",
    metadata,
    Column("qubits", SmallInteger, primary_key=True, autoincrement=False),
    Column("orbits", BigInteger, nullable=False),
    Column("campaign", Text, nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
)

# The provenance that the orbits of one bulk write share. A bit for each id says which they are.
census_batch = Table(
    "census_batch",
    metadata,
    Column("last_id", BigInteger, primary_key=True, autoincrement=False),
    Column("first_id", BigInteger, nullable=False),
    Column("members", LargeBinary, nullable=False),
    Column("version", Text, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("campaign", Text),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
)

campaign = Table(
    "campaign",
    metadata,
    Column("id", BigInteger, Identity(), primary_key=True),
    Column("name", _EXACT, nullable=False, unique=True),
    Column("source", JSONB, nullable=False),
    Column("settings", JSONB, nullable=False),
    Column("time_limit", Double, nullable=False),
    # Whether the source has given its last job.
    Column("sealed", Boolean, nullable=False, server_default="false"),
    Column("cancelled", Boolean, nullable=False, server_default="false"),
    # For a census, the qubits of the orbits that its present jobs make.
    Column("level", SmallInteger),
    # Kept in step with the jobs, which are too many to count every second.
    *(
        Column(name, BigInteger, nullable=False, server_default="0")
        for name in ("total", "done", "failed", "refused", "tightened", "certified")
    ),
    Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now()),
    # Into how many it splits an open orbit, and the jobs for those; null until they are queued.
    Column("branches", Integer),
    Column("branch_jobs", BigInteger),
    # What the finished jobs of its level have found.
    Column("level_orbits", BigInteger),
    Column("level_mass", Numeric),
    # What it minimises, if that is not the edges.
    Column("objective", Text),
    CheckConstraint("done + failed <= total", name="campaign_counts_in_order"),
)

job = Table(
    "job",
    metadata,
    Column("campaign_id", BigInteger, ForeignKey("campaign.id"), primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("input", _EXACT, nullable=False),
    # The orbits that it has claimed, as [key version, anchor]; null until they have been found.
    Column("orbits", JSONB(none_as_null=True)),
    Column("state", Text, nullable=False, server_default="pending"),
    Column("attempts", SmallInteger, nullable=False, server_default="0"),
    Column("error", Text),
    Column("lease", Uuid),
    Column("lease_until", DateTime(timezone=True)),
    Column("branch", Integer),
    CheckConstraint("state IN ('pending', 'done', 'failed', 'refused')", name="job_state_is_known"),
)
Index("job_pending", job.c.campaign_id, job.c.position, postgresql_where=job.c.state == "pending")

driver = Table(
    "driver",
    metadata,
    Column("token", Uuid, primary_key=True),
    Column(
        "campaign_id", BigInteger, ForeignKey("campaign.id", ondelete="CASCADE"), nullable=False
    ),
    Column("lease_until", DateTime(timezone=True), nullable=False),
)

claim = Table(
    "claim",
    metadata,
    Column("campaign_id", BigInteger, primary_key=True),
    Column("digest", LargeBinary, primary_key=True),
)
