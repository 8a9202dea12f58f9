"""Places whose distances resemble those in a connected graph."""

import numpy as np

from catalogue.core.graphs.graph import Graph
from catalogue.render.drawing.geometry import Integers, Places, ends_of, fitted, offsets, steps_from

_ROUNDS, _LOOSENING_ROUNDS = 60, 20
# As shares of an edge's length: the room that a vertex wants from other edges, and from vertices.
_FROM_EDGES, _FROM_VERTICES = 0.42, 0.8


def least_stress(graph: Graph, tries: int) -> Places:
    """Stress majorisation (Gansner, Koren and North, 2004), with a row for each try.

    The first try starts from classical scaling, and the others ever further from it.
    """
    n, ends = len(graph), ends_of(graph)
    distances = np.array([steps_from(graph, v) for v in range(n)], dtype=float)
    centred = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centred @ distances**2 @ centred / 2)
    noise = np.random.default_rng(0).normal(size=(tries, n, 2)) @ [1, 1j]
    places = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) @ [1j, 1]
    places = places + noise * np.linspace(0.1, 3, tries)[:, None]
    weights = (1 - np.eye(n)) / np.maximum(distances, 1) ** 2
    solver = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / n).astype(complex)
    wanted = weights * distances
    for _ in range(_ROUNDS):
        apart = places[:, :, None] - places[:, None, :]
        places = (apart * (wanted / (abs(apart) + 1e-9))).sum(-1) @ solver
    return fitted(_upright(_loosened(places, ends) if tries > 1 else places, ends))


def _loosened(places: Places, ends: Integers) -> Places:
    """Vertices move away from the edges and the vertices that are too near."""
    incidence = np.zeros((ends.shape[1], places.shape[1]))
    incidence[np.arange(ends.shape[1]), ends] = 1
    for _ in range(_LOOSENING_ROUNDS):
        ways = offsets(places, places[:, ends[0]], places[:, ends[1]])
        pushes = _pushes(ways, _FROM_EDGES) * (1 - incidence)
        apart = _pushes(places[:, :, None] - places[:, None, :], _FROM_VERTICES)
        places = places + 0.3 * (pushes.sum(1) - pushes.sum(2) @ incidence / 2 + apart.sum(2))
    return places


def _pushes(ways: Places, room: float) -> Places:
    lengths = abs(ways)
    pushes: Places = ways * (np.maximum(room - lengths, 0) / (lengths + 1e-9))
    return pushes


def _upright(places: Places, ends: Integers) -> Places:
    """Turned so that the edges are level or plumb if most can be, or else so that it lies flat."""
    places = places - places.mean(1, keepdims=True)
    squareness = np.exp(4j * np.angle(places[:, ends[0]] - places[:, ends[1]])).mean(1)
    lie = np.angle((places**2).sum(1)) / 2
    angles = np.where(abs(squareness) > 0.6, np.angle(squareness) / 4, lie)
    turned: Places = places * np.exp(-1j * angles)[:, None]
    return turned
