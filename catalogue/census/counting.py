"""Counts and solves the orbits that descend from one *root*, which has two qubits fewer."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catalogue.census.summary import MAX_HARDEST, CensusSummary, RootCount, Shard, finished, summed
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.kernels.jit import Array
from catalogue.orbits.augmentation.children import (
    ChildBatch,
    State,
    all_states,
    brood_of,
    descendants,
)
from catalogue.orbits.augmentation.mass import mass_of
from catalogue.solvers.roles.roles import minima_of

_LARGEST_ROOT = 11
# A batch is closed once it has so many orbits. It takes well under a second.
_BATCH = 1000


class Batch(NamedTuple):
    """Connected orbits of one size: for each, a member's rows, its group's order, its distance."""

    graphs: Array
    automorphisms: Array
    distances: Array

    @property
    def mass(self) -> int:
        qubits = self.graphs.shape[1]
        return sum(mass_of(qubits, order) * k for order, k in _counts(self.automorphisms).items())


def roots_of(qubits: int, shard: Shard) -> dict[int, State]:
    """By their place among all roots."""
    roots = all_states(min(max(qubits - 2, 0), _LARGEST_ROOT))
    return {at: root for at, root in enumerate(roots) if at % shard.parts == shard.number - 1}


def batches_below(root: State, qubits: int) -> Iterator[Batch]:
    return _batches_of(descendants(root, qubits - 1))


def _batches_of(parents: Iterable[State]) -> Iterator[Batch]:
    return in_batches(brood_of(parent).connected() for parent in parents)


def in_batches(broods: Iterable[ChildBatch]) -> Iterator[Batch]:
    waiting: list[ChildBatch] = []
    for each in broods:
        waiting += [each] * bool(len(each.subsets))
        if sum(len(brood.subsets) for brood in waiting) >= _BATCH:
            yield _joined(waiting)
            waiting = []
    if waiting:
        yield _joined(waiting)


def census_below(root: State, qubits: int, solve: bool) -> RootCount:
    parents = list(descendants(root, qubits - 1))
    found = summed(qubits, (_summary(batch, solve) for batch in _batches_of(parents)))
    mass = sum(parent.mass for parent in parents)
    return RootCount(found if solve else replace(found, by_mer_edges=None), mass)


def _joined(broods: list[ChildBatch]) -> Batch:
    parts = [(brood.rows(), brood.automorphisms, brood.distances) for brood in broods]
    return Batch(*map(np.concatenate, zip(*parts, strict=True)))


def _summary(batch: Batch, solve: bool) -> CensusSummary:
    by_edges, hardest = None, []
    if solve:
        edges = minima_of(batch.graphs).edges
        by_edges = _counts(edges)
        most = batch.graphs[edges == edges.max()].tolist()
        hardest = sorted(to_graph6(Graph(tuple(rows))) for rows in most)[:MAX_HARDEST]
    return CensusSummary(
        qubits=batch.graphs.shape[1],
        orbits=len(batch.graphs),
        by_mer_edges=by_edges,
        by_distance=_counts(batch.distances),
        mass=batch.mass,
        hardest=hardest,
    )


def checked_batches(qubits: int) -> list[Batch]:
    """All orbits of a small size. Their mass is checked, and that of their parents."""
    batches = list(_batches_of(all_states(qubits - 1)))
    finished(summed(qubits, (_summary(batch, solve=False) for batch in batches)), Shard())
    return batches


def _counts(values: Array) -> dict[int, int]:
    return Counter(values.tolist())
