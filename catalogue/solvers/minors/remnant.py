"""What is left of a graph after complementations and deletions, with the steps that led there.

A complementation acts on the vertices that are left as it would with the others still there. So the
steps replay on the whole graph, and all deletions can come last.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from catalogue.core.graphs.graph import Graph, complement_at, members
from catalogue.core.states.clifford import X, Y, reach
from catalogue.orbits.equivalence import roles_between


class Remnant(NamedTuple):
    """Vertex i of `graph` is `vertices[i]` of the whole, in whose numbering `sequence` is."""

    graph: Graph
    vertices: tuple[int, ...]
    sequence: tuple[int, ...] = ()

    @classmethod
    def whole(cls, graph: Graph) -> Remnant:
        return cls(graph, tuple(range(len(graph))))

    def after(self, steps: Sequence[int]) -> Remnant:
        sequence = self.sequence + tuple(self.vertices[v] for v in steps)
        return Remnant(self.graph.after(steps), self.vertices, sequence)

    def induced(self, order: Sequence[int]) -> Remnant:
        vertices = tuple(self.vertices[v] for v in order)
        return Remnant(self.graph.induced(order), vertices, self.sequence)

    def without(self, v: int) -> Remnant:
        low, rows = (1 << v) - 1, self.graph.rows
        graph = Graph(tuple([row & low | row >> 1 & ~low for row in rows[:v] + rows[v + 1 :]]))
        return Remnant(graph, self.vertices[:v] + self.vertices[v + 1 :], self.sequence)

    def measured(self, v: int, basis: int) -> Remnant:
        """Every vertex-minor that lacks v is one of the result for X, for Y or for Z (Bouchet)."""
        row = self.graph.rows[v]
        steps = {X: [v, row.bit_length() - 1, v], Y: [v]}.get(basis) if row else None
        return (self.after(steps) if steps else self).without(v)

    def turned_into(self, wanted: Graph) -> Remnant | None:
        """By complementations alone. None proves that there are none."""
        if self.graph == wanted:
            return self
        roles = roles_between(self.graph, wanted)
        return None if roles is None else self.after(reach(self.graph, roles)[1])


def trimmed(
    graph: Graph, kept: Collection[int] = (), lone: Collection[int] = ()
) -> tuple[list[int], list[int]]:
    """Complementations, and the vertices left when those that cannot matter are deleted after them.

    No minor on `kept` is lost, if its isolated vertices are among `lone`. Measuring a leaf in Y or
    Z deletes it. Measuring it in X also isolates its neighbour, which can only help if that has to
    be isolated. A twin, or the neighbour of a leaf, becomes a leaf by complementations.

    >>> trimmed(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)]), kept=[0, 1])
    ([], [0, 1])
    """
    rows, left, steps = list(graph.rows), set(range(len(graph))), list[int]()
    before = None
    while before != len(left):
        before = len(left)
        seen: dict[int, int] = {}
        for v in sorted(left):
            for u, w in _partners(rows, v, seen):
                if u in left and w in left and u not in kept and w not in lone:
                    if (way := _to_leaf(rows, u, w)) is None:
                        continue
                    for step in way:
                        complement_at(rows, step)
                    steps += way
                    rows[w] ^= 1 << u
                    rows[u] = 0
                    left.remove(u)
                    break
    return steps, sorted(v for v in left if rows[v] or v in kept)


def _partners(rows: list[int], v: int, seen: dict[int, int]) -> Iterable[tuple[int, int]]:
    """The pairs in which v may be a leaf or a twin, both ways round. `seen` may be out of date."""
    if not (row := rows[v]):
        return []
    others = [row.bit_length() - 1] if row.bit_count() == 1 else []
    others += [w for key in (row, row | 1 << v) if (w := seen.setdefault(key, v)) != v]
    return [pair for w in others for pair in ((v, w), (w, v))]


def _to_leaf(rows: list[int], v: int, w: int) -> list[int] | None:
    """The complementations after which w is the only neighbour of v."""
    if rows[v] == 1 << w:
        return []
    if rows[w] == 1 << v:
        return [v, w]
    if rows[v] | 1 << v == rows[w] | 1 << w:
        return [w]
    return [members(rows[v])[0], w] if rows[v] and rows[v] == rows[w] else None


def core_size(graph: Graph) -> int:
    """The vertices left without leaves and twins. No vertex-minor has more of them.

    The core of a minor has no leaf or twin, so it needs at most one of two such vertices, and by
    their symmetry either will do. It is therefore also a minor of the graph's core.
    """
    return len(trimmed(graph)[1])
