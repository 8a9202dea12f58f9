"""The keys of many small graphs at once. They are those of `keys.py`, without the way to them."""

import numpy as np

from catalogue.core.graphs.arrays import relabelled
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.orbits import small_keys_kernel
from catalogue.orbits.keys import assembled, canonical_frames
from catalogue.orbits.twins import contract, expand

MAX_QUBITS = 16


def keys_of(graphs: Array) -> Array:
    """Each row holds the rows of a connected graph, and becomes those of its key."""
    count, n = graphs.shape
    if n > MAX_QUBITS:
        raise ValueError(f"a small graph has at most {MAX_QUBITS} vertices, not {n}")
    work, points = np.empty((4, 1 << n), np.int64), np.empty((1 << n, n), np.int64)
    ends, framed = np.empty(n + 1, np.int64), list[int]()
    for rows in graphs.tolist():
        core, qubits = contract(Graph(tuple(rows)))
        most = small_keys_kernel.list_spanning(np.array(core.rows, np.int64), work, points, ends)
        end = ends.tolist()
        levels = [points[end[w] : end[w + 1], : w + 1] for w in range(most) if end[w] < end[w + 1]]
        for vertex, frame in expand(canonical_frames(assembled(qubits, levels))):
            framed += vertex, *frame
    table = np.array(framed, np.int64).reshape(count, n, 4)
    return with_roles(relabelled(graphs, table[:, :, 0]), table[:, :, 1], table[:, :, 2])


def with_roles(graphs: Array, roles: Array, otherwise: Array) -> Array:
    """The graphs that real complementations reach, where each vertex in turn is given its role.

    It gets the other one if the roles of the earlier vertices leave no graph with the first.
    """
    reached = np.array(graphs, np.int64, order="C")
    wishes = np.ascontiguousarray(np.stack([roles, otherwise], axis=2), np.int64)
    small_keys_kernel.give_roles(reached, wishes, np.empty((2, 2), np.int64))
    return reached
