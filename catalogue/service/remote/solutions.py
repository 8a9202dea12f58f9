"""A server's stored witness. It is replayed here, and its lower bound is derived here."""

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import Solution, SolveOptions
from catalogue.service import wire
from catalogue.service.remote.checking import WrongAnswerError, require
from catalogue.service.remote.server import Server
from catalogue.service.remote.transport import QUICK_SECONDS
from catalogue.service.solutions import CachedSolution
from catalogue.solvers.answers.answer import Entry
from catalogue.synthesis import optimizing
from catalogue.synthesis.gates.objective import GATES
from catalogue.synthesis.objective import Objective, compute_key_digest


def get_solution[W](
    server: Server, objective: Objective[W], entry: Entry, effort: SolveOptions, limit: float
) -> Solution[W]:
    kept = None if effort.by_depth or entry.orbit is None else _kept(server, objective, entry)
    if kept is None or kept.found.cost > objective.ceiling(entry.mer_edges):
        return optimizing.search_solution(objective, entry, effort)
    theirs, is_due = kept.found, kept.is_due(objective, entry.qubits, limit, effort.seed)
    if theirs.cost == theirs.lower_bound:
        return theirs
    if not is_due:
        return theirs._replace(lower_bound=objective.derived_bound(from_graph6(entry.mer)))
    ours = optimizing.search_solution(
        objective, entry, effort
    )  # That proves a small state's bound.
    return ours if ours.cost < theirs.cost else theirs._replace(lower_bound=ours.lower_bound)


def _kept[W](server: Server, objective: Objective[W], entry: Entry) -> CachedSolution[W] | None:
    """With only the evident bound."""
    with server.answering():
        stated, graph = _fetch(server, objective, entry.input), from_graph6(entry.input)
        if stated is None:
            return None
        require(stated.input == entry.input, "its witness is about another graph than the one sent")
        if stated.witness is None:
            return None
        try:
            cost = objective.replay(graph, witness := objective.read(stated.witness))
        except InconsistencyError as error:
            raise WrongAnswerError(str(error)) from None
    return CachedSolution(Solution(witness, cost, objective.evident_bound(graph)), stated.effort)


def _fetch[W](server: Server, objective: Objective[W], graph6: str) -> wire.StoredSolution | None:
    asked = {"graph6": graph6, "objective": objective.name}
    if objective.parameters:  # They may be a chip's couplers, which stay on this machine.
        asked["digest"] = compute_key_digest(objective.key).hex()
    try:
        body = server.transport.ask("/solution", asked, QUICK_SECONDS)
    except InputError:
        if objective.key == GATES.key:
            raise
        return None  # It lacks the objective, or takes no such parameters.
    return wire.read(wire.StoredSolution, body)
