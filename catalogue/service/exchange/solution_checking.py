"""Checks a stored solution: its witness is replayed, and its lower bound is derived again."""

from collections.abc import Iterator

from sqlalchemy import Connection

from catalogue.core.errors import FalseClaimError, InconsistencyError, InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.proof.claims import Verdict
from catalogue.storage.records import Orbit, SolutionRecord
from catalogue.storage.tables import solution_table
from catalogue.synthesis.objective import UnknownObjectiveError, get_objective


def check_solution(
    anchor: str, stored: SolutionRecord, *, trust: bool = False, known_bound: int = 0
) -> None:
    """A bound up to `known_bound` has been proved before. Only a small orbit's can be trusted."""
    objective = get_objective(*stored.key)
    try:
        stored.replay(anchor)
    except (InconsistencyError, InputError) as error:
        raise FalseClaimError(str(error)) from None
    graph = from_graph6(anchor)
    if trust and len(graph) <= objective.exact_qubits:
        return
    is_known = stored.lower_bound <= max(objective.evident_bound(graph), known_bound)
    if not is_known and stored.lower_bound > (proved := objective.derived_bound(graph)):
        said, shown = map(objective.format_cost, (stored.lower_bound, proved))
        shown = shown.removesuffix(f" {objective.name}")
        raise FalseClaimError(f"{said} are said to be needed, and {shown} are proved")


def audit_costs(connection: Connection) -> Iterator[tuple[str, Verdict]]:
    """Searches go by an orbit's own copy of a cost."""
    for orbit, name in solution_table.misquoted(connection):
        yield _verdict(orbit, name, "it is not the cost of a stored solution")


def audit_solution(orbit: Orbit, stored: SolutionRecord) -> tuple[str, Verdict]:
    noun = "solution"
    try:
        noun = get_objective(*stored.key).noun
        check_solution(orbit.anchor, stored)
    except UnknownObjectiveError as error:
        return _verdict(orbit, noun, str(error), "unchecked")
    except (FalseClaimError, InputError) as fault:
        return _verdict(orbit, noun, str(fault))
    return _verdict(orbit, noun, "it holds", "verified")


def _verdict(orbit: Orbit, noun: str, reason: str, status: str = "false") -> tuple[str, Verdict]:
    verdict = Verdict(input=orbit.anchor, status=status, reason=reason)
    return f"the {noun} of orbit {orbit.label or orbit.id}", verdict
