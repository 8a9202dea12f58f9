"""Slow twins for groups on the points 3 * qubit + k, where k = 0, 1, 2 stands for X, Z and Y."""

from functools import cache

from catalogue.core.graphs.graph6 import to_graph6
from tests.support import plain, plain_invariants


def generated(generators, points):
    queue = [tuple(range(points))]
    found = set(queue)
    for element in queue:
        new = {tuple(generator[p] for p in element) for generator in generators} - found
        found |= new
        queue += new
    return found


@cache
def _stabilizers(graph):
    return {
        frozenset(3 * v + "XZY".index(pauli) for v, pauli in enumerate(string) if pauli != "I")
        for string in plain_invariants.stabilizers(plain.from_g6(to_graph6(graph)))
    }


def is_symmetry(graph, image):
    qubits = {frozenset(range(at, at + 3)) for at in range(0, 3 * len(graph), 3)}
    return all(
        {frozenset(image[point] for point in points) for points in kept} == kept
        for kept in (qubits, _stabilizers(graph))
    )
