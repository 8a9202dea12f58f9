"""Edge weights as whole numbers of a unit, so that solvers add and compare them exactly."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from catalogue.core.graphs.graph import Graph

_MAX_DECIMALS = 9
# The whole matrix adds up to less than this power of two, so no sum overflows.
_BITS = 61


@dataclass(frozen=True)
class Costs:
    """`matrix * unit` is the weights: exactly, or else rounded down, so that bounds still hold."""

    matrix: NDArray[np.int64]
    unit: Fraction
    exact: bool

    @classmethod
    def of(cls, weights: NDArray[np.float64]) -> Costs:
        """A weight such as 0.1 stands for that decimal, and not for the float nearest to it.

        >>> costs = Costs.of(np.array([[0, 0.3, -0.6], [0.3, 0, 0], [-0.6, 0, 0]]))
        >>> costs.matrix[0].tolist(), costs.unit
        ([0, 1, -2], Fraction(3, 10))
        """
        total = float(np.abs(weights).sum())
        for decimals in range(_MAX_DECIMALS + 1):
            scale = 10**decimals
            if total * scale >= 2**53:
                break
            whole = np.rint(weights * scale)
            if np.array_equal(whole / scale, weights):
                matrix = whole.astype(np.int64)
                common = int(np.gcd.reduce(matrix, axis=None)) or 1
                return cls(matrix // common, Fraction(common, scale), exact=True)
        shift = _BITS - 1 - math.frexp(total)[1]
        matrix = np.floor(np.ldexp(weights, shift)).astype(np.int64)
        matrix[(weights < 0) & (matrix == 0)] = -1  # They underflowed.
        return cls(matrix, Fraction(2) ** -shift, exact=False)

    def induced(self, vertices: list[int]) -> Costs:
        return Costs(self.matrix[np.ix_(vertices, vertices)], self.unit, self.exact)

    def of_graph(self, graph: Graph) -> int:
        edges = graph.edges()
        return int(self.matrix[tuple(zip(*edges, strict=True))].sum()) if edges else 0

    def least_connected(self) -> int:
        """The least cost of any connected graph: all negative edges, joined as Prim would."""
        joining = np.maximum(self.matrix, 0)
        total = int(np.minimum(self.matrix, 0).sum()) // 2
        outside = np.arange(1, len(joining))
        distance = joining[0, 1:]
        while len(outside):
            nearest = int(distance.argmin())
            total += int(distance[nearest])
            distance = np.delete(np.minimum(distance, joining[outside[nearest], outside]), nearest)
            outside = np.delete(outside, nearest)
        return total
