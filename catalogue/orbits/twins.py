"""Contraction of twins and pendants, which would make the light stabilizers exponentially many.

In a connected graph on three or more vertices, the stabilizers of weight 2 sort the qubits into
classes. Each member has one Pauli, its *axis*, and any two axes of a class multiply to a
stabilizer. A class is therefore a repetition code that holds one logical qubit: the logical axis is
any member's axis, and the other two logical Paulis are products of one off-axis Pauli from every
member. Deleting all members but one leaves the graph state of the logical qubits, in which an
off-axis Pauli P of the kept member stands for P times Z on the deleted ones.

All classes are contracted at once, round after round, so the result depends on the orbit alone.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import X, Y, Z

# The three Paulis of a qubit, in some order.
Frame = tuple[int, int, int]

_OFF_AXIS = {X: (Z, Y), Z: (X, Y), Y: (X, Z)}


@dataclass(frozen=True, slots=True)
class Qubit:
    """A vertex, or the logical qubit of a contracted class.

    Two Paulis, of this qubit or another, have the same colour exactly when a relabelling and a
    local Clifford of the vertices inside can turn the one into the other.
    """

    vertex: int
    # Indexed by Pauli.
    colours: tuple[int, ...] = (0, 0, 0, 0)
    # The members and their axes, the kept one first.
    parts: tuple[tuple[Qubit, int], ...] = ()

    def off_axis(self, axis: int) -> tuple[int, int]:
        """The other two Paulis, in the order of their colours."""
        p, q = _OFF_AXIS[axis]
        return (p, q) if self.colours[p] <= self.colours[q] else (q, p)

    def is_symmetric(self, axis: int) -> bool:
        """Whether the other two Paulis can change places."""
        p, q = _OFF_AXIS[axis]
        return self.colours[p] == self.colours[q]


def contract(graph: Graph) -> tuple[Graph, list[Qubit]]:
    """The core of a connected graph, and the qubit that each of its vertices stands for."""
    rows = dict(enumerate(graph.rows))
    qubits = {v: _plain(v) for v in rows}
    next_colour = 1
    while len(rows) > 2 and (classes := _classes(rows)):
        parts = [tuple((qubits[v], axis) for v, axis in found) for found in classes]
        kinds = [tuple(sorted(q.colours[axis] for q, axis in part)) for part in parts]
        colour = {kind: next_colour + 3 * i for i, kind in enumerate(sorted(set(kinds)))}
        next_colour += 3 * len(colour)
        deleted = touched = 0
        for part, kind in zip(parts, kinds, strict=True):
            qubits[part[0][0].vertex] = _logical_qubit(part, colour[kind])
            for qubit, _ in part[1:]:
                deleted |= 1 << qubit.vertex
                touched |= rows.pop(qubit.vertex)
        for v in members(touched & ~deleted):
            rows[v] &= ~deleted
    core = graph if len(rows) == len(graph) else graph.induced(list(rows))
    return core, [qubits[v] for v in rows]


def expand(framed: list[tuple[Qubit, Frame]]) -> list[tuple[int, Frame]]:
    """Turn a canonical order and frames for the core into ones for the vertices inside it."""
    vertices = []
    pending = framed[::-1]
    while pending:
        qubit, frame = pending.pop()
        if not qubit.parts:
            vertices.append((qubit.vertex, frame))
            continue
        # The members' first off-axis Paulis have to multiply to the qubit's first. If no member
        # is symmetric, the colours have seen to that; otherwise one of them mends the parity.
        wanted = next(pauli for pauli in frame if pauli != qubit.parts[0][1])
        wrong_parity = _product_of_firsts(qubit.parts) != wanted
        for member, axis in sorted(qubit.parts, key=lambda part: part[0].colours[part[1]]):
            first, second = member.off_axis(axis)
            if wrong_parity and member.is_symmetric(axis):
                first, second, wrong_parity = second, first, False
            pending.append((member, (axis, first, second)))
    return vertices


@cache
def _plain(vertex: int) -> Qubit:
    return Qubit(vertex)


def _classes(rows: dict[int, int]) -> list[list[tuple[int, int]]]:
    """The classes as (vertex, axis), each led by the vertex to keep."""
    apart, joined = defaultdict(list), defaultdict(list)
    for v, row in rows.items():
        apart[row].append(v)
        joined[row | 1 << v].append(v)
    classes = [[(v, Y) for v in twins] for twins in joined.values() if len(twins) > 1]
    for row, twins in apart.items():
        if row & (row - 1) == 0:
            classes.append([(row.bit_length() - 1, Z), *((v, X) for v in twins)])
        elif len(twins) > 1:
            classes.append([(v, X) for v in twins])
    return classes


def _product_of_firsts(parts: tuple[tuple[Qubit, int], ...]) -> int:
    """The logical Pauli that is the product of every member's first off-axis Pauli."""
    (kept, kept_axis), *deleted = parts
    product = kept.off_axis(kept_axis)[0]
    for member, axis in deleted:
        if member.off_axis(axis)[0] != Z:
            product ^= kept_axis
    return product


def _logical_qubit(parts: tuple[tuple[Qubit, int], ...], colour: int) -> Qubit:
    kept, axis = parts[0]
    colours = [colour + 1] * 4
    colours[axis] = colour
    if not any(member.is_symmetric(its_axis) for member, its_axis in parts):
        colours[_product_of_firsts(parts)] = colour + 2
    return Qubit(kept.vertex, tuple(colours), parts)
