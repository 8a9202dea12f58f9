"""Whether the stored bounds bear out a label, which says that its graph is an MER.

Releases before 0.2.0 imported an orbit's label even if time had run out to check its bound. Only a
large orbit's can be wrong, since that of a small one is computed again on import.
"""

from sqlalchemy import Connection

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.storage.records import Label, Orbit
from catalogue.storage.tables import graph_table, orbit_table


def objection(connection: Connection, label: Label) -> str | None:
    """Why it may not be given out."""
    for _, part in from_graph6(label.graph6).split():
        if len(part) <= GUARANTEED_QUBITS:
            continue
        home = _home(connection, part)
        if home is not None and home.mer_edges < part.edge_count:
            return (
                f"the label {label.name} came with an import that did not prove it, and is false: "
                f"its graph has {part.edge_count - home.mer_edges} edges more than another of the "
                "orbit. Do not cite it"
            )
        if home is None or home.lower_bound < part.edge_count:
            return (
                f"the label {label.name} came with an import, and this catalogue has not proved "
                f"its graph minimal. To decide that, look up '{label.graph6}' with enough time"
            )
    return None


def _home(connection: Connection, graph: Graph) -> Orbit | None:
    for member in graph_table.find(connection, [canonical(graph).graph6]).values():
        return member.orbit
    from catalogue.orbits.keys import orbit_key  # Loads Numba.

    if (key := orbit_key(graph)) is None:
        return None
    name = key.version, to_graph6(key.graph)
    return orbit_table.by_key(connection, [name]).get(name)
