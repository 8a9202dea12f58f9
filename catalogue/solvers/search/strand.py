"""A part of a pass that one thread can work on: a stack of nodes, with the kernel's arrays."""

from dataclasses import dataclass, replace

import numpy as np

from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.kernels.lanes import width_of
from catalogue.solvers.search import search_kernel as k
from catalogue.solvers.threads import copy_apart


def empty_entries(rows: int, depths: int, lanes: int, dtype: type) -> k.Entries:
    """A child's lists are no longer than its parent's. Pages that stay unused cost nothing."""
    xs, zs, cs = (aligned_zeros((rows + 1) * depths, lanes, dtype) for _ in range(3))
    return xs, zs, cs, aligned_zeros(rows + 1, lanes, dtype)


@dataclass(eq=False)
class SubtreeTask:
    """It stands for the children that the nodes from FLOOR to DEPTH have yet to try.

    Strands share `images` and `ranks`, to which the kernel never writes.
    """

    entries: k.Entries
    images: Array
    levels: Array
    nodes: Array
    ranks: Array
    graphs: Array
    stack: Array
    state: Array

    @property
    def floor(self) -> int:
        return int(self.state[k.FLOOR])

    @property
    def height(self) -> int:
        """The number of nodes on the stack. With none, the strand has ended."""
        return int(self.state[k.DEPTH]) - self.floor + 1

    def advance(self, work: int) -> None:
        arrays = self.levels, self.nodes, self.ranks, self.graphs, self.stack, self.state
        widths = width_of(self.entries[0].shape[1]), width_of(self.graphs.shape[1])
        k.run(self.entries, self.images, *arrays, int(self.state[k.WORK]) + work, *widths)

    def take_graph(self, n: int) -> Graph | None:
        """Any graph that was found. The strand does not go on until that is taken."""
        if not self.state[k.FOUND]:
            return None
        self.state[k.FOUND] = 0
        return Graph(tuple(self.graphs[k.BEST, :n].astype(np.uint64).tolist()))

    def split(self) -> SubtreeTask:
        """Keep the node at the floor, and hand over all that lies below its current child."""
        floor, depth = self.floor + 1, self.state[k.DEPTH]
        start, end = self.levels[floor - 1, -1, k.END], self.levels[depth, -1, k.END]
        rows, xs = self.levels[floor, -1, k.END] - start, self.entries[0]
        entries = empty_entries(rows, len(self.nodes) - floor, xs.shape[1], xs.dtype.type)
        for own, copy in zip(self.entries[:3], entries, strict=False):
            copy[: end - start] = own[start:end]
        written = "levels", "nodes", "graphs", "stack", "state"
        copies = {name: copy_apart(getattr(self, name)) for name in written}
        other = replace(self, entries=entries, **copies)
        other.levels[:, :, k.START : k.END + 1] -= start
        other.state[k.FLOOR], other.state[k.WORK], other.state[k.NODES] = floor, 0, 0
        self.state[k.DEPTH] = floor - 1
        return other
