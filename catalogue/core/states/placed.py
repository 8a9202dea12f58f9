"""A state on a chip, whose couplers are the edges of a graph, and gates that disentangle it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.pauli_gates import Gate, Layers, gates_of, product_after


class Placed(NamedTuple):
    """Vertex v is on the chip's qubit `placement[v]`. The gates are on the chip's qubits."""

    placement: list[int]
    layers: Layers


def embedded(graph: Graph, placement: Sequence[int], qubits: int) -> Graph:
    """The state of the whole chip, in which each spare qubit is an isolated vertex.

    >>> embedded(Graph.from_edges(2, [(0, 1)]), [2, 0], 3).edges()
    [(0, 2)]
    """
    return Graph.from_edges(qubits, ((placement[u], placement[v]) for u, v in graph.edges()))


def renumbered(placed: Placed, new: Sequence[int] | Mapping[int, int]) -> Placed:
    """What was on qubit q is then on `new[q]`."""
    return Placed(
        [new[qubit] for qubit in placed.placement],
        [[Gate(new[u], p, new[v], q) for u, p, v, q in layer] for layer in placed.layers],
    )


def qubits_of(placed: Placed) -> list[int]:
    """Those that hold a vertex or take part in a gate."""
    ends = (qubit for gate in gates_of(placed.layers) for qubit in (gate.u, gate.v))
    return sorted({*placed.placement, *ends})


def completed(places: Mapping[int, int], vertices: int, qubits: int) -> list[int]:
    """A placement in which the other vertices take the first qubits that are left."""
    spare = iter(sorted({*range(qubits)} - {*places.values()}))
    return [places[v] if v in places else next(spare) for v in range(vertices)]


def replayed(graph: Graph, chip: Graph, placed: Placed) -> int:
    """The number of gates. They have to lie on couplers, and to disentangle the state."""
    placement, gates = placed.placement, gates_of(placed.layers)
    if not len(placement) == len({*placement} & {*range(len(chip))}) == len(graph):
        raise InconsistencyError("a placement does not give each vertex a qubit of its own")
    product_after(embedded(graph, placement, len(chip)), gates)
    if not all(chip.rows[gate.u] >> gate.v & 1 for gate in gates):
        raise InconsistencyError("a circuit has a gate where its chip has no coupler")
    return len(gates)
