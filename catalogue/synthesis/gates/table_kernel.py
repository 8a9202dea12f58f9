"""A fingerprint that all states of an orbit share, for states of up to 16 qubits.

A state is its generators, each with X parts in bits 0 to 15 and Z parts in bits 16 to 31. A *point*
is a Pauli on a qubit. Points and light stabilizers are coloured by each other in turn, with sums of
hashes, which depend on neither the order of the qubits nor the names of the Paulis.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, scramble, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel

_LIGHT, _ROUNDS = 5, 2

# (generators, light stabilizers, their points, the colours of the points in two rounds and of their
# pairs)
_Scratch = tuple[Array, Array, Array, Array]


@helper
def _list(n: int, heaviest: int, work: _Scratch) -> int:
    rows, light, _, _ = work
    stabilizer = count = 0
    for step in range(1, 1 << n):
        stabilizer ^= rows[lowest_index(step)]
        light[count] = stabilizer
        count += popcount((stabilizer | stabilizer >> 16) & 0xFFFF) <= heaviest
    return count


@helper
def _spans(n: int, count: int, work: _Scratch) -> bool:
    _, light, _, basis = work
    rank = 0
    for i in range(count):
        rest = light[i]
        for k in range(rank):
            rest = min(rest, rest ^ basis[0, k])
        basis[0, rank] = rest
        rank += rest != 0
        if rank == n:
            break
    return rank == n


@helper
def _count_pairs(n: int, count: int, heaviest: int, work: _Scratch) -> None:
    """A point's first colour tells how many light stabilizers it shares with each other point."""
    _, _, points, colours = work
    for p in range(4 * n):
        for q in range(4 * n):
            colours[2 + p, q] = 0
    for i in range(count):
        for first in range(heaviest):
            for second in range(first):
                colours[2 + points[i, first], points[i, second]] += 1
    for p in range(4 * n):
        colours[0, p] = 0
    for p in range(4 * n):
        for q in range(p & ~3 if p & 3 else 0):
            colour = scramble(colours[2 + p, q]) >> 20 if q & 3 else 0
            colours[0, p] += colour
            colours[0, q] += colour


@helper
def _fingerprint(n: int, work: _Scratch) -> int:
    """The light stabilizers are those up to the first weight, from 5 on, at which they span."""
    _, light, points, colours = work
    heaviest = min(_LIGHT, n)
    count = _list(n, heaviest, work)
    while not _spans(n, count, work):
        heaviest += 1
        count = _list(n, heaviest, work)
    total = count
    for i in range(count):
        rest = (light[i] | light[i] >> 16) & 0xFFFF
        for place in range(heaviest):
            v = lowest_index(rest | 1 << 16)
            points[i, place] = 4 * v + (light[i] >> v & 1 | light[i] >> 15 + v & 2) if rest else 0
            rest = without_lowest(rest)
    _count_pairs(n, count, heaviest, work)
    for _ in range(_ROUNDS):
        for point in range(4 * n):
            colours[1, point] = 0
        for i in range(count):
            colour = 1
            for place in range(heaviest):
                colour += colours[0, points[i, place]]
            colour = scramble(colour) >> 20
            for place in range(heaviest):
                colours[1, points[i, place]] += colour
        for v in range(n):
            qubit = 0
            for point in range(4 * v + 1, 4 * v + 4):
                qubit += scramble(colours[1, point]) >> 4
            for point in range(4 * v + 1, 4 * v + 4):
                colours[0, point] = scramble(qubit ^ colours[1, point] ^ 1) >> 16
                total += colours[0, point]
    return total


@kernel
def fingerprints_after(
    state: Array, gates: Array, work: _Scratch, states: Array, found: Array
) -> None:
    """For each gate (u, P, v, Q): the state that it leads to, and the fingerprint of that."""
    for i in range(len(gates)):
        u, p, v, q = gates[i, 0], gates[i, 1], gates[i, 2], gates[i, 3]
        on_u, on_v = (p & 1 | p >> 1 << 16) << u, (q & 1 | q >> 1 << 16) << v
        for g in range(len(state)):
            swapped = state[g] >> 16 | (state[g] & 0xFFFF) << 16
            change = on_v * (popcount(swapped & on_u) & 1) ^ on_u * (popcount(swapped & on_v) & 1)
            work[0][g] = states[i, g] = state[g] ^ change
        found[i] = _fingerprint(len(state), work)
