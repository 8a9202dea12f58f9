"""The fewest gates on a chip of up to 8 qubits, by a breadth-first search over numbered orbits.

A table is quick to build, so it is kept in memory only, and there is no file to distrust. Spare
qubits are isolated vertices of the state, which makes the count a minimum with their help too.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.core.options import Solution
from catalogue.core.progress import Progress, Reporter, ignore_progress
from catalogue.core.states.pauli_gates import Gate, apply_gate, columns_after, packed_in_layers
from catalogue.core.states.placed import Placed, embedded, replayed
from catalogue.synthesis.chips.table.table_orbits import PAULI_PAIRS, numbered_orbits

_UNREACHED = 127
# So many of the shortest circuits compete for the fewest layers.
_WIDTH = 2_000


def exact_on_chip(
    graph: Graph,
    chip: Graph,
    placement: Sequence[int] | None = None,
    report: Reporter = ignore_progress,
    get_error: Callable[[int, int], float] = lambda _u, _v: 0,
) -> Solution[Placed]:
    """The proved minimum. A chip whose couplers cannot make the state raises `InputError`.

    Among the shortest circuits it seeks the least sum of `get_error` over the gates' couplers.

    >>> from catalogue.core.graphs.shapes import path, ring
    >>> exact_on_chip(ring(5), path(5)).cost, exact_on_chip(path(3), path(3), [1, 0, 2]).cost
    (6, 2)
    """
    if not graph.edge_count:
        return Solution(Placed([*(placement or range(len(graph)))], []), 0, 0)
    report(Progress("building the table of gates", 0))
    form, order = _form(chip)
    count, starts, placements = _best_starts(graph, chip, placement)
    errors = np.array([get_error(order[u], order[v]) for u, v in form.edges()])
    start, steps = _find_best_gate_sequence(form, starts, count, errors)
    places = placements[start].tolist()
    orbits, gates = numbered_orbits(len(chip)), []
    xs, zs = columns_after(embedded(graph, places, len(chip)), [])
    for u, v, wanted in steps:
        for p, q in PAULI_PAIRS:
            apply_gate(xs, zs, Gate(u, p, v, q))
            if orbits.of(xs, zs) == wanted:
                gates.append(Gate(order[u], p, order[v], q))
                break
            apply_gate(xs, zs, Gate(u, p, v, q))
    placed = Placed([order[qubit] for qubit in places], packed_in_layers(gates))
    if replayed(graph, chip, placed) != count:
        raise InconsistencyError("a circuit does not have the count of its chip's table")
    return Solution(placed, count, count)


def exact_count(graph: Graph, chip: Graph, placement: Sequence[int] | None = None) -> int:
    return _best_starts(graph, chip, placement)[0] if graph.edge_count else 0


def _form(chip: Graph) -> tuple[Graph, list[int]]:
    """Isomorphic chips share this form, and so a table. Its qubit i is the chip's `order[i]`."""
    order = canonical(chip).order
    return chip.induced(order), order


def _best_starts(
    graph: Graph, chip: Graph, placement: Sequence[int] | None
) -> tuple[int, Array, Array]:
    """The fewest gates, the orbits that take so few, and for each a placement on the form."""
    n, (form, order) = len(chip), _form(chip)
    orbits = numbered_orbits(n)
    places = range(len(graph)) if placement is None else [*map(order.index, placement)]
    starts: Array = np.array([orbits.of(*columns_after(embedded(graph, places, n), []))])
    placements: Array = np.array([places])
    if placement is None:
        for v in range(1, n):
            starts = np.concatenate([*(orbits.exchange(u, v)[starts] for u in range(v)), starts])
        placements = _numberings(n)[:, : len(graph)]
    distances = _distances(form)[starts]
    if (count := int(distances.min())) == _UNREACHED:
        raise InputError("the chip's couplers do not join the qubits that the state entangles")
    best = np.flatnonzero(distances == count)
    best = best[np.unique(starts[best], return_index=True)[1]]
    return count, starts[best], placements[best]


@cache
def _numberings(n: int) -> Array:
    """All n! placements, in the order in which `_best_starts` lists their orbits."""
    found = np.arange(n, dtype=np.int8)[None]
    for v in range(1, n):
        exchanged = (np.where(found == u, v, np.where(found == v, u, found)) for u in range(v))
        found = np.concatenate([*exchanged, found])
    return found


@lru_cache(maxsize=64)
def _distances(chip: Graph) -> Array:
    orbits = numbered_orbits(len(chip))
    distances = np.full(orbits.count, _UNREACHED, np.int8)
    level, distance = np.array([0]), 0
    while len(level):
        distances[level] = distance
        reached = np.zeros(orbits.count, np.bool_)
        for u, v in chip.edges():
            reached[orbits.after_gates(level, u, v)] = True
        level, distance = np.flatnonzero(reached & (distances == _UNREACHED)), distance + 1
    return distances


def _find_best_gate_sequence(
    chip: Graph, starts: Array, count: int, errors: Array
) -> tuple[int, list[tuple[int, int, int]]]:
    """A start's index, and each gate's qubits with the orbit after it, from a beam search.

    It takes only gates that lead nearer, and keeps the ways with the least sum of the couplers'
    `errors`, then the fewest layers, and then the fewest qubits that are busy in the last layer.
    """
    orbits, distances, edges = numbered_orbits(len(chip)), _distances(chip), chip.edges()
    masks = np.array([1 << u | 1 << v for u, v in edges])
    sizes = np.array([mask.bit_count() for mask in range(1 << len(chip))])
    at, layers, busy = starts, np.zeros(len(starts), np.int64), np.zeros(len(starts), np.int64)
    history, sums = [], np.zeros(len(starts))
    for left in reversed(range(count)):
        after = np.stack([orbits.after_gates(at, u, v) for u, v in edges])
        edge, parent, gate = np.nonzero(distances.take(after) == left)
        is_full = busy[parent] & masks[edge] != 0
        at, layers = after[edge, parent, gate], layers[parent] + is_full
        busy = np.where(is_full, 0, busy[parent]) | masks[edge]
        keys = (layers * 16 + sizes[busy] << 32) + (at.astype(np.int64) << 8) + busy
        sums = sums[parent] + errors[edge]
        if errors.any():  # The best way to each orbit is enough.
            ranked = np.lexsort((keys, sums.round(12)))
            kept = ranked[np.sort(np.unique(at[ranked], return_index=True)[1])[: 8 * _WIDTH]]
        else:
            kept = np.unique(keys, return_index=True)[1][:_WIDTH]
        at, layers, busy, sums = at[kept], layers[kept], busy[kept], sums[kept]
        history.append((parent[kept], edge[kept], at))
    index, steps = 0, []
    for parent, edge, at in reversed(history):
        u, v = edges[edge[index]]
        steps.append((u, v, int(at[index])))
        index = int(parent[index])
    return index, steps[::-1]
