"""The *numbered* orbits of up to 8 qubits, and how gates and exchanges of qubits lead between them.

None of this depends on a chip. All states of an orbit share a fingerprint, so there can be no more
fingerprints than orbits. The list is used only if there are as many, which proves that no two
orbits share one.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import X, Y, Z
from catalogue.synthesis.chips.table import table_kernel

# By qubits, with the disconnected ones. A test proves these: so many orbits hold every graph.
NUMBERED_ORBITS = {2: 2, 3: 5, 4: 18, 5: 93, 6: 760, 7: 10_773, 8: 295_838}
# Plain CZ gates come first, which keeps circuits simple.
PAULI_PAIRS = list(product((Z, X, Y), repeat=2))


class Orbits:
    """Each has a number, and 0 is that of the product states."""

    def __init__(self, n: int) -> None:
        self.count = count = NUMBERED_ORBITS[n]
        pairs = [(a, b) for b in range(4) for a in range(4)]
        gates = [
            [a ^ p * (b not in (0, q)) | (b ^ q * (a not in (0, p))) << 2 for a, b in pairs]
            for p, q in PAULI_PAIRS
        ]
        self._moves = np.array([range(16), *gates, [b | a << 2 for a, b in pairs]])
        paulis = np.arange(1 << 12)
        random_words = np.random.PCG64(0).random_raw(len(paulis)) >> np.uint64(10)
        self._words = random_words.astype(np.int64)[(paulis | paulis >> 1) & 0x555]
        self._slots = np.full((2 << count.bit_length(), 2), -1)
        states, after = np.empty((count + 1, n), np.int32), np.empty((count, 11), np.int32)
        states[0] = X << 2 * np.arange(n)
        if (found := table_kernel.list_orbits(states, self._moves, self._work(), after)) != count:
            raise InconsistencyError(f"{found} fingerprints do not tell {count} orbits apart")
        self._after_gates, turn = after[:, :9].copy(), after[:, 10].copy()
        self._exchanges = {(0, 1): after[:, 9].copy()}
        for v in range(1, n - 1):
            self._exchanges[v, v + 1] = np.empty_like(turn)
            self._exchanges[v, v + 1][turn] = turn[self._exchanges[v - 1, v]]
        self._fronts: dict[tuple[int, int], Array] = {}

    def of(self, xs: Sequence[int], zs: Sequence[int]) -> int:
        """The orbit of a state that is given by its columns."""
        columns = list(enumerate(zip(xs, zs, strict=True)))
        state = [
            sum(((x >> g & 1) * X | (z >> g & 1) * Z) << 2 * v for v, (x, z) in columns)
            for g in range(len(xs))
        ]
        return table_kernel.orbit_of(np.array(state, np.int32), self._moves, self._work())

    def exchange(self, u: int, v: int) -> Array:
        """For each orbit, the one in which the qubits u < v have changed places."""
        if (u, v) not in self._exchanges:
            last = self._exchanges[v - 1, v]
            self._exchanges[u, v] = last[self.exchange(u, v - 1)[last]]
        return self._exchanges[u, v]

    def after_gates(self, orbits: Array, u: int, v: int) -> Array:
        """For each of the orbits, a row of those to which the nine gates on u < v lead."""
        if (u, v) not in self._fronts:
            # These exchanges bring the pair to the qubits 0 and 1, and also take it back.
            front: Array = np.arange(self.count, dtype=np.int32)
            for low, high in zip(sorted({0, 1} - {u, v}), sorted({u, v} - {0, 1}), strict=True):
                front = self.exchange(low, high)[front]
            self._fronts[u, v] = front
        front = self._fronts[u, v]
        return front.take(self._after_gates.take(front.take(orbits), axis=0))

    def _work(self) -> table_kernel.Scratch:
        group, sums, supports = (np.zeros(size, np.int64) for size in (256, 16, 4))
        return self._words, group, sums, supports, self._slots


@cache
def numbered_orbits(n: int) -> Orbits:
    return Orbits(n)
