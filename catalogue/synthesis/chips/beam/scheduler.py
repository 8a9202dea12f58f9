"""Chooses the trials of the search on a chip, and keeps the best circuit."""

from collections.abc import Callable

from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Progress
from catalogue.core.states.pauli_gates import Layers, cost_of, shuffled
from catalogue.core.states.placed import Placed, qubits_of, renumbered
from catalogue.synthesis.chips.beam.beam import BeamParameters
from catalogue.synthesis.chips.beam.placing import Stabilizers
from catalogue.synthesis.chips.beam.region import LISTED_QUBITS, Region, grown
from catalogue.synthesis.chips.beam.trials import Trial, run_trial
from catalogue.synthesis.gates.bound import bound_depth
from catalogue.synthesis.scheduler import Outcome, RestartScheduler

_MAX_STEP_RATIO, _MAX_PEELED = 1.25, 30_000
_POWERS, _GAPS = (1.0, 0.85, 1.15, 0.7, 1.3, 0.6), (1, 2, 1, 2, 3)
_HASTES, _DEEP_HASTES = (0.0, 0.0, 0.002, 0.02), (0.05, 0.1, 0.2, 0.4, 0.8)


class ChipScheduler(RestartScheduler[Trial, Layers]):
    """For a graph with no isolated vertex, on a connected chip."""

    unit = 400_000

    def __init__(
        self,
        graph: Graph,
        chip: Graph,
        placement: list[int] | None,
        start: Placed,
        effort: SolveOptions,
    ) -> None:
        super().__init__(effort, len(graph))
        self.best, self._graph, self._chip, self._placement = start, graph, chip, placement
        self._regions: list[Region] = []
        self._min_depth = bound_depth(graph)
        self._bound, self._is_start_untried = 0, placement is None

    def run(self, bound: int) -> None:
        self._bound = bound
        if not self.is_over():
            self._light = Stabilizers(self._graph, self.rng, self.budget)
            region = Region(self._chip, grown(self._chip, qubits_of(self.best), 0, self.rng))
            placement, layers = renumbered(self.best, {q: i for i, q in enumerate(region.qubits)})
            self.leader = Trial(region, BeamParameters(1.0, 1), placement), layers
            self.run_rounds()

    def compute_cost(self, result: Layers) -> tuple[int, int]:
        return cost_of(result, by_depth=self.effort.by_depth)

    def count_leader_steps(self) -> int:
        return cost_of(self.leader[1])[0]

    def is_idle(self) -> bool:
        """Once a small state, or one at its bound, has gone long without getting better."""
        n, (gates, layers) = self.qubits, cost_of(self.best.layers)
        is_least = gates <= self._bound and not self.effort.by_depth
        idle_limit = min(200, 10 * n) if is_least else max(500, 1500 * 2 ** min(n - 12, 20))
        is_stale = sum(self.spent) > max(
            self.unit * idle_limit, (2 if is_least else 4) * self.improved_at
        )
        return is_stale or (gates <= self._bound and layers <= self._min_depth)

    def get_progress(self, done: float) -> Progress:
        best, least = (
            self.compute_cost(self.best.layers)[0],
            1 if self.effort.by_depth else self._bound,
        )
        return Progress("placing gates", done, qubits=self.qubits, best=best, bound=least)

    def set_leader(self, trial: Trial, result: Layers) -> None:
        self.leader = trial, result
        if self.compute_cost(result) < self.compute_cost(self.best.layers):
            self.best = renumbered(Placed(trial.placement or [], result), trial.region.qubits)
            self.improved_at = sum(self.spent)

    def create_trial(self, scale: int) -> Trial:
        rng, (leader, layers), steps = self.rng, self.leader, self.count_leader_steps()
        hastes = _DEEP_HASTES if self.effort.by_depth else _HASTES
        recipe = BeamParameters(rng.choice(_POWERS), rng.choice(_GAPS), rng.choice(hastes))
        good, chance = self.choose_good_trial(scale), rng.random()
        if self._is_start_untried:
            trial, self._is_start_untried = leader, False
        elif not self.pace or chance < (0.35 * (not scale) if good else 0.7):
            region = self._region()
            placement = self._placement and [*map(region.qubits.index, self._placement)]
            trial = Trial(
                region,
                recipe if self.pace else BeamParameters(1.0, 1 + (chance < 0.5), hastes[1]),
                placement,
            )
        elif chance > 0.7 or good is None:
            kept = shuffled(layers, rng)[: int(steps * rng.random() ** 1.5)]
            recipe = recipe if rng.random() < 0.5 else leader.recipe
            trial, steps = (
                leader._replace(recipe=recipe, heat=0, kept=tuple(kept)),
                steps - len(kept),
            )
        else:
            mixed = (
                a if rng.random() < 0.7 else b for a, b in zip(good.recipe, recipe, strict=True)
            )
            is_annealed = self._placement is None and rng.random() < 0.8 / (1 + scale)
            trial = Trial(
                good.region,
                BeamParameters._make(mixed),
                good.placement,
                rng.uniform(0.1, 0.7) * is_annealed,
            )
        sweeps = max(300, 12 * self.qubits) * 2**scale
        return trial._replace(
            width=self.choose_width(scale, steps), sweeps=sweeps, seed=rng.getrandbits(62)
        )

    def run_trial(self, trial: Trial, goes_on: Callable[[int], bool]) -> Outcome[Trial, Layers]:
        max_steps = (_MAX_STEP_RATIO + self.effort.by_depth) * self.count_leader_steps() + 8
        must_end = not any(self.good) and self.count_leader_steps() < _MAX_PEELED
        return run_trial(
            trial,
            self._light,
            lambda steps, work: steps < max_steps and goes_on(work),
            must_end=must_end,
        )

    def _region(self) -> Region:
        """The whole of a small chip. On a large one, compact parts of a few sizes take turns."""
        chip, n, rng, made = self._chip, len(self._graph), self.rng, len(self._regions)
        if made and (made == 6 or self._placement or len(chip) <= LISTED_QUBITS):
            return rng.choice(self._regions)
        if self._placement:
            qubits = grown(chip, self._placement, LISTED_QUBITS - 3, rng)
            qubits = qubits if len(qubits) <= LISTED_QUBITS < len(chip) else [*range(len(chip))]
        else:
            size = [n + 3 + n // 4, n, 2 * n][made % 3]
            size = min(size, max(n, 22)) if n <= LISTED_QUBITS else size
            size = len(chip) if len(chip) <= LISTED_QUBITS else size
            parts = (grown(chip, [rng.randrange(len(chip))], size, rng) for _ in range(4))
            qubits = max(parts, key=lambda part: chip.induced(part).edge_count)
        self._regions.append(region := Region(chip, qubits))
        return region
