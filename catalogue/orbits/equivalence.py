"""Bouchet's polynomial test of whether complementations take one labelled graph to another.

With diagonal binary matrices P, Q, R and S, a local Clifford takes G to H exactly when

    A_G P A_H + A_G Q + R A_H + S = 0   and   p s + q r = 1 on every qubit.

Column j of the first equation says that a string is a stabilizer of G: the one with the Pauli
(q, s) on j, and the role (p, r) on each of j's neighbours in H. The equation is linear. Bouchet
(Combinatorica 11, 1991) showed for connected graphs that, if its solutions have more than four
dimensions, it is enough to try sums of two vectors of a basis for the second.
"""

from collections.abc import Iterator
from itertools import combinations

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs import gf2
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import reach


def roles_between(source: Graph, target: Graph) -> list[int] | None:
    """The roles that take `source` to exactly `target`, replayed; None if there are none.

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> reach(path, roles_between(path, path.after([1])))[0].edge_count
    3
    >>> roles_between(path, Graph.from_edges(3, [(0, 1)]))
    """
    if source.components() != target.components():
        return None
    roles = [0] * len(source)
    for (vertices, g), (_, h) in zip(source.split(), target.split(), strict=True):
        n = len(g)
        for solution in _candidates(linear_solutions(g, h)):
            p, q, r, s = solution_parts(solution, n)
            if (p & s) ^ (q & r) == (1 << n) - 1:
                break
        else:
            return None
        for i, vertex in enumerate(vertices):
            roles[vertex] = (p >> i & 1) | (r >> i & 1) << 1
    if reach(source, roles)[0] != target:
        raise InconsistencyError("a solution of Bouchet's equations does not replay")
    return roles


def solution_parts(vector: int, n: int) -> tuple[int, int, int, int]:
    """The diagonals of P, Q, R and S."""
    mask = (1 << n) - 1
    return vector & mask, vector >> n & mask, vector >> 2 * n & mask, vector >> 3 * n


def linear_solutions(g: Graph, h: Graph) -> list[int]:
    """A basis, narrowed by one row of the matrix equation at a time, so that it is soon small."""
    n, width = len(g), 4 * len(g)
    basis = [1 << i for i in range(width)]
    for i, neighbours in enumerate(g.rows):
        tagged, own, r_at, s_at = [], 1 << i, 1 << 2 * n + i, 1 << 3 * n + i
        for vector in basis:
            residue = (vector >> n & neighbours) ^ (own if vector & s_at else 0)
            if vector & r_at:
                residue ^= h.rows[i]
            if p := vector & neighbours:
                for b in members(p):
                    residue ^= h.rows[b]
            tagged.append(residue << width | vector if residue else vector)
        basis = [rest for rest in gf2.remainders(tagged, width) if rest.bit_length() <= width]
    return basis


def _candidates(basis: list[int]) -> Iterator[int]:
    for size in range(1, 5 if len(basis) <= 4 else 3):
        for chosen in combinations(basis, size):
            total = 0
            for vector in chosen:
                total ^= vector
            yield total
