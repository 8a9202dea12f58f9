"""The role search: exact minima for many small graphs in one call, as a census needs them.

A graph of the orbit is fixed by which Pauli plays Z on each qubit, its *role*. The generator of a
vertex v is then the one stabilizer that is neither I nor the role at v, and I or the role on every
other qubit. Its weight is the degree of v plus 1.

Each vertex lists the lightest stabilizers through it as *candidates*. The search fixes the roles a
qubit at a time, and strikes the candidates that no longer fit. A generator weighs at least as much
as the lightest candidate that is left, or else as the lightest stabilizer that was not listed. The
sum over the vertices bounds every graph below a node. Where all roles are fixed, Gaussian
elimination gives the graph itself, so the upper bound rests on no list.
"""

from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.kernels.jit import Array
from catalogue.core.kernels.lanes import width_of
from catalogue.solvers.roles import table_kernel, tree_kernel
from catalogue.solvers.roles.table_kernel import LIGHT, MAX_QUBITS

_USUAL_TIES = 32


class Minima(NamedTuple):
    """Graphs with the fewest edges in their orbits, those of one input after those of another."""

    # For each input: how many of the graphs are its own, and their number of edges.
    counts: Array
    edges: Array
    # A row for each graph: its rows, and the roles that lead to it from its input.
    graphs: Array
    roles: Array


def minima_of(graphs: Array, *, every: bool = False) -> Minima:
    """Each row holds the rows of a connected graph on up to 16 vertices.

    Each gets one minimum, or with `every`, a graph isomorphic to each of its orbit's minima.

    >>> triangle = np.array([[0b110, 0b101, 0b011]])
    >>> minima_of(triangle).edges.tolist()
    [2]
    """
    count, n = graphs.shape
    if n > MAX_QUBITS:
        raise ValueError(f"the role search takes at most {MAX_QUBITS} vertices, not {n}")
    graphs, width = np.ascontiguousarray(graphs, np.int64), width_of(MAX_QUBITS)
    tables = aligned_zeros(count * table_kernel.ROWS, MAX_QUBITS, np.uint16)
    tables = tables.reshape(count, table_kernel.ROWS, MAX_QUBITS)
    problems = graphs, tables, np.empty((count, n + 1), np.int64)
    light = np.empty((LIGHT + 1, 1 << n), np.int64), np.empty(2 << n, np.int64)
    work, counts = np.empty((2, 4 * MAX_QUBITS + 1), np.int64), np.zeros(count, np.int64)
    table_kernel.make_tables(*problems, light, work, width)

    vectors = aligned_zeros(tree_kernel.ROWS, MAX_QUBITS, np.uint16)
    nodes, gain = (np.empty(tree_kernel.NODES, np.int64), vectors), 0 if every else 2
    out = np.empty(((_USUAL_TIES if every else 1) * count + 1, n + 2), np.int64)
    while not tree_kernel.minimise(problems, gain, (out, counts), nodes, work, width):
        out = np.empty((8 * len(out), n + 2), np.int64)
    rows, words, edges = np.hsplit(out[: counts.sum()], [n, n + 1])
    bits = words >> np.arange(n)
    roles = bits & 1 | (bits >> MAX_QUBITS & 1) << 1
    return Minima(counts, edges[counts.cumsum() - counts, 0], rows, roles)
