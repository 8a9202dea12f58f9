"""Places for a chip's qubits. A lattice in its usual numbering may lack some of its couplers."""

from collections.abc import Iterator

import numpy as np

from catalogue.core.graphs import shapes
from catalogue.core.graphs.graph import Graph
from catalogue.render.drawing.geometry import Places, fitted, spacing
from catalogue.render.drawing.layout import RADIUS, Layout, layout
from catalogue.render.drawing.shapes import grid

# The share of a lattice's couplers that a chip needs to be drawn as that.
_ENOUGH = 0.6
# Of the least distance between two qubits. It leaves room for a count on each coupler.
_RADIUS_SHARE = 0.28


def chip_layout(graph: Graph) -> Layout:
    for lattice, places in _lattices(graph):
        is_part = all(own & ~row == 0 for own, row in zip(graph.rows, lattice.rows, strict=True))
        if places is not None and is_part and graph.edge_count >= _ENOUGH * lattice.edge_count:
            found = Layout(fitted(places), RADIUS, {})
            break
    else:
        found = layout(graph)
    return found._replace(radius=min(found.radius, _RADIUS_SHARE * float(spacing(found.places))))


def _lattices(graph: Graph) -> Iterator[tuple[Graph, Places | None]]:
    """Those on as many qubits that it may be."""
    n, width = len(graph), max((v - u for u, v in graph.edges()), default=0)
    if width == 1:
        yield shapes.path(n), grid(shapes.path(n))
    elif width and n % width == 0:
        rows, columns = np.divmod(np.arange(n), width)
        yield shapes.grid(n // width, width), columns + 1j * rows
    elif width == n - 1 > 1 and graph.edge_count < n:
        yield shapes.ring(n), layout(shapes.ring(n)).places
    for d in range(3, n, 2):
        if shapes.heavy_hex_size(d) == n:
            points = shapes.heavy_hex_points(d)
            yield shapes.heavy_hex(d), np.array([complex(x, y) for x, y in points])
