"""The single-qubit gates that carry out a sequence of complementations, signs included.

A complementation at v is exp(-iπX/4) on v and exp(iπZ/4) on each neighbour (Van den Nest, Dehaene
and De Moor, 2004). Gates have the names that stim gives them.
"""

from collections.abc import Iterable
from functools import reduce

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, complement_at, members
from catalogue.core.states.clifford import CLIFFORDS, X, Y, Z

# For each qubit, its gates in order.
Words = list[list[str]]

# A Clifford is the signed Paulis to which it takes X, Z and Y by conjugation.
_Images = tuple[int, int, int]
_GATES: dict[str, _Images] = {
    "H": (Z, X, -Y),
    "S": (Y, Z, -X),
    "S_DAG": (-Y, Z, X),
    "X": (X, -Z, -Y),
    "Y": (-X, -Z, Y),
    "Z": (-X, Z, -Y),
    "SQRT_X": (X, -Y, Z),
    "SQRT_X_DAG": (X, Y, -Z),
}
_IDENTITY = (X, Z, Y)


def _then(first: _Images, gate: str) -> _Images:
    x, z, y = (_GATES[gate][abs(pauli) - 1] * (1 if pauli > 0 else -1) for pauli in first)
    return x, z, y


def _shortest_words() -> dict[_Images, list[str]]:
    words: dict[_Images, list[str]] = {_IDENTITY: []}
    queue = [_IDENTITY]
    for clifford in queue:
        for gate in _GATES:
            if (product := _then(clifford, gate)) not in words:
                words[product] = [*words[clifford], gate]
                queue.append(product)
    return words


_WORDS = _shortest_words()
_AT_VERTEX = {clifford: _then(clifford, "SQRT_X") for clifford in _WORDS}
_AT_NEIGHBOUR = {clifford: _then(clifford, "S_DAG") for clifford in _WORDS}


def shortened(word: Iterable[str]) -> list[str]:
    """At most two gates that do the same."""
    return list(_WORDS[reduce(_then, word, _IDENTITY)])


def parse_words(text: str, qubits: int) -> Words:
    """Commas part the qubits, and spaces part the gates on each.

    >>> parse_words(",H X", 2)
    [[], ['H', 'X']]
    """
    words = [word.split() for word in text.split(",")]
    if len(words) != qubits or any(gate not in _GATES for word in words for gate in word):
        raise InputError(
            f"the gates need a list for each of the {qubits} qubits, with commas between the lists "
            f"and spaces within them. The gates are {', '.join(_GATES)}"
        )
    return words


def inverted(word: list[str]) -> list[str]:
    return shortened(gate for gate in reversed(word) for _ in range(3))


def clifford_of(word: Iterable[str]) -> int:
    """As in a `Transform` from the state after the gates to the state before them."""
    x, z, _ = reduce(_then, word, _IDENTITY)
    return CLIFFORDS.index((abs(x), abs(z)))


def image_of_z(word: Iterable[str]) -> int:
    """The Pauli that Z becomes, with its sign."""
    return reduce(_then, word, _IDENTITY)[1]


def keeps_z(word: Iterable[str]) -> bool:
    return abs(image_of_z(word)) == Z


def gates_for(graph: Graph, sequence: Iterable[int]) -> Words:
    """For each qubit, the gates in order that take the state of `graph` to that of the result.

    >>> gates_for(Graph.from_edges(3, [(0, 1), (1, 2)]), [1])
    [['S_DAG'], ['SQRT_X'], ['S_DAG']]
    """
    rows, cliffords = list(graph.rows), [_IDENTITY] * len(graph)
    for vertex in sequence:
        cliffords[vertex] = _AT_VERTEX[cliffords[vertex]]
        for neighbour in members(rows[vertex]):
            cliffords[neighbour] = _AT_NEIGHBOUR[cliffords[neighbour]]
        complement_at(rows, vertex)
    return [list(_WORDS[clifford]) for clifford in cliffords]
