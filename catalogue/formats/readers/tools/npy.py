"""NumPy's binary files: one array in an .npy, or named ones or SciPy's sparse form in an .npz."""

import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.check_matrices import check_shape
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.entries import NO_LINE, Entry, Line, LineError, Note, attempted
from catalogue.formats.parsing.limits import TOO_MANY_VERTICES
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.codes import records
from catalogue.formats.readers.languages.values import graph_of

_PICKLED = "it is pickled. Save plain arrays, such as a sparse H's H.toarray()"


def recognises(source: LineSource) -> bool:
    return source.matches(rb"(?s)\x93NUMPY|PK\x03\x04.{26}[^/\0]{1,200}\.npy")


def read(data: bytes, note: Note) -> Iterator[Entry]:
    arrays = _arrays(data)
    if any(records.half_named(name) is not None for name in arrays):
        budget.spend(sum(math.prod(max(d, 1) for d in each.shape) for each in arrays.values()))
        fields = {name: each.tolist() for name, each in arrays.items()}
        yield records.from_value(fields, NO_LINE, note)
        return
    array = _only(arrays, "a graph alone, or arrays named Hx and Hz")
    is_ragged = array.ndim == 3 and array.shape[1] != array.shape[2]
    if array.ndim not in (2, 3) or array.dtype.kind not in "biufU" or not array.nbytes or is_ragged:
        cause = f"an array of {array.dtype} with the shape {array.shape} is no graph"
        raise LineError(NO_LINE, cause + ", since its matrices are not square" * is_ragged)
    if math.prod(array.shape[-2:]) > 4 * MAX_VERTICES**2 or array.shape[-2] > MAX_VERTICES**2:
        raise LineError(NO_LINE, TOO_MANY_VERTICES)
    for number, layer in enumerate(array if array.ndim == 3 else [array], 1):
        yield attempted(graph_of, layer.tolist(), Line(number, ""), note)


def matrix_in(data: bytes, name: str) -> Any:
    """The array called "Hx" or "Hz", or one that is alone and has no such name."""
    arrays = _arrays(data)
    halves = {own: records.half_named(own) for own in arrays}
    if any(halves.values()):
        arrays = {own: array for own, array in arrays.items() if halves[own] == name}
    if (array := _only(arrays, f"{name} alone, or under that name")).ndim != 2:
        raise InputError(f"{name} has to be a matrix, and has the shape {array.shape}")
    return array


def _only(arrays: dict[str, Any], wanted: str) -> Any:
    if len(arrays) != 1:
        names = ", ".join(arrays) or "other names"
        raise LineError(NO_LINE, f"this .npz has arrays of {names:.200}. Save {wanted}")
    return next(iter(arrays.values()))


def _arrays(data: bytes) -> dict[str, Any]:
    import numpy as np

    try:
        with warnings.catch_warnings(action="ignore"):
            if isinstance(loaded := np.load(io.BytesIO(data), allow_pickle=False), np.ndarray):
                return {"": loaded}
            for member in loaded.zip.infolist():
                budget.spend(1000, member.file_size)
            arrays = {name: np.asarray(array) for name, array in loaded.items()}
        return {"": _dense(arrays)} if {"format", "shape", "data"} <= arrays.keys() else arrays
    except budget.OverBudget:
        raise
    except Exception as error:  # A damaged header makes NumPy raise many kinds.
        cause = _PICKLED if "pickle" in str(error) else error
        raise LineError(NO_LINE, f"this NumPy array cannot be read: {cause!s:.200}") from None


def _dense(arrays: dict[str, Any]) -> Any:
    """SciPy itself is no dependency. As there, entries at one place are added up."""
    import numpy as np

    kind, data, (height, width) = arrays["format"].astype(str), arrays["data"], arrays["shape"]
    check_shape(height, width, "it")
    if kind == "coo":
        places = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    elif kind in ("csr", "csc", "bsr") and arrays["indptr"][-1] == len(data):
        if (counts := np.diff(arrays["indptr"].astype(int))).sum() != len(data):
            raise ValueError("its rows do not fit its entries")
        places = (np.repeat(np.arange(len(counts)), counts), arrays["indices"])
    else:
        raise ValueError("its sparse form is not read. Save H.tocsr()")
    i, j = places[::-1] if kind == "csc" else places
    high, wide = data.shape[1:] or (1, 1)
    if min(i.min(initial=0), j.min(initial=0)) < 0 or not len(i) == len(j) == len(data):
        raise ValueError("its places do not fit its entries")
    blocks = np.zeros((height // high, width // wide, high, wide), np.result_type(data, np.int16))
    np.add.at(blocks, (i, j), data.reshape(-1, high, wide))
    return blocks.transpose(0, 2, 1, 3).reshape(height, width)
