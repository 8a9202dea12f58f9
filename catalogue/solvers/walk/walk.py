"""The exhaustive walk through a labelled orbit: at most 3^n graphs, with no visited set.

A graph of the orbit is fixed by which Pauli plays Z on each qubit, and a complementation changes
that only at its own vertex. So the vertices can be decided in order. At v the walk goes on with

0. G, where Z keeps the role;
1. G*v, which gives it to Y;
2. (G*w)*v for a later neighbour w, which gives it to X.

If v has no later neighbour, its generator is X at v and Z on decided qubits. Giving X the role
would make that stabilizer all Z, and no graph state has one, so nothing is missed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalogue.core.graphs.arrays import aligned_zeros
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.kernels.lanes import width_of
from catalogue.solvers.costs import Costs
from catalogue.solvers.walk import walk_kernel, weighted_walk_kernel
from catalogue.solvers.walk.walk_kernel import BEST_EDGES, BEST_PATH, BEST_ROOT, ENDINGS, TIES

MAX_QUBITS = 32
# One kernel call decides this many vertices: short enough for time limits and Ctrl-C.
_PIECE_LEVELS = 16
_WEIGHTED_PIECE_LEVELS = 13
_VECTOR_LEVELS = 9
# For each of the 3^n choices of roles: with rows of 16 and of 32 bits, and with weights.
_SECONDS, _WEIGHTED_SECONDS = (3.5e-10, 8.6e-10), 1.5e-8


@dataclass(frozen=True)
class Step:
    """The state of a walk after one more piece. Only a `finished` walk proves anything."""

    finished: bool
    done: float
    cost: int
    sequence: list[int]


def walk(graph: Graph, costs: Costs | None = None) -> Iterator[Step]:
    """Walk the orbit of a graph of up to 32 vertices, piece by piece, keeping the best graph.

    >>> from catalogue.core.graphs.graph6 import from_graph6
    >>> *_, last = walk(from_graph6("D~{"))  # the complete graph on five vertices
    >>> last.finished, last.cost
    (True, 4)
    """
    cost = graph.edge_count if costs is None else costs.of_graph(graph)
    best: list[int] = []
    tables = None if costs is None else _cost_tables(costs)
    first = max(0, len(graph) - (_PIECE_LEVELS if costs is None else _WEIGHTED_PIECE_LEVELS))
    for done, start, prefix in _pieces(graph, 0, first, 0, []):
        if tables is not None:
            if found := _weighted_piece(start, first, cost, tables):
                cost, best = found[0], prefix + found[1]
        elif (piece := _Piece(start, first, cost, capacity=0)).edges < cost:
            cost, best = piece.edges, prefix + piece.sequence()
        if done < 3**first:
            yield Step(False, done / 3**first, cost, best)
    yield Step(True, 1.0, cost, best)


def forecast(n: int, *, weighted: bool) -> float:
    """The seconds of a whole walk, which hardly depend on the graph, as measured with AVX-512."""
    if n > MAX_QUBITS:
        return math.inf
    return float(3**n) * (_WEIGHTED_SECONDS if weighted else _SECONDS[n > 16])


def all_minima(graph: Graph) -> tuple[list[int], list[Graph]]:
    """A sequence to one graph with the fewest edges, and all such graphs of the labelled orbit.

    This is one kernel call, and is meant for graphs of up to 16 vertices.
    """
    capacity = 256
    while len((piece := _Piece(graph, 0, graph.edge_count, capacity)).ties) > capacity:
        capacity *= 16
    return piece.sequence(), [Graph(tuple(rows)) for rows in piece.ties]


def _branch(graph: Graph, v: int, choice: int) -> list[int] | None:
    """The complementations that make one choice at v, or None if it is not open."""
    if choice < 2:
        return [v] * choice
    later = graph.rows[v] >> v << v
    return [(later & -later).bit_length() - 1, v] if later else None


def _pieces(
    graph: Graph, v: int, last: int, path: int, sequence: list[int]
) -> Iterator[tuple[int, Graph, list[int]]]:
    """The graphs with vertices up to `last` decided, each after its place among 3^last."""
    if v == last:
        yield path + 1, graph, sequence
        return
    for choice in range(3):
        if (steps := _branch(graph, v, choice)) is not None:
            yield from _pieces(graph.after(steps), v + 1, last, 3 * path + choice, sequence + steps)


def _cost_tables(costs: Costs) -> Array:
    n = len(costs.matrix)
    earlier = np.zeros((n, -(-n // 8) * 8), dtype=np.int64)
    earlier[:, :n] = np.tril(costs.matrix)
    bits = np.arange(256) >> np.arange(8)[:, None] & 1
    return np.ascontiguousarray((earlier.reshape(n, -1, 8) @ bits).transpose(1, 0, 2))


def _weighted_piece(
    graph: Graph, first: int, cost_to_beat: int, tables: Array
) -> tuple[int, list[int]] | None:
    """The cost of the piece's best graph and the way to it, if it beats the cost given."""
    n = len(graph)
    graphs = np.empty((n + 1, n), dtype=np.int64)
    graphs[first] = graph.rows
    stack, choices = np.empty((n + 1, 2), dtype=np.int64), np.zeros(n, dtype=np.int64)
    cost = weighted_walk_kernel.descend(graphs, first, tables, stack, cost_to_beat, choices)
    return (cost, _follow(graph, first, choices[first:].tolist())) if cost < cost_to_beat else None


def _follow(graph: Graph, first: int, choices: list[int]) -> list[int]:
    """The complementations that make the choices at the vertices from `first` on."""
    sequence = []
    for v, choice in enumerate(choices, first):
        steps = _branch(graph, v, choice) or []
        graph = graph.after(steps)
        sequence += steps
    return sequence


class _Piece:
    """Walks the part of an orbit in which the vertices before `first` are decided."""

    def __init__(self, graph: Graph, first: int, edges_to_beat: int, capacity: int) -> None:
        n = len(graph)
        if n > MAX_QUBITS:
            raise ValueError(f"the walk takes at most {MAX_QUBITS} vertices, not {n}")
        self._graph, self._first = graph, first
        self._state = np.array([edges_to_beat, -1, 0, 0])
        if n < 3:  # The graph is alone in its orbit.
            self.edges, self.ties = edges_to_beat, [list(graph.rows)]
            return
        # Branch one graph at a time until there are enough of them to fill the lanes.
        self._middle = middle = min(n - 2, max(first + 4, n - _VECTOR_LEVELS))
        roots = np.empty((3 ** (middle - first), n), dtype=np.int64)
        roots[0] = graph.rows
        self._paths = np.zeros(len(roots), dtype=np.int64)
        count = walk_kernel.expand(roots, self._paths, first, middle)

        dtype, lanes = (np.uint16, 32) if n <= 16 else (np.uint32, 16)
        blocks = aligned_zeros((n - middle) * (n + 1), lanes, dtype)
        ties = np.empty((capacity + 1, n), dtype=np.int64)
        found = self._state, ties, np.zeros(2 * capacity, dtype=np.int32)
        stack = np.empty((n, 2), dtype=np.int64)
        walk_kernel.descend(roots[:count], middle, blocks, stack, found, width_of(lanes))
        self.edges = int(self._state[BEST_EDGES])
        kept = int(self._state[TIES])
        self.ties = (ties if kept > capacity else ties[1 : kept + 1]).tolist()

    def sequence(self) -> list[int]:
        """The complementations that lead to the best graph; none if it did not beat the count."""
        root = int(self._state[BEST_ROOT])
        if root < 0:
            return []
        graph, n = self._graph, len(self._graph)
        below_root, ending = divmod(int(self._state[BEST_PATH]), 6)
        path = int(self._paths[root]) * 3 ** (n - 2 - self._middle) + below_root
        choices = [path // 3 ** (n - 3 - v) % 3 for v in range(self._first, n - 2)]
        sequence = _follow(graph, self._first, choices)
        digits = (ENDINGS[ending] >> shift & 3 for shift in (0, 2, 4))
        return sequence + [n - 3 + digit for digit in digits if digit]
