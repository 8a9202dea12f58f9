"""Makes certificates from the store. One that was given out is kept, and given out again."""

import json
from collections import Counter
from operator import attrgetter
from typing import Any, NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import reach
from catalogue.core.version import __version__
from catalogue.formats.named import NamedGraph
from catalogue.proof.certificate import sealed
from catalogue.service.resolver import Resolver, StoredComponent
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.database import Database
from catalogue.storage.records import Result
from catalogue.storage.tables import certificate_table, label_table, result_table

_SUBJECT = ("input", "vertex_names", "mer_edges", "lower_bound", "label")
_CLAIMS = ("input", "qubits", "edges", "vertex_names", "mer", "mer_edges", "lc_sequence")
_CLAIMS_ON_THE_BOUND = ("lower_bound", "certified", "method", "evidence", "label")


class Certificate(NamedTuple):
    """The document, and the entry with what the document leaves out, such as the orbit key."""

    entry: Entry
    document: dict[str, Any]


def certificate(database: Database, resolver: Resolver, given: NamedGraph) -> Certificate:
    [entry] = resolver.entries([given])
    fields = entry.to_dict()
    subject = json.dumps([fields.get(name) for name in _SUBJECT])
    text = database.read(lambda connection: certificate_table.find(connection, subject))
    if text is None:
        text = new = json.dumps(_document(database, resolver, given.graph, entry))
        if entry.orbit is not None and not database.read_only:
            text = database.write(
                lambda connection: certificate_table.keep(connection, subject, new)
            )
    document: dict[str, Any] = json.loads(text)
    if [document.get(name) for name in _SUBJECT] != json.loads(subject):
        raise InconsistencyError(f"the certificate stored for {entry.input} is another's")
    return Certificate(entry, document)


def _document(database: Database, resolver: Resolver, graph: Graph, entry: Entry) -> dict[str, Any]:
    fields, parts = entry.to_dict(), resolver.stored_components(graph)
    claims = {name: fields[name] for name in (*_CLAIMS, *_CLAIMS_ON_THE_BOUND) if name in fields}
    if (name := entry.label) is not None:
        labelled = database.read(lambda connection: label_table.graphs(connection, [name]))[name]
        claims |= {"label_graph": labelled}
        claims |= _way_to_label(parts, resolver.stored_components(from_graph6(labelled)))
    homes = Counter(part.orbit for part in parts)
    results = database.read(lambda db: result_table.of_orbits(db, [home.id for home in homes]))
    origins = [
        {
            "components": count,
            "qubits": len(home.roles),
            "mer_edges": home.mer_edges,
            "lower_bound": home.lower_bound,
            "graph": _find_origin(results[home.id], "mer_edges", home.mer_edges),
            "bound": _find_origin(results[home.id], "lower_bound", home.lower_bound),
        }
        for home, count in homes.items()
    ]
    return sealed(claims | {"provenance": {"version": __version__, "orbits": origins}})


def _find_origin(results: list[Result], bound: str, value: int) -> dict[str, object] | None:
    """Return the result of the job that first gave the field `bound` this `value`.

    A long job of a campaign also stores checkpoints. Only its last result has its whole run time.
    """
    origin = None
    for result in results:
        if getattr(result, bound) == value and (origin is None or _is_continuation(result, origin)):
            origin = result
    return origin and {name: v for name, v in origin._asdict().items() if name != "roles"}


def _is_continuation(later: Result, earlier: Result) -> bool:
    """Return whether both results come from one job of a campaign."""
    is_job = earlier.campaign is not None and earlier.seed is not None
    get_job = attrgetter("campaign", "seed", "parameters", "version")
    return is_job and get_job(later) == get_job(earlier) and later.seconds > earlier.seconds


def _way_to_label(
    ours: list[StoredComponent], theirs: list[StoredComponent]
) -> dict[str, list[int]]:
    """Each component goes to its orbit's anchor, and from there to one of the label's graph."""
    ours, theirs = (sorted(parts, key=lambda part: part.orbit.id) for parts in (ours, theirs))
    if [part.orbit.id for part in ours] != [part.orbit.id for part in theirs]:
        raise InconsistencyError("the graph behind a label is not stored in that label's orbit")
    sequence, order = [], dict[int, int]()
    for start, end in zip(ours, theirs, strict=True):
        way = start.to_anchor.then(end.to_anchor.inverse())
        sequence += [start.vertices[v] for v in reach(start.graph, way.roles())[1]]
        order |= {w: start.vertices[v] for w, v in zip(end.vertices, way.order, strict=True)}
    return {"label_sequence": sequence, "label_order": [order[w] for w in sorted(order)]}
