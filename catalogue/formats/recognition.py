"""Chooses a file's reader: by the format that was named, then its extension, then its content."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, cast

from catalogue.formats import unsupported
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.languages import python
from catalogue.formats.readers.plain import edges, graph6, matrix, neighbours, table
from catalogue.formats.readers.plain.header import ADD_HEADER, is_header
from catalogue.formats.readers.states import pauli_table, paulis, qiskit, sparse_paulis, stim
from catalogue.formats.readers.tools import danielsen, graphml, market

type Reader = Callable[[Iterable[Line], Note], Iterator[Entry]]

# The modules of `readers/` whose formats have a keyword or a syntax of their own, in the order in
# which their `recognises` is asked. A module is loaded when its turn comes.
_MARKED = (
    *("tools.graphml", "states.qasm", "states.qiskit", "states.checks", "states.css"),
    *("states.destabilizers", "tools.showg", "tools.dot", "tools.gml", "tools.dimacs"),
    *("tools.pajek", "tools.igraph", "tools.market", "tools.coordinates", "tools.danielsen"),
    *(f"languages.{name}" for name in ("mathematica", "r", "displays", "julia", "matlab")),
)
_MARKED_BY_EXTENSION = {name: f"tools.{name}" for name in ("graphml", "dot", "gml", "dimacs")}
_MARKED_BY_EXTENSION |= {"gv": "tools.dot", "net": "tools.pajek", "mtx": "tools.market"}
_MARKED_BY_EXTENSION |= {"qasm": "states.qasm"}
_FORMAT_BY_EXTENSION = {"g6": "graph6", "s6": "sparse6", "stim": "stim", "adjlist": "adjlist"}
# These can answer the lines after one that was too long to keep.
LINE_READERS = (graph6.read, table.read, paulis.read, python.read)


def choose_reader(head: Head, format_name: str, file_name: str) -> Reader:
    """`format_name` is a value of `InputFormat`."""
    if not head.content:
        return market.read if market.recognises(head) else graph6.read
    extension = Path(re.sub(r"\.(gz|bz2|xz)$", "", file_name.lower())).suffix[1:]
    if format_name != "auto":
        return _choose_by_name(head, format_name)
    if extension in _FORMAT_BY_EXTENSION:
        return _choose_by_name(head, _FORMAT_BY_EXTENSION[extension])
    if module := _MARKED_BY_EXTENSION.get(extension):
        if read := _find_marked(head, [module]):
            return read
        cause = f"the file's name ends in .{extension}, but it does not start like such a file"
        raise LineError(head.content[0], f"{cause}. If it has another format, rename it")
    if kind := unsupported.list_of_bullets(head):
        raise LineError(head.content[0], f"this seems to be {kind}")
    if (read := _find_marked(head)) in (None, danielsen.read) and table.find_header(head.lines):
        return _choose_by_name(head, "csv")
    return read or _choose_unmarked(head)


def _find_marked(head: Head, names: Iterable[str] = _MARKED) -> Reader | None:
    modules: Iterator[Any] = (import_module(f"catalogue.formats.readers.{name}") for name in names)
    return next((module.read for module in modules if module.recognises(head)), None)


def _choose_by_name(head: Head, name: str) -> Reader:
    if name in ("graph6", "sparse6"):
        return graph6.read
    if name in ("stim", "graphml"):
        return stim.read if name == "stim" else graphml.read
    if name == "csv":
        return partial(table.read, head)
    if name == "qiskit" and qiskit.recognises(head):
        return qiskit.read
    if name in ("paulis", "qiskit"):
        read = pauli_table.read if pauli_table.recognises(head) else paulis.read
        return partial(read, reverse=name == "qiskit")
    # Edges, neighbours and matrices may be written in a tool's or a language's own syntax.
    if (marked := _find_marked(head)) or python.are_values(head.texts):
        return marked or python.read
    if name == "edges":
        return partial(edges.read, is_format_named=True)
    return matrix.read if name == "matrix" else neighbours.read


def _choose_unmarked(head: Head) -> Reader:
    """From the formats that are hardest to mistake to the easiest."""
    # Under a header that names the ends, the other cells of a sheet may hold any text.
    if any(is_header(row.cells) and re.search("[,;\t]", row.line.text) for row in head.rows[:4]):
        return matrix.read if matrix.recognises(head) else edges.read
    if kind := unsupported.kind_of(head):
        raise LineError(head.content[0], f"this seems to be {kind}")
    for is_match, read in (
        (python.is_nested, python.read),
        (pauli_table.recognises, pauli_table.read),
        (paulis.recognises, paulis.read),
        (stim.recognises, stim.read_unless_edges),
        (graph6.recognises, graph6.read),
        (sparse_paulis.recognises, sparse_paulis.read_unless_edges),
        (lambda head: python.are_values(head.texts), python.read),
        (graph6.has_one_word_a_line, graph6.read),
        (neighbours.recognises, neighbours.read_with_colons),
        (matrix.recognises, matrix.read),
    ):
        if is_match(head):
            return cast(Reader, read)
    if table.find_column(head.lines):
        cause = "this may be a table with a graph6 column, or edges between named vertices"
        raise LineError(head.content[0], f"{cause}. Head that column 'graph6'. {ADD_HEADER}")
    return edges.read
