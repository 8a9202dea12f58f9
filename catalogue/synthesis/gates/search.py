"""The fewest two-qubit gates, or the fewest layers of them, that disentangle a graph state."""

from collections.abc import Sequence
from dataclasses import replace

from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SearchInterrupt, Solution, SolveOptions
from catalogue.core.progress import Progress, Reporter, ignore_progress
from catalogue.core.states.clifford import Transform, reach, role_values
from catalogue.core.states.pauli_gates import (
    EXACT_QUBITS,
    Layers,
    gates_of,
    graph_layers,
    packed_in_layers,
    product_after,
    pulled_back,
)
from catalogue.synthesis.gates.bound import width_bound
from catalogue.synthesis.gates.spiders import tree_layers


def exact(graph: Graph, report: Reporter = ignore_progress) -> Solution[Layers]:
    """For up to 10 qubits, connected or not."""
    from catalogue.synthesis.gates.table import exact_gates  # Loads Numba.

    n, edges, least = len(graph), graph.edge_count, len(graph) - len(graph.components())
    gates = exact_gates(graph, lambda p: report(replace(p, qubits=n, best=edges, bound=least)))
    product_after(graph, gates)
    return Solution(packed_in_layers(gates), len(gates), len(gates))


def fewest(graph: Graph, effort: SolveOptions, known: Sequence[Layers] = ()) -> Solution[Layers]:
    """For a connected graph, at best an MER. It is never worse than its edges, or than `known`."""
    from catalogue.synthesis.gates.restarts import Restarts  # Loads Numba.

    n, starts = len(graph), [graph_layers(graph), *known]
    is_settled = True
    if (layers := tree_layers(graph)) is not None:
        starts.append(layers)
        bound = n - 1
    elif n <= EXACT_QUBITS:
        layers, _, bound = exact(graph, effort.on_progress)
        starts.append(layers)
    else:
        bound, is_settled = width_bound(graph), False
    if effort.by_depth and n > 2:
        starts += _of_shallow_members(graph)

    def best() -> Solution[Layers]:
        return Solution(layers := search.best, sum(map(len, layers)), bound)

    def report(progress: Progress) -> None:
        layers, count, _ = best()
        cost, least = (len(layers), 2) if effort.by_depth else (count, bound)
        effort.on_progress(replace(progress, qubits=n, best=cost, bound=least))

    search = Restarts(graph, starts, bound, effort)
    try:
        if effort.by_depth or not is_settled:
            search.run(report)
    except KeyboardInterrupt:
        raise SearchInterrupt(best()) from None
    product_after(graph, gates_of(search.best))
    return best()


def _of_shallow_members(graph: Graph) -> list[Layers]:
    from catalogue.orbits.invariants.members import survey
    from catalogue.orbits.invariants.record import MEMBERS_REACH
    from catalogue.orbits.invariants.symmetries import Symmetries

    if len(graph) > MEMBERS_REACH or (symmetries := Symmetries.of(graph)) is None:
        return []
    member, sequence = reach(graph, role_values(survey(graph, symmetries).frontier[0].roles))
    way = Transform.of_sequence(graph, sequence)
    return [[pulled_back(layer, way) for layer in graph_layers(member)]]
