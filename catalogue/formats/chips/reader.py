"""Reads a chip from a file, a text or a Python object. Graphs go through the readers of states."""

import json
import re
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from itertools import islice
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Protocol

from catalogue.core.errors import CodeError, InputError, TooLargeError
from catalogue.core.graphs.chip import Chip
from catalogue.formats import objects
from catalogue.formats.chips import braket, ibm
from catalogue.formats.chips.assembly import check_qubit_count
from catalogue.formats.chips.attributes import convert_description
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.cells import rows_of
from catalogue.formats.parsing.description import collect_descriptions
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs

_NOT_A_CHIP = (
    "this is a stabilizer state or a code, and a chip is a graph of couplers. Give one such as "
    "path:8, grid:3x4 or heavy-hex:3"
)
_AS_TABLE = (
    "Write its couplers as a table with the header source,target,error, and give each dead one the "
    "error 1"
)
_DEAD_REMARK = re.compile(r"(?i)\b(dead|faulty|broken|bad) (qubit|coupler|edge)s?\W{0,4}Q?\d")
# Each kind of input that is not read, with the JSON keys and the libraries that reveal it.
_OTHER_VENDORS = {
    "a device of Cirq. Give its `metadata.nx_graph`": ("cirq_type", "cirq", "cirq_google"),
    f"an architecture of IQM. {_AS_TABLE}": ("quantum_architecture", "calibration_set_id", "iqm"),
    f"an instruction set of Rigetti. {_AS_TABLE}": ("benchmarks", "isa", "1Q", "pyquil", "qcs_sdk"),
    f"an architecture of pytket. {_AS_TABLE}": ("architecture", "pytket"),
    f"a device of IQM or IonQ. {_AS_TABLE}": ("connectivity", "qubit_connectivity"),
}


class CouplingMap(Protocol):
    def get_edges(self) -> object: ...


class BackendRecord(Protocol):  # What `backend.properties()` and `backend.configuration()` return.
    def to_dict(self) -> object: ...


# A target and a backend of Qiskit have `num_qubits`, and so are among `GraphLike`.
type ChipLike = Chip | GraphLike | CouplingMap | BackendRecord | Mapping[str, Any] | PathLike[str]


def as_chip(given: ChipLike) -> Chip:
    """Return the chip that `given` describes. Bytes are a file's content, and never its path.

    >>> chip = as_chip([(2, 1), (2, 3)])
    >>> chip.alive(), chip.oriented(1, 2)
    ([1, 2, 3], (2, 1))
    """
    if isinstance(given, Chip):
        return given
    if isinstance(given, PathLike) or (isinstance(given, str) and is_path(given)):
        try:
            with Path(given).open("rb") as file:
                return read_chip(file.read(budget.BYTES + 1), fspath(given))
        except OSError as error:
            raise InputError(f"cannot read {given}: {error.strerror}") from None
    if isinstance(given, str | bytes):
        content = given if isinstance(given, bytes) else given.encode(errors="replace")
        return read_chip(content)
    if isinstance(given, list) and not given:
        check_qubit_count(0)
    libraries = objects.list_libraries(given)
    if "qiskit" in libraries:
        return ibm.convert_qiskit_object(given)
    record: Any = given
    if libraries & {"qiskit_ibm_runtime", "qiskit_aer"} and hasattr(given, "to_dict"):
        record = given.to_dict()
    elif "braket" in libraries:  # A device, or its `properties`.
        record = json.loads(getattr(record, "properties", record).json())
    if isinstance(record, dict) and (chip := _convert_record(record)):
        return chip
    _refuse_other_vendors(libraries)
    return _convert_graph(lambda: as_named_graph(record))


def is_path(text: str) -> bool:
    """Return whether `text` can only be a path, since no chip is one line with a dot or a slash."""
    return re.fullmatch(r"(?![\[{])[^\n]*[./][^\n]*", text) is not None and len(text) < 4096


@budget.for_one_graph()
def read_chip(content: bytes, file_name: str = "") -> Chip:
    """Return the one chip in a file's `content`, which may be compressed and in any encoding."""
    try:
        lines = list(LineSource.from_bytes(content, lambda _: None))
        text = "\n".join(line.text for line in lines if line.is_content).lstrip()
        for line in (line for line in lines if _DEAD_REMARK.search(line.text)):
            raise LineError(line, f"this remark names dead parts. {_AS_TABLE}, with no such remark")
        with suppress(json.JSONDecodeError):
            if text.startswith("{") and (chip := _convert_record(json.loads(text))):
                return chip
        if re.search("(?i)qubit.*error|error.*qubit", text[:4096]):
            rows = [row for row in rows_of(lines) if row.cells]
            for index, row in enumerate(rows[:8]):
                if ibm.is_calibration_header(row.cells):
                    return ibm.convert_calibration(row.cells, rows[index + 1 :])
        return _convert_graph(lambda: _read_only_graph(content, file_name))
    except LineError as error:
        kind = TooLargeError if "over the limit" in str(error) else InputError
        raise kind(f"line {error.line.number}: {error}") from None


def _read_only_graph(content: bytes, file_name: str) -> NamedGraph:
    """The readers' notes are about states, and do not hold for a chip."""
    source = LineSource.from_bytes(content, lambda _: None)
    first, *others = islice(read_graphs(source, InputFormat.AUTO, source.note, file_name), 2)
    if isinstance(first, LineError):
        raise first.code or first
    for other in others:
        line = other.line.number if isinstance(other, LineError) else other.line
        raise InputError(f"line {line}: a chip is one graph, and here is another")
    return first.graph


def _convert_record(record: Mapping[str, Any]) -> Chip | None:
    """Return None if the record is no vendor's, and so may be a graph."""
    try:
        if "deviceCapabilities" in record:  # As Braket's GetDevice wraps them.
            return braket.convert_capabilities(json.loads(record["deviceCapabilities"]))
        if "paradigm" in record:
            return braket.convert_capabilities(record)
        if ibm.is_record(record):
            return ibm.convert_record(record)
    except InputError:
        raise
    except AttributeError, LookupError, TypeError, ValueError:
        cause = "this is not a device with couplers, as IBM writes it or as Braket does"
        raise InputError(cause + '. An example is {"coupling_map": [[0, 1], [1, 2]]}') from None
    _refuse_other_vendors(record.keys())
    return None


def _refuse_other_vendors(marks: Set[str]) -> None:
    for kind, own_marks in _OTHER_VENDORS.items():
        if not marks.isdisjoint(own_marks):
            raise InputError(f"this is not read, since it seems to be {kind}")


def _convert_graph(read_graph: Callable[[], NamedGraph]) -> Chip:
    try:
        with collect_descriptions() as descriptions:
            named = read_graph()
    except CodeError:
        raise InputError(_NOT_A_CHIP) from None
    if named.cliffords is not None or named.code is not None:
        raise InputError(_NOT_A_CHIP)
    check_qubit_count(len(named.graph))
    return convert_description(descriptions[-1]) if descriptions else Chip(named.graph)
