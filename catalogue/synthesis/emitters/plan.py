"""A state's stabilizers in the form in which a search meets them, for one order of emission.

Time runs backwards, so photon 0 is the last that is emitted. A row *starts* at its first photon and
*ends* at its last. No two rows share the first Pauli or the last, which makes all spans least.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.gf2 import remainders
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.kernels.jit import Array


class Plan(NamedTuple):
    # By their start. Photon t has the bit t of a word for X and one for Z, in a ring of words.
    rows: Array
    ends: Array
    # By time: the first row that starts no earlier, and the photons that count in a row's size.
    firsts: Array
    counted: Array
    # By photon: whether it is handed, and whether it is absorbed and yet counts.
    is_handed: Array
    is_extra: Array


def trellis(graph: Graph, photons: list[int]) -> list[int]:
    """Photon t has the bits 2t and 2t + 1. The rows are sorted by their start."""
    times = {v: 2 * t for t, v in enumerate(photons)}
    rows = (1 << times[v] | sum(2 << times[u] for u in members(graph.rows[v])) for v in photons)
    by_start: dict[int, int] = {}
    for row in sorted(remainders(rows)):
        rest = row
        while (low := rest & -rest) in by_start:
            rest ^= by_start[low]
        by_start[low] = rest
    return [by_start[low] for low in sorted(by_start)]


def plan_for(graph: Graph, photons: list[int], handed: Collection[int] = ()) -> Plan:
    """The vertices `handed` get an emitter even where they could be absorbed."""
    n, rows = len(photons), trellis(graph, photons)
    starts = np.array([(row & -row).bit_length() - 1 >> 1 for row in rows])
    ends = np.array([row.bit_length() - 1 >> 1 for row in rows])
    ring = 64 * (int((ends - starts).max()) // 64 + 1)
    ending = np.bincount(ends, minlength=n)
    is_handed = (ending == 0) | [v in handed or not graph.rows[v] for v in photons]
    # Where two rows end, the photon goes together with its emitter, and costs the others nothing.
    counts = is_handed | (ending == 1)
    bits = np.unpackbits(
        word_rows(rows, -(-n // ring) * ring // 32).view(np.uint8), 1, bitorder="little"
    )
    parts = bits.reshape(n, -1, 2).transpose(0, 2, 1)
    is_extra = counts & ~is_handed
    folded = np.ascontiguousarray(parts.reshape(n, 2, -1, ring).max(axis=2))
    ahead = np.arange(n + 1)[:, None] + (np.arange(ring) - np.arange(n + 1)[:, None]) % ring
    return Plan(
        _packed(folded).reshape(n, -1),
        ends,
        np.searchsorted(starts, np.arange(n + 2)),
        _packed(np.append(counts, False)[np.minimum(ahead, n)]),
        np.append(is_handed, True).astype(np.int64),
        np.append(is_extra, False).astype(np.int64),
    )


def _packed(bits: Array) -> Array:
    return np.packbits(bits, axis=-1, bitorder="little").view(np.int64)
