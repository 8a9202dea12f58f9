"""The fewest emitters that make a state in any order, and then the fewest gates between them."""

from collections.abc import Sequence

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SearchInterrupt, Solution, SolveOptions
from catalogue.core.states import pauli_gates, protocols
from catalogue.core.states.clifford import Transform
from catalogue.core.states.protocols import Protocol
from catalogue.synthesis.objective import Objective

# An emitter costs as much as so many gates, which is more than any protocol may have.
AN_EMITTER = 1_000_000


class Emitters(Objective[Protocol]):
    """No bound on the gates is proved, so only a protocol with none meets its lower bound."""

    name, noun, joins = "emitters", "protocol", False

    def search(
        self, graph: Graph, effort: SolveOptions, known: Sequence[Protocol]
    ) -> Solution[Protocol]:
        from catalogue.synthesis.emitters.search import in_best_order  # Loads Numba.

        (protocol, is_stopped), bound = in_best_order(graph, effort, known)
        found = Solution(protocol, self.replay(graph, protocol), AN_EMITTER * bound)
        if is_stopped:
            raise SearchInterrupt(found)
        return found

    def replay(self, graph: Graph, witness: Protocol) -> int:
        emitters, gates = protocols.replayed(graph, witness)
        if gates >= AN_EMITTER:
            raise InconsistencyError(f"a protocol has {gates:,} gates, which none needs")
        return AN_EMITTER * emitters + gates

    def pulled_back(self, witness: Protocol, way: Transform) -> Protocol:
        return protocols.pulled_back(witness, way)

    def joined(self, witnesses: Sequence[Protocol]) -> Protocol:
        [only] = witnesses
        return only

    def evident_bound(self, graph: Graph) -> int:
        return AN_EMITTER * min(len(graph), 1)

    def derived_bound(self, graph: Graph) -> int:
        from catalogue.orbits.widths.linear import lower_bound  # Loads Numba.

        return max(AN_EMITTER * lower_bound(graph), self.evident_bound(graph))

    def read(self, text: str) -> Protocol:
        return [
            int(word)
            if word.isascii() and word.isdigit() and len(word) < 5
            else pauli_gates.read_gate(word)
            for word in (text.split(" ") if text else ())
        ]

    def write(self, witness: Protocol) -> str:
        """
        >>> EMITTERS.write([1, pauli_gates.Gate(0, 2, 1, 2)])
        '1 Z0Z1'
        """
        return " ".join(
            str(s) if isinstance(s, int) else pauli_gates.write_layers([[s]]) for s in witness
        )

    def format_cost(self, cost: int) -> str:
        return "{} emitters with {} gates".format(*divmod(cost, AN_EMITTER))


EMITTERS = Emitters()
