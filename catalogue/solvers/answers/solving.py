"""Solving with no database."""

import math
from dataclasses import replace
from typing import TypedDict, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.kernels import clock
from catalogue.core.progress import Reporter
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.formats.weights import WeightsLike, matrix_for
from catalogue.solvers import counted, portfolio
from catalogue.solvers.answers.answer import Answer, WeightedAnswer, assemble, joined
from catalogue.solvers.costs import Costs
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import ComponentSolution, SolverState

# Weights that had to be rounded count as minimal within a gap that is small beside both the sum of
# the answer's weights and the least weight.
_SHARE_OF_SUM, _SHARE_OF_LEAST = 1e-7, 1e-3


class _Options(TypedDict, total=False):
    method: str
    time_limit: float | None
    effort: int | None
    seed: int
    threads: int | None
    solver: str | None
    k_max: int
    temperature: float
    vertex_choice: str
    default_weight: float | None
    report: Reporter | None


@overload
def solve(graph: GraphLike, *, weights: WeightsLike, **kw: Unpack[_Options]) -> WeightedAnswer: ...
@overload
def solve(graph: GraphLike, *, weights: None = None, **kw: Unpack[_Options]) -> Answer: ...
def solve(
    graph: GraphLike,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    effort: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    solver: str | None = None,
    k_max: int = 100,
    temperature: float = 100.0,
    vertex_choice: str = "guided",
    weights: WeightsLike | None = None,
    default_weight: float | None = None,
    report: Reporter | None = None,
) -> Answer:
    """Find the graph with the fewest edges that local complementations reach from `graph`.

    `graph` is graph6, sparse6 or a NetworkX graph. With the method `auto`, components of up to 16
    qubits are certified whatever the time limit, and larger ones share `time_limit` seconds.
    A long search or annealing uses `threads` threads, or by default one for each core.

    `effort` is a budget in work that takes the place of `time_limit`, so that one seed gives one
    graph on any machine. 1 is about a millisecond of one core.

    With `weights`, the sum of the edges' weights is minimised, and a `WeightedAnswer` is returned.
    `default_weight` is the weight of the pairs that `weights` omits. It is required if a graph or a
    sparse matrix omits any, and is 1 for a dictionary.

    >>> answer = solve("D~{")  # the complete graph on five vertices
    >>> answer.edges, answer.mer_edges, answer.certified
    (10, 4, True)
    >>> solve("Bw", weights={(0, 1): 5, (1, 2): 0.5}).mer_edge_list()
    [(0, 2), (1, 2)]
    """
    settings = Settings(
        method=method,
        seed=seed,
        solver=solver,
        k_max=k_max,
        temperature=temperature,
        vertex_choice=vertex_choice,
    )
    seconds = settings.time_limit(time_limit)
    work, given = settings.work(effort, is_weighted=weights is not None), as_named_graph(graph)
    settings = settings.on_threads(threads, len(given.graph))
    if weights is not None:
        matrix = matrix_for(graph, given, weights, default_weight)
        return _solve_weighted(given, matrix, settings, seconds, report)
    began = clock.now()
    if work is None:
        parts = list(portfolio.solve_components(given.graph, settings, seconds, report))
    else:
        parts = list(counted.solve_components(given.graph, work, settings))
    return Answer(**assemble(given, parts), seconds=round(clock.now() - began, 6))


def _solve_weighted(
    given: NamedGraph,
    matrix: NDArray[np.float64],
    settings: Settings,
    seconds: float,
    report: Reporter | None,
) -> WeightedAnswer:
    began = clock.now()
    costs = Costs.of(matrix)

    def weight(graph: Graph) -> float:
        if costs.exact:
            return float(costs.of_graph(graph) * costs.unit)
        return math.fsum(matrix[edge] for edge in graph.edges())

    parts = list(portfolio.solve_components(given.graph, settings, seconds, report, costs))
    fields = assemble(given, [(vertices, _bounded_in_edges(part)) for vertices, part in parts])
    mer = from_graph6(fields["mer"])
    bound = sum(part.lower_bound for _, part in parts)
    lower = float(bound * costs.unit)
    if costs.exact:
        closed = bound == costs.of_graph(mer)
    else:
        size = math.fsum(abs(matrix[edge]) for edge in mer.edges())
        least = float(np.abs(matrix[matrix != 0]).min())
        # In whole units, since a huge weight hides the gap between two floats. Each edge may have
        # lost up to one unit to rounding.
        gap = (costs.of_graph(mer) + mer.edge_count - bound) * costs.unit
        closed = gap <= min(_SHARE_OF_SUM * size, _SHARE_OF_LEAST * least)
    return WeightedAnswer(
        **fields,
        input_weight=weight(given.graph),
        weight=weight(mer),
        weight_lower_bound=lower,
        weight_certified=closed,
        weight_evidence=joined({part.evidence for _, part in parts}, "connectivity"),
        seconds=round(clock.now() - began, 6),
    )


def _bounded_in_edges(weighted: ComponentSolution) -> ComponentSolution:
    """The same graph with a bound on edges, of which the bound on weight says nothing."""
    state = SolverState(weighted.mer, 0)
    portfolio.auto(state, Settings())
    plain = state.solution()
    return replace(weighted, lower_bound=plain.lower_bound, evidence=plain.evidence)
