"""Simulated annealing over complementations and pivots, for up to 1,024 vertices."""

import hashlib
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from catalogue.core.graphs.arrays import aligned_zeros, word_rows
from catalogue.core.kernels.lanes import width_of
from catalogue.core.states.clifford import Transform, X, Z, reach
from catalogue.solvers.anneal import anneal_kernel
from catalogue.solvers.anneal.anneal_kernel import BEST_COST, BEST_PLAYS_Z, COST, PLAYS_X, PLAYS_Z
from catalogue.solvers.state import SolverState
from catalogue.solvers.threads import MAX_THREADS, copy_apart, run_all

# The share of uphill moves that is accepted, at the start and at the end of a round.
_HOT, _COLD = 0.01, 0.001
_SLICES, _SLICE_SECONDS = 32, 0.01
# For each pair of vertices: a round this long is worth rebuilding the best graph for.
_RESTART_SECONDS = 4e-6
# A round and a slice this long are worth starting threads for.
_LONG_SECONDS, _LEAST_SLICE_SECONDS = 0.05, 0.002
# Chains that share a round get at least this long each.
_SHARE_SECONDS, _MAX_SHARING = 0.02, 8


def random_stream(seed: int) -> int:
    """The first state of a kernel's generator. Close seeds give unrelated streams."""
    return int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:8], signed=True)


class _Chain:
    """One graph that is being annealed, with the kernel's arrays."""

    def __init__(self, state: SolverState, stream: int) -> None:
        self._state = state
        n = len(state.graph)
        self._words = next(count for count in (2, 4, 16) if n <= 64 * count)
        self._rows = copy_apart(np.zeros((n + 1, self._words), dtype=np.int64))
        self._units = aligned_zeros(n, self._words, np.int64)
        self._units[:] = word_rows([1 << v for v in range(n)], self._words)
        self._paulis = copy_apart(np.zeros((3, n), dtype=np.int8))
        self._counters = copy_apart(np.array([stream, 0, 0]))
        self._costs = None if state.costs is None else state.costs.matrix
        typical = 1.0 if self._costs is None else max(float(np.abs(self._costs).mean()), 1.0)
        self._heat = np.array([typical * (0.1 + state.graph.edge_count / n / 5)])

    @property
    def cost(self) -> int:
        return int(self._counters[COST])

    @property
    def best_cost(self) -> int:
        return int(self._counters[BEST_COST])

    def start_from(self, roles: Sequence[int]) -> None:
        state, n = self._state, len(roles)
        graph, sequence = reach(state.graph, roles)
        way = Transform.of_sequence(state.graph, sequence)
        self._rows[:n] = word_rows(graph.rows, self._words)
        self._paulis[PLAYS_X], self._paulis[PLAYS_Z] = way.pull_back([X] * n), way.roles()
        self._counters[COST], self._counters[BEST_COST] = state.cost_of(graph), state.cost

    def follow(self, other: _Chain) -> None:
        """Go on from where the other one is, with random choices of its own."""
        self._rows[:], self._paulis[:], self._heat[:] = other._rows, other._paulis, other._heat
        self._counters[COST], self._counters[BEST_COST] = other.cost, other.best_cost

    def step_seconds(self) -> float:
        """A move takes a step for each neighbour, or with costs for each pair of them."""
        degree = int(np.unpackbits(self._rows[:-1].view(np.uint8)).sum()) / len(self._units)
        if self._costs is not None:
            return 1e-9 * (60 + degree * degree)
        if self._words == 16:  # Each neighbour list is then scanned over many mostly empty words.
            return 1e-9 * (105 + 13 * degree)
        return 1e-9 * (45 + degree * (0.8 + self._words / 5))

    def advance(self, steps: int, rate: float) -> None:
        arrays = self._rows, self._units, self._costs, self._paulis, self._counters, self._heat
        anneal_kernel.run(*arrays, steps, rate, width_of(self._words))

    def offer(self) -> None:
        if self.best_cost < self._state.cost:
            self._state.offer(self.best_cost, self._paulis[BEST_PLAYS_Z].tolist(), "anneal")


class Annealer:
    """Anneals in rounds. Each starts again from the best graph, reheats it, and cools it."""

    def __init__(self, state: SolverState, seed: int, threads: int = 1) -> None:
        self._state, self._seed, self._threads = state, seed, min(threads, MAX_THREADS)
        self._chains = [_Chain(state, random_stream(seed))]
        self._chains[0].start_from([Z] * len(state.graph))

    def run(self, seconds: float) -> None:
        """One round, with the steps of about `seconds`, or until the time limit if that is sooner.

        It counts steps, so that a seed gives the same graph unless time runs out. A long round has
        a chain on each thread.
        """
        self._round(seconds, self._threads if seconds >= _LONG_SECONDS else 1)

    def run_shared(self, seconds: float) -> None:
        """As `run`, but the chains share the steps, and do not depend on the number of threads."""
        count = 1
        while count < _MAX_SHARING and 2 * count * _SHARE_SECONDS <= seconds:
            count *= 2
        self._round(seconds / count, count)

    def _round(self, seconds: float, count: int) -> None:
        state = self._state
        if state.closed or state.seconds_left() <= 0:
            return
        chains = self._started(seconds, count)
        left, step = state.seconds_left(), chains[0].step_seconds()
        all_steps = math.inf if seconds >= left else seconds / step
        piece = min(seconds, left) / _SLICES
        if count > 1:
            piece = max(piece, min(_LEAST_SLICE_SECONDS, left))
        steps = 1 + int(min(piece, _SLICE_SECONDS) / step)
        taken, cooled = 0, 0.0
        while cooled < 1 and not state.closed:
            rate = _HOT * (_COLD / _HOT) ** cooled
            run_all([partial(chain.advance, steps, rate) for chain in chains], self._threads)
            for chain in chains:
                chain.offer()
            taken += steps
            cooled = max(taken / all_steps, (left - state.seconds_left()) / max(left, 1e-9))
            state.report("annealing", state.time_used())

    def _started(self, seconds: float, count: int) -> list[_Chain]:
        state, chains, n = self._state, self._chains, len(self._state.graph)
        first = chains[0]
        is_ahead = state.cost < first.best_cost
        if state.cost < first.cost and (is_ahead or _RESTART_SECONDS * n * n < seconds):
            first.start_from(state.roles)
        while len(chains) < count:
            chains.append(_Chain(state, random_stream(self._seed + (len(chains) << 64))))
        for chain in chains[1:count]:
            chain.follow(first)
        return chains[:count]
