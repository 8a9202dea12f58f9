"""Trials of the search for few gates between emitters: an order, and then a beam for it."""

import random
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from catalogue.core.graphs.cuts import ranks_along
from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Progress
from catalogue.core.states.protocols import Protocol, counted, order_of
from catalogue.orbits.widths.orders import annealed, first_orders
from catalogue.synthesis.emitters.beam import Beam, BeamParameters, protocol_of
from catalogue.synthesis.emitters.plan import plan_for
from catalogue.synthesis.scheduler import Outcome, RestartScheduler

_POWERS, _DECAYS = (2, 1.5, 2.5, 1), (0.6, 0.5, 0.7, 0.8, 0.4)
_EACH, _SLACKS = (3, 1.5, 6), (0, 0, 1, 3)
_FEW_EMITTERS = 8
# In the kernels' units of work: to set up a trial, and more for each photon.
_TRIAL_WORK, _PHOTON_WORK = 300_000, 8_000


class Trial(NamedTuple):
    order: list[int]
    recipe: BeamParameters = BeamParameters()
    # The photons that get an emitter even where they could be absorbed.
    handed: frozenset[int] = frozenset()
    # The work for annealing the order first, and the gates to begin with.
    annealing: int = 0
    kept: Sequence[int] = ()
    width: int = 1
    seed: int = 0


class EmitterScheduler(RestartScheduler[Trial, list[int]]):
    """With at most so many emitters. A free order needs a connected graph."""

    unit = 1_000_000

    def __init__(
        self, graph: Graph, start: Protocol, emitters: int, effort: SolveOptions, *, is_free: bool
    ) -> None:
        super().__init__(effort, len(graph))
        self._graph, self._emitters, self._is_free, self.best = graph, emitters, is_free, start
        # The start's gates are only counted, so no trial keeps any until it has been matched.
        self.leader, self._is_matched = (Trial(order_of(start)), [0] * counted(start).gates), False
        self.lean = 3 if is_free else 1
        self._walks = first_orders(graph, self.rng)

    def compute_cost(self, result: list[int]) -> tuple[int, int]:
        return len(result), 0

    def count_leader_steps(self) -> int:
        return len(self.leader[1])

    def is_idle(self) -> bool:
        """The work without progress grows with the qubits, unless few gates are left to save."""
        by_qubits, by_gates = (
            300 * 2 ** min((self.qubits - 8) / 2, 30),
            40 << min(self.count_leader_steps(), 40),
        )
        idle_limit = self.unit * min(by_qubits, by_gates)
        return not self.count_leader_steps() or sum(self.spent) > max(
            idle_limit, 4 * self.improved_at
        )

    def get_progress(self, done: float) -> Progress:
        return Progress(
            "seeking fewer gates", done, qubits=self.qubits, best=self.count_leader_steps()
        )

    def set_leader(self, trial: Trial, result: list[int]) -> None:
        if len(result) < self.count_leader_steps():
            plan = plan_for(self._graph, photons := trial.order[::-1], trial.handed)
            self.improved_at = sum(self.spent)
            self.best = protocol_of(plan, self._emitters, photons, result)
        self.leader, self._is_matched = (trial, result), True

    def create_trial(self, scale: int) -> Trial:
        rng, (leader, gates) = self.rng, self.leader
        slacks = _SLACKS + (-1, -1) * (self._emitters <= _FEW_EMITTERS)
        recipe = BeamParameters(
            rng.choice(_POWERS), rng.choice(_DECAYS), rng.choice(_EACH), rng.choice(slacks)
        )
        if self._is_matched and rng.random() < (0.2 if self._is_free else 0.45):
            trial = leader._replace(annealing=0, kept=gates[: int(len(gates) * rng.random() ** 2)])
        else:
            good = self.choose_good_trial(scale) or leader
            trial = (
                self._changed(Trial(good.order, good.recipe, good.handed), scale)
                if self.pace
                else good
            )
        mixed = (a if rng.random() < 0.7 else b for a, b in zip(trial.recipe, recipe, strict=True))
        width = self.choose_width(scale, len(gates) - len(trial.kept))
        return trial._replace(
            recipe=BeamParameters._make(mixed), width=width, seed=rng.getrandbits(62)
        )

    def _changed(self, trial: Trial, scale: int) -> Trial:
        rng, order = self.rng, trial.order
        if self._is_free and rng.random() < 0.8 / (1 + scale / 2):
            if rng.random() < 0.5:
                return trial._replace(order=self._moved(order))
            order = (
                next(islice(self._walks, rng.randrange(2), None)) if rng.random() < 0.2 else order
            )
            return Trial(
                order, trial.recipe, annealing=self.unit * 4**scale * (1 + self.qubits // 16)
            )
        if rng.random() < 0.3:
            return trial._replace(handed=trial.handed ^ {rng.choice(order)})
        return trial

    def _moved(self, order: list[int]) -> list[int]:
        """Reversed, or with a short stretch rearranged."""
        rng, n = self.rng, len(order)
        if rng.random() < 0.1:
            return order[::-1]
        for _ in range(4):
            start = rng.randrange(n - 1)
            stretch = order[start : start + 2 + int(8 * rng.random() ** 2)]
            stretch = rng.choice(
                [stretch[::-1], stretch[1:] + stretch[:1], stretch[-1:] + stretch[:-1]]
            )
            other = order[:start] + stretch + order[start + len(stretch) :]
            if max(ranks_along(self._graph, other)) <= self._emitters:
                return other
        return order

    def run_trial(self, trial: Trial, goes_on: Callable[[int], bool]) -> Outcome[Trial, list[int]]:
        graph, order, rng = self._graph, trial.order, random.Random(trial.seed)
        work = _TRIAL_WORK + _PHOTON_WORK * len(graph) + trial.annealing
        if trial.annealing:
            heat, rise = 4 * rng.random() ** 2, rng.choice((0, 2, 8))
            order = annealed(
                graph,
                order,
                self._emitters,
                trial.annealing,
                rng,
                heat=heat,
                rise=rise,
                goes_on=lambda: goes_on(0),
            )
        ranks = ranks_along(graph, order)
        if max(ranks) > self._emitters:
            return Outcome(trial, None, work)
        roomy = {v for v, rank in zip(order, ranks[1:], strict=True) if rank < self._emitters}
        trial = trial._replace(order=order, handed=trial.handed & roomy)
        plan, most = (
            plan_for(graph, order[::-1], trial.handed),
            self.count_leader_steps() * 3 // 2 + 8,
        )
        beam = Beam(plan, self._emitters, trial.recipe, trial.width, most, rng.getrandbits(62))
        gates = beam.run(trial.kept, lambda: goes_on(work + beam.work))
        pace = 0 if trial.kept else beam.work // (beam.steps * beam.width) + 1
        return Outcome(trial, gates, work + beam.work, pace, beam.width)
