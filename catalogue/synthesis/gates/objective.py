"""The fewest two-qubit gates, where any two qubits can share one."""

from collections.abc import Sequence

from catalogue.core.graphs.graph import Graph
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.states import pauli_gates
from catalogue.core.states.clifford import Transform
from catalogue.core.states.pauli_gates import Layers
from catalogue.synthesis.gates.bound import twin_bound, width_bound
from catalogue.synthesis.gates.search import exact, fewest
from catalogue.synthesis.objective import Objective


class Gates(Objective[Layers]):
    """A witness takes the state apart, and so prepares it when it runs backwards."""

    name, noun, exact_qubits = "gates", "circuit", pauli_gates.EXACT_QUBITS

    def search(
        self, graph: Graph, effort: SolveOptions, known: Sequence[Layers]
    ) -> Solution[Layers]:
        return fewest(graph, effort, known)

    def replay(self, graph: Graph, witness: Layers) -> int:
        pauli_gates.product_after(graph, gates := pauli_gates.gates_of(witness))
        return len(gates)

    def pulled_back(self, witness: Layers, way: Transform) -> Layers:
        return [pauli_gates.pulled_back(layer, way) for layer in witness]

    def joined(self, witnesses: Sequence[Layers]) -> Layers:
        return pauli_gates.at_once(witnesses)

    def evident_bound(self, graph: Graph) -> int:
        return twin_bound(graph)

    def derived_bound(self, graph: Graph) -> int:
        if len(graph) > self.exact_qubits:
            return width_bound(graph)
        from catalogue.synthesis.gates.table import fewest_gate_count  # Loads Numba.

        return fewest_gate_count(graph) if graph.edge_count else 0

    def read(self, text: str) -> Layers:
        return pauli_gates.read_layers(text)

    def write(self, witness: Layers) -> str:
        return pauli_gates.write_layers(witness)

    def search_whole(
        self, graph: Graph, mer_edges: int, effort: SolveOptions
    ) -> Solution[Layers] | None:
        """A gate between components is not proved to be useless, so a small state is one whole."""
        if effort.by_depth or len(graph) > self.exact_qubits:
            return None
        return None if mer_edges == self.evident_bound(graph) else exact(graph, effort.on_progress)

    def ceiling(self, mer_edges: int) -> float:
        return mer_edges


GATES = Gates()
