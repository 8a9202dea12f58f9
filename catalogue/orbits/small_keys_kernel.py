"""The two loops of `small_keys.py`, for graphs of up to 16 vertices."""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.states.clifford import X, Z


@helper
def _outside(basis: Array, x: int) -> int:
    """What is left of an X part beside the basis, which is indexed by lowest bit."""
    while x and basis[lowest_index(x)]:
        x ^= basis[lowest_index(x)]
    return x


@kernel
def list_spanning(rows: Array, work: Array, points: Array, ends: Array) -> int:
    """List the stabilizers outside the span of all lighter ones, as `light_stabilizers` does.

    Those of weight w end at row `ends[w]` of `points`. Returns the greatest weight.
    """
    n, zs, weights, basis, kept = len(rows), work[0], work[1], work[2], work[3]
    zs[0] = weights[0] = ends[0] = 0
    for v in range(n):
        basis[v], half = 0, 1 << v
        for x in range(half):
            zs[half + x] = zs[x] ^ rows[v]
            weights[half + x] = popcount(half + x | zs[half + x])
    weight = rank = count = 0
    while rank < n:
        weight += 1
        for x in range(1 << n):
            if weights[x] == weight and _outside(basis, x):
                kept[count], rest = x, x | zs[x]
                for k in range(weight):
                    v = lowest_index(rest)
                    rest = without_lowest(rest)
                    points[count, k] = 3 * v + (x >> v & 1 | (zs[x] >> v & 1) << 1) - 1
                count += 1
        ends[weight] = count
        for k in range(ends[weight - 1], count):
            left = _outside(basis, kept[k])
            if left:
                basis[lowest_index(left)] = left
                rank += 1
    return weight


@helper
def _complement(rows: Array, strings: Array, v: int) -> None:
    """`strings` has the X and Z parts of what has become of two Pauli strings."""
    for k in range(2):
        strings[k, 0] ^= strings[k, 1] & 1 << v
        strings[k, 1] ^= strings[k, 0] & rows[v]
    rest = neighbours = rows[v]
    while rest:
        rows[lowest_index(rest)] ^= neighbours ^ rest & -rest
        rest = without_lowest(rest)


@helper
def _image(strings: Array, k: int, v: int) -> int:
    return int(strings[k, 0] >> v & 1 | (strings[k, 1] >> v & 1) << 1)


@kernel
def give_roles(graphs: Array, wishes: Array, strings: Array) -> None:
    """Complement each graph, vertex by vertex, as `Tracker.give_role` does with two wishes."""
    n = graphs.shape[1]
    for at in range(len(graphs)):
        rows = graphs[at]
        for k in range(2):
            strings[k, 0] = strings[k, 1] = 0
            for v in range(n):
                strings[k, 0] |= (wishes[at, v, k] & 1) << v
                strings[k, 1] |= (wishes[at, v, k] >> 1) << v
        for v in range(n):
            free, role = rows[v] >> v << v, _image(strings, 0, v)
            if role == X and not free:
                role = _image(strings, 1, v)
            if role == X and free:
                _complement(rows, strings, lowest_index(free))
            if role != Z:
                _complement(rows, strings, v)
