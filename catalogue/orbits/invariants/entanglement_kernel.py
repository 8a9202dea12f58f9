"""Passes over all stabilizers of a state, and the search for its least vertex cover."""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel


@kernel
def count_weights(rows: Array, first: int, last: int, counts: Array) -> None:
    """Count the stabilizers by weight, from `first` up to `last` in the order of the Gray code."""
    x = rest = first ^ first >> 1
    z = 0
    while rest:
        z ^= rows[lowest_index(rest)]
        rest = without_lowest(rest)
    counts[popcount(x | z)] += 1
    for step in range(first + 1, last):
        x ^= step & -step
        z ^= rows[lowest_index(step)]
        counts[popcount(x | z)] += 1


@kernel
def count_cuts(rows: Array, inside: Array, counts: Array) -> None:
    """Count the sets of qubits by size and rank. In `inside`, each one's zero becomes its rank.

    A set of k qubits and rank r supports 2^(k - r) stabilizers.
    """
    x = z = 0
    inside[0] = 1
    for step in range(1, len(inside)):
        x ^= step & -step
        z ^= rows[lowest_index(step)]
        inside[x | z] += 1
    for v in range(len(rows)):
        for block in range(0, len(inside), 2 << v):
            for subset in range(block, block + (1 << v)):
                inside[subset + (1 << v)] += inside[subset]
    for subset in range(len(inside)):
        size = popcount(subset)
        inside[subset] = size - lowest_index(inside[subset])
        counts[size, inside[subset]] += 1


@helper
def _complement(graphs: Array, at: int, v: int) -> None:
    hub = rest = graphs[at, v]
    while rest:
        graphs[at, lowest_index(rest)] ^= hub ^ (rest & -rest)
        rest = without_lowest(rest)


@helper
def _rank_of_a_cut(graphs: Array, at: int) -> int:
    """Every second entangled qubit is on one side. The next row of `graphs` is overwritten."""
    side = turn = rank = 0
    for v in range(graphs.shape[1]):
        turn ^= graphs[at, v] != 0
        side |= turn << v
    for v in range(graphs.shape[1]):
        row = graphs[at, v] & ~side if side >> v & 1 else 0
        for i in range(rank if row else 0):
            row = min(row, row ^ graphs[at + 1, i])
        if row:
            graphs[at + 1, rank] = row
            rank += 1
    return rank


@kernel
def least_cover(graphs: Array, choices: Array, lower: int) -> int:
    """The fewest Pauli measurements that leave `graphs[0]` a product state; it is at least `lower`.

    A member has k independent vertices exactly when, for some Pauli on each qubit, k outcomes
    follow from the others. That number does not depend on the order of measuring. So any entangled
    qubit may be next, in each of its three bases, and an isolated one is best left to X. A
    measurement lowers the rank of a cut by at most one, which prunes.
    """
    n = graphs.shape[1]
    best, depth = n - 1, 0
    choices[0] = -1
    while depth >= 0 and best > lower:
        v = 0
        for u in range(1, n):
            if popcount(graphs[depth, u]) > popcount(graphs[depth, v]):
                v = u
        choices[depth] += 1
        if graphs[depth, v] == 0:
            best = min(best, depth)
        needed = max(_rank_of_a_cut(graphs, depth), 1) if choices[depth] == 0 else 1
        if choices[depth] > 2 or depth + needed >= best:
            depth -= 1
            continue
        for u in range(n):
            graphs[depth + 1, u] = graphs[depth, u]
        if choices[depth] == 2:
            _complement(graphs, depth + 1, lowest_index(graphs[depth, v]))
        if choices[depth]:
            _complement(graphs, depth + 1, v)
        depth += 1
        for u in range(n):
            graphs[depth, u] &= ~(1 << v)
        graphs[depth, v], choices[depth] = 0, -1
    return int(best)
