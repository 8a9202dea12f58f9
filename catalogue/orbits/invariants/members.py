"""What takes a look at every member: their number, all MERs, and the fewest edges at each depth."""

from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.chromatic_index import chromatic_index
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import CLIFFORDS, Transform
from catalogue.orbits.invariants import members_kernel
from catalogue.orbits.invariants.members_kernel import DEGREE, EDGES, PLAYS_Z
from catalogue.orbits.invariants.record import Witness
from catalogue.orbits.invariants.symmetries import Symmetries

_TERNARY = (np.arange(256)[:, None] >> np.arange(8) & 1) @ 3 ** np.arange(8)


class Members(NamedTuple):
    size: int
    mers: list[Witness]
    frontier: list[Witness]


def survey(graph: Graph, symmetries: Symmetries) -> Members:
    """For a connected graph on 2 to 16 vertices."""
    n = len(graph)
    size, kept, least = _walk(graph, symmetries)
    mers, frontier = [], list[Witness]()
    for row in kept[np.lexsort((kept[:, DEGREE], kept[:, EDGES]))].tolist():
        edges, degree = row[EDGES], row[DEGREE]
        is_mer = edges == least[n]
        if not is_mer and degree >= frontier[0].depth:
            continue
        member = Graph(tuple(row[v >> 2] >> 16 * (v & 3) & 0xFFFF for v in range(n)))
        roles = "".join(
            " XZY"[row[PLAYS_Z] >> v & 1 | row[PLAYS_Z] >> 15 + v & 2] for v in range(n)
        )
        witness = Witness(roles, chromatic_index(member), edges)
        if is_mer:
            mers.append(witness)
        if not frontier or witness.depth < frontier[0].depth:
            frontier = [witness, *(other for other in frontier if other.edges < edges)]
    return Members(size, sorted(mers, key=lambda mer: mer.depth), frontier)


def _walk(graph: Graph, symmetries: Symmetries) -> tuple[int, Array, list[int]]:
    n, everything = len(graph), (1 << len(graph)) - 1
    frames = np.zeros((n + 1, 6), dtype=np.int64)
    frames[0, :4].view(np.uint16)[:n] = graph.rows
    frames[0, 4:] = everything << 16, everything
    images = _images(symmetries.generators())
    least, capacity = np.full(n + 1, n * n), 4096
    while True:
        # A digit of the index is a Pauli, from 1 to 3.
        seen = np.zeros(3 ** (n + 1) // 128 + 1 if len(images) else 1, dtype=np.int64)
        classes = images, _TERNARY, seen, np.empty(min(symmetries.order, 3**n), dtype=np.int64)
        kept, stack = np.empty((capacity, 7), dtype=np.int64), np.empty((n, 2), dtype=np.int64)
        size, count = members_kernel.survey(frames, stack, classes, least, kept)
        if count <= capacity:
            return size, kept[:count], least.tolist()
        capacity = count


def _images(generators: list[Transform]) -> Array:
    """An automorphism acts linearly on the bits of the roles, so bytes can be looked up apart."""
    of_bits = np.zeros((len(generators), 32), dtype=np.int64)
    for row, generator in zip(of_bits, generators, strict=True):
        for v, (u, clifford) in enumerate(zip(generator.order, generator.cliffords, strict=True)):
            row[v], row[16 + v] = ((p & 1 | p >> 1 << 16) << u for p in CLIFFORDS[clifford])
    images = np.zeros((len(generators), 4, 256), dtype=np.int64)
    for bit in range(8):
        images[:, :, 1 << bit : 2 << bit] = images[:, :, : 1 << bit] ^ of_bits[:, bit::8, None]
    return images
