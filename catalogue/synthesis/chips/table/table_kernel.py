"""Lists the numbered orbits of up to 8 qubits, with the moves between them.

A state is its generators, with the Pauli of qubit v in bits 2v and 2v + 1. Its fingerprint depends
only on the supports of its stabilizers, so all states of an orbit share it. A *move* maps the 16
Paulis on qubits 0 and 1 to each other, and the last move is a rotation of all qubits.
"""

from catalogue.core.kernels.bits import scramble
from catalogue.core.kernels.jit import Array, helper, kernel

# (a random word for the support of each Pauli on the qubits from 2 on, the stabilizers, their words
# summed by the Pauli on qubits 0 and 1, the same by support, and slots of fingerprints and orbits)
Scratch = tuple[Array, Array, Array, Array, Array]


@helper
def _sum_words(state: Array, work: Scratch) -> None:
    words, group, sums, _, _ = work
    for pauli in range(16):
        sums[pauli] = 0
    for g in range(len(state)):
        for i in range(1 << g):
            group[(1 << g) + i] = stabilizer = group[i] ^ state[g]
            sums[stabilizer & 15] += words[stabilizer >> 4]


@helper
def _slot(moves: Array, move: int, work: Scratch) -> int:
    """Where the fingerprint after a move is kept. A new one takes a free slot."""
    _, _, sums, supports, slots = work
    for support in range(4):
        supports[support] = 0
    for pauli in range(16):
        image = moves[move, pauli]
        supports[(image & 3 != 0) + 2 * (image > 3)] += sums[pauli]
    mark = 1
    for support in range(4):
        mark = scramble(mark ^ supports[support])
    slot = mark & len(slots) - 1
    while slots[slot, 1] >= 0 and slots[slot, 0] != mark:
        slot = slot + 1 & len(slots) - 1
    slots[slot, 0] = mark
    return slot


@kernel
def orbit_of(state: Array, moves: Array, work: Scratch) -> int:
    """Move 0 has to be the identity."""
    _sum_words(state, work)
    return int(work[4][_slot(moves, 0, work), 1])


@kernel
def list_orbits(states: Array, moves: Array, work: Scratch, after: Array) -> int:
    """How many fingerprints the moves reach from `states[0]`. The last state is only scratch.

    `after[orbit, m - 1]` gets the orbit after move m, and its last column that after the rotation.
    """
    n, slots, turned = states.shape[1], work[4], states[len(states) - 1]
    _sum_words(states[0], work)
    slots[_slot(moves, 0, work), 1] = 0
    count = 1
    for orbit in range(len(after)):
        _sum_words(states[orbit], work)
        for column in range(len(moves)):
            state, move = states[orbit], column + 1
            if move == len(moves):
                for g in range(n):
                    turned[g] = (state[g] << 2 | state[g] >> 2 * n - 2) & (1 << 2 * n) - 1
                state, move = turned, 0
                _sum_words(state, work)
            slot = _slot(moves, move, work)
            if slots[slot, 1] < 0:
                if count == len(after):
                    return count + 1
                for g in range(n):
                    states[count, g] = state[g] & ~15 | moves[move, state[g] & 15]
                slots[slot, 1] = count
                count += 1
            after[orbit, column] = slots[slot, 1]
        if count == orbit + 1:
            break
    return count
