"""Reads every graph of a file. `recognition.py` decides which reader that takes."""

from collections.abc import Iterator
from enum import StrEnum

from catalogue.core.errors import TooLargeError
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.lines import LineSource, without_long_ones


class InputFormat(StrEnum):
    """The formats that can be mistaken for each other. All others announce themselves."""

    AUTO = "auto"
    GRAPH6 = "graph6"
    SPARSE6 = "sparse6"
    EDGES = "edges"
    ADJLIST = "adjlist"
    MATRIX = "matrix"
    GRAPHML = "graphml"
    CSV = "csv"
    PAULIS = "paulis"
    QISKIT = "qiskit"
    STIM = "stim"


def read_graphs(
    source: LineSource, given: InputFormat, note: Note, name: str = ""
) -> Iterator[Entry]:
    """Every graph of the file `name` in order, with an error in place of each unreadable one."""
    found = False
    try:
        for entry in budget.for_each(_read_entries(source, given, note, name)):
            found = True
            yield entry
    except LineError as error:
        yield error
    except TooLargeError as error:
        yield source.error(str(error))
    else:
        if not found:
            yield LineError(Line(1, ""), "found no graph: there is no text, or only comments")


def _read_entries(source: LineSource, given: InputFormat, note: Note, name: str) -> Iterator[Entry]:
    from catalogue.formats import recognition  # A graph in an argument needs no reader.
    from catalogue.formats.readers.codes import remarks
    from catalogue.formats.readers.tools import npy

    if npy.recognises(source):
        yield from npy.read(source.read_bytes(), note)
        return
    head = Head(source)
    read = recognition.choose_reader(head, given.value, name)
    lines, unchecked = head.all_lines(), head.lines
    goes_by_lines = getattr(read, "func", read) in recognition.LINE_READERS
    for entry in read(lines if goes_by_lines else without_long_ones(lines), note):
        if entry.code if isinstance(entry, LineError) else entry.graph.cliffords:
            for line in unchecked:  # A state or a code may not be what the opening speaks of.
                remarks.check_qubits(line)
                if isinstance(entry, LineError) and entry.is_guess and not line.is_content:
                    remarks.check_column_order(line)
            unchecked = []
        yield entry
