"""One beam search for the gates between emitters, with one order of emission."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalogue.core.kernels.jit import Array
from catalogue.core.states.pauli_gates import Gate
from catalogue.core.states.protocols import Protocol
from catalogue.synthesis.emitters import beam_kernel as k
from catalogue.synthesis.emitters import moves_kernel as moves
from catalogue.synthesis.emitters.plan import Plan

# A word holds a row's X on all emitters.
MAX_EMITTERS = 63
_UNIT, _CHILDREN, _MAX_BYTES, _MAX_WIDTH = 1 << 10, 3, 1 << 27, 1 << 15
_WORK_A_CALL = 1 << 26


class BeamParameters(NamedTuple):
    """A row that ends in d photons counts `decay` ** d times, and `each` comes on top of that.

    A gate may shorten a row that is due if that is at most `slack` longer than the shortest.
    """

    power: float = 2
    decay: float = 0.6
    each: float = 3
    slack: int = 0


class Beam:
    """A gate is a number here, and is valid for this plan and these emitters alone."""

    def __init__(
        self, plan: Plan, emitters: int, recipe: BeamParameters, width: int, most: int, seed: int
    ) -> None:
        n, shape = len(plan.ends), (moves.PHOTONS + plan.rows.shape[1], 2 * emitters + 2)
        each = 2 * _CHILDREN * 8 * shape[0] * shape[1] + 4 * most
        self.width = width = max(min(width, _MAX_WIDTH, _MAX_BYTES // each), 1)
        count, lanes, self._plan, self._most = (
            _CHILDREN * width,
            4 * -(-emitters // 4) * 4,
            plan,
            most + 1,
        )
        self._states = moves.States(
            np.empty((2 * count, *shape), np.int64), np.zeros((2 * count, 5), np.int64)
        )
        self._states.facts[0, moves.FREE] = everyone = (1 << emitters) - 1
        rows = np.zeros((2, shape[1]), np.int64)
        self.scratch = moves.Scratch(
            rows[0], rows[1], np.zeros((1, 5), np.int64), np.zeros(1, np.int64)
        )
        self._search = k.Search(
            np.array([0, seed, everyone, recipe.slack, int(8 * _UNIT * recipe.each)]),
            _costs(n, emitters, recipe.power),
            np.rint(_UNIT * recipe.decay ** np.arange(n)).astype(np.int64),
            np.zeros((4 * emitters, lanes), np.int32),
            np.zeros(lanes, np.int32),
            np.zeros((emitters, emitters), np.int64),
            np.zeros(count + 1, np.int64),
            np.zeros(width + 1, np.int64),
            np.zeros(8 << count.bit_length(), np.int64),
            np.empty((most + 1, width), np.int32),
        )

    @property
    def work(self) -> int:
        """In about nanoseconds."""
        return int(self.scratch.work[0])

    @property
    def steps(self) -> int:
        return int(self._search.setting[k.STEPS])

    def run(self, first: Sequence[int], goes_on: Callable[[], bool]) -> list[int] | None:
        """The gates, which begin with `first`. None if it was stopped, or would need too many."""
        parts = self._states, np.array([0, *first]), self._plan, self._search, self.scratch
        while k.run(*parts, self._most, self.work + _WORK_A_CALL) != k.DONE:
            if self.steps == self._most or not goes_on():
                return None
        gates, place = [], 0
        for step in range(self.steps - 1, 0, -1):
            place, gate = divmod(int(self._search.history[step, place]), 1 << 16)
            gates.append(gate)
        return gates[::-1]


@lru_cache(maxsize=32)
def _costs(n: int, emitters: int, power: float) -> Array:
    """Each further emitter costs a power of the bits that it adds to a row's description."""
    weights, busy = np.arange(1, n + 2), np.arange(emitters + 1)[:, None]
    bits = np.log2(np.maximum(3 * (np.maximum(busy, 8) - weights) / (weights + 1), 1))
    steps = np.maximum((bits / 5) ** power, 0.01)
    return np.array(np.rint(_UNIT * np.hstack([0 * busy, np.cumsum(steps, axis=1)])), np.int64)


def protocol_of(plan: Plan, emitters: int, photons: list[int], gates: Sequence[int]) -> Protocol:
    beam = Beam(plan, emitters, BeamParameters(), 1, len(gates), 0)
    log = np.zeros((1 + len(photons) + len(gates), 5), np.int64)
    beam.scratch = beam.scratch._replace(log=log)
    beam.run(gates, lambda: True)
    held: dict[int, int] = {}
    protocol: Protocol = []
    for kind, u, p, v, q in log[1:].tolist():
        if kind == moves.HANDED:
            held[v] = photons[u]
            protocol.append(photons[u])
        else:
            protocol.append(Gate(photons[u] if kind == moves.ABSORBED else held[u], p, held[v], q))
    return protocol
