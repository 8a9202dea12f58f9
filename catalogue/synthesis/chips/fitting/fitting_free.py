"""Seeks a placement under which every edge of one graph lies on a coupler."""

import random
from functools import lru_cache

import numpy as np
import rustworkx

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.synthesis.chips.fitting import fitting_kernel as kernel

_APART = 2_000
_RADII = (1, 2, 3, 4, 6, 8, 12, 16, 20, 24, 28, 32, 48, 64)
_MICROSECONDS_A_RUN = 40


class Embedding:
    """A search with restarts, which can be continued. The graph has no isolated vertex."""

    def __init__(self, graph: Graph, chip: Graph, seed: int) -> None:
        self.is_impossible, self.spent = False, 0
        self.setting_up = 300 + 10 * len(graph) + len(graph) * (len(chip) + 3 * len(graph)) // 100
        self._rng, self._random = random.Random(seed), np.array([seed % 2**63])
        self._graph, self._chip = _side(graph), _side(chip)
        self._allowed = np.ones((len(graph), len(chip)), np.uint8)
        for own, room in zip(_balls(graph), _balls(chip), strict=True):
            self._allowed &= own[:, None] <= room
        self._urgency = _urgency(graph)
        self._choices = np.empty((len(graph), len(chip)), np.int64)
        self._step_nanoseconds = 300 + 4 * (len(graph) + len(chip))
        self._step_nanoseconds += 4 * (graph.edge_count + chip.edge_count)
        largest = np.array(max(graph.components(), key=len))
        self._by_centre = largest[self._graph[2][largest].sum(axis=1).argsort(kind="stable")]
        self._chip_by_centre = self._chip[2].sum(axis=1).argsort(kind="stable")
        self._rounds = self._patience = self._deepest = 0

    def run(self, microseconds: int) -> list[int] | None:
        """The microseconds are counted from the steps, and not read from a clock."""
        notes, end = self._graph[3], self.spent + microseconds
        while self.spent < end and not self.is_impossible:
            if self._patience <= 0:
                self._start_afresh()
            for starts, _, _, own in (self._graph, self._chip):
                own[: kernel.BLAME] = 0
                own[kernel.PARTNER], own[kernel.OPEN] = -1, np.diff(starts)
            # Ever longer runs make the search complete.
            dead_ends = 30 * (self._rounds & -self._rounds)
            most = 2 * notes.shape[1] + (end - self.spent) * 1000 // self._step_nanoseconds
            sides = self._graph, self._chip, self._allowed, self._urgency, self._choices
            outcome, steps, deepest = kernel.search(
                *sides, self._random, self._root, self._style, dead_ends, min(most, 50_000)
            )
            if outcome == kernel.FOUND:
                return [*map(int, notes[kernel.PARTNER])]
            self.is_impossible = outcome == kernel.IMPOSSIBLE
            self.spent += _MICROSECONDS_A_RUN + steps * self._step_nanoseconds // 1000
            self._patience = 6 if deepest > self._deepest else self._patience - 1
            self._deepest = max(deepest, self._deepest)
        return None

    def _start_afresh(self) -> None:
        """Packing starts at the rim of both, and stretching near their centres."""
        self._rounds, self._deepest, notes = self._rounds + 1, 0, self._graph[3]
        notes[kernel.BLAME], notes[kernel.SAVED] = 1, -1
        self._style = kernel.PACKED if self._rng.random() < 0.3 else kernel.STRETCHED
        way = -1 if self._style == kernel.PACKED else 1
        self._root = self._early(self._by_centre[::way])
        fits = self._chip_by_centre[self._allowed[self._root, self._chip_by_centre] > 0]
        if len(fits):
            notes[kernel.SAVED, self._root] = self._early(fits[::way])

    def _early(self, ranked: Array) -> int:
        chance = self._rng.random()
        return int(ranked[int(min(len(ranked), 4 * self._rounds) * chance * chance)])


def _side(graph: Graph) -> kernel.GraphArrays:
    lists = [members(row) for row in graph.rows]
    starts = np.cumsum([0, *map(len, lists)])
    notes = np.zeros((kernel.NOTES, len(graph)), np.int64)
    return starts, np.array([u for own in lists for u in own]), _distances(graph), notes


@lru_cache(maxsize=4)
def _distances(graph: Graph) -> Array:
    own: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    own.add_nodes_from([None] * len(graph))
    own.extend_from_edge_list(graph.edges())
    far = rustworkx.distance_matrix(own, parallel_threshold=_APART, null_value=_APART)
    np.fill_diagonal(far, 0)
    return far.astype(np.int16)


@lru_cache(maxsize=4)
def _balls(graph: Graph) -> list[Array]:
    """For each radius, how many vertices are so near to each. Its qubit needs as many."""
    return [(_distances(graph) <= radius).sum(axis=1, dtype=np.int16) for radius in _RADII]


def _urgency(graph: Graph) -> Array:
    """Vertices on cycles come first, then those that carry much of a tree, and leaves last."""
    rows, carried = list(graph.rows), [1] * len(graph)
    leaves = [v for v, row in enumerate(rows) if row.bit_count() == 1]
    for v in leaves:
        for u in members(rows[v]):
            rows[u], rows[v] = rows[u] ^ 1 << v, 0
            carried[u] += carried[v]
            leaves += [u] * (rows[u].bit_count() == 1)
    return np.array([64 if row else min(load, 16) for row, load in zip(rows, carried, strict=True)])
