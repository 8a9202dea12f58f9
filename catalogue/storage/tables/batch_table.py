"""Statements about the orbits that a census stores in bulk, in one row each.

Such an orbit has no row in `result` or `label`. Its row holds its one result and its label's hash,
and its MER is the one behind that label. The rest of its provenance is that of its whole batch.
"""

from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, insert

from catalogue.core.version import __version__
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.storage.records import CENSUS_METHOD, CensusRows
from catalogue.storage.schema import census_batch, orbit

_FIELDS = [name for name in CensusRows._fields if name != "seconds"]
_GIVEN = (
    sa.func.unnest(
        *(sa.func.string_to_array(sa.bindparam(f"all_{f}", type_=sa.Text), " ") for f in _FIELDS)
    )
    .table_valued(*_FIELDS)
    .render_derived()
)
_VALUES = {
    "digest": sa.func.decode(_GIVEN.c.digests, "hex").label("digest"),
    "key_version": sa.literal(KEY_VERSION),
    "qubits": sa.func.length(_GIVEN.c.roles),
    "anchor": _GIVEN.c.anchors,
    "roles": _GIVEN.c.roles,
    "mer": _GIVEN.c.mers,
    "mer_edges": sa.cast(_GIVEN.c.edges, sa.Integer).label("mer_edges"),
    "lower_bound": sa.cast(_GIVEN.c.edges, sa.Integer).label("lower_bound"),
    "evidence": sa.literal(CENSUS_METHOD),
    "label_hash": sa.cast(_GIVEN.c.label_hashes, sa.BigInteger),
}
# In the order in which all writers lock orbits.
_ADDED = (
    insert(orbit)
    .from_select(list(_VALUES), sa.select(*_VALUES.values()).order_by("digest"))
    .on_conflict_do_nothing(index_elements=[orbit.c.digest])
    .returning(orbit.c.id)
    .cte()
)
_ADD = sa.select(sa.func.array_agg(_ADDED.c.id))

_OFFSET = sa.cast(orbit.c.id - census_batch.c.first_id, sa.Integer)
_BATCH = (
    sa.select(census_batch)
    .where(census_batch.c.last_id >= orbit.c.id)
    .where(sa.case((_OFFSET >= 0, sa.func.get_bit(census_batch.c.members, _OFFSET))) == 1)
    .order_by(census_batch.c.last_id)
    .limit(1)
    .lateral()
)
# The id of each such orbit, and then the fields of a `Result`.
RESULTS = (
    sa.select(
        *orbit.c["id", "roles", "mer_edges", "lower_bound"],
        orbit.c.evidence.label("method"),
        orbit.c.evidence,
        sa.cast(sa.literal("{}", sa.Text), JSONB),
        sa.null().label("seed"),
        sa.null().label("solver"),
        *_BATCH.c["version", "seconds", "campaign", "created_at"],
    )
    .select_from(orbit.join(_BATCH, sa.true()))
    .where(orbit.c.label_hash.is_not(None))
)


def add(connection: sa.Connection, rows: CensusRows, campaign: str | None) -> int:
    """Store the orbits that are not stored yet, and return how many they are."""
    ids = connection.scalar(_ADD, {f"all_{name}": getattr(rows, name) for name in _FIELDS})
    if ids:
        batch = {"first_id": min(ids), "last_id": max(ids), "members": _bitmap(ids)}
        batch |= {"version": __version__, "seconds": rows.seconds_each, "campaign": campaign}
        connection.execute(census_batch.insert(), batch)
    return len(ids or ())


def _bitmap(ids: Sequence[int]) -> bytes:
    first, last = min(ids), max(ids)
    if last - first < len(ids):  # No other writer drew an id in between.
        return ((1 << len(ids)) - 1).to_bytes((last - first) // 8 + 1, "little")
    bits = bytearray((last - first) // 8 + 1)
    for id_ in ids:
        bits[id_ - first >> 3] |= 1 << (id_ - first & 7)
    return bytes(bits)
