"""Turns a batch of orbits into rows that are ready to store."""

import functools
import time

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs import nauty
from catalogue.core.graphs.arrays import graph6_of_each, relabelled
from catalogue.core.graphs.graph import members
from catalogue.core.kernels.jit import Array
from catalogue.core.states.clifford import role_letters
from catalogue.orbits.key_version import KEY_VERSION
from catalogue.orbits.small_keys import keys_of, with_roles
from catalogue.solvers.roles.roles import minima_of
from catalogue.storage.records import CensusRows, hash_of, orbit_digest


def rows_of(graphs: Array) -> CensusRows:
    """For connected graphs of one size: their keys, and in each key's orbit the label's MER.

    That is the MER whose canonical form comes first. It is replayed from the key here.
    """
    began, anchors = time.perf_counter(), keys_of(graphs)
    minima = minima_of(anchors, every=True)
    forms, ends = _canonical_forms(minima.graphs), minima.counts.cumsum().tolist()
    firsts = [
        min(span, key=forms.__getitem__) for span in map(range, [0, *ends], ends, strict=False)
    ]
    roles = minima.roles[firsts]
    mers = with_roles(anchors, roles, roles)
    degrees = (mers[:, :, None] >> np.arange(graphs.shape[1]) & 1).sum(axis=(1, 2))
    if np.any(mers != minima.graphs[firsts]) or np.any(degrees != 2 * minima.edges):
        raise InconsistencyError("the roles that a census found do not lead to its minimum")
    keys = graph6_of_each(anchors)
    return CensusRows(
        digests=" ".join(orbit_digest(KEY_VERSION, key).hex() for key in keys),
        anchors=" ".join(keys),
        roles=" ".join(map(role_letters, roles.tolist())),
        mers=" ".join(graph6_of_each(mers)),
        edges=" ".join(map(str, minima.edges.tolist())),
        label_hashes=" ".join(str(hash_of(forms[first])) for first in firsts),
        seconds=time.perf_counter() - began,
    )


def _canonical_forms(graphs: Array) -> list[str]:
    n, neighbours = graphs.shape[1], _neighbours(graphs.shape[1]).__getitem__
    orders = [nauty.order(dict(enumerate(map(neighbours, rows))), [n]) for rows in graphs.tolist()]
    return graph6_of_each(relabelled(graphs, np.array(orders, np.int64)))


@functools.cache
def _neighbours(qubits: int) -> list[list[int]]:
    return list(map(members, range(1 << qubits)))
