"""A state's light stabilizers, and where on a region its vertices go so that those are short."""

import random
from itertools import combinations, compress, islice

import numpy as np

from catalogue.core.budget import Budget
from catalogue.core.graphs import gf2
from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array
from catalogue.core.states.placed import embedded
from catalogue.synthesis.chips.beam import lengths_kernel as k
from catalogue.synthesis.chips.beam.beam import UNIT, costs_of
from catalogue.synthesis.chips.beam.region import Region
from catalogue.synthesis.gates.starts import in_random_echelon_form

_ROUNDS, _ROUND_WORK, _POOL = 40, 1 << 19, 30
_MAX_MOVES, _MAX_WORK = 1 << 22, 1 << 28
_MOVES_A_CALL = 1 << 13
_MAX_PAIRS, _MAX_NEAR = 40_000, 8


class Stabilizers:
    """A pool of light ones, each as x | z << n, that holds a basis."""

    def __init__(self, graph: Graph, rng: random.Random, budget: Budget) -> None:
        self.graph, self.budget, n = graph, budget, len(graph)
        rows = generators = [1 << v | row << n for v, row in enumerate(graph.rows)]
        pool = set(rows)
        for _ in range(min(_ROUNDS, _ROUND_WORK // n**2)):
            pool.update(rows := in_random_echelon_form(rows, rng))
        self.basis = _basis(sorted(pool, key=self._weight), n)
        if n <= 200:
            pool.update(
                a ^ b for a, b in combinations(self.basis, 2) if self._support(a) & self._support(b)
            )
        light = sorted(pool, key=self._weight)
        self.basis = _basis(light, n)
        self._pool = list(dict.fromkeys([*light[: min(_POOL * n, 3000)], *self.basis, *generators]))
        self._bits = _bits(self._pool, 2 * n).reshape(-1, 2, n)

    def _support(self, row: int) -> int:
        return (row | row >> len(self.graph)) & (1 << len(self.graph)) - 1

    def _weight(self, row: int) -> tuple[int, int]:
        return self._support(row).bit_count(), row

    def shortest(self, region: Region, placement: list[int], work: k.Scratch) -> list[int]:
        """The pool's shortest basis, by the places in the pool."""
        sets = _sets(self._bits.max(axis=1), placement, region)
        k.measure(sets, region.shape, work, lengths := np.empty(len(sets), np.int64))
        order = np.argsort(lengths, kind="stable").tolist()
        work.setting[k.WORK] += 2000 * len(placement) + 40 * len(sets)
        return list(
            islice(compress(order, gf2.remainders(self._pool[i] for i in order)), len(placement))
        )

    def rows(self, region: Region, placement: list[int], work: k.Scratch) -> list[int]:
        """A short basis for the whole region. The pool may lack some that lie close together."""
        m, n, state = len(region), len(placement), embedded(self.graph, placement, len(region))
        bits = np.zeros((n, 2, m), np.uint8)
        bits[:, :, placement] = self._bits[self.shortest(region, placement, work)]
        packed = np.packbits(bits.reshape(n, -1), axis=1, bitorder="little")
        rows = [int.from_bytes(row.tobytes(), "little") for row in packed]
        nears = [
            row | 1 << q for q, row in enumerate(region.graph.rows) if row.bit_count() < _MAX_NEAR
        ]
        for near in [1 << u | 1 << v for u, v in region.graph.edges()[: 4 * m]] + nears:
            rows += _within(state, near)
        rows = [1 << q for q, row in enumerate(state.rows) if not row] + rows
        sets = word_rows([(row | row >> m) & (1 << m) - 1 for row in rows], region.words)
        k.measure(sets, region.shape, work, lengths := np.empty(len(sets), np.int64))
        work.setting[k.WORK] += 8000 * m
        return _basis([rows[i] for i in np.argsort(lengths, kind="stable")], m)

    def placed(self, region: Region, sweeps: int, work: k.Scratch, rng: random.Random) -> list[int]:
        """Qubits that share a stabilizer are first drawn together, which unfolds a lattice."""
        n, m = len(self.graph), len(region)
        placement = rng.sample(range(m), n)
        supports = [members(self._support(row)) for row in self.basis]
        pairs = [
            pair for each in supports if len(each) <= _MAX_NEAR for pair in combinations(each, 2)
        ]
        if m > 20 and 0 < len(pairs) <= _MAX_PAIRS:
            bits = np.zeros((len(pairs), n), np.uint8)
            np.put_along_axis(bits, np.array(pairs), 1, axis=1)
            squares = work._replace(costs=costs_of(region, 2))
            gap, work.setting[k.GAP] = work.setting[k.GAP], 0
            heat = float(region.shape.distances.mean() ** 2)
            placement = _annealed(
                bits, placement, region, sweeps, (heat, 0.5), squares, self.budget
            )
            work.setting[k.GAP] = gap
            return self.improved(region, placement, sweeps // 2, 0.4, work)
        return self.improved(region, placement, sweeps, 1.0, work)

    def improved(
        self, region: Region, placement: list[int], sweeps: int, heat: float, work: k.Scratch
    ) -> list[int]:
        """The shortest basis and the placement are chosen for each other in turn."""
        for turn in range(3):
            if turn and self.budget.is_interrupted():
                break
            bits = self._bits[self.shortest(region, placement, work)].max(axis=1)
            heats = heat / 2**turn, heat / 2**turn / (2 if turn < 2 else 8)
            placement = _annealed(bits, placement, region, sweeps // 3, heats, work, self.budget)
        return placement


def _annealed(
    bits: Array,
    placement: list[int],
    region: Region,
    sweeps: int,
    heats: tuple[float, float],
    work: k.Scratch,
    budget: Budget,
) -> list[int]:
    n, m, sets = len(placement), len(region), _sets(bits, placement, region)
    holders = np.full((n + 1, bits.sum(axis=0).max() + 1), -1, np.int32)
    for v in range(n):
        own = np.flatnonzero(bits[:, v])
        holders[v, : len(own)] = own
    at, lengths = np.full(m, n), np.empty((2, len(sets)), np.int64)
    at[placement] = range(n)
    k.measure(sets, region.shape, work, lengths[0])
    moves = min(sweeps * m + 1, _MAX_MOVES)
    chances = np.random.default_rng(int(work.setting[k.RANDOM]) % 2**63).standard_exponential(moves)
    limits = (UNIT * np.geomspace(*heats, moves) * chances).astype(np.int64)
    work.setting[k.LIMIT] = work.setting[k.WORK] + _MAX_WORK
    for start in range(0, moves, _MOVES_A_CALL):
        if work.setting[k.WORK] > work.setting[k.LIMIT] or (start and budget.is_interrupted()):
            break
        chunk = limits[start : start + _MOVES_A_CALL]
        k.anneal(sets, lengths, holders, at, chunk, region.shape, work)
    work.setting[k.WORK] += 30_000 + 1000 * n
    return [int(qubit) for qubit in np.argsort(at, kind="stable")[:n]]


def _basis(rows: list[int], size: int) -> list[int]:
    return list(islice(compress(rows, gf2.remainders(rows)), size))


def _bits(rows: list[int], width: int) -> Array:
    data = word_rows(rows, (width + 63) // 64).view(np.uint8)
    return np.unpackbits(data, axis=1, count=width, bitorder="little")


def _sets(bits: Array, placement: list[int], region: Region) -> Array:
    moved = np.zeros((len(bits), 64 * region.words), np.uint8)
    moved[:, placement] = bits
    return np.packbits(moved, axis=1, bitorder="little").view(np.int64)


def _within(state: Graph, qubits: int) -> list[int]:
    """A basis of the stabilizers that act on these qubits alone."""
    m = len(state)
    tagged = (
        (state.rows[q] & ~qubits) << 2 * m | 1 << q | state.rows[q] << m for q in members(qubits)
    )
    return [rest for rest in gf2.remainders(tagged, 2 * m) if not rest >> 2 * m]
