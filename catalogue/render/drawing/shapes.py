"""Places for the connected graphs that have a customary picture: paths, grids and trees."""

import math

import numpy as np

from catalogue.core.graphs.graph import Graph, members
from catalogue.render.drawing.geometry import Places, ends_of, steps_from

_LONGEST_ROW, _MAX_LEAVES_IN_A_ROW = 7, 12


def grid(graph: Graph) -> Places | None:
    """If it is a product of up to three paths. A long path winds, and a third axis is oblique."""
    n, degrees = len(graph), [row.bit_count() for row in graph.rows]
    corner = degrees.index(min(degrees))
    if not 1 <= degrees[corner] <= 3 or max(degrees) > 2 * degrees[corner]:
        return None
    # In a grid, the first step along an axis leads towards just those vertices that lie further
    # along it. The axis ends at the last such vertex that no other first step leads towards.
    steps = steps_from(graph, corner)
    towards = np.array([steps_from(graph, v) < steps for v in members(graph.rows[corner])])
    axes = []
    for on_axis in towards & (towards.sum(0) == 1):
        far = int((steps * on_axis).argmax())
        axes.append((steps - steps_from(graph, far) + steps[far]) // 2)
    axes.sort(key=lambda axis: -axis.max())
    points, sides, (u, v) = np.array(axes), [int(a.max()) + 1 for a in axes], ends_of(graph)
    if not (
        math.prod(sides) == n == len(set(zip(*points.tolist(), strict=True)))
        and len(u) == sum(n - n // side for side in sides)
        and (abs(points[:, u] - points[:, v]).sum(0) == 1).all()
    ):
        return None
    if len(sides) == 1 and n > _LONGEST_ROW:
        width = math.ceil(math.sqrt(1.5 * n))
        row, column = np.divmod(points[0], width)
        points = np.array([np.where(row % 2, width - 1 - column, column), row])
    depth = (1.15 - 0.85j) / (sides[-1] + 0.5)
    places: Places = np.array([1, 1j, depth])[: len(points)] @ points
    return places


def tree(graph: Graph) -> list[Places]:
    """It hangs from its centre, or spreads around that.

    If all leaves are equally far from the centre, only the one that suits their number is given.
    """
    one_end = steps_from(graph, int(steps_from(graph, 0).argmax()))
    root = int(np.maximum(one_end, steps_from(graph, int(one_end.argmax()))).argmin())
    depths, across, leaves = steps_from(graph, root), np.zeros(len(graph)), list[int]()
    children = [
        [u for u in members(row) if depths[u] > depths[v]] for v, row in enumerate(graph.rows)
    ]
    order, stack = [], [root]
    while stack:
        order.append(v := stack.pop())
        stack += reversed(children[v])
        if not children[v]:
            across[v] = len(leaves)
            leaves.append(v)
    for v in reversed(order):
        if children[v]:
            across[v] = (across[children[v][0]] + across[children[v][-1]]) / 2
    height = depths.max()
    hanging: Places = np.array(across + 1j * depths * max(1, 0.65 * (len(leaves) - 1) / height))
    spread = depths * -1j * np.exp(2j * np.pi * across / len(leaves))
    if (depths[leaves] < height).any():
        return [hanging, spread]
    return [hanging if height > 1 and len(leaves) <= _MAX_LEAVES_IN_A_ROW else spread]
