"""Takes any state apart on a connected chip, one qubit at a time, from the rim to the centre.

It needs no search and always ends. A GHZ state takes the gates of a tree. Any half of the qubits
and one more hold a stabilizer, so a dense state takes about 5/16 of the square of its qubits.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from catalogue.core.graphs.gf2 import remainders
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import X, Z
from catalogue.core.states.pauli_gates import Gate, apply_gate, columns_after

# The cheapest product of so many of the nearest stabilizers is gathered.
_COMBINED = 4


def parents_from(chip: Graph, root: int, within: int = -1) -> dict[int, int]:
    """Of a breadth-first tree, in the order in which it reaches the qubits."""
    return dict(_outwards(chip, root, within))


def centre_of(chip: Graph, qubits: Sequence[int]) -> int:
    """The middle of a long way between two of them."""
    wanted, end = {*qubits}, qubits[0]
    for _ in range(2):
        parents = parents_from(chip, end)
        end = next(qubit for qubit in reversed(parents) if qubit in wanted)
    way = [end]
    while parents[way[-1]] != way[-1]:
        way.append(parents[way[-1]])
    return way[len(way) // 2]


def peeled(state: Graph, chip: Graph, centre: int, first: Sequence[Gate] = ()) -> list[Gate]:
    """After the gates `first`, a stabilizer is gathered onto each qubit, which is then left alone.

    >>> from catalogue.core.graphs.shapes import grid, star
    >>> len(peeled(star(12), grid(3, 4), 5))
    11
    """
    xs, zs = columns_after(state, first)
    gates, left = list(first), (1 << len(chip)) - 1

    def add(gate: Gate) -> None:
        gates.append(gate)
        apply_gate(xs, zs, gate)

    for root in reversed(parents_from(chip, centre)):
        if _is_entangled(xs[root], zs[root]):
            paulis, tree = _cheapest_at(root, xs, zs, _outwards(chip, root, left))
            children = [qubit for qubit, parent in tree if parent == root]
            if len(children) == 1 and not _is_entangled(xs[children[0]], zs[children[0]]):
                # Crossing an idle qubit costs as much as moving there, after which others may meet.
                gates += _moved(root, children[0], xs, zs)
            else:
                for qubit, parent in tree:
                    if parent not in paulis:
                        paulis[parent] = Z
                        add(Gate(qubit, _other(paulis[qubit]), parent, Z))
                    add(Gate(parent, _other(paulis[parent]), qubit, paulis[qubit]))
        left ^= 1 << root
    return gates


def drawn_in(state: Graph, chip: Graph, centre: int) -> list[Gate]:
    """Gates that move the entangled qubits towards the centre, past the idle ones."""
    (xs, zs), parents, gates = columns_after(state, []), parents_from(chip, centre), []
    for qubit in parents:
        at = qubit
        while _is_entangled(xs[at], zs[at]) and not _is_entangled(xs[parents[at]], zs[parents[at]]):
            gates += _moved(at, parents[at], xs, zs)
            at = parents[at]
    return gates


def _moved(qubit: int, idle: int, xs: list[int], zs: list[int]) -> list[Gate]:
    own = X * bool(xs[idle]) | Z * bool(zs[idle])
    gates = [Gate(qubit, Z, idle, _other(own)), Gate(qubit, X, idle, own)]
    for gate in gates:
        apply_gate(xs, zs, gate)
    return gates


def _cheapest_at(
    root: int, xs: list[int], zs: list[int], outwards: Iterator[tuple[int, int]]
) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """A stabilizer's Paulis, and the tree that joins them to the root, from its leaves inwards.

    Columns that sum to zero give a Pauli string that commutes with all stabilizers, and so is one.
    """
    parents: dict[int, int] = {}
    met: list[int] = []
    tags, first_at = 2 * len(xs), len(xs)

    def columns() -> Iterator[int]:
        for qubit, parent in outwards:
            if len(met) > first_at + _COMBINED:
                return
            parents[qubit] = parent
            if _is_entangled(xs[qubit], zs[qubit]):
                yield zs[qubit] << tags | X << 2 * len(met)
                yield xs[qubit] << tags | Z << 2 * len(met)
                met.append(qubit)

    def spanned(string: int) -> tuple[dict[int, int], list[tuple[int, int]]]:
        paulis = {met[bit // 2]: string >> (bit & ~1) & 3 for bit in members(string)}
        held, tree = {*paulis}, []
        for qubit in islice(reversed(parents), len(parents) - 1):
            if qubit in held:
                held.add(parents[qubit])
                tree.append((qubit, parents[qubit]))
        return paulis, tree

    strings = [0]
    for rest in remainders(columns(), tags):
        if not rest >> tags and (rest & 3 or strings[1:]) and len(strings) < 1 << _COMBINED:
            strings += [other ^ rest for other in strings]
            first_at = min(first_at, len(met))
    options = (spanned(string) for string in strings if string & 3)
    return min(options, key=lambda option: 2 * len(option[1]) - len(option[0]))


def _outwards(chip: Graph, root: int, within: int) -> Iterator[tuple[int, int]]:
    queue, unseen = [(root, root)], within & ~(1 << root)
    for qubit, parent in queue:
        yield qubit, parent
        queue += ((reached, qubit) for reached in members(chip.rows[qubit] & unseen))
        unseen &= ~chip.rows[qubit]


def _is_entangled(x: int, z: int) -> bool:
    return bool(x and z and x != z)


def _other(pauli: int) -> int:
    return X if pauli == Z else Z
