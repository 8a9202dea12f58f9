"""The walk with edge costs. It takes the branches of `walk.py`, one graph at a time."""

from catalogue.core.kernels.bits import lowest_index
from catalogue.core.kernels.jit import Array, helper, kernel


@helper
def _complement(graphs: Array, source: int, target: int, vertex: int) -> None:
    hub = graphs[source, vertex]
    for r in range(graphs.shape[1]):
        graphs[target, r] = graphs[source, r] ^ (-(hub >> r & 1) & (hub ^ (1 << r)))


@helper
def _cost(graphs: Array, index: int, tables: Array) -> int:
    total = 0
    for byte in range(len(tables)):
        for r in range(8 * byte + 1, graphs.shape[1]):
            total += tables[byte, r, graphs[index, r] >> 8 * byte & 255]
    return total


@kernel
def descend(
    graphs: Array, first: int, tables: Array, stack: Array, best: int, best_choices: Array
) -> int:
    """The least cost below `graphs[first]`, or `best` if that is no more.

    `tables[b, r, bits]` is the cost of the edges from r to those earlier vertices that byte b of
    its row names. `stack[v]` holds the choice at v and the row of `graphs` that it starts from.
    """
    n, v = graphs.shape[1], first
    stack[v, 0], stack[v, 1] = -1, first
    while v >= first:
        source = stack[v, 1]
        if v == n:
            cost = _cost(graphs, source, tables)
            if cost < best:
                best = cost
                for u in range(first, n):
                    best_choices[u] = stack[u, 0]
            v -= 1
            continue
        stack[v, 0] += 1
        choice, later = stack[v, 0], graphs[source, v] >> v << v
        if choice > 2 or (choice == 2 and later == 0):
            v -= 1
            continue
        if choice == 2:
            _complement(graphs, source, v + 1, lowest_index(later))
            source = v + 1
        if choice:
            _complement(graphs, source, v + 1, v)
            source = v + 1
        v += 1
        stack[v, 0], stack[v, 1] = -1, source
    return best
