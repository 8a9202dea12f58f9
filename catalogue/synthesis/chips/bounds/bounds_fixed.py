"""A lower bound for a fixed placement, from a linear program that is checked in whole numbers.

Give each gate a direction, so that each entangled qubit is reached from a *root*, which is the
first qubit of a component of the state. An *arc* is a coupler with a direction. A *demand* is a set
of arcs, with a number of gates that must lie on them. HiGHS only proposes weights for the demands.
Any that are not negative give a valid bound, so neither rounding nor a fault can give a false one.
"""

import heapq
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np
import rustworkx
from numpy.typing import NDArray

from catalogue.core.graphs.gf2 import remainders
from catalogue.core.graphs.graph import Graph, members

_Numbers = NDArray[np.integer[Any]]
_Side = NDArray[np.bool_]

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "simplex_iteration_limit": 10_000,
}
_SCALE = 1 << 32
_ALL_CUTS_QUBITS = 10
_MAX_COUPLERS, _MAX_ENTRIES, _MAX_CUTS = 10_000, 150_000, 6_000
# The squares of the cuts' smaller sides, summed. This is enough for all couplers of any tree.
_MAX_ELIMINATION = 10**8


def program_bound(state: Graph, chip: Graph) -> int:
    """The state has a vertex for each qubit of the chip."""
    if not 0 < chip.edge_count <= _MAX_COUPLERS:
        return 0
    edges = chip.edges()
    tails, heads = np.array(edges + [(v, u) for u, v in edges]).T
    demands: list[tuple[_Numbers, int]] = []
    for moat in _moats(state, chip):
        inside = np.zeros(len(chip), np.bool_)
        inside[members(moat)] = True
        demands.append((np.flatnonzero(inside[heads] & ~inside[tails]), 1))
    joining, entries, work, seen = len(demands), 0, 0, {0}
    entangled = sum(1 << v for v, row in enumerate(state.rows) if row)
    for inside in _sides(chip):
        side = int.from_bytes(np.packbits(inside ^ inside[0], bitorder="little").data, "little")
        if side in seen:
            continue
        seen.add(side)
        few, many = sorted((entangled & side, entangled & ~side), key=int.bit_count)
        arcs = np.flatnonzero(inside[heads] != inside[tails])
        entries, work = entries + len(arcs), work + few.bit_count() ** 2
        if entries > _MAX_ENTRIES or work > _MAX_ELIMINATION or len(seen) > _MAX_CUTS:
            break
        rank = sum(map(bool, remainders(state.rows[v] & many for v in members(few))))
        if rank and len(arcs):
            demands.append((arcs, rank))
    if not demands:
        return 0
    return max(joining, _checked(demands, _weights(demands, len(heads)), len(heads)))


def _moats(state: Graph, chip: Graph) -> Iterator[int]:
    """Sets that hold an entangled qubit and no root. No arc enters two of them.

    This is Wong's dual ascent: a set grows along the arcs that earlier sets have used up.
    """
    parts = state.components()
    roots = sum(1 << part[0] for part in parts if part[1:])
    waiting = sorted((0, v, 1 << v) for part in parts for v in part[1:])
    open_to = list(chip.rows)
    # For each qubit, some of those from which used arcs lead to it.
    behind = [1 << v for v in range(len(chip))]
    active = sum(moat for _, _, moat in waiting)
    while waiting:
        _, v, moat = heapq.heappop(waiting)
        fresh = moat
        while fresh and not moat & (roots | active ^ 1 << v):
            reached = 0
            for u in members(fresh):
                reached |= behind[u]
            fresh, moat = reached & ~moat, moat | reached
        if moat & (roots | active ^ 1 << v):  # Whatever reaches that qubit reaches this one.
            active ^= 1 << v
            continue
        entering = {u: outer for u in members(moat) if (outer := open_to[u] & ~moat)}
        for u, outer in entering.items():
            open_to[u] ^= outer
            behind[u] |= outer
        if entering:
            yield moat
            heapq.heappush(waiting, (sum(map(int.bit_count, entering.values())), v, moat))


def _sides(chip: Graph) -> Iterator[_Side]:
    """One side of each cut that is worth a try, the most promising first."""
    n, edges = len(chip), chip.edges()
    if n <= _ALL_CUTS_QUBITS:
        yield from np.arange(1 << n - 1)[:, None] >> np.arange(n) & 1 == 1
        return
    couplers: rustworkx.PyGraph[None, None] = rustworkx.PyGraph()
    couplers.add_nodes_from([None] * n)
    couplers.extend_from_edge_list(edges)
    far = rustworkx.distance_matrix(couplers, parallel_threshold=n + 1, null_value=n)
    np.fill_diagonal(far, 0)
    # These are the two sides of each bridge, and the straight cuts of a grid.
    yield from (far[u] < far[v] for u, v in edges)
    yield from far == 0
    yield from (np.arange(n) < size for size in range(1, n))
    rim = np.argsort(-far.sum(axis=0), kind="stable").tolist()
    yield from (far[v] <= radius for v in rim[:4] for radius in np.unique(far[v]))
    yield from (far[u] * far[v] == 0 for u, v in edges)
    yield from (far[v] <= radius for radius in range(1, 9) for v in rim)


def _weights(demands: list[tuple[_Numbers, int]], arcs: int) -> list[int]:
    """The weights that earn the most while no arc carries more than `_SCALE`."""
    highs, count = highspy.Highs(), len(demands)  # type: ignore[no-untyped-call]
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    starts = np.cumsum([0] + [len(own) for own, _ in demands], dtype=np.int32)
    entries = np.concatenate([own for own, _ in demands]).astype(np.int32)
    needs, endless = np.array([need for _, need in demands], float), highspy.kHighsInf
    highs.addVars(arcs, np.zeros(arcs), np.full(arcs, endless))
    highs.changeColsCost(arcs, np.arange(arcs, dtype=np.int32), np.ones(arcs))
    ones = np.ones(len(entries))
    highs.addRows(count, needs, np.full(count, endless), len(ones), starts[:-1], entries, ones)
    highs.run()
    weights = np.nan_to_num(np.array(highs.getSolution().row_dual)).clip(0, 1)
    return [int(weight * _SCALE) for weight in weights]


def _checked(demands: list[tuple[_Numbers, int]], weights: list[int], arcs: int) -> int:
    """A gate serves demands whose weights sum to at most the largest load of an arc."""
    loads, total = np.zeros(arcs, np.int64), 0
    for (own, need), weight in zip(demands, weights, strict=False):
        loads[own] += weight
        total += need * weight
    return -(-total // max(1, int(loads.max())))
