"""The automorphisms of a state that need not be connected, as they act on its points."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from math import factorial, prod

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Transform, X, Y, Z
from catalogue.orbits.invariants.symmetries import Symmetries
from catalogue.orbits.keys import Key, orbit_key

# The image of each point 3 * qubit + Pauli - 1.
Permutation = list[int]


class Group:
    """If the `order` is given, nauty is spared where twins account for all of it."""

    def __init__(self, graph: Graph, order: int | None = None) -> None:
        self._size, self._parts = 3 * len(graph), graph.split()
        self.generators: list[Permutation] = []
        orders = []
        for vertices, part in self._parts:
            found = Symmetries.of(part, order=order if len(self._parts) == 1 else None)
            assert found is not None
            orders.append(found.order)
            own = _points(vertices, Transform.relabelling(range(len(part))))
            for generator in found.generators(checked=False):
                self._add(own, _points(vertices, generator))
        for alike in self._alike:
            orders.append(factorial(len(alike)))
            for one, other in pairwise(self._canonical_points[index] for index in alike):
                self._add(one + other, other + one)
        self.order = prod(orders)
        if order not in (None, self.order):
            raise InconsistencyError(f"a group has both the order {order} and {self.order}")

    def orbit_of(self, point: int) -> int:
        """As a mask."""
        found, queue = 1 << point, [point]
        for each in queue:
            for generator in self.generators:
                if not found >> (image := generator[each]) & 1:
                    found |= 1 << image
                    queue.append(image)
        return found

    def first_of(self, points: int) -> int:
        """The mask's first point, in an order that is canonical up to automorphisms."""
        ranked = sorted(range(len(self._parts)), key=lambda index: self._keys[index].graph.rows)
        return next(p for index in ranked for p in self._canonical_points[index] if points >> p & 1)

    @cached_property
    def _keys(self) -> list[Key]:
        keys = [key for _, part in self._parts if (key := orbit_key(part)) is not None]
        assert len(keys) == len(self._parts)
        return keys

    @cached_property
    def _canonical_points(self) -> list[list[int]]:
        pairs = zip(self._parts, self._keys, strict=True)
        return [_points(vertices, key.transform) for (vertices, _), key in pairs]

    @property
    def _alike(self) -> list[list[int]]:
        """The components of each orbit."""
        if len({len(part) for _, part in self._parts}) == len(self._parts):
            return []
        found = defaultdict(list)
        for index, key in enumerate(self._keys):
            found[key.graph].append(index)
        return list(found.values())

    def _add(self, points: list[int], images: list[int]) -> None:
        permutation = list(range(self._size))
        for point, image in zip(points, images, strict=True):
            permutation[point] = image
        self.generators.append(permutation)


def _points(vertices: list[int], way: Transform) -> list[int]:
    """The source's point for each point of the target, where the source has these vertices."""
    sources = (way.source_of(v, pauli) for v in range(len(vertices)) for pauli in (X, Z, Y))
    return [3 * vertices[u] + pauli - 1 for u, pauli in sources]
