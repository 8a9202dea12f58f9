"""What a caller asks of a circuit, checked before any work is done."""

from dataclasses import replace
from typing import NamedTuple

from catalogue.core.errors import InputError
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Reporter
from catalogue.formats.chips.reader import ChipLike, as_chip
from catalogue.synthesis.chips.target import ChipTarget
from catalogue.synthesis.mer_phase import build_options

_GOALS, _PLACEMENTS = ("edges", "gates", "depth"), ("free", "fixed")


class CircuitRequest(NamedTuple):
    optimize: str | None
    # None where any two qubits may share a gate.
    site: ChipTarget | None
    effort: SolveOptions

    @classmethod
    def of(
        cls,
        optimize: str | None = None,
        chip: ChipLike | None = None,
        placement: str | None = None,
        time_limit: float | None = None,
        work: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> CircuitRequest:
        if optimize is not None and optimize not in _GOALS:
            raise InputError(f"a circuit cannot optimize {optimize!r}. Choose {', '.join(_GOALS)}")
        if placement is not None and not (isinstance(placement, str) and placement in _PLACEMENTS):
            raise InputError(f"there is no placement {placement!r:.40}. Choose free or fixed")
        if chip is None and placement == "fixed":
            raise InputError("a fixed placement needs a chip, such as path:8 or grid:3x4")
        if chip is not None and optimize == "edges":
            raise InputError(
                "a circuit on a chip cannot optimize edges, since the MER's edges need not lie on "
                "couplers. Choose gates or depth"
            )
        effort = build_options(time_limit, work, seed, threads, report)
        effort = replace(effort, by_depth=optimize == "depth")
        if chip is None:
            return cls(optimize, None, effort)
        return cls(optimize or "gates", ChipTarget(as_chip(chip), placement == "fixed"), effort)

    @property
    def is_sought(self) -> bool:
        """Whether it needs a search beyond that for the MER."""
        return self.optimize in ("gates", "depth")
