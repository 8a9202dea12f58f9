"""Graphs as the NumPy arrays that kernels take."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from catalogue.core.kernels.jit import Array


def word_rows(masks: Sequence[int], words: int) -> Array:
    """One row of `words` signed 64-bit words for each mask, lowest bits first."""
    data = bytearray().join(mask.to_bytes(8 * words, "little") for mask in masks)
    return np.frombuffer(data, dtype="<i8").reshape(len(masks), words)


def aligned_zeros(rows: int, columns: int, dtype: DTypeLike) -> Array:
    """A zeroed array that starts on a cache line, so that no vector load spans two."""
    size = rows * columns * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, columns)


def relabelled(graphs: Array, orders: Array) -> Array:
    """Each row of `graphs` holds a graph's rows. Its vertex `orders[row, i]` becomes vertex i."""
    rows, found = np.take_along_axis(graphs, orders, axis=1), np.zeros(graphs.shape, np.int64)
    for i in range(graphs.shape[1]):
        found |= (rows >> orders[:, i : i + 1] & 1) << i
    return found


def graph6_of_each(graphs: Array) -> list[str]:
    """Each row holds the rows of a graph on up to 62 vertices.

    >>> graph6_of_each(np.array([[0b110, 0b101, 0b011], [0b100, 0b100, 0b011]]))
    ['Bw', 'BW']
    """
    count, n = graphs.shape
    pairs = [(v, u) for v in range(n) for u in range(v)]
    characters = np.zeros((count, 2 + -(-len(pairs) // 6)), np.int64)
    for at, (v, u) in enumerate(pairs):
        characters[:, 1 + at // 6] |= (graphs[:, v] >> u & 1) << 5 - at % 6
    characters[:, 0], characters[:, -1] = n, ord(" ") - 63
    return (characters + 63).astype(np.uint8).tobytes().decode("ascii").split()
