"""One pass of the search, as strands that threads can share.

A long pass is split into the same strands however many threads there are. They all do the same work
in a round, and hear of each other's graphs only after it. So threads change nothing but the speed.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.solvers.bounds.candidates import Level
from catalogue.solvers.search import search_kernel as k
from catalogue.solvers.search.strand import SubtreeTask, empty_entries
from catalogue.solvers.search.symmetry import pair_classes
from catalogue.solvers.threads import MAX_THREADS, run_all

# Up to here a set of vertices takes 32 bits, and a vector holds twice as many.
_NARROW_QUBITS = 32
# A search stays one strand for this much work, and each later pass for a sixteenth of it.
_WORK_UNSPLIT = 1 << 22
_STRANDS = MAX_THREADS


class Pass:
    """The search for a graph with at most `target` edges, in the branch (index, count).

    After an exception, it may have lost a strand or a graph, and must not be used again.
    """

    def __init__(
        self,
        graph: Graph,
        levels: Sequence[Level],
        ranks: Sequence[int],
        symmetries: list[Array],
        target: int,
        branch: tuple[int, int],
        earlier_work: int = 0,
    ) -> None:
        self._unsplit = max(_WORK_UNSPLIT - earlier_work, _WORK_UNSPLIT // 16)
        self._n = len(graph)
        self.heaviest = len(levels) - 1
        # It only falls, so what was pruned earlier stays rightly pruned.
        self.target = target
        self.work = self.nodes = 0
        self.is_stuck = False
        self._strands = [_root(graph, levels, ranks, symmetries, branch)]

    @property
    def is_finished(self) -> bool:
        return not self._strands

    def lower_target(self, target: int) -> None:
        self.target = min(target, self.target)

    def advance(self, work: int, threads: int = 1) -> Graph | None:
        """Do a round of work. The best graph that it finds lowers the target below itself."""
        strands = self._strands
        for strand in strands:
            strand.state[k.LIMIT] = 2 * self.target + self._n
            strand.state[k.WORK] = strand.state[k.NODES] = 0
        if self.work < self._unsplit:
            share = min(work, self._unsplit - self.work)
        else:
            self._split()
            share = 1 + work // _STRANDS
        # The deep ones tend to end early, so they fill the gaps at the end of the round.
        by_size = sorted(strands, key=lambda strand: strand.floor)
        run_all([partial(strand.advance, share) for strand in by_size], threads)
        self.work += sum(int(strand.state[k.WORK]) for strand in strands)
        self.nodes += sum(int(strand.state[k.NODES]) for strand in strands)
        self.is_stuck = any(strand.state[k.STUCK] for strand in strands)
        found = [graph for strand in strands if (graph := strand.take_graph(self._n)) is not None]
        best = min(found, key=lambda graph: graph.edge_count, default=None)
        if best is not None:
            self.lower_target(best.edge_count - 1)
        self._strands = [strand for strand in strands if strand.height]
        return best

    def _split(self) -> None:
        """Make up the number of strands from the nodes nearest the root, which hold most work."""
        strands = self._strands
        givers = list(strands)
        for _ in range(4 * _STRANDS):
            if len(strands) == _STRANDS or not givers:
                return
            giver = min(givers, key=lambda strand: strand.floor)
            if not giver.height or giver.state[k.FOUND] or giver.state[k.STUCK]:
                givers.remove(giver)
            elif giver.height == 1:
                giver.advance(1)  # To its next child.
            else:
                strands.append(giver.split())
                givers.append(strands[-1])


def _root(
    graph: Graph,
    levels: Sequence[Level],
    ranks: Sequence[int],
    symmetries: list[Array],
    branch: tuple[int, int],
) -> SubtreeTask:
    n = len(graph)
    dtype, lanes, wide = (np.uint32, 16, 32) if n <= _NARROW_QUBITS else (np.int64, 8, 64)
    ends = np.cumsum([-(-len(level.points) // lanes) for level in levels])
    entries = xs, zs, cs, kept = empty_entries(int(ends[-1]), n + 1, lanes, dtype)
    spans = np.zeros((n + 2, len(levels), 5), dtype=np.int64)
    spans[0, :, k.END] = ends
    spans[0, 1:, k.START] = ends[:-1]
    images = np.zeros((kept.size if symmetries else 0, 64), dtype=np.int32)
    for start, level in zip(spans[0, :, k.START] * lanes, levels, strict=True):
        if len(level.points):
            bits, paulis = np.int64(1) << level.points // 3, level.points % 3 + 1
            for array, flags in ((xs, paulis & 1), (zs, paulis >> 1), (cs, level.centres)):
                array.reshape(-1)[start:][: len(bits)] = (bits * flags).sum(axis=1)
            if symmetries:
                _link_images(images, start, level, symmetries)
    nodes = np.zeros((n + 2, k.NODE_FIELDS), dtype=np.int64)
    nodes[0, k.OPEN] = (1 << n) - 1 if n < 64 else -1
    graphs = aligned_zeros(n + 5, wide, dtype)
    for index, masks in ((k.INPUT, graph.rows), (k.UNITS, [1 << v for v in range(n)])):
        graphs[index, :n] = np.array(masks, dtype=np.uint64).astype(dtype)
    stack, state = np.empty((n + 1, 3), dtype=np.int64), np.zeros(k.STATE_FIELDS, dtype=np.int64)
    state[k.PART], state[k.PARTS] = branch
    return SubtreeTask(entries, images, spans, nodes, np.array(ranks), graphs, stack, state)


def _link_images(images: Array, start: int, level: Level, symmetries: list[Array]) -> None:
    """Join the pairs of each class in a ring. A pair is named 64 * its entry + its centre."""
    classes = pair_classes(level, symmetries).ravel()
    names = (64 * (start + np.arange(len(level.points)))[:, None] + level.points // 3).ravel()
    order = np.argsort(classes, kind="stable")
    classes, names = classes[order], names[order]
    is_last = np.append(classes[1:] != classes[:-1], True)
    following = np.where(is_last, np.searchsorted(classes, classes), np.arange(len(names)) + 1)
    images.reshape(-1)[names] = names[following]
