"""A beam search for gates on couplers that take a state apart. It keeps the best few after each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.kernels.jit import Array
from catalogue.core.states.pauli_gates import Gate
from catalogue.synthesis.chips.beam import beam_kernel as k
from catalogue.synthesis.chips.beam.lengths_kernel import FOCUS, LIMIT, WORK, Scratch
from catalogue.synthesis.chips.beam.region import Region

UNIT = 1 << 14
_NOISE, _FOCUS = 255, 1 << 24
_CHILDREN, _MAX_STALLED_STEPS = 3, 6
_MAX_BYTES, _MAX_WORK_A_CALL = 1 << 26, 1 << 27
# What Python does for one step, in the kernels' units of work.
_STEP_WORK = 16_000


class BeamParameters(NamedTuple):
    """A row of length x costs (x / 4) ** `power`, and a gate in layer i costs i * `haste`."""

    power: float
    gap: int
    haste: float = 0.0


def costs_of(region: Region, power: float) -> Array:
    return np.rint(UNIT * (np.arange(8 * len(region) + 9) / 4) ** power).astype(np.int64)


def scratch_for(region: Region, recipe: BeamParameters, seed: int) -> Scratch:
    m, couplers = len(region), len(region.shape.couplers)
    return Scratch(
        np.array([0, k.WORST, seed, recipe.gap, _NOISE, 0, round(UNIT * recipe.haste)]),
        costs_of(region, recipe.power),
        np.zeros(region.words, np.int64),
        np.zeros(1 if len(region.shape.spans) else 1 << 17, np.int64),
        np.zeros((3, m), np.int64),
        np.zeros((couplers, 2, 4, 4), np.int64),
        np.zeros((couplers, 2, 4), np.int64),
        np.zeros(m + 4, np.int64),
    )


class Beam:
    """`rows` are a basis of the stabilizers of the whole region, each as x | z << its size."""

    def __init__(self, region: Region, rows: list[int], width: int, work: Scratch) -> None:
        m, words, self._shape, self._work = len(region), region.words, region.shape, work
        gates = 9 * len(self._shape.couplers)
        self._width = min(width, 1 + _MAX_BYTES // (2 * _CHILDREN * 16 * m * words + 24 * gates))
        count = self._width * _CHILDREN
        self._old, self._new = (
            k.States(
                np.zeros((count, m, 2 * words), np.int64),
                np.zeros((count, m), np.int32),
                np.zeros((count, m), np.int32),
                np.zeros((count, 5), np.int64),
            )
            for _ in "ab"
        )
        halves = [row & (1 << m) - 1 for row in rows], [row >> m for row in rows]
        self._old.rows[0] = np.hstack([word_rows(half, words) for half in halves])
        self._offers = np.empty((3, self._width * gates), np.int64)
        # For each step, the kept states: their places, their parents' places and their gates.
        self._history: list[Array] = []
        self._least, self._stalled = k.WORST, 0
        self._keep(np.array([[0], [0], [-1]]))

    def force(self, gates: Sequence[Gate], goes_on: Callable[[int], bool]) -> None:
        for done, (u, p, v, q) in enumerate(gates):
            if goes_on(done):
                gate = (4 * u + p) << 16 | 4 * v + q if u < v else (4 * v + q) << 16 | 4 * u + p
                self._keep(np.array([[0], self._parents[:1], [gate]]))
        self._least, self._stalled = k.WORST, 0

    def run(self, goes_on: Callable[[int], bool]) -> tuple[list[Gate], bool]:
        """The gates so far, and whether they are enough. `goes_on` is told their number."""
        setting = self._work.setting
        while self._old.lengths[self._parents].any(axis=1).all():
            # Where the score has stopped falling, the shortest row is gathered.
            setting[FOCUS] = _FOCUS * (self._stalled > _MAX_STALLED_STEPS)
            setting[LIMIT] = setting[WORK] + _MAX_WORK_A_CALL
            count = k.rate(self._old, self._parents, self._shape, self._work, self._offers)
            if not (count and goes_on(len(self._history) - 1)):
                return self._gates(self._parents[0]), False
            scores = self._offers[0, :count] * count + np.arange(count)
            most = len(self._new.facts)
            best = np.sort(np.partition(scores, most)[:most] if count > most else scores) % count
            self._keep(np.ascontiguousarray(self._offers[:, best]))
        return self._gates(
            self._parents[np.argmin(self._old.lengths[self._parents].any(axis=1))]
        ), True

    def _keep(self, offers: Array) -> None:
        setting = self._work.setting
        setting[LIMIT] = setting[WORK] + _MAX_WORK_A_CALL
        k.make(self._old, offers, self._new, self._shape, self._work)
        facts = self._new.facts[: offers.shape[1]]
        order = np.argsort(facts[:, k.SCORE], kind="stable")
        order = order[np.sort(np.unique(facts[order, k.DIGEST], return_index=True)[1])]
        self._parents = kept = order[: self._width]
        self._history.append(np.vstack([kept, facts[kept, k.PARENT], facts[kept, k.GATE]]))
        score = int(facts[kept[0], k.SCORE] - facts[kept[0], k.DELAY])
        self._stalled = 0 if score < self._least else self._stalled + 1
        self._least = min(self._least, score)
        self._old, self._new = self._new, self._old
        setting[WORK] += _STEP_WORK

    def _gates(self, place: int) -> list[Gate]:
        found = []
        for step in reversed(self._history[1:]):
            _, place, gate = step[:, np.argmax(step[0] == place)].tolist()
            found.append(Gate(gate >> 18, gate >> 16 & 3, gate >> 2 & 0x3FFF, gate & 3))
        return found[::-1]
