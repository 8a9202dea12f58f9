"""Bends for the edges that would otherwise touch a vertex at which they do not end.

A bent edge is a parabola: the quadratic Bézier curve with one control point.
"""

import numpy as np

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.render.drawing.geometry import Integers, Places, Reals, clearances, ends_of, offsets
from catalogue.render.drawing.rings import circle

Controls = dict[tuple[int, int], complex]

# How far an edge stays from the middle of another vertex, in radii of that.
CLEARANCE = 1.3
# How far a curve may stray from the middle of the picture, along either axis.
BORDER = 1.18
_MAX_BENT, _PIECES = 600, 24
_TIMES = np.linspace(0, 1, _PIECES + 1)
# How far the control point lies to the side, as a share of the edge's length.
_BENDS = np.array([0.07, 0.14, 0.21, 0.28, 0.36, 0.45, 0.55, 0.7, 0.9])


def routed(graph: Graph, places: Places, radius: float) -> Controls | None:
    """The control point of each edge that has to bend. None if some edge finds no way."""
    if graph.edge_count > 8 * _MAX_BENT:
        return None
    ends = ends_of(graph)
    gaps = clearances(places, ends).min(1, initial=np.inf)
    blocked = ends[:, gaps < CLEARANCE * radius].T.tolist()
    if len(blocked) > _MAX_BENT:
        return None
    controls, bends = Controls(), np.outer(_BENDS[:-2], [1, -1]).ravel()
    for u, v in blocked:
        if (control := _control(places, u, v, radius, bends)) is None:
            return None
        controls[u, v] = control
    return controls


def routed_on_circle(graph: Graph, slots: Integers, radius: float) -> Controls:
    """Short chords bend inwards. All that span equally many slots have the same shape."""
    n, controls = len(graph), Controls()
    around, shapes = circle(np.arange(n)), dict[int, complex]()
    for span in range(2, n // 2 + 1):
        if clearances(around, np.array([[0], [span]])).min() >= CLEARANCE * radius:
            break
        if (control := _control(around, 0, span, radius, _BENDS)) is None:
            raise InconsistencyError(f"vertices of radius {radius} crowd a circle of {n}")
        shapes[span] = control / around[0]
    slot, turns = slots.tolist(), around.tolist()
    for u, v in graph.edges() if shapes else ():
        for start, stop in ((slot[u], slot[v]), (slot[v], slot[u])):
            if (span := (stop - start) % n) in shapes:
                controls[u, v] = complex(shapes[span] * turns[start])
    return controls


def _control(places: Places, u: int, v: int, radius: float, bends: Reals) -> complex | None:
    """That of the first bend which is clear."""
    start, stop = places[u], places[v]
    middle, length = (start + stop) / 2, abs(stop - start)
    others = np.delete(places, [u, v])
    others = others[abs(others - middle) < 0.6 * length + 2 * radius]
    for bend in bends:
        control = middle + 1j * bend * (stop - start)
        curve = (1 - _TIMES) ** 2 * start + 2 * _TIMES * (1 - _TIMES) * control + _TIMES**2 * stop
        # The curve is within this distance of its straight pieces.
        error = abs(bend) * length / (2 * _PIECES**2)
        gap = abs(offsets(others, curve[:-1], curve[1:])).min(initial=np.inf)
        if gap - error >= CLEARANCE * radius and abs(curve.view(float)).max() <= BORDER:
            return complex(control)
    return None
