"""Beam searches, one after another, that depend only on a seed and on what was known before.

Each *recipe*, a kind of start with a way to score, is first tried with a narrow beam. The better
ones then get most of the work. Many runs keep the first gates of the best circuit, and search only
for the rest. Work is counted from the sizes of the states, in about a core's nanoseconds.
"""

import random
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import product
from math import inf, sqrt
from typing import NamedTuple

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.pauli_gates import (
    Gate,
    Layers,
    cost_of,
    gates_of,
    packed_in_layers,
    pulled_back,
    shuffled,
)
from catalogue.synthesis.gates.beam import Basis, Beam
from catalogue.synthesis.gates.starts import Start

_POWERS, _LAYERED_POWERS = (0.5, 0.2, 0.7), (1.0, 0.5, 1.5)
# A run that needs this many times the gates of the best circuit is given up.
_HOPELESS = 1.4
_FAR_BEHIND = 1.15
# Packing more gates than this into layers takes seconds. So it ends with the budget, and an
# unfinished run of that length is dropped at Ctrl-C.
_LONG = 100_000
# Measured: to set up a run, and for each pair of its qubits, a new start and an echelon form.
_RUN_WORK, _START_WORK, _ECHELON_WORK = 300_000, 1200, 120
_PACKING_WORK, _MAX_ANNEALING = 4000, 2e8


class BeamParameters(NamedTuple):
    kind: str
    power: float
    layered: bool


def recipes(start: Start, *, by_depth: bool) -> list[BeamParameters]:
    kinds = start.kinds[:1] + start.kinds[:0:-1]
    plain = [BeamParameters(kind, power, False) for power, kind in product(_POWERS, kinds)]
    layered = [BeamParameters(kind, power, True) for power, kind in product(_LAYERED_POWERS, kinds)]
    # Working layer by layer suits very symmetric states, even where only gates count.
    first, second = (layered, plain) if by_depth else (plain, layered)
    return first + second[: 2 * len(kinds)]


@dataclass
class SharedSearchState:
    whole: Start
    best: Layers
    by_depth: bool
    # The best cost of each recipe from the very start.
    results: dict[BeamParameters, tuple[float, float]] = field(default_factory=dict)
    # For each kind: the widest beam so far, and its work for each state and gate.
    paces: dict[str, tuple[int, float]] = field(default_factory=dict)

    def cost(self, layers: Layers) -> tuple[int, int]:
        return cost_of(layers, by_depth=self.by_depth)

    def apart(self) -> SharedSearchState:
        whole, results, paces = copy(self.whole), dict(self.results), dict(self.paces)
        return replace(self, whole=whole, results=results, paces=paces)

    def take(self, layers: Layers) -> None:
        """A circuit that is as cheap takes over, so that later runs start from other places."""
        if self.cost(layers) <= self.cost(self.best):
            self.best = layers

    def learn(self, other: SharedSearchState) -> None:
        self.take(other.best)
        self.whole.pool |= other.whole.pool
        for recipe, cost in other.results.items():
            self.results[recipe] = min(cost, self.results.get(recipe, cost))
        for kind, pace in other.paces.items():
            self.paces[kind] = max(pace, self.paces.get(kind, pace))

    def ranked(self) -> list[BeamParameters]:
        """The best first, and without those that are far behind."""
        results = self.results
        limit = _FAR_BEHIND * min(cost[0] for cost in results.values()) + 2
        return sorted(
            (each for each in results if results[each][0] < limit), key=results.__getitem__
        )


class SearchWorker:
    """`may_go_on` is told the work so far. It cuts a run short, which a quota never does."""

    def __init__(
        self,
        known: SharedSearchState,
        seed: str,
        may_go_on: Callable[[float], bool],
        is_interrupted: Callable[[], bool],
    ) -> None:
        self.known, self.work = known.apart(), 0.0
        self._rng = random.Random(seed)
        self._may_go_on, self._is_interrupted = may_go_on, is_interrupted

    def try_out(self, recipe: BeamParameters) -> None:
        if self._spend(0):
            self._search(recipe, [], 0)

    def fill(self, quota: float, narrow: float, progress: float, *, is_wide: bool) -> None:
        """With wide beams, or with many of up to `narrow` work. Late wide ones keep more gates."""
        rng = self._rng
        while self.work < quota and self._spend(0):
            ranked, left = self.known.ranked(), quota - self.work
            weights = [1 / (rank * sqrt(rank)) for rank in range(1, len(ranked) + 1)]
            [recipe], chance = rng.choices(ranked, weights), rng.random()
            is_wide = is_wide and left > narrow
            size = 0.8 * left if is_wide else min(narrow * chance * chance, left)
            keeps = rng.random() < (progress if is_wide else 0.5)
            self._search(recipe, self._first_gates() if keeps else [], size)

    def _spend(self, work: float) -> bool:
        self.work += work
        return self._may_go_on(self.work)

    def _first_gates(self) -> list[Gate]:
        layers = self.known.best
        if self.known.by_depth:
            return gates_of(layers[: self._rng.randrange(len(layers))])
        gates = shuffled(layers, self._rng)
        return gates[: self._rng.randrange(len(gates))]

    def _search(self, recipe: BeamParameters, kept: list[Gate], size: float) -> None:
        known, kind, rng = self.known, recipe.kind, self._rng
        start = Start.after(known.whole.graph, kept) if kept else known.whole
        self.work += _RUN_WORK + _START_WORK * len(known.whole.graph) ** 2 * bool(kept)
        if len(start.graph) == 0:
            self._offer(kept)
            return
        if kind == "graph" and size and (kept or rng.random() < 0.5):
            self.work += (annealing := min(size / 10, _MAX_ANNEALING))
            start = start.annealed(annealing / 1e9, rng.getrandbits(32))
        origin: Graph | Basis = start.graph
        way, pairs = start.way, len(start.graph) ** 2
        if kind != "graph":
            origin, way = start.basis(kind, rng, lambda: self._spend(_ECHELON_WORK * pairs))
        steps = sum(map(len, known.best)) - len(kept)
        widest, pace = known.paces.get(kind, (1, inf))
        width = max(1, min(int(size / pace / steps), 16 * widest))
        beam = Beam(origin, width, recipe.power, rng.getrandbits(62), layered=recipe.layered)
        most = inf if kind == "graph" else _HOPELESS * (2 if recipe.layered else 1) * steps + 10
        found = beam.run(lambda done: done < most and self._may_go_on(self.work + beam.work))
        self.work += beam.work
        if not kept and beam.width >= widest and beam.steps:
            known.paces[kind] = beam.width, beam.work / beam.width / beam.steps
        if self._is_interrupted() and steps > _LONG:
            return
        cost = (inf, inf) if found is None else self._offer(kept + pulled_back(found, way))
        if not kept:
            known.results[recipe] = min(cost, known.results.get(recipe, cost))

    def _offer(self, gates: list[Gate]) -> tuple[int, int]:
        self.work += _PACKING_WORK * len(gates)
        layers = packed_in_layers(gates, lambda: len(gates) > _LONG and not self._spend(0))
        self.known.take(layers)
        return self.known.cost(layers)
