"""A weight for every pair of vertices, from the forms in which users give them."""

import math
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.foreign import NetworkxOrIgraph, Shaped
from catalogue.formats.named import NamedGraph

_LARGEST = 1e100
# A matrix that was computed in floating point may be this far from symmetric.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Weights:
    """A symmetric matrix, with NaN for pairs that were not listed. No names mean "in order"."""

    matrix: NDArray[np.float64]
    names: Sequence[Hashable] | None = None

    @classmethod
    def from_matrix(cls, rows: Any, names: Sequence[Hashable] | None = None) -> Weights:
        """The diagonal is ignored."""
        try:
            given = np.asarray(rows.toarray() if hasattr(rows, "toarray") else rows)
            if given.dtype.kind not in "biufO" or given.ndim == 0:
                raise TypeError
            matrix = given.astype(np.float64)
        except TypeError, ValueError, OverflowError:
            raise InputError(
                "the weights must be a square matrix of real numbers, a dictionary from pairs of "
                "vertices to numbers, or a NetworkX graph"
            ) from None
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            shape = " x ".join(map(str, matrix.shape))
            raise InputError(f"the matrix of weights is not square: its size is {shape}")
        for i, j in np.argwhere(~(np.abs(matrix) <= _LARGEST))[:1]:
            _checked(float(matrix[i, j]), f"in row {i + 1}, column {j + 1}")
        for i, j in np.argwhere(~np.isclose(matrix, matrix.T, rtol=_ROUNDING, atol=0))[:1]:
            raise InputError(
                f"the weights are not symmetric: row {i + 1}, column {j + 1} is {matrix[i, j]}, "
                f"and row {j + 1}, column {i + 1} is {matrix[j, i]}"
            )
        if hasattr(rows, "tocoo"):  # A sparse matrix lists only its stored entries.
            entries, is_listed = rows.tocoo(), np.zeros(matrix.shape, bool)
            is_listed[entries.row, entries.col] = is_listed[entries.col, entries.row] = True
            matrix[~is_listed] = np.nan
        upper = np.triu(matrix, 1)
        return cls(upper + upper.T, names)

    @classmethod
    def from_pairs(cls, triples: Iterable[tuple[Hashable, Hashable, object]]) -> Weights:
        index: dict[Hashable, int] = {}
        found: dict[tuple[int, int], float] = {}
        for u, v, given in triples:
            weight = _checked(given, f"of {u}-{v}")
            i, j = sorted(index.setdefault(name, len(index)) for name in (u, v))
            if found.setdefault((i, j), weight) != weight:
                raise InputError(
                    f"the weights are not symmetric: {u}-{v} has both {found[i, j]} and {weight}"
                )
            if len(index) > MAX_VERTICES:
                raise InputError(f"the weights are over the limit of {MAX_VERTICES:,} vertices")
        matrix = np.full((len(index), len(index)), np.nan)
        for (i, j), weight in found.items():
            matrix[i, j] = matrix[j, i] = weight
        return cls(matrix, list(index))

    def for_graph(self, graph: NamedGraph, default: float) -> tuple[NDArray[np.float64], int]:
        """The matrix in the graph's order, and how many pairs got the `default` weight."""
        n, size = len(graph.graph), len(self.matrix)
        if self.names is None:
            if size != n:
                raise InputError(
                    f"the matrix of weights is {size} x {size}, and the graph has {n} vertices"
                )
            matrix = self.matrix.copy()
        else:
            positions = graph.positions(self.names, "the weights name")
            matrix = np.full((n, n), np.nan)
            matrix[np.ix_(positions, positions)] = self.matrix
        np.fill_diagonal(matrix, 0)
        unlisted = np.isnan(matrix)
        matrix[unlisted] = _checked(default, "for pairs that are not listed")
        return matrix, int(unlisted.sum()) // 2


type _ByPair = Mapping[tuple[Any, Any], SupportsFloat] | Mapping[frozenset[Any], SupportsFloat]
type _Matrix = Shaped | Sequence[Sequence[SupportsFloat] | Shaped]
type WeightsLike = Weights | _ByPair | _Matrix | NetworkxOrIgraph


def matrix_for(
    original: Any, graph: NamedGraph, given: Any, default: float | None
) -> NDArray[np.float64]:
    """The weights as a matrix in the order of `graph`, which was made from `original`.

    Without a `default`, the pairs that a dictionary omits weigh 1. A graph or a sparse matrix
    omits the pairs that have no link, which are rarely cheap, so it has to list every pair.
    """
    weights = as_weights(given)
    order = list(graph.names or range(len(graph.graph)))
    if weights.names is None and hasattr(original, "adj") and list(original) != order:
        warnings.warn(
            "the matrix of weights is read in the rising order of the nodes, which is not the "
            "order of list(graph). Make it with to_numpy_array(graph, nodelist=sorted(graph))",
            stacklevel=3,
        )
    matrix, missing_count = weights.for_graph(graph, 1 if default is None else default)
    if missing_count and default is None and (hasattr(given, "adj") or hasattr(given, "tocoo")):
        raise InputError(
            f"weights omits {missing_count:,} of the {math.comb(len(order), 2):,} pairs of "
            "vertices, and any pair can become an edge. Give default_weight for those pairs, or "
            "a weight for every pair, such as the lengths from networkx.floyd_warshall_numpy"
        )
    return matrix


def as_weights(given: Any) -> Weights:
    """Accept a matrix, a dictionary from pairs to weights, or a NetworkX graph with weights."""
    if isinstance(given, Weights):
        return given
    if hasattr(given, "adj"):
        listed = [edge for edge in given.edges(data="weight") if edge[2] is not None]
        if not listed and given.number_of_edges():
            raise InputError("no edge of the graph of weights has the attribute 'weight'")
        return Weights.from_pairs(listed)
    if hasattr(given, "columns") and hasattr(given, "loc"):  # A pandas DataFrame.
        names = list(given.columns)
        rows = given.loc[names] if set(given.index) == set(names) else given
        return Weights.from_matrix(rows, None if names == list(range(len(names))) else names)
    if isinstance(given, Mapping) and not hasattr(given, "toarray"):
        for pair in given:
            if not isinstance(pair, tuple | frozenset) or len(pair) != 2:
                raise InputError(f"the key {pair!r} of the weights is not a pair of vertices")
        return Weights.from_pairs((u, v, weight) for (u, v), weight in given.items())
    return Weights.from_matrix(given)


def _checked(weight: object, where: str) -> float:
    if not isinstance(weight, Real) or weight != weight or abs(weight) == math.inf:
        raise InputError(f"the weight {where} is {weight!r}, which is not a finite number")
    if abs(weight) > _LARGEST:  # type: ignore[operator]
        raise InputError(f"the weight {where} is beyond the limit of {_LARGEST:g}")
    return float(weight)
