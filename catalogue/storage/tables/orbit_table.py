"""Statements that find and tighten orbits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    LargeBinary,
    any_,
    bindparam,
    case,
    func,
    literal_column,
    select,
)
from sqlalchemy.dialects.postgresql import ARRAY

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states.clifford import reach, role_letters
from catalogue.storage.records import PROVISIONAL, NewResult, Orbit, orbit_digest
from catalogue.storage.schema import orbit, result
from catalogue.storage.tables import bulk

LABEL = func.coalesce(orbit.c.label, func.mer_label(*orbit.c["qubits", "mer_edges", "label_hash"]))
_DERIVED = {
    "method": func.coalesce(orbit.c.method, orbit.c.evidence),
    "effort": func.coalesce(orbit.c.effort, literal_column("0")),
    "label": LABEL,
}
COLUMNS = [_DERIVED[n].label(n) if n in _DERIVED else orbit.c[n] for n in Orbit._fields]

_BOUNDS = ("roles", "mer_edges", "lower_bound", "method", "evidence")
_PROVENANCE = ("parameters", "seed", "solver", "version", "seconds", "campaign")

_BY_DIGEST = bulk.probe_each(select(*COLUMNS), orbit.c.digest)
_LOCKED = bulk.probe_each(select(*COLUMNS).with_for_update(key_share=True), orbit.c.digest)
_INSERT = bulk.insert_given(
    orbit, "digest", "key_version", "qubits", "anchor", "mer", "effort", "label", *_BOUNDS
)
_NEW = _INSERT.excluded


def _new_if(condition: ColumnElement[bool], *names: str) -> dict[str, Any]:
    return {name: case((condition, _NEW[name]), else_=orbit.c[name]) for name in names}


_FEWER_EDGES = _NEW.mer_edges < orbit.c.mer_edges
_HIGHER_BOUND = _NEW.lower_bound > orbit.c.lower_bound
# One statement on the locked row, so that no writer can lose another's update. Bounds that cross
# are left to the table's check to refuse.
_TIGHTEN = _INSERT.on_conflict_do_update(
    index_elements=[orbit.c.digest],
    set_={
        **_new_if(_FEWER_EDGES, "roles", "mer", "mer_edges"),
        **_new_if(_HIGHER_BOUND, "lower_bound", "evidence"),
        **_new_if(_FEWER_EDGES | (_HIGHER_BOUND & _NEW.certified), "method"),
        "effort": func.greatest(orbit.c.effort, _NEW.effort),
        "label": case((orbit.c.label_hash.is_(None), func.coalesce(orbit.c.label, _NEW.label))),
    },
    where=orbit.c.anchor == _NEW.anchor,
).returning(*COLUMNS, orbit.c.digest)
_APPENDED = ("orbit_id", *_BOUNDS, *_PROVENANCE)
_RESULTS = bulk.given_rows(result, *_APPENDED, "created_at")
_APPEND = result.insert().from_select(
    [*_APPENDED, "created_at"],
    select(*(_RESULTS.c[n] for n in _APPENDED), func.coalesce(_RESULTS.c.created_at, func.now())),
)


def by_key(
    connection: Connection, keys: Iterable[tuple[int, str]], *, lock: bool = False
) -> dict[tuple[int, str], Orbit]:
    """Those of the orbits that are stored, by key version and anchor."""
    digests, query = sorted(orbit_digest(*key) for key in keys), _LOCKED if lock else _BY_DIGEST
    rows = connection.execute(query, {"digests": digests}).all() if digests else ()
    return {(row.key_version, row.anchor): Orbit(*row) for row in rows}


def keyed_by_digest_start(connection: Connection, start: bytes) -> list[Orbit]:
    """Up to two orbits that have a key, and a digest that starts with these bytes."""
    fits = orbit.c.digest.between(start, start + b"\xff" * 16)
    query = select(*COLUMNS).where(fits, orbit.c.key_version != PROVISIONAL)
    return [Orbit(*row) for row in connection.execute(query.order_by(orbit.c.digest).limit(2))]


def provisional_of_size(connection: Connection, qubits: int) -> list[Orbit]:
    """Those that have not been merged into another, oldest first."""
    ours = orbit.c.qubits == qubits, orbit.c.key_version == PROVISIONAL
    query = select(*COLUMNS).where(*ours, orbit.c.merged_into.is_(None)).order_by(orbit.c.id)
    return [Orbit(*row) for row in connection.execute(query)]


def tighten(connection: Connection, new_results: Sequence[NewResult]) -> list[Orbit]:
    """Replay results, add them to the history, and return the orbit of each with its best bounds.

    Their labels have to be stored already.
    """
    # A statement may change a row only once, so a second result on an orbit waits for a second.
    rounds: dict[int, dict[bytes, int]] = defaultdict(dict)
    rows, seen = [_replayed(new_result) for new_result in new_results], Counter[bytes]()
    for index, row in enumerate(rows):
        rounds[seen[row["digest"]]][row["digest"]] = index
        seen[row["digest"]] += 1
    found: dict[int, Orbit] = {}
    for indices in rounds.values():
        # In one order everywhere, so that two writers cannot wait for each other.
        batch = bulk.parameters([rows[indices[key]] for key in sorted(indices)])
        for *fields, key in connection.execute(_TIGHTEN, batch).all():
            found[indices[key]] = Orbit(*fields)
    if len(found) < len(new_results):
        raise InconsistencyError("two orbits have the same digest")
    history = [
        {name: row[name] for name in _BOUNDS}
        | {name: getattr(new_result, name) for name in _PROVENANCE}
        | {"orbit_id": found[index].id, "created_at": new_result.created_at}
        for index, (row, new_result) in enumerate(zip(rows, new_results, strict=True))
    ]
    if history:
        connection.execute(_APPEND, bulk.parameters(history))
    return [found[index] for index in range(len(new_results))]


def lock(connection: Connection, homes: Iterable[Orbit]) -> dict[bytes, int]:
    """Their ids by digest. They are locked in the order in which all writers lock them."""
    query = select(orbit.c.digest, orbit.c.id).order_by(orbit.c.digest)
    query = query.where(orbit.c.digest == any_(bindparam("digests", type_=ARRAY(LargeBinary))))
    rows = connection.execute(
        query.with_for_update(key_share=True), {"digests": [home.digest for home in homes]}
    )
    return {row.digest: row.id for row in rows}


def attach_label(connection: Connection, certified: Orbit, name: str) -> Orbit:
    """Give a certified orbit a stored label, unless it has one."""
    query = orbit.update().where(orbit.c.digest == certified.digest).returning(*COLUMNS)
    return Orbit(*connection.execute(query.values(label=func.coalesce(orbit.c.label, name))).one())


def _replayed(new_result: NewResult) -> dict[str, Any]:
    mer, _ = reach(from_graph6(new_result.anchor), new_result.roles)
    if mer.edge_count != new_result.mer_edges:
        raise InconsistencyError(
            f"{new_result.method} claimed {new_result.mer_edges} edges, and its sequence gives "
            f"{mer.edge_count}"
        )
    return {
        "digest": orbit_digest(new_result.key_version, new_result.anchor),
        "key_version": new_result.key_version,
        "qubits": len(mer),
        "anchor": new_result.anchor,
        "mer": to_graph6(mer),
        "effort": new_result.effort,
        "label": new_result.label and new_result.label.name,
        "roles": role_letters(new_result.roles),
        "mer_edges": new_result.mer_edges,
        "lower_bound": new_result.lower_bound,
        "method": new_result.method,
        "evidence": new_result.evidence,
    }
