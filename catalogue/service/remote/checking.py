"""Checks a server's entries and certificates in all that takes no solver.

What remains its word is the lower bound, and that a label or an orbit key is this orbit's.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from catalogue.core.errors import InputError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.formats.named import NamedGraph
from catalogue.orbits.key_version import KEY_VERSIONS
from catalogue.proof import certificate, claims
from catalogue.service import wire
from catalogue.service.description import SearchEntry
from catalogue.service.names import labels, orbit_keys, orbit_names
from catalogue.solvers.answers.answer import Entry, json_names
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.storage.records import label_of, orbit_digest

# A graph, or the label or orbit key that names one.
Subject = NamedGraph | str
# The client supplies these itself.
_OURS = {"vertex_names", "local_cliffords", "logical_operators", "class_number"}


class WrongAnswerError(Exception):
    """An answer says what is not so. The message says what."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise WrongAnswerError(fault)


def entry_from[E: Entry](kind: type[E], body: object, subject: Subject | None, server: str) -> E:
    """In the caller's own vertex names. With no subject, it may be about any graph."""
    shape = wire.shape_of(cast(type, kind))
    fields = wire.read(shape, body).model_dump(exclude=_OURS, exclude_unset=True)
    given = subject if isinstance(subject, NamedGraph) else _graph(fields["input"])
    require(fields["input"] == given.graph6, "it is about another graph than the one sent")
    _check_bounds(fields, given.graph)
    _check_names(fields, given.graph)
    if isinstance(subject, str):
        _check_named_by(subject, fields, given)
    fields["lc_sequence"] = [given.name_of(v) for v in fields["lc_sequence"]]
    fields["logical_operators"] = given.logical_operators
    entry = kind(**fields, vertex_names=given.names, local_cliffords=given.cliffords, server=server)
    if isinstance(entry, SearchEntry):
        return replace(entry, class_number=orbit_names.class_number(entry))
    return entry


def replayed(graph: Graph, sequence: Sequence[int], graph6: str, edges: int, what: str) -> Graph:
    require(
        all(0 <= v < len(graph) for v in sequence),
        f"the LC sequence to {what} has a vertex that the graph lacks",
    )
    reached = graph.after(sequence)
    require(to_graph6(reached) == graph6, f"the LC sequence does not lead to {what}")
    require(reached.edge_count == edges, f"{what} has {reached.edge_count} edges and not {edges}")
    return reached


def certificate_from(body: Any, entry: Entry) -> dict[str, Any]:
    """For the entry's graph and in its vertex names. The bounds may have tightened since."""
    stated = wire.read(wire.Certificate, body)
    try:
        fault = claims.fault_apart_from_bound(body)
    except InputError as error:
        raise wire.UnreadableError(str(error)) from None
    require(
        stated.input == entry.input and "vertex_names" not in body,
        "the certificate is about another graph than the one sent",
    )
    require(fault is None, f"in the certificate, {fault}")
    require(stated.sha256 == certificate.digest(body), "the certificate's sha256 does not match")
    require(
        max(stated.lower_bound, entry.lower_bound) <= min(stated.mer_edges, entry.mer_edges),
        "the certificate's bounds contradict each other or the entry's",
    )
    require(
        stated.label is not None or "label_graph" not in body,
        "the certificate has a label's graph and no label",
    )
    document: dict[str, Any] = {}
    for name, value in body.items():
        document[name] = value
        if name == "edges" and entry.vertex_names is not None:
            document["vertex_names"] = json_names(entry.vertex_names)
    return document | {"sha256": certificate.digest(document)}


def _graph(graph6: str) -> NamedGraph:
    try:
        graph = from_graph6(graph6)
    except InputError:
        raise WrongAnswerError("its input is not graph6") from None
    return NamedGraph(graph, to_graph6(graph))


def _check_bounds(fields: dict[str, Any], graph: Graph) -> None:
    lower, upper = fields["lower_bound"], fields["mer_edges"]
    require(
        (fields["qubits"], fields["edges"]) == (len(graph), graph.edge_count),
        "it miscounts the graph's qubits or edges",
    )
    replayed(graph, fields["lc_sequence"], fields["mer"], upper, "its best graph")
    fewest = min(upper, graph.edge_count)
    require(lower <= fewest, f"its lower bound is {lower}, and a member has {fewest} edges")
    require(
        fields["certified"] == (lower == upper),
        f"`certified` does not fit the bounds {lower} and {upper}",
    )


def _check_names(fields: dict[str, Any], graph: Graph) -> None:
    label, key, n = fields["label"], fields.get("orbit_key"), len(graph)
    if label is not None:
        fits = labels.LABEL.fullmatch(label) and label.startswith(f"{n}.{fields['mer_edges']}.")
        fault = f"the label {label!r:.40} does not fit the qubits and the bounds"
        require(fields["certified"] and fits, fault)
    if key is not None:
        require(
            orbit_keys.ORBIT_KEY.fullmatch(key) and key.startswith(f"{n}.lc."),
            f"the orbit key {key!r:.40} does not fit the qubits",
        )
    if fields["canonical"] is not None and (form := canonical(graph)).exact:
        require(fields["canonical"] == form.graph6, "`canonical` is not the graph's canonical form")


def _check_named_by(name: str, fields: dict[str, Any], given: NamedGraph) -> None:
    fault = f"the graph that it gives for {name:.80} does not hash to that"
    if not orbit_keys.ORBIT_KEY.fullmatch(name):
        require(label_of(given.graph6).name == name, fault)
        # A larger orbit can have several labels.
        is_ours = fields["label"] in (name, None) or len(given.graph) > GUARANTEED_QUBITS
        require(is_ours, f"it gives the graph of {name} another label")
        return
    qubits, counts = orbit_keys.parsed(name)
    found = Counter[bytes]()
    for _, part in given.graph.split():
        digests = [orbit_digest(version, to_graph6(part)) for version in KEY_VERSIONS]
        found.update(start for start in counts if any(d.startswith(start) for d in digests))
    is_whole = len(given.graph) == qubits and found.total() == len(given.graph.components())
    require(is_whole and found == counts and fields.get("orbit_key") == name, fault)
