"""A graph as an edge list or a matrix, with its names. The readers give the same graph back."""

import csv
import io
import json
import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral

from catalogue.core.graphs.graph import Graph
from catalogue.formats.parsing.entries import ISOLATED
from catalogue.formats.writing.cells import escape_formula

# A comment is not quoted, so a spreadsheet would start a formula here, in the middle of a name.
_CELL_BREAK = re.compile("[,;](?=[=+@-])")


def edge_list(graph: Graph, names: Sequence[Hashable] | None) -> str:
    own = _plain(graph, names)
    isolated = [name for name, row in zip(own, graph.rows, strict=True) if not row]
    listed = _CELL_BREAK.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(isolated))
    comment = f"{ISOLATED}{listed}\n" if isolated else ""
    return f"{comment}source,target\n{_table((own[u], own[v]) for u, v in graph.edges())}"


def adjacency_matrix(graph: Graph, names: Sequence[Hashable] | None) -> str:
    rows = [[int(bit) for bit in row] for row in graph.matrix()]
    if names is None:
        return _table(rows)
    own = _plain(graph, names)
    return _table([["", *own], *([name, *row] for name, row in zip(own, rows, strict=True))])


def _plain(graph: Graph, names: Sequence[Hashable] | None) -> list[int | str]:
    return [int(n) if isinstance(n, Integral) else str(n) for n in names or range(len(graph))]


def _table(rows: Iterable[Iterable[int | str]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(escape_formula, row) for row in rows)
    return out.getvalue()
