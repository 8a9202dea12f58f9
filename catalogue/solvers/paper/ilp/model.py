"""The ILP whose feasible graphs H are exactly the labelled orbit of a graph G.

It states Bouchet's equations (see `orbits/equivalence.py`) column by column. Each qubit's (p, r)
and (q, s) are Paulis, so they are kept one-hot, which makes the linear relaxation tight:

    edge[i, j]      A_H
    role[b][t]      (p, r) of b is the Pauli t
    pauli[j][j][t]  (q, s) of j is t. It differs from the role, which is p s + q r = 1
    pauli[j][b][t]  the product edge[b, j] * role[b][t]

So `pauli[j]` spells the generator of j in H. It commutes with the generator of i in G, which is
entry (i, j) of the linear equation: a sum that equals twice a whole number.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, product

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import X, Y, Z
from catalogue.solvers.paper.ilp.program import Program

MAX_QUBITS = 128
PAULIS = {X: "X", Z: "Z", Y: "Y"}


class Model(Program):
    """The warm start is G itself. `weight(i, j)` is the edge's coefficient in the objective."""

    def __init__(self, graph: Graph, weight: Callable[[int, int], float] = lambda i, j: 1) -> None:
        super().__init__()
        check_size(graph)
        self.graph = graph
        vertices = range(len(graph))
        self.edge: dict[tuple[int, int], int] = {}
        for i, j in combinations(vertices, 2):
            column = self.variable(f"edge_{i}_{j}", graph.rows[i] >> j & 1, cost=weight(i, j))
            self.edge[i, j] = self.edge[j, i] = column
        self.role = [
            {t: self.variable(f"role_{b}_{name}", t == Z) for t, name in PAULIS.items()}
            for b in vertices
        ]
        self.pauli = [[self._pauli(j, b) for b in vertices] for j in vertices]
        for b in vertices:
            self.row(list(self.role[b].values()), lower=1, upper=1)
        for i, j in product(vertices, repeat=2):
            self._commute(i, j)

    def edges_at(self, j: int) -> list[int]:
        return [self.edge[b, j] for b in range(len(self.graph)) if b != j]

    def graph_of(self, values: Sequence[float]) -> Graph:
        """The graph H of a feasible point."""
        edges = (pair for pair, column in self.edge.items() if values[column] > 0.5)
        return Graph.from_edges(len(self.graph), edges)

    def _pauli(self, j: int, b: int) -> dict[int, int]:
        at_start = X if b == j else Z * (self.graph.rows[j] >> b & 1)
        found = {
            t: self.variable(f"pauli_{j}_{b}_{name}", t == at_start, integral=b == j)
            for t, name in PAULIS.items()
        }
        if b == j:
            self.row(list(found.values()), lower=1, upper=1)
            for t in PAULIS:
                self.row([found[t], self.role[b][t]], upper=1)
        else:
            self.row(list(found.values()), [(self.edge[b, j], -1)], lower=0, upper=0)
            for t in PAULIS:
                self.row([found[t]], [(self.role[b][t], -1)], upper=0)
        return found

    def _commute(self, i: int, j: int) -> None:
        string, neighbours = self.pauli[j], members(self.graph.rows[i])
        clashes = [string[i][Z], string[i][Y], *(string[b][t] for b in neighbours for t in (X, Y))]
        half = self.variable(
            f"half_{i}_{j}", self.graph.rows[i] >> j & 1, upper=(len(neighbours) + 1) // 2
        )
        self.row(clashes, [(half, -2)], lower=0, upper=0)


def check_size(graph: Graph) -> None:
    if len(graph) > MAX_QUBITS:
        raise InputError(
            f"the ILP takes up to {MAX_QUBITS} vertices, not {len(graph)}. Use the method auto"
        )
