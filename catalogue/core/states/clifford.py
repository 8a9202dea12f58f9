"""Local Cliffords up to Paulis, and the complementations that carry them out.

A local complementation at v renames Paulis: Y and Z change places at v, and X and Y change places
at each neighbour. A graph of the labelled orbit is fixed by its *roles*: which of the starting
graph's Paulis ends up as Z on each qubit. So any path through an orbit, however long, can be kept
as one Clifford a qubit, and turned back into at most 3n/2 complementations.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph, complement_at, members

# Two bits a Pauli, so that XOR is their product.
X, Z, Y = 1, 2, 3

# A Clifford is an index here: the source's Paulis that become X and Z. Indices are stored.
CLIFFORDS = ((X, Z), (Z, X), (Y, Z), (X, Y), (Y, X), (Z, Y))
_INDEX = {pair: index for index, pair in enumerate(CLIFFORDS)}
_SOURCE = [(0, x, z, x ^ z) for x, z in CLIFFORDS]
_THEN = [[_INDEX[first[x], first[z]] for x, z in CLIFFORDS] for first in _SOURCE]
_INVERSE = [row.index(0) for row in _THEN]
_ROLE_VALUES = bytes.maketrans(b"XZY", b"\1\2\3")
_ROLE_LETTERS = bytes.maketrans(b"\1\2\3", b"XZY")


def role_values(letters: str) -> bytes:
    return letters.encode().translate(_ROLE_VALUES)


def role_letters(roles: Sequence[int]) -> str:
    return bytes(roles).translate(_ROLE_LETTERS).decode()


@dataclass(frozen=True, slots=True)
class Transform:
    """A relabelling with a local Clifford, from one graph of an orbit to another.

    Vertex i of the target is vertex `order[i]` of the source, changed by `cliffords[i]`.
    """

    order: Sequence[int]
    cliffords: Sequence[int]

    @classmethod
    def relabelling(cls, order: Sequence[int]) -> Transform:
        return cls(order, [0] * len(order))

    @classmethod
    def of_sequence(cls, graph: Graph, sequence: Iterable[int]) -> Transform:
        """The net effect of a sequence of complementations."""
        tracker = Tracker(graph)
        for vertex in sequence:
            tracker.complement(vertex)
        return tracker.transform()

    def then(self, later: Transform) -> Transform:
        """This transform, followed by one that starts at its target."""
        order, cliffords = self.order, self.cliffords
        return Transform(
            [order[v] for v in later.order],
            [_THEN[cliffords[v]][c] for v, c in zip(later.order, later.cliffords, strict=True)],
        )

    def inverse(self) -> Transform:
        order = sorted(range(len(self.order)), key=self.order.__getitem__)
        return Transform(order, [_INVERSE[self.cliffords[v]] for v in order])

    def roles(self) -> list[int]:
        """For each vertex of the source, its Pauli that becomes Z."""
        return self.pull_back([Z] * len(self.order))

    def source_of(self, vertex: int, pauli: int) -> tuple[int, int]:
        """The source's vertex and Pauli that become these of the target."""
        return self.order[vertex], _SOURCE[self.cliffords[vertex]][pauli]

    def pull_back(self, roles: Sequence[int]) -> list[int]:
        """The roles on the source that lead to the same graph as `roles` do on the target."""
        found = [0] * len(self.order)
        for vertex, clifford, role in zip(self.order, self.cliffords, roles, strict=True):
            found[vertex] = _SOURCE[clifford][role]
        return found

    def apply(self, graph: Graph) -> Graph:
        """The target, reached from `graph` by real complementations."""
        return reach(graph, self.roles())[0].induced(self.order)

    def joins(self, source: Graph, target: Graph) -> bool:
        """Whether each generator of `target` comes from a stabilizer of `source`.

        `apply` goes by the roles alone, which are half of each Clifford.
        """
        rows, paulis = source.induced(self.order).rows, [CLIFFORDS[c] for c in self.cliffords]
        for v, row in enumerate(target.rows):
            rest = 0
            for u, pauli in [(v, paulis[v][0]), *((u, paulis[u][1]) for u in members(row))]:
                rest ^= (rows[u] if pauli & X else 0) ^ (1 << u if pauli & Z else 0)
            if rest:
                return False
        return True


class Tracker:
    """A graph under complementation that follows what has become of each qubit's X and Z."""

    def __init__(self, graph: Graph) -> None:
        self.rows = list(graph.rows)
        everything = (1 << len(graph)) - 1
        # Two Pauli strings, each as the mask of its X parts and the mask of its Z parts.
        self._strings = [[everything, 0], [0, everything]]

    def complement(self, vertex: int) -> None:
        for string in self._strings:
            string[0] ^= string[1] & (1 << vertex)
            string[1] ^= string[0] & self.rows[vertex]
        complement_at(self.rows, vertex)

    def give_role(self, vertex: int, wishes: Sequence[int], undecided: int) -> None:
        """Let the first wish play Z, or the second if that would change a decided vertex's role."""
        free = self.rows[vertex] & undecided
        role = self.image(vertex, wishes[0])
        if role == X and not free:
            role = self.image(vertex, wishes[1])
        if role == X:
            self.complement(free.bit_length() - 1)
        if role != Z:
            self.complement(vertex)

    def image(self, vertex: int, pauli: int) -> int:
        """The present name of what was `pauli` on `vertex` at the start."""
        from_x, from_z = ((x >> vertex & 1) | (z >> vertex & 1) << 1 for x, z in self._strings)
        return (from_x if pauli & X else 0) ^ (from_z if pauli & Z else 0)

    def transform(self) -> Transform:
        """From the starting graph to the present one."""
        (a, b), (c, d) = self._strings
        vertices = range(len(self.rows))
        images = (
            (a >> v & 1 | (b >> v & 1) << 1, c >> v & 1 | (d >> v & 1) << 1) for v in vertices
        )
        return Transform(vertices, [_INVERSE[_INDEX[pair]] for pair in images])


def reach(graph: Graph, roles: Sequence[int]) -> tuple[Graph, list[int]]:
    """The graph in which `roles[v]` plays Z at each v, and the complementations that were applied.

    A role that is Z stays Z while other vertices are complemented. A role Y takes one step, at its
    vertex. When only X is left at v, some neighbour has X too, or v's generator would consist of
    roles alone, which no graph allows; a pivot on that edge settles both in three steps.

    >>> star, sequence = reach(Graph.from_edges(3, [(0, 1), (0, 2), (1, 2)]), [Y, Z, Z])
    >>> star.edges(), sequence
    ([(0, 1), (0, 2)], [0])
    """
    rows = list(graph.rows)
    has_x = has_z = 0
    for role in reversed(roles):
        has_x = has_x << 1 | role & 1
        has_z = has_z << 1 | role >> 1
    sequence: list[int] = []
    while has_x:
        if ys := has_x & has_z:
            steps = [ys.bit_length() - 1]
        else:
            v = has_x.bit_length() - 1
            if not rows[v] & has_x:
                raise InconsistencyError("a local Clifford does not lead to a graph")
            steps = [v, (rows[v] & has_x).bit_length() - 1, v]
        for v in steps:
            has_x ^= has_z & (1 << v)
            has_z ^= has_x & rows[v]
            if rows[v] & (rows[v] - 1):  # With one neighbour the graph would not change.
                complement_at(rows, v)
                sequence.append(v)
    return Graph(tuple(rows)), sequence
