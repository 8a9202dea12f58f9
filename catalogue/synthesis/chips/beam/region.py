"""A connected part of a chip, with what the kernels need to know of its shape."""

import random
from functools import cached_property
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, kernel
from catalogue.synthesis.chips.peeling import parents_from

# Up to this size, the span of every set of qubits is listed.
LISTED_QUBITS = 25


class Shape(NamedTuple):
    # By a set's mask: its *span*, the size of the least connected set that holds it. Or empty.
    spans: Array
    distances: Array
    # By a target and a qubit: the next qubit on a shortest way.
    toward: Array
    # The couplers as pairs, and for each qubit its own as (neighbour, coupler), ending with -1.
    couplers: Array
    around: Array
    # Its length tells the compiler whether a set takes one word.
    form: tuple[int, ...]


class Region:
    """Its qubit i is the chip's `qubits[i]`."""

    def __init__(self, chip: Graph, qubits: list[int]) -> None:
        self.qubits, self.graph = qubits, chip.induced(qubits)
        self.words = (len(qubits) + 63) // 64

    def __len__(self) -> int:
        return len(self.qubits)

    @cached_property
    def shape(self) -> Shape:
        m, couplers = len(self), self.graph.edges()
        around = np.full((m, max(map(int.bit_count, self.graph.rows)) + 1, 2), -1, np.int32)
        filled = [0] * m
        for i, pair in enumerate(couplers):
            for u, v in (pair, pair[::-1]):
                around[u, filled[u]], filled[u] = (v, i), filled[u] + 1
        spans = np.empty(1 << m if m <= LISTED_QUBITS else 0, np.uint8)
        distances, toward = np.full((2, m, m), -1, np.int16)
        _measure(around, distances, toward, np.empty(m, np.int64), spans)
        form = (0,) * min(self.words, 2)
        return Shape(spans, distances, toward, np.array(couplers, np.int32), around, form)


def grown(chip: Graph, first: list[int], size: int, rng: random.Random) -> list[int]:
    """A connected set with the qubits `first`, and with more up to the size. It is kept compact."""
    tree = parents_from(chip, first[0])
    depths, held = {first[0]: 0}, 1 << first[0]
    for qubit, parent in list(tree.items())[1:]:
        depths[qubit] = depths[parent] + 1
    for qubit in sorted(first, key=depths.__getitem__):
        way = parents_from(chip, qubit) if not chip.rows[qubit] & held else {qubit: qubit}
        at = next((each for each in way if held >> each & 1), qubit)
        while not held >> qubit & 1:
            held |= 1 << (at := way[at])
    border, rank = (
        0,
        {qubit: depths[qubit] * (len(first) == 1) + 2 * rng.random() for qubit in tree},
    )
    for qubit in members(held):
        border |= chip.rows[qubit]
    for _ in range(min(size, len(chip)) - held.bit_count()):
        qubit = min(
            members(border & ~held), key=lambda q: rank[q] - 2 * (chip.rows[q] & held).bit_count()
        )
        held, border = held | 1 << qubit, border | chip.rows[qubit]
    return members(held)


@kernel
def _measure(around: Array, distances: Array, toward: Array, queue: Array, spans: Array) -> None:
    m = len(queue)
    for root in range(m):
        queue[0], distances[root, root], done, count = root, 0, 0, 1
        while done < count:
            u, done = queue[done], done + 1
            for v in around[u, :, 0]:
                if v < 0:
                    break
                if distances[root, v] < 0:
                    distances[root, v], toward[root, v] = distances[root, u] + 1, u
                    queue[count], count = v, count + 1
    if len(spans):
        spans[:] = m
        for u in range(m):
            spans[1 << u], queue[u] = 1, 0
            for v in around[u, :, 0]:
                queue[u] |= 1 << v if v >= 0 else 0
        # Each connected set grows from a smaller one, and then hands its size down to its subsets.
        for held in range(1, len(spans)):
            if spans[held] < m:
                border, rest = 0, held
                while rest:
                    border, rest = border | queue[lowest_index(rest)], without_lowest(rest)
                border &= ~held
                while border:
                    spans[held | border & -border] = popcount(held) + 1
                    border = without_lowest(border)
        for u in range(m):
            for start in range(0, len(spans), 2 << u):
                if u < 4:
                    for i in range(start, start + (1 << u)):
                        spans[np.uint64(i)] = min(
                            spans[np.uint64(i)], spans[np.uint64(i + (1 << u))]
                        )
                    continue
                without, within = spans[start:], spans[start + (1 << u) :]
                for i in range(1 << u):
                    without[i] = min(without[i], within[i])
