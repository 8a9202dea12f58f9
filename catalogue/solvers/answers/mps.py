"""EDM-ILP as a file, for any other solver."""

import os
import tempfile
from pathlib import Path

from catalogue.core.errors import InputError
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.weights import WeightsLike, matrix_for
from catalogue.formats.writing.files import write_atomically
from catalogue.solvers.paper.ilp import highs
from catalogue.solvers.paper.ilp.cuts import add_cuts
from catalogue.solvers.paper.ilp.model import Model


def write_mps(
    graph: GraphLike,
    path: str | os.PathLike[str],
    *,
    weights: WeightsLike | None = None,
    default_weight: float | None = None,
    cuts: bool = True,
) -> None:
    """Write the model in free MPS. The variable `edge_i_j` is the edge ij of the result.

    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_mps("Bw", path := Path(folder, "triangle.mps"))
    ...     "edge_0_1" in path.read_text()
    True
    """
    given = as_named_graph(graph)
    if not given.graph.rows:
        raise InputError("the graph has no vertices, so its model would have no variables")
    if weights is None:
        model = Model(given.graph)
    else:
        matrix = matrix_for(graph, given, weights, default_weight)
        model = Model(given.graph, lambda i, j: float(matrix[i, j]))
    if cuts:
        add_cuts(model)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "model.mps")
        highs.write_mps(model, draft)
        with draft.open("rb") as source:  # HiGHS does not notice a full disk.
            source.seek(max(draft.stat().st_size - 16, 0))
            if b"ENDATA" not in source.read():
                raise InputError(
                    f"cannot write {path}: its draft in {draft.parents[1]} was cut short. Make "
                    "room there, or set TMPDIR to another folder"
                )
        with write_atomically(Path(path)) as target:
            draft.copy(target)
