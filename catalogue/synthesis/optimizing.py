"""Finds an objective's cheapest witness for an answer's input, component by component."""

from collections.abc import Sequence
from dataclasses import replace

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import Solution, SolveOptions, share_of
from catalogue.core.states.clifford import Transform
from catalogue.solvers.answers.answer import Answer, steps_of
from catalogue.solvers.time_limit import SharedTimeLimit
from catalogue.synthesis.objective import Objective


def search_solution[W](
    objective: Objective[W], answer: Answer, effort: SolveOptions
) -> Solution[W]:
    """Search for the best witness for the answer's input, without a catalogue."""
    if (whole := sought_whole(objective, answer, effort)) is not None:
        return whole
    graph, parts = from_graph6(answer.input), from_graph6(answer.mer).split()
    way, found = Transform.of_sequence(graph, steps_of(answer)), []
    components = [part for _, part in parts]
    limit = SharedTimeLimit(effort.time_limit, components, objective.exact_qubits)
    if effort.work_limit is not None:
        effort = replace(
            effort, work_limit=share_of(effort.work_limit, components, objective.exact_qubits)
        )
    for vertices, part in parts:
        own = objective.search(part, replace(effort, time_limit=limit.take(part)), [])
        found.append((own, way.then(Transform.relabelling(vertices))))
    return side_by_side(objective, graph, found)


def sought_whole[W](
    objective: Objective[W], answer: Answer, effort: SolveOptions
) -> Solution[W] | None:
    if len((graph := from_graph6(answer.input)).components()) == 1:
        return None
    whole = objective.search_whole(graph, answer.mer_edges, effort)
    return whole and objective.checked(graph, whole)


def side_by_side[W](
    objective: Objective[W], graph: Graph, parts: Sequence[tuple[Solution[W], Transform]]
) -> Solution[W]:
    """From each component's result, and the way to where that holds. Bounds need not add up."""
    witness = objective.joined([objective.pulled_back(part.witness, way) for part, way in parts])
    bound = objective.evident_bound(graph)
    if len(parts) == 1:  # An earlier release may have stored a weaker bound.
        _, cost, own = parts[0][0]
        return objective.checked(graph, Solution(witness, cost, max(own, bound)))
    return Solution(witness, objective.replay(graph, witness), bound)
