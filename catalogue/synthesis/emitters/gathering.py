"""A protocol for a given order, with no search. It takes any number of emitters."""

from collections import deque
from itertools import pairwise

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import X, Z
from catalogue.core.states.pauli_gates import Gate, apply_gate, columns_after
from catalogue.core.states.protocols import Protocol

# The Pauli on each qubit on which a string acts.
type _String = dict[int, int]


class _Tableau:
    """The state's columns, with an inverse that finds the stabilizers within `qubits`.

    A Pauli string's *syndrome* says with which generators it anticommutes, and is 0 for a
    stabilizer. For any syndrome s of a string on `qubits`, the string with the X bits
    `parity(inverse_xs[q] & s)` and the Z bits `parity(inverse_zs[q] & s)` has that syndrome. A gate
    conjugates that string as it does the generators, so the inverse is never computed again.
    """

    def __init__(self, graph: Graph) -> None:
        self.qubits: list[int] = []
        self._xs, self._zs = columns_after(graph, [])
        self._inverse_xs, self._inverse_zs = [0] * len(graph), [0] * len(graph)
        # One string is carried through the gates in this bit of the inverse, which no syndrome has.
        self._carry = 1 << len(graph)

    def apply(self, gate: Gate) -> None:
        apply_gate(self._xs, self._zs, gate)
        apply_gate(self._inverse_xs, self._inverse_zs, gate)

    def add_qubit(self, qubit: int) -> list[_String]:
        """Add `qubit` to `qubits`, and return the new stabilizers there, lightest first."""
        self.qubits.append(qubit)
        found = [string for pauli in (X, Z) if (string := self._add_column(qubit, pauli))]
        for a, b in [*pairwise(found)]:
            found.append({q: p for q in self.qubits if (p := a.get(q, 0) ^ b.get(q, 0))})
        return sorted(found, key=len)

    def carry_string(self, string: _String) -> None:
        self._add_to_inverse(string, self._carry)

    def take_carried_string(self) -> _String:
        self._add_to_inverse(string := self._find_string(self._carry), self._carry)
        return string

    def _add_column(self, qubit: int, pauli: int) -> _String | None:
        """Return a stabilizer with this Pauli on `qubit`, or else extend the inverse by it."""
        xs, zs = self._xs, self._zs
        string = self._find_string(zs[qubit] if pauli == X else xs[qubit])
        string[qubit], syndrome = string.get(qubit, 0) ^ pauli, 0
        for q, p in string.items():
            syndrome ^= zs[q] if p == X else xs[q] if p == Z else xs[q] ^ zs[q]
        if not syndrome:
            return string
        # This functional is 1 on the new column, and 0 on all earlier ones.
        functional = pivot = syndrome & -syndrome
        for q in self.qubits:
            functional ^= self._inverse_xs[q] if zs[q] & pivot else 0
            functional ^= self._inverse_zs[q] if xs[q] & pivot else 0
        self._add_to_inverse(string, functional)
        return None

    def _find_string(self, syndrome: int) -> _String:
        xs, zs = self._inverse_xs, self._inverse_zs
        paulis = (
            X * ((xs[q] & syndrome).bit_count() & 1) | Z * ((zs[q] & syndrome).bit_count() & 1)
            for q in self.qubits
        )
        return {q: pauli for q, pauli in zip(self.qubits, paulis, strict=True) if pauli}

    def _add_to_inverse(self, string: _String, functional: int) -> None:
        for q, pauli in string.items():
            self._inverse_xs[q] ^= functional if pauli & X else 0
            self._inverse_zs[q] ^= functional if pauli & Z else 0


def gathered(graph: Graph, order: list[int]) -> Protocol:
    """Each stabilizer of the emitters and the next photon is gathered at once.

    >>> gathered(Graph.from_edges(2, [(0, 1)]), [0, 1])
    [1, Gate(u=0, on_u=2, v=1, on_v=2)]
    """
    tableau, protocol = _Tableau(graph), Protocol()

    def clear(keeper: int, qubit: int, paulis: dict[int, int]) -> None:
        gate = Gate(keeper, X if paulis[keeper] == Z else Z, qubit, paulis.pop(qubit))
        protocol.append(gate)
        tableau.apply(gate)

    def gather(paulis: dict[int, int], qubits: list[int]) -> int:
        """In pairs, which keeps the other stabilizers light. Returns the emitter that is left."""
        queue = deque(qubits)
        while len(queue) > 1:
            clear(keeper := queue.popleft(), queue.popleft(), paulis)
            queue.append(keeper)
        return queue[0]

    for photon in reversed(order):
        if not graph.rows[photon] or not (found := tableau.add_qubit(photon)):
            protocol.append(photon)
            continue
        if found[1:]:
            tableau.carry_string(found[1])
        clear(photon, gather(found[0], [v for v in found[0] if v != photon]), found[0])
        tableau.qubits.remove(photon)
        if found[1:]:
            paulis = tableau.take_carried_string()
            tableau.qubits.remove(gather(paulis, [*paulis]))
    return protocol
