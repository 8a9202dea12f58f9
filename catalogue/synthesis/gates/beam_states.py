"""The arrays that the beam search shares with its kernels.

A *point* is 4 * index + Pauli. A gate is packed into one word, as its two points in 16 bits each.
"""

from typing import NamedTuple

import numpy as np

from catalogue.core.kernels.jit import Array

SCORE, DIGEST, PARENT, GATE = range(4)
# Whether a qubit has a gate in the present layer, and which starting Paulis now play X and Z there.
BUSY, PLAYS_X, PLAYS_Z = range(3)
WORST = 1 << 60


class States(NamedTuple):
    """The first index is the state's. In `facts`, the gate -1 stands for none."""

    rows: Array
    weights: Array
    marks: Array
    facts: Array

    @classmethod
    def empty(cls, count: int, rows: int, words: int, qubits: int) -> States:
        return cls(
            np.empty((count, rows, words), np.int64),
            np.empty((count, rows), np.int16),
            np.empty((count, 3, qubits), np.int8),
            np.empty((count, 4), np.int64),
        )


class Scratch(NamedTuple):
    # For each row its points or neighbours, and for each qubit the points of its rows.
    supports: Array
    columns: Array
    heights: Array
    # By qubit and Pauli: what it costs if each row that has this point gains a qubit.
    growth: Array
    # By a later qubit and both Paulis: that cost, and the gain if each such row loses a qubit.
    shared: Array
    # Changes of the score and their gates, the least first.
    best: Array
    pending: Array
    random: Array

    @classmethod
    def of(cls, qubits: int, children: int, seed: int) -> Scratch:
        return cls(
            np.empty((qubits, qubits), np.int16),
            np.empty((qubits, qubits), np.int16),
            np.zeros(qubits, np.int64),
            np.zeros((qubits, 4), np.int64),
            np.zeros((qubits, 4, 4, 2), np.int64),
            np.empty((children, 2), np.int64),
            np.empty(qubits + 2, np.int64),
            np.array([seed]),
        )
