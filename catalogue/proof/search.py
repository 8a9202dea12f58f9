"""Tries every choice of light generators, on a connected graph of up to 64 vertices.

A node takes one of its lightest candidates with one centre, which is a *pair*. Its child has that
as a generator, and the node goes on without it, so each graph stays below exactly one node. A node
is dropped when its generators must be too heavy. At one that has no candidate left, or hardly a
free role, every choice of the free roles is tried. The node is handed on to the walk if they are
too many for that, or if a choice gives a graph that is sought.

The root goes on without the whole class of the pair, as `symmetries.py` finds it. Suppose that a
sought graph has a generator in some class that the root has tried. Take the first such
class. A symmetry takes that generator to the pair that was tried, and the graph to one with as many
edges. It keeps every class, so that graph has none of the pairs that were struck off before, and
lies below the child. Other nodes use no symmetries.
"""

from copy import copy

import numpy as np

from catalogue.proof.candidates import Candidate, ranks
from catalogue.proof.graphs import Rows
from catalogue.proof.nodes import BLOCK, HEAVIER, LEAST, ROLES_X, ROLES_Z, advance

# About the candidates that one call looks at.
_SLICE = 1 << 25


class Stack:
    """The nodes from depth `top` to `depth`, each with what it has not tried yet."""

    def __init__(
        self,
        rows: Rows,
        listed: list[Candidate],
        unlisted: int,
        edges: int,
        classes: dict[tuple[int, int], int],
    ) -> None:
        """The whole search for a graph with under `edges` edges. `classes` may be empty."""
        n, self.top, self.depth = len(rows), 0, 0
        self._tried = [0]  # The stacks that are split off share this count.
        self._rows = np.array(rows, dtype=np.uint64).view(np.int64)
        self._rank, self._too_heavy = np.array(ranks(listed, unlisted)), 2 * edges + n
        self._nodes = np.zeros((n + 2, HEAVIER + unlisted), dtype=np.int64)
        self._starts = np.zeros((n + 2, unlisted + 1), dtype=np.uint64)
        table: list[Candidate] = []
        for w in range(unlisted):
            table += [s for s in listed if s.weight == w]
            table += [Candidate(w, 0, 0, 0)] * (-len(table) % BLOCK)
            self._starts[0, w + 1] = len(table)
        mask = np.uint32 if n <= 32 else np.uint64
        self._lists = np.empty((n + 2, 3, len(table)), dtype=mask)
        self._lists[0] = np.array(table, dtype=mask).reshape(-1, 4).T[1:]
        found = [[classes.get((s.x, v), -1) for v in range(n)] for s in table] if classes else []
        self._classes = np.array(found, dtype=np.int32).reshape(-1, n)

    def advance(self) -> tuple[int, int] | None:
        """Work for a moment. If that ends at a node for the walk, return its roles (x, z)."""
        tree = self._lists, self._starts, self._nodes, self._rank, self._too_heavy
        basis = np.empty((3, len(self._rows)), dtype=np.int64)
        self.depth, is_open, tried = advance(
            tree, self._rows, self._classes, basis, self.top, self.depth, _SLICE
        )
        self._tried[0] += tried
        if not is_open:
            return None
        node, self.depth = self._nodes[self.depth], self.depth - 1
        return int(node[ROLES_X]) % 2**64, int(node[ROLES_Z]) % 2**64

    def split(self) -> Stack:
        """Give away the top node. The child that it is working on becomes the top here."""
        other, top = copy(self), self.top
        other.depth, self.top = top, top + 1
        other._nodes, other._starts = self._nodes.copy(), self._starts.copy()
        other._lists, end = np.empty_like(self._lists), self._starts[top, -1]
        other._lists[top, :, :end] = self._lists[top, :, :end]
        return other

    def seconds_on_roles(self) -> float:
        """About the time that has gone into trying free roles. It only steers the search."""
        return 1e-9 * len(self._rows) ** 2 * self._tried[0]

    def share_done(self) -> float:
        """How far the bound of the root has risen, as a guess for the display."""
        start = sum(len(self._rows) - r for r in self._rank.tolist())
        return min(max(int(self._nodes[0, LEAST]) - start, 0) / max(self._too_heavy - start, 1), 1)
