"""How emitters make a photonic state, told backwards, without signs or single-qubit gates.

Backwards, the photons go one at a time. One is *handed* to a free emitter, which then goes by its
number until its last gate. Or it is *absorbed*: one gate with an emitter leaves it unentangled.
Forwards, both are one CNOT onto a fresh photon, and after the first kind the emitter is measured.
"""

from typing import NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Transform
from catalogue.core.states.pauli_gates import Gate, product_after

# A vertex is handed. A gate absorbs its `u` if that has not been handed.
Protocol = list[int | Gate]


class Counts(NamedTuple):
    emitters: int
    gates: int


def emitters_for(graph: Graph, order: list[int]) -> int:
    """The fewest for this order. An isolated photon needs one that is not entangled just then.

    >>> graph = Graph.from_edges(3, [(0, 2)])
    >>> emitters_for(graph, [1, 0, 2]), emitters_for(graph, [0, 1, 2])
    (1, 2)
    """
    ranks = ranks_along(graph, order)[1:]
    return max(
        (rank + (not graph.rows[v]) for v, rank in zip(order, ranks, strict=True)), default=0
    )


def order_of(protocol: Protocol) -> list[int]:
    """The photons as they are emitted."""
    return [*dict.fromkeys(step.u if isinstance(step, Gate) else step for step in protocol)][::-1]


def emitters_of(protocol: Protocol) -> dict[int, int]:
    """For each vertex that is handed, the first emitter that is free then."""
    last = {v: at for at, step in enumerate(protocol) for v in _vertices(step)}
    found, busy = dict[int, int](), 0
    for at, step in enumerate(protocol):
        if not isinstance(step, Gate):
            found[step], busy = (~busy & busy + 1).bit_length() - 1, busy | busy + 1
        for v in _vertices(step):
            if last[v] == at and v in found:
                busy ^= 1 << found[v]
    return found


def counted(protocol: Protocol) -> Counts:
    """Each photon has one step of its own, and the others are gates between emitters."""
    emitters = max(emitters_of(protocol).values(), default=-1) + 1
    return Counts(emitters, len(protocol) - len(order_of(protocol)))


def replayed(graph: Graph, protocol: Protocol) -> Counts:
    ends = product_after(graph, [step for step in protocol if isinstance(step, Gate)])
    handed, left = set[int](), {*range(len(graph))}
    for step in protocol:
        if not isinstance(step, Gate):
            is_sound = step in left
            handed.add(step)
        else:
            is_absorbed = step.u in left and ends[step.u] != step.on_u
            is_sound = step.v in handed and (step.u in handed or is_absorbed)
        if not is_sound:
            raise InconsistencyError("a protocol acts on a photon after its emission")
        left.discard(_vertices(step)[0])
    if left:
        raise InconsistencyError(f"a protocol never emits the photon {min(left)}")
    return counted(protocol)


def pulled_back(protocol: Protocol, way: Transform) -> Protocol:
    return [
        Gate(*way.source_of(*step[:2]), *way.source_of(*step[2:]))
        if isinstance(step, Gate)
        else way.order[step]
        for step in protocol
    ]


def _vertices(step: int | Gate) -> tuple[int, ...]:
    return (step.u, step.v) if isinstance(step, Gate) else (step,)
