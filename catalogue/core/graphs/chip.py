"""A machine's qubits, and the couplers on which it has two-qubit gates."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from catalogue.core.graphs.graph import Graph

Pair = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Chip:
    """`graph` has all qubits, in the chip's own numbering. Its edges are the usable couplers.

    >>> chip = Chip(Graph.from_edges(3, [(1, 2)]), frozenset({0}), one_way=frozenset({(2, 1)}))
    >>> chip.alive(), chip.oriented(1, 2)
    ([1, 2], (2, 1))
    """

    graph: Graph
    # These have no usable coupler, and may hold no vertex.
    dead: frozenset[int] = frozenset()
    # Only if the qubits are called something other than their numbers.
    names: tuple[Hashable, ...] | None = None
    # The control and the target of each coupler that has only one direction.
    one_way: frozenset[Pair] = frozenset()
    # The rates that were given, all below 1. A coupler is (u, v) with u < v.
    coupler_errors: Mapping[Pair, float] = field(default_factory=dict, hash=False)
    qubit_errors: Mapping[int, float] = field(default_factory=dict, hash=False)
    # The couplers that were listed and cannot be used, for pictures.
    broken: frozenset[Pair] = field(default=frozenset(), compare=False)

    def alive(self) -> list[int]:
        return [qubit for qubit in range(len(self.graph)) if qubit not in self.dead]

    def oriented(self, u: int, v: int) -> Pair:
        """The ends of a coupler in an order that it allows, which is the given one if it can be."""
        return (v, u) if (v, u) in self.one_way else (u, v)
