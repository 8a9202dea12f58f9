"""Measures of a drawing. A place is a complex number, whose imaginary part points down.

Where `places` has two axes, each row is one drawing of the graph, and each gets its own result.
"""

import numpy as np
from numpy.typing import NDArray

from catalogue.core.graphs.graph import Graph, members

Places = NDArray[np.complex128]
Reals = NDArray[np.float64]
Integers = NDArray[np.int64]


def ends_of(graph: Graph) -> Integers:
    """Two rows: the first and the second end of each edge."""
    return np.array(graph.edges(), dtype=np.int64).reshape(-1, 2).T


def steps_from(graph: Graph, start: int) -> Integers:
    """The length of a shortest path to each vertex of a connected graph."""
    found, seen, ring, steps = [0] * len(graph), 1 << start, [start], 0
    while ring:
        reached = 0
        for v in ring:
            found[v] = steps
            reached |= graph.rows[v]
        ring, seen, steps = members(reached & ~seen), seen | reached, steps + 1
    return np.array(found)


def fitted(places: Places) -> Places:
    """Moved and scaled to fill the square from -1 to 1."""
    x, y = (
        part - (part.max(-1, keepdims=True) + part.min(-1, keepdims=True)) / 2
        for part in (places.real, places.imag)
    )
    size = np.maximum(abs(x), abs(y)).max(-1, keepdims=True)
    return np.asarray((x + 1j * y) / np.maximum(size, 1e-9), np.complex128)


def spacing(places: Places) -> Reals:
    """The least distance between two vertices, and at most 2."""
    gaps = abs(places[..., None] - places[..., None, :]) + 2 * np.eye(places.shape[-1])
    least: Reals = gaps.min((-1, -2), initial=2)
    return least


def offsets(points: Places, starts: Places, stops: Places) -> Places:
    """For each segment and each point, the shortest way from the segment to the point."""
    along, relative = (stops - starts)[..., None], points[..., None, :] - starts[..., None]
    share = (relative * along.conj()).real / (abs(along) ** 2 + 1e-18)
    ways: Places = relative - np.clip(share, 0, 1) * along
    return ways


def clearances(places: Places, ends: Integers) -> Reals:
    """For each edge and each vertex, their distance. It is infinite for the edge's own ends."""
    gaps: Reals = np.abs(offsets(places, places[..., ends[0]], places[..., ends[1]]))
    gaps[..., np.arange(ends.shape[1]), ends] = np.inf
    return gaps


def crossings(places: Places, ends: Integers) -> Reals:
    starts, stops = places[..., ends[0]], places[..., ends[1]]
    sides = ((places[..., None, :] - starts[..., None]) * (stops - starts).conj()[..., None]).imag
    parts = sides[..., ends[0]] * sides[..., ends[1]] < -1e-12
    count: Reals = (parts & parts.swapaxes(-1, -2)).sum((-1, -2)) / 2
    return count
