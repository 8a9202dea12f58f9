"""Whether some member of an orbit is bipartite, in polynomial time.

That is so exactly when the state is CSS up to local Cliffords, so that a projection of each qubit's
Paulis onto one of them keeps the stabilizers among themselves. Linear maps on each qubit that do so
are the solutions of Bouchet's linear equations, from the graph to itself. With a map M, its
adjugate is a solution too, and so are tr M and det M. In a connected graph these are therefore the
same on all qubits, and one qubit shows whether M is a projection: it has trace 1 and determinant 0.
"""

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import Tracker, X, Z
from catalogue.orbits.equivalence import linear_solutions, solution_parts


def bipartite_roles(graph: Graph) -> list[int] | None:
    """The roles of a bipartite member, for a connected graph."""
    n = len(graph)
    if colour_class(graph) is not None:
        return [Z] * n
    on_first_qubit = sum(1 << part * n for part in range(4))
    maps = {0: 0}
    for solution in linear_solutions(graph, graph):
        if solution & on_first_qubit not in maps:
            maps |= {(m ^ solution) & on_first_qubit: m ^ solution for m in maps.values()}
    for solution in maps.values():
        p, q, r, s = solution_parts(solution, n)
        if (q ^ r) & ~(q & r ^ p & s) & 1:
            return _split_by(graph, (q, s), (p, r))
    return None


def colour_class(graph: Graph) -> int | None:
    """One side of a connected graph, if it is bipartite."""
    sides, frontier, turn = [1, 0], 1, 0
    while frontier:
        reached = 0
        for v in members(frontier):
            reached |= graph.rows[v]
        if reached & sides[turn]:
            return None
        turn ^= 1
        frontier = reached & ~sides[turn]
        sides[turn] |= reached
    return sides[0]


def _split_by(graph: Graph, of_x: tuple[int, int], of_z: tuple[int, int]) -> list[int]:
    """Each qubit gets the projection's image or its kernel as its role."""
    tracker = Tracker(graph)
    for v in range(len(graph)):
        x, z = (xs >> v & 1 | (zs >> v & 1) << 1 for xs, zs in (of_x, of_z))
        tracker.give_role(v, (x or z, x ^ X or z ^ Z), undecided=-1 << v)
    if colour_class(Graph(tuple(tracker.rows))) is None:
        raise InconsistencyError("a state that splits does not lead to a bipartite graph")
    return tracker.transform().roles()
