"""Lists or samples the connected orbits below some roots that fit a question.

For a sample, each way down from a root, which is a subset for each new vertex, has an independent
random *key*. Each orbit has just one way, so the orbits with the least keys are a uniform sample.
The keys are drawn from the top: a state first gets the least key of all the ways below it. So those
below a limit are found without a visit to the rest, and the limit does not change any key.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from catalogue.census.counting import Batch, in_batches
from catalogue.census.question import CensusQuery
from catalogue.core.graphs.arrays import graph6_of_each
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels.jit import Array
from catalogue.orbits.augmentation.children import ChildBatch, State, brood_of
from catalogue.orbits.invariants.bipartite import bipartite_roles
from catalogue.orbits.invariants.computing import invariants_of, widths_of
from catalogue.solvers.roles.roles import minima_of

Columns = dict[str, Any]


class Draw(NamedTuple):
    seed: int
    limit: float


class Listed(NamedTuple):
    """The columns are arrays. The count and the mass are of all orbits whose distance fits."""

    columns: list[Columns]
    orbits: int
    mass: int
    # The orbits that are left out only because their Schmidt measure is not decided.
    undecided_count: int = 0


def listed_below(question: CensusQuery, draw: Draw | None, at: int, root: State) -> Listed:
    """A sample also has the column `key`."""
    keys: list[float] = []

    def broods(state: State, way: tuple[int, ...], key: float) -> Iterator[ChildBatch]:
        size, below = len(state.graph), None
        if draw is not None:
            if key >= draw.limit:
                return
            below = _keys_below(draw.seed, way, key, size, question.qubits)
        wanted = None if draw is None or below is None else (below < draw.limit).view(np.uint8)
        brood = brood_of(state, question.least_distance(size + 1), wanted)
        if size + 1 == question.qubits:
            brood = brood.connected() if len(brood.subsets) else brood
            keys.extend([] if below is None else below[brood.subsets].tolist())
            yield brood
            return
        for subset, child in zip(brood.subsets.tolist(), brood.states(), strict=True):
            yield from broods(child, (*way, subset), 0 if below is None else below[subset])

    if _is_too_near(root.graph, question.least_distance(len(root.graph))):
        return Listed([], 0, 0)
    first = (
        0
        if draw is None
        else _waits(draw.seed, (at,), 1, 0)[0] / _ways(len(root.graph), question.qubits)
    )
    found, orbits, mass, done, undecided_count = [], 0, 0, 0, 0
    relaxed = question._replace(wanted=question.wanted.relax_schmidt())
    for batch in in_batches(broods(root, (at,), first)):
        columns = {"distance": batch.distances, "automorphisms": batch.automorphisms}
        if draw is not None:
            columns["key"], done = (
                np.array(keys[done : done + len(batch.graphs)]),
                done + len(batch.graphs),
            )
        orbits, mass = (
            orbits + int(_within(question, "distance", batch.distances).sum()),
            mass + batch.mass,
        )
        if (fitting := _fitting(relaxed, batch, columns)) and "schmidt" in question.wanted.ranges:
            fits = _within(question, "schmidt", fitting["schmidt_lower"])
            fits &= _within(question, "schmidt", fitting["schmidt_upper"])
            fitting = {name: column[fits] for name, column in fitting.items()}
            undecided_count += int((~fits).sum())
        if fitting:
            found.append(fitting)
    return Listed(found, orbits, mass, undecided_count)


def _is_too_near(graph: Graph, distance: int) -> bool:
    """Whether a generator shows that the state has less than this distance."""
    return any(row.bit_count() + 1 < distance for row in graph.rows)


def _ways(size: int, qubits: int) -> float:
    return 2.0 ** sum(range(size, qubits))


def _waits(seed: int, way: tuple[int, ...], count: int, stream: int) -> Any:
    """Exponential times, from raw bits, whose stream NumPy promises to keep."""
    bits = np.random.PCG64([seed, stream, len(way), *way]).random_raw(count)
    return -np.log(((bits >> np.uint64(11)) + 0.5) / 2**53)


def _keys_below(seed: int, way: tuple[int, ...], key: float, size: int, qubits: int) -> Any:
    """One subset, by chance, has the state's own key. Exponential times forget what has passed."""
    waits = _waits(seed, way, 1 << size, 1)
    return key + (waits - waits.min()) / _ways(size + 1, qubits)


def _within(question: CensusQuery, name: str, values: Array) -> Any:
    low, high = question.wanted.ends(name)
    return (values >= (low or 0)) & (values <= (inf if high is None else high))


def _fitting(question: CensusQuery, batch: Batch, columns: Columns) -> Columns:
    """The cheap filters come first."""
    columns["rows"] = batch.graphs

    def keep(chosen: Any) -> bool:
        columns.update({name: column[chosen] for name, column in columns.items()})
        return bool(len(columns["rows"]))

    if not keep(
        _within(question, "distance", batch.distances)
        & _within(question, "automorphisms", batch.automorphisms)
    ):
        return {}
    minima = minima_of(columns["rows"])
    columns |= {"rows": minima.graphs, "mer_edges": minima.edges}
    if not keep(_within(question, "mer_edges", minima.edges)):
        return {}
    if question.more:
        values = [_properties(question, Graph(tuple(rows))) for rows in columns["rows"].tolist()]
        if not keep(np.array([each is not None for each in values])):
            return {}
        columns |= {
            name: np.array([each[name] for each in values if each]) for name in question.more
        }
    columns["graph6"] = np.array(graph6_of_each(columns.pop("rows")), "S")
    return columns


def _properties(question: CensusQuery, mer: Graph) -> dict[str, Any] | None:
    """None as soon as one does not fit."""
    values: dict[str, Any] = {}
    for names, compute in _SOURCES:
        if {*question.more} & {*(names or question.more)} - values.keys():
            values |= compute(mer)
            if not question.fits(values):
                return None
    return values


def _gate_count(mer: Graph) -> dict[str, Any]:
    from catalogue.synthesis.gates.objective import GATES

    return {"gate_count": GATES.derived_bound(mer)}


# By rising cost, with the properties that each gives. The last gives all the others.
_SOURCES: list[tuple[tuple[str, ...], Callable[[Graph], dict[str, Any]]]] = [
    (("two_colourable",), lambda mer: {"two_colourable": bipartite_roles(mer) is not None}),
    (("gate_count",), _gate_count),
    (
        ("rank_width", "linear_rank_width"),
        lambda mer: {name: width.bounds.value for name, width in widths_of(mer).items()},
    ),
    ((), lambda mer: invariants_of(mer, "Z" * len(mer), mer.edge_count, 0).columns()),
]
