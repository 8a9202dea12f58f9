"""Computes a claim's canonical form, label, orbit key, class number and names again."""

from contextlib import suppress

from catalogue.core.errors import InputError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.named import NamedGraph
from catalogue.orbits.keys import orbit_key
from catalogue.service.names import labels, orbit_names
from catalogue.service.names.orbit_keys import orbit_key_of
from catalogue.service.verifying.ledger import Ledger, require
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.solvers.walk.walk import all_minima


def check_names(ledger: Ledger) -> None:
    """What is not found again stays among the fields that are not checked."""
    claim, mer = ledger.claim, ledger.mer
    is_small = all(len(part) <= GUARANTEED_QUBITS for part in mer.components())
    if not (is_small or ledger.seconds_left()):
        ledger.open |= dict.fromkeys(ledger.states("names", "class_number"), "time ran out")
        return
    label = _label(mer) if is_small and ledger.states("label", "class_number", "names") else None
    key = _key(mer) if ledger.states("orbit_key", "names") else None
    form = canonical(ledger.given) if ledger.states("canonical", "names") else None
    entry = Entry(
        **{name: claim[name] for name in ("input", "mer", "mer_edges", "lc_sequence")},
        orbit=None,
        vertex_names=None,
        qubits=len(mer),
        edges=ledger.given.edge_count,
        lower_bound=ledger.proved_bound,
        certified=ledger.proved_bound == mer.edge_count,
        method="",
        evidence="",
        seconds=0,
        canonical=form.graph6 if form and form.exact else None,
        cached=False,
        label=label,
        provisional=key is None,
        orbit_key=key,
    )
    for name in ("canonical", "label", "orbit_key"):
        ledger.compare(name, getattr(entry, name))
    if ledger.states("class_number"):
        require(number := orbit_names.class_number(entry), "this orbit has no class_number")
        ledger.compare("class_number", number)
    if ledger.states("names"):
        _check_listed(ledger, entry)


def _label(mer: Graph) -> str:
    """Of an orbit whose components are small, and which therefore has only one."""
    minima = [all_minima(part)[1] for _, part in mer.split()]
    parts = [labels.orbit_label(found[0], found) for found in minima]
    return (parts[0] if len(parts) == 1 else labels.union_label([p.graph6 for p in parts])).name


def _key(graph: Graph) -> str | None:
    keys = [orbit_key(part) for _, part in graph.split()]
    found = [(key.version, to_graph6(key.graph)) for key in keys if key is not None]
    return orbit_key_of(len(graph), found) if len(found) == len(keys) else None


def _check_listed(ledger: Ledger, entry: Entry) -> None:
    """Another release may know fewer names, or more."""
    stated, ours = ledger.claim["names"], orbit_names.names_of(entry)
    require(isinstance(stated, list), "names is not a list")
    for name in (name for name in stated if name not in ours):
        require(isinstance(name, str), "names is not a list of names")
        with suppress(InputError):
            graph = NamedGraph.from_text(name).graph
            is_other = len(graph) != entry.qubits or (
                entry.orbit_key is not None and _key(graph) not in (None, entry.orbit_key)
            )
            require(not is_other, f"{name:.40} in names is a state of another orbit")
        ledger.open["names"] = "some are not found again"
    if stated == ours:
        ledger.confirm("names")
