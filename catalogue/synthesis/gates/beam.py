"""A beam search for gates that disentangle a state. It keeps the best few after each gate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import X, Z
from catalogue.core.states.pauli_gates import Gate
from catalogue.synthesis.gates import basis_kernel, graph_kernel
from catalogue.synthesis.gates.beam_states import (
    BUSY,
    DIGEST,
    GATE,
    PARENT,
    PLAYS_X,
    PLAYS_Z,
    SCORE,
    WORST,
    Scratch,
    States,
)

_UNIT, _NOISE, _FOCUS = 1 << 14, 63, 1 << 30
_MAX_STALLED_STEPS = 3
_STEP_WORK = 30_000
_CHILDREN, _GRAPH_CHILDREN = 6, 14
_MAX_BYTES = 1 << 26
# Above this sum of squared degrees, a step on a graph tries only a few vertices.
_HURRY_WORK, _HURRY_VERTICES = 3_000_000, 2


class Basis(NamedTuple):
    """Stabilizers as x | z << qubits. They are a basis, or one side of a bipartite graph's."""

    qubits: int
    rows: list[int]


class Beam:
    """A stabilizer of weight w costs (w - 1) ** `power`. `layered` fills one layer at a time."""

    def __init__(
        self, start: Graph | Basis, width: int, power: float, seed: int, *, layered: bool
    ) -> None:
        self._is_graph, self._layered = isinstance(start, Graph), layered
        n = len(start) if isinstance(start, Graph) else start.qubits
        words, full = (n + 63) // 64, (1 << n) - 1
        if isinstance(start, Graph):
            rows, weights = word_rows(start.rows, words), [r.bit_count() + 1 for r in start.rows]
        else:
            halves = [row & full for row in start.rows], [row >> n for row in start.rows]
            rows = np.hstack([word_rows(half, words) for half in halves])
            weights = [((row | row >> n) & full).bit_count() for row in start.rows]
        children = 1 if width == 1 else _GRAPH_CHILDREN if self._is_graph else _CHILDREN
        self.width = min(width, 1 + _MAX_BYTES // (children * (rows.nbytes + 5 * n + 32)))
        self._old, self._new = (
            States.empty(self.width * children, len(rows), rows.shape[1], n) for _ in "ab"
        )
        self._old.rows[0], self._old.weights[0] = rows, weights
        self._old.marks[0, [BUSY, PLAYS_X, PLAYS_Z]] = [[0], [X], [Z]]
        self._costs = np.rint(_UNIT * np.maximum(np.arange(-1, n + 2), 0) ** power).astype(np.int64)
        self._work = Scratch.of(n, children, seed)
        self._parents: Array = np.zeros(1, np.int64)
        # For each step, the kept states: their places, their parents' places and their gates.
        self._history: list[Array] = []
        self._least, self._stalled = WORST, 0
        self.steps = self.work = 0

    def run(self, goes_on: Callable[[int], bool]) -> list[Gate] | None:
        """`goes_on` is told the steps so far. If it says no, a graph is finished edge by edge."""
        while self._old.weights[self._parents[0]].max() > 1:
            if not goes_on(self.steps):
                return self._gates() + self._edges() if self._is_graph else None
            self._step()
            self.steps += 1
        return self._gates()

    def _step(self) -> None:
        weights = self._old.weights[self._parents[0]].astype(np.int64)
        squares = int(weights @ weights)
        if self._is_graph:
            expand, special = graph_kernel.expand, _HURRY_VERTICES * int(squares > _HURRY_WORK)
        else:  # Where no gate helps, the lightest row is taken apart, which always ends.
            expand, special = basis_kernel.expand, _FOCUS * (self._stalled > _MAX_STALLED_STEPS)
        options = special, _NOISE, self._layered
        count = expand(self._old, self._parents, self._new, self._costs, options, self._work)
        self.work += self._work_of(count, int(weights.sum()) - len(weights), squares)
        facts = self._new.facts[:count]
        _, unlike = np.unique(facts[:, DIGEST], return_index=True)
        self._parents = kept = unlike[np.argsort(facts[unlike, SCORE], kind="stable")[: self.width]]
        self._history.append(np.vstack([kept, facts[kept, PARENT], facts[kept, GATE]]))
        score = int(facts[kept[0], SCORE])
        if self._layered and (facts[kept, GATE] < 0).all():
            self._new.marks[kept, BUSY] = 0
        self._stalled = 0 if score < self._least else self._stalled + 1
        self._least = min(self._least, score)
        self._old, self._new = self._new, self._old

    def _work_of(self, children: int, ones: int, squares: int) -> int:
        """A step's nanoseconds, as fitted to measurements. They are right to a factor of 2."""
        (_, rows, words), n = self._old.rows.shape, self._old.marks.shape[2]
        if not self._is_graph:
            parent, child = squares + 7 * min(squares, n * n), 340 + 8 * rows + ones * words
        elif squares > _HURRY_WORK:
            parent, child = 5 * ones, 2 * rows * words
        else:
            parent, child = 2 * squares + 8 * min(squares, n * n), 300 + 3 * rows + ones * words
        return int(_STEP_WORK + len(self._parents) * parent + children * child)

    def _gates(self) -> list[Gate]:
        found, place = [], self._parents[0]
        for step in reversed(self._history):
            _, place, gate = step[:, np.argmax(step[0] == place)].tolist()
            if gate >= 0:
                found.append(Gate(gate >> 18, gate >> 16 & 3, gate >> 2 & 0x3FFF, gate & 3))
        return found[::-1]

    def _edges(self) -> list[Gate]:
        rows, marks = self._old.rows[self._parents[0]], self._old.marks[self._parents[0]]
        graph = Graph(tuple(int.from_bytes(row.tobytes(), "little") for row in rows))
        roles = marks[PLAYS_Z].tolist()
        return [Gate(u, roles[u], v, roles[v]) for u, v in graph.edges()]


def load_kernels(*, backwards: bool = False) -> None:
    """Compile both if need be. A process that helps another works `backwards`, to meet it."""
    starts = Graph((0b10, 0b01)), Basis(2, [0b1001, 0b0110])
    for start in reversed(starts) if backwards else starts:
        Beam(start, 1, 1.0, 0, layered=False).run(lambda _steps: True)
