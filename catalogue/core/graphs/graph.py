"""Simple graphs as bit rows, and local complementation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

from catalogue.core.errors import InputError, TooLargeError

MAX_VERTICES = 1024

_LOW_BYTE = [[i for i in range(8) if byte >> i & 1] for byte in range(256)]
_HIGH_BYTE = [[i + 8 for i in bits] for bits in _LOW_BYTE]
_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")


def members(mask: int) -> list[int]:
    """The positions of the set bits, in rising order.

    >>> members(0b10110)
    [1, 2, 4]
    """
    if mask < 65536:
        return _LOW_BYTE[mask & 255] + _HIGH_BYTE[mask >> 8]
    if mask.bit_count() * 12 > mask.bit_length():
        digits = bin(mask)[:1:-1].encode().translate(_DIGIT_VALUES)
        return list(compress(range(len(digits)), digits))
    found = []
    while mask:
        found.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return found


def complement_at(rows: list[int], vertex: int) -> None:
    """Local complementation in place: toggle every edge between two neighbours of `vertex`."""
    hub = rows[vertex]
    for neighbour in members(hub):
        rows[neighbour] ^= hub ^ (1 << neighbour)


def check_size(vertices: int) -> None:
    """Refuse a graph that is too large, before any memory is spent on it."""
    if vertices > MAX_VERTICES:
        raise TooLargeError(
            f"the graph has {vertices:,} vertices, over the limit of {MAX_VERTICES:,} vertices"
        )


@dataclass(frozen=True, slots=True)
class Graph:
    """An undirected graph without loops on 0..n-1. Bit u of `rows[v]` is the edge uv.

    >>> star = Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])
    >>> star.edge_count, star.after([0]).edge_count
    (3, 6)
    """

    rows: tuple[int, ...]

    @classmethod
    def from_edges(cls, vertices: int, edges: Iterable[tuple[int, int]]) -> Graph:
        """Build a graph from pairs of distinct vertices. A repeated pair counts once."""
        check_size(vertices)
        rows = [0] * vertices
        for u, v in edges:
            if u == v:
                raise InputError(f"self-loop at vertex {u}; a graph state has none")
            rows[u] |= 1 << v
            rows[v] |= 1 << u
        return cls(tuple(rows))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def edge_count(self) -> int:
        return sum(map(int.bit_count, self.rows)) // 2

    def edges(self) -> list[tuple[int, int]]:
        """Every edge as (u, v) with u < v, sorted."""
        return [(u, v) for u, row in enumerate(self.rows) for v in members(row >> u << u)]

    def after(self, sequence: Iterable[int]) -> Graph:
        """The graph that results from a local complementation at each vertex in turn."""
        rows = list(self.rows)
        for vertex in sequence:
            complement_at(rows, vertex)
        return Graph(tuple(rows))

    def matrix(self, order: Sequence[int] | None = None) -> list[str]:
        """The adjacency matrix as lines of "0" and "1", on the vertices of `order` if given.

        Slices of one string move whole columns at C speed, which a loop over bits cannot.
        """
        n = len(self.rows)
        sentinel = 1 << n
        if order is None:
            return [bin(row | sentinel)[:2:-1] for row in self.rows]
        chosen = "".join([bin(self.rows[v] | sentinel)[:2:-1] for v in order])
        return [chosen[v::n] for v in order]

    def induced(self, order: Sequence[int]) -> Graph:
        """The graph whose vertex i is `order[i]`: a relabelling, or an induced subgraph."""
        return Graph(tuple([int(line[::-1], 2) for line in self.matrix(order)]))

    def components(self) -> list[list[int]]:
        """The vertices of each connected component, sorted."""
        found = []
        unseen = (1 << len(self.rows)) - 1
        while unseen:
            component = frontier = unseen & -unseen
            while frontier and component != unseen:
                reached = 0
                for vertex in members(frontier):
                    reached |= self.rows[vertex]
                frontier = reached & ~component
                component |= frontier
            found.append(members(component))
            unseen ^= component
        return found

    def split(self) -> list[tuple[list[int], Graph]]:
        """Each connected component: its vertices, and the graph on them."""
        components = self.components()
        if len(components) == 1:
            return [(components[0], self)]
        return [(vertices, self.induced(vertices)) for vertices in components]


def disjoint_union(graphs: Iterable[Graph]) -> Graph:
    """The graphs side by side, numbered in the order given."""
    rows: list[int] = []
    for graph in graphs:
        offset = len(rows)
        rows.extend(row << offset for row in graph.rows)
    return Graph(tuple(rows))
