"""One trial of the search on a chip: a placement, and then a beam from it."""

import random
from collections.abc import Callable
from typing import NamedTuple

from catalogue.core.states.pauli_gates import Gate, Layers, packed_in_layers
from catalogue.core.states.placed import embedded
from catalogue.synthesis.chips.beam import lengths_kernel as k
from catalogue.synthesis.chips.beam.beam import Beam, BeamParameters, scratch_for
from catalogue.synthesis.chips.beam.placing import Stabilizers
from catalogue.synthesis.chips.beam.region import Region
from catalogue.synthesis.chips.peeling import centre_of, peeled
from catalogue.synthesis.scheduler import Outcome

# In the kernels' units of work, for each gate.
_PACKING_WORK, _PEELING_WORK, _LONG = 3000, 6000, 50_000
# On a region of this size, a trial ends with a circuit even after the time limit.
_QUICK_QUBITS = 200


class Trial(NamedTuple):
    region: Region
    recipe: BeamParameters
    # None asks for a new one. With some heat, this one is annealed again.
    placement: list[int] | None
    heat: float = 0
    # The gates to begin with.
    kept: tuple[Gate, ...] = ()
    width: int = 1
    sweeps: int = 0
    seed: int = 0


def run_trial(
    trial: Trial, light: Stabilizers, goes_on: Callable[[int, int], bool], *, must_end: bool
) -> Outcome[Trial, Layers]:
    """`goes_on` is told the gates and the work so far. If it `must_end`, peeling takes over."""
    region, placement, rng = trial.region, trial.placement, random.Random(trial.seed)
    work = scratch_for(region, trial.recipe, rng.getrandbits(62))
    if placement is None:
        placement = light.placed(region, trial.sweeps, work, rng)
    elif trial.heat:
        placement = light.improved(region, placement, trial.sweeps, trial.heat, work)
    if light.budget.is_interrupted() and len(region) > _QUICK_QUBITS:
        return Outcome(trial, None, 0)
    beam = Beam(region, light.rows(region, placement, work), trial.width, work)

    def is_in_time(steps: int) -> bool:
        return goes_on(steps, int(work.setting[k.WORK]))

    beam.force(trial.kept, is_in_time)
    before = int(work.setting[k.WORK])
    gates, is_done = beam.run(is_in_time)
    spent, steps = int(work.setting[k.WORK]), len(gates) - len(trial.kept)
    pace = (spent - before) // (steps * trial.width) if steps > 0 and not trial.kept else 0
    must_end &= not light.budget.is_interrupted() or len(region) <= _QUICK_QUBITS
    if must_end and not is_done:
        state, centre = (
            embedded(light.graph, placement, len(region)),
            centre_of(region.graph, placement),
        )
        ways = [peeled(state, region.graph, centre, gates[:kept]) for kept in (0, len(gates))]
        gates, spent = min(ways, key=len), spent + _PEELING_WORK * sum(map(len, ways))
    layers = packed_in_layers(gates, lambda: len(gates) > _LONG) if is_done or must_end else None
    return Outcome(
        trial._replace(placement=placement),
        layers,
        spent + _PACKING_WORK * len(gates),
        pace,
        trial.width,
    )
