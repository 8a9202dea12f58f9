"""What the ranks of all cuts of a small state prove for every placement."""

import numpy as np
import rustworkx

from catalogue.core.graphs.graph import Graph
from catalogue.orbits.invariants.entanglement import all_cuts, least_ranks


def line_bound(graph: Graph, chip: Graph) -> int:
    """On a chip made of lines, the least sum of ranks over the starts of an order of the vertices.

    Each start that has a rank is cut off by a coupler of its own. Any other chip gets 0.
    """
    is_forest = chip.edge_count == len(chip) - len(chip.components())
    if not is_forest or any(row.bit_count() > 2 for row in chip.rows):
        return 0
    ranks, sizes = all_cuts(graph)[0], np.zeros(1, np.int8)
    for _ in graph.rows:
        sizes = np.concatenate([sizes, sizes + 1])
    least = np.full(len(ranks), len(graph) ** 2, np.int16)
    least[0] = 0
    for size in range(1, len(graph) + 1):
        sets = np.flatnonzero(sizes == size)
        # The sets with one vertex more are not reached yet, so they never give the minimum.
        before = np.min([least[sets ^ 1 << v] for v in range(len(graph))], axis=0)
        least[sets] = before + ranks[sets]
    return int(least[-1])


def repeats_on_bridges(graph: Graph, chip: Graph) -> int:
    """The gates that bridges need beyond their first, from the least rank of each size of cut."""
    n, spare = len(graph), len(chip) - len(graph)
    if spare >= n - 3:  # Each bridge can then have fewer than two vertices on one side.
        return 0
    least = least_ranks(graph)
    couplers: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    couplers.extend_from_edge_list(chip.edges())
    repeats = 0
    for u, v in map(list, rustworkx.bridges(couplers)):
        couplers.remove_edge(u, v)
        side = len(rustworkx.node_connected_component(couplers, u))
        couplers.add_edge(u, v, None)
        repeats += max(0, min(least[max(0, side - spare) : side + 1]) - 1)
    return repeats
