"""Seeks an objective's witness for one connected orbit, ready to store. It needs no database."""

from typing import Any

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import SearchInterrupt, Solution, SolveOptions, is_due
from catalogue.core.states.clifford import Transform, reach
from catalogue.storage.records import Orbit, SolutionRecord
from catalogue.synthesis.objective import Objective


def deserves_work(
    objective: Objective[Any], orbit: Orbit, stored: SolutionRecord | None, effort: SolveOptions
) -> bool:
    """A seed other than 0 asks for another try. A snapshot may bring a small one without proof."""
    if stored is None or effort.by_depth or stored.cost > objective.ceiling(orbit.mer_edges):
        return True
    is_asked = len(orbit.roles) <= objective.exact_qubits or effort.seed != 0
    return is_due(
        effort.time_limit, stored.effort, is_proved=stored.certified, is_worth_a_try=is_asked
    )


def solve(
    objective: Objective[Any], orbit: Orbit, stored: SolutionRecord | None, effort: SolveOptions
) -> Solution[Any]:
    """On the anchor. It starts from the best graph and the stored witness."""
    anchor = from_graph6(orbit.anchor)
    best, sequence = reach(anchor, orbit.role_values)
    transform = Transform.of_sequence(anchor, sequence)
    known = (
        []
        if stored is None
        else [objective.pulled_back(stored.found().witness, transform.inverse())]
    )

    def on_anchor(found: Solution[Any]) -> Solution[Any]:
        return found._replace(witness=objective.pulled_back(found.witness, transform))

    try:
        return on_anchor(objective.search(best, effort, known))
    except SearchInterrupt as interruption:
        raise SearchInterrupt(on_anchor(interruption.found)) from None


def to_store(
    objective: Objective[Any],
    found: Solution[Any],
    effort: SolveOptions,
    campaign: str | None = None,
) -> SolutionRecord:
    witness, seconds = objective.write(found.witness), 0.0 if effort.by_depth else effort.time_limit
    return SolutionRecord(*objective.key, witness, *found[1:], seconds, effort.seed, campaign)
