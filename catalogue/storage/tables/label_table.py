"""Statements about citable labels, which never change once they are stored."""

import re
from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import BigInteger, Connection, Text, any_, bindparam, func, select, true
from sqlalchemy.dialects.postgresql import ARRAY

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.storage.records import ALPHABET, HASH_LENGTH, Label, Orbit, digest
from catalogue.storage.schema import LABEL_HASH_SHIFT, LABEL_HASH_START, label, orbit
from catalogue.storage.tables import bulk, orbit_table

_ADD = (
    bulk.insert_given(label, "label", "graph6", "parts", "parts_digest")
    .on_conflict_do_nothing()
    .returning(label.c.label)
)
_BY_PARTS = select(label.c.label).where(label.c.parts_digest == bindparam("digest"))
_GRAPHS = select(label.c.label, label.c.graph6).where(
    label.c.label == any_(bindparam("names", type_=ARRAY(Text)))
)
_HASHES = func.unnest(bindparam("hashes", type_=ARRAY(BigInteger))).table_valued("hash")
_HASHES = _HASHES.render_derived()
_ONE = select(orbit_table.LABEL.label("name"), orbit.c.mer).where(
    _HASHES.c.hash.op(">>")(LABEL_HASH_SHIFT) == LABEL_HASH_START,
    orbit.c.label_hash == _HASHES.c.hash,
)
_EACH = _ONE.offset(0).lateral()
_BY_HASH = select(_EACH).select_from(_HASHES.join(_EACH, true()))
_DIGITS = str.maketrans(ALPHABET, "0123456789abcdefghijklmnopqrstuv")
_HASH = re.compile(rf"\.([{ALPHABET}]{{{HASH_LENGTH}}})$")


def graphs(connection: Connection, names: Iterable[str]) -> dict[str, str]:
    """The graph6 behind each of the labels that is stored."""
    wanted = set(names)
    rows = connection.execute(_GRAPHS, {"names": list(wanted)})
    found = {row.label: row.graph6 for row in rows}
    return found | of_census(connection, wanted - found.keys())


def of_census(connection: Connection, names: Collection[str]) -> dict[str, str]:
    """As `graphs`, for the labels that orbits carry as a hash."""
    hashes = [int(m[1].translate(_DIGITS), 32) for name in names if (m := _HASH.search(name))]
    rows = connection.execute(_BY_HASH, {"hashes": hashes}).all() if hashes else ()
    return {name: canonical(from_graph6(mer)).graph6 for name, mer in rows if name in names}


def graph_behind(home: Orbit, in_table: str | None) -> str | None:
    """The graph6 behind an orbit's label, given what the table `label` has for it."""
    return in_table or (home.label and canonical(from_graph6(home.mer)).graph6)


def of_union(connection: Connection, parts: Sequence[str]) -> str | None:
    """The stored label of the graph whose components have the sorted labels `parts`."""
    name: str | None = connection.scalar(_BY_PARTS, {"digest": digest(" ".join(parts))})
    return name


def add(
    connection: Connection, labels: Sequence[Label], parts: Sequence[str] | None = None
) -> None:
    """Store the labels of connected graphs, or one of a union with its components' labels."""
    if not labels:
        return
    union = {} if parts is None else {"parts": parts, "parts_digest": digest(" ".join(parts))}
    rows = [{"label": name, "graph6": graph6, **union} for name, graph6 in sorted(labels)]
    added = connection.scalars(_ADD, bulk.parameters(rows)).all()
    if len(added) < len(labels):
        stored = graphs(connection, (name for name, _ in labels))
        for name, graph6 in labels:
            if stored.get(name) != graph6:
                raise InconsistencyError(f"the label {name} of {graph6} clashes with a stored one")
