"""Chooses the places of a graph's vertices, within the square from -1 to 1.

The same graph always gets the same places, and no edge touches a vertex at which it does not end.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from catalogue.core.graphs.graph import Graph
from catalogue.render.drawing import rings, shapes
from catalogue.render.drawing.geometry import (
    Integers,
    Places,
    Reals,
    clearances,
    crossings,
    ends_of,
    fitted,
    spacing,
)
from catalogue.render.drawing.routing import CLEARANCE, Controls, routed, routed_on_circle
from catalogue.render.drawing.stress import least_stress

RADIUS = 0.1
# Up to this many vertices, several drawings are made and compared.
_MAX_COMPARED = 64
_SPARSE_DEGREE = 5


class Layout(NamedTuple):
    places: Places
    radius: float
    controls: Controls
    # Whether the places show a shape that was recognised, such as a grid.
    is_shaped: bool = False
    # If the vertices lie evenly on a circle: the position of each.
    slots: Integers | None = None

    def carrying(self, graph: Graph) -> Layout | None:
        """Another graph on the same places, unless one of its edges finds no way."""
        if self.slots is not None:
            return on_circle(graph, self.slots, self.radius)
        controls = routed(graph, self.places, self.radius)
        return None if controls is None else Layout(self.places, self.radius, controls)

    def circle_slots(self) -> Integers:
        """Those of a circle that resembles this layout."""
        return rings.slots_by_angle(self.places) if self.slots is None else self.slots


def layout(graph: Graph, radius: float = RADIUS, *, may_be_dense: bool = False) -> Layout:
    """Vertices are at most `radius` large. A dense graph lies on a circle, unless it may not."""
    choose = _remembered if len(graph) <= _MAX_COMPARED else _chosen
    return choose(graph, radius, may_be_dense)


def on_circle(graph: Graph, slots: Integers, radius: float = RADIUS) -> Layout:
    radius = min(
        radius, (0.76 if radius > RADIUS else 0.55) * math.sin(math.pi / max(len(graph), 2))
    )
    return Layout(rings.circle(slots), radius, routed_on_circle(graph, slots, radius), slots=slots)


def clutter(graph: Graph, places: Places) -> Reals:
    """Crossings, edges that have to bend, and crowding, in each drawing of a small graph."""
    ends, room = ends_of(graph), spacing(places)
    roomy = min(RADIUS / 0.36, 1.1 / math.sqrt(len(graph)))
    gaps = clearances(places, ends).min(-1)
    grazing = (gaps < CLEARANCE * 0.36 * np.maximum(room, roomy).clip(max=0.33)[..., None]).sum(-1)
    total: Reals = crossings(places, ends) + 1.5 * grazing + 10 * np.maximum(1 - room / roomy, 0)
    return total.round(3)


def _chosen(graph: Graph, largest: float, may_be_dense: bool) -> Layout:
    places, is_shaped = _packed(graph, may_be_dense) if len(graph) > 1 else (None, False)
    if places is None:
        return on_circle(graph, rings.short_slots(graph), largest)
    slots = rings.slots_by_angle(places)
    if np.allclose(places, fitted(rings.circle(slots))):
        return on_circle(graph, slots, largest)._replace(is_shaped=is_shaped)
    radius = min(largest, 0.36 * float(spacing(places)), 5 * largest / math.sqrt(len(graph)))
    for share in (1, 0.8, 0.6, 0.4):
        if share * radius < min(0.1 / len(graph) ** 0.6, 0.5 / len(graph)):
            break
        controls = routed(graph, places, share * radius)
        if controls is not None and (share < 0.7 or len(controls) <= graph.edge_count / 3):
            return Layout(places, share * radius, controls, is_shaped)
    return on_circle(graph, rings.short_slots(graph), largest)


_remembered = functools.lru_cache(maxsize=2048)(_chosen)


def _packed(graph: Graph, may_be_dense: bool) -> tuple[Places | None, bool]:
    """The components in rows, the largest first."""
    parts = sorted(graph.split(), key=lambda part: -len(part[0]))
    if len(parts) == 1:
        return _connected(graph, may_be_dense)
    boxes = []
    for _, part in parts:
        own = _connected(part, may_be_dense)[0] if len(part) > 1 else None
        own = rings.circle(rings.short_slots(part)) if own is None else own
        own = own / max(float(spacing(own)), 0.5 / math.sqrt(len(part)))
        boxes.append(own - own.real.min() - 1j * own.imag.min())
    sizes = [(box.real.max() + 1.2, box.imag.max() + 1.2) for box in boxes]
    width = 1.25 * math.sqrt(sum(across * down for across, down in sizes))
    places, x, y, bottom = np.zeros(len(graph), dtype=np.complex128), 0.0, 0.0, 0.0
    for (vertices, _), box, (across, down) in zip(parts, boxes, sizes, strict=True):
        if x and x + across > width:
            x, y = 0.0, bottom
        places[vertices] = box + complex(x, y)
        x, bottom = x + across, max(bottom, y + down)
    return fitted(places), False


def _connected(graph: Graph, may_be_dense: bool) -> tuple[Places | None, bool]:
    """Its places, or None for a plain circle, and whether they show a shape."""
    n = len(graph)
    if (places := shapes.grid(graph)) is not None:
        return fitted(places), True
    if all(row.bit_count() == 2 for row in graph.rows):
        return fitted(rings.circle(rings.short_slots(graph))), True
    if graph.edge_count < n:
        return _tree(graph), True
    core = [v for v, row in enumerate(graph.rows) if row.bit_count() > 1]
    if not may_be_dense and 4 < len(core) < n and _is_dense(graph.induced(core)):
        return fitted(rings.crowned(graph, core)), len(core) <= n / 2
    is_dense = _is_dense(graph) and not may_be_dense
    if n > _MAX_COMPARED:
        return None if is_dense else least_stress(graph, 1)[0], False
    turning = [found for found in rings.symmetric(graph) if found[1] == 1 or not is_dense]
    free = None if is_dense else _best(graph, least_stress(graph, 8 if n <= 24 else 3))
    if turning:
        tried = fitted(np.array([places for places, _ in turning]))
        best = tried[(clutter(graph, tried) + [2 * count for _, count in turning]).argmin()]
        if free is None or clutter(graph, best) <= 2.5 * clutter(graph, free):
            return best, not is_dense
    is_tangled = free is not None and clutter(graph, free) > graph.edge_count
    return None if is_tangled and not may_be_dense else free, False


def _tree(graph: Graph) -> Places:
    customary = [fitted(places) for places in shapes.tree(graph)]
    if len(customary) == 1 or len(graph) > _MAX_COMPARED:
        return customary[0]
    tried = least_stress(graph, 4)
    plane = tried[crossings(tried, ends_of(graph)) == 0]
    return _best(graph, np.vstack([plane, *customary]))


def _best(graph: Graph, tried: Places) -> Places:
    best: Places = tried[clutter(graph, tried).argmin()]
    return best


def _is_dense(graph: Graph) -> bool:
    n, degrees = len(graph), 2 * graph.edge_count
    return degrees > _SPARSE_DEGREE * n or degrees > 0.85 * n * (n - 1)
