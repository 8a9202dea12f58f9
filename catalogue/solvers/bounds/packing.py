"""A lower bound at any size from a linear program, checked in whole numbers.

Count every generator as one heavier than the heaviest listed. A listed one then *saves* the
difference, and the program bounds what the generators of one graph can save together. It has a
variable y for each (stabilizer, centre) pair, and r for each point, which is 1 if that is the role.

HiGHS only proposes multipliers for the rows. Any that are not negative give a valid bound, which is
computed here exactly, so neither its rounding nor a fault in it can lead to a false one.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from catalogue.core.kernels.jit import Array
from catalogue.solvers.bounds.candidates import Level

_OPTIONS: dict[str, bool | int | str] = {"output_flag": False, "threads": 1, "presolve": "off"}
_SCALE = 1 << 20
# No row needs more, and with this cap no sum can overflow.
_LARGEST_MULTIPLIER = 1 << 11


def entries(levels: Sequence[Level]) -> int:
    """About how many the program's matrix has."""
    return sum(int(centres.sum()) * 3 * centres.shape[1] for _, centres in levels)


class Packing:
    """Maximise `savings` · x over 0 ≤ x ≤ 1 with A x ≤ b. The first 3n variables are the r."""

    def __init__(self, n: int, levels: Sequence[Level]) -> None:
        self._n, self._unlisted = n, len(levels)
        # For each pair: its stabilizer, centre and saving. For each point that a pair shows as a
        # role: the pair, and the point.
        parts, stabilizers, pairs = [], 0, 0
        for weight, (points, centres) in enumerate(levels):
            index, place = np.nonzero(centres)
            pair, other = np.nonzero(np.arange(weight) != place[:, None])
            saving = np.full(len(index), self._unlisted - weight)
            shown = points[index[pair], other]
            parts.append((index + stabilizers, points[index, place], saving, pair + pairs, shown))
            stabilizers, pairs = stabilizers + len(points), pairs + len(index)
        stabilizer, centre, saving, pair, shown = map(np.concatenate, zip(*parts, strict=True))
        self._savings = np.concatenate([np.zeros(3 * n, dtype=np.int64), saving])

        self._cells: list[tuple[Array, Array, Array]] = []
        self._limits = np.zeros(0, dtype=np.int64)
        r, y = np.arange(3 * n), 3 * n + np.arange(pairs)
        self._add_rows(r // 3, r)  # A qubit has one role,
        self._add_rows(centre // 3, y)  # and one generator,
        self._add_rows(np.append(centre, r), np.append(y, r))  # which differs from the role there.
        self._add_rows(stabilizer, y)  # A stabilizer is the generator of one vertex at most.
        # Of pairs that exclude each other, one may show a point, and only if that is the role.
        for exclusive in (centre // 3, stabilizer):
            self._add_rows(exclusive[pair] * 3 * n + shown, y[pair], below_role=True)
        self._rows, self._columns, self._values = map(
            np.concatenate, zip(*self._cells, strict=True)
        )
        self._highs = self._loaded()
        self.is_solved = False

    def _add_rows(self, keys: Array, columns: Array, *, below_role: bool = False) -> None:
        """For each key, its columns sum to at most 1, or to at most the r of its point."""
        distinct, rows = np.unique(keys, return_inverse=True)
        first, count = len(self._limits), len(distinct)
        self._cells.append((first + rows, columns, np.ones_like(rows)))
        if below_role:
            roles = distinct % (3 * self._n)
            self._cells.append((first + np.arange(count), roles, np.full(count, -1)))
        self._limits = np.append(self._limits, np.full(count, int(not below_role)))

    def _loaded(self) -> Any:
        model, order = highspy.HighsLp(), np.argsort(self._rows, kind="stable")
        model.num_col_, model.num_row_ = columns, rows = len(self._savings), len(self._limits)
        model.col_cost_ = -self._savings.astype(float)
        model.col_lower_, model.col_upper_ = [0.0] * columns, [1.0] * columns
        model.row_lower_, model.row_upper_ = [-np.inf] * rows, self._limits.astype(float)
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.searchsorted(self._rows[order], np.arange(rows + 1)).tolist()
        matrix.index_, matrix.value_ = self._columns[order].tolist(), self._values[order].tolist()
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.passModel(model)
        return highs

    def advance(self, iterations: int) -> None:
        """Go on with the simplex method."""
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        # HiGHS fixes its number of threads for the thread that runs it, which may be our caller's.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(self._highs.run).result()
        self.is_solved = self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit

    def solve_from_inside(self, may_go_on: Callable[[], bool]) -> None:
        """Solve it at one go by interior points, which symmetry does not slow down."""
        highs, over = self._highs, Event()
        highs.setOptionValue("solver", "ipm")
        highs.setOptionValue("run_crossover", "off")
        highs.cbIpmInterrupt.subscribe(
            lambda event: event.interrupt(over.is_set() or not may_go_on())
        )
        with ThreadPoolExecutor(1) as thread:
            try:
                thread.submit(highs.run).result()
            finally:  # Also on Ctrl-C.
                over.set()
        self.is_solved = True

    def bound(self) -> int:
        """Edges that every graph of the orbit has, by the multipliers so far."""
        solution = self._highs.getSolution()
        duals = solution.row_dual if solution.dual_valid else np.zeros(len(self._limits))
        return self.bound_from(-np.asarray(duals))

    def bound_from(self, multipliers: NDArray[np.float64]) -> int:
        """For m ≥ 0, s · x ≤ m · b + (s - m A) · x, and each x lies between 0 and 1."""
        tamed = np.clip(np.nan_to_num(multipliers), 0, _LARGEST_MULTIPLIER)
        scaled = np.rint(tamed * _SCALE).astype(np.int64)
        rest = self._savings * _SCALE
        np.subtract.at(rest, self._columns, scaled[self._rows] * self._values)
        saved = (int(scaled @ self._limits) + int(rest[rest > 0].sum())) // _SCALE
        return (self._n * (self._unlisted - 1) - saved + 1) // 2

    def roles(self) -> NDArray[np.float64]:
        """For each qubit, how much the program's solution gives the role to X, Z and Y."""
        solution = self._highs.getSolution()
        values = solution.col_value[: 3 * self._n] if solution.value_valid else [0.0] * 3 * self._n
        return np.array(values).reshape(-1, 3)
