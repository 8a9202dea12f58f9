"""Chips as Qiskit's objects, IBM's JSON and IBM's calibration table describe them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.graphs.chip import Chip
from catalogue.core.graphs.graph import check_size
from catalogue.formats.chips.assembly import Arc, assemble_chip, list_all_pairs, parse_rate
from catalogue.formats.chips.attributes import read_flag, refuse_field
from catalogue.formats.parsing.cells import Row
from catalogue.formats.parsing.entries import LineError

_NOT_A_GATE = re.compile(r"(?i)(measure|reset|delay|readout).*")
_FIELDS = re.compile(
    r"coupling_map|n(um)?_qubits|qubits|gates|general\w*|backend_\w+|name|\w*date|basis_gates|description"
)
# A whole configuration has dozens of fields for pulses and jobs, of which none is like these.
_SUSPECT_FIELD = re.compile(r"(?i)err|fidel|dead|faulty|broken|operational|exclu|disabl")
_COUPLER_COLUMN = re.compile(r"(?i)(cz|cx|cnot|ecr) error( rate)?")
_HARMLESS_COLUMN = re.compile(
    r"(?i)|qubit|t[12]\b.*|freq.*|anharm.*|prob meas.*|.*(length|time).*|rzz.*|notes?|remarks?|date"
)
# Such as "1:0.002", "0_1: 0.002" or "cx0_1: 2e-3".
_CELL_ENTRY = re.compile(
    r"[\s,;]*(?:[a-z]*(\d+)_)?(\d+) ?: ?(\d+(?:\.\d*|,\d++(?![_:]))?[-+\deE]*)"
)


def convert_qiskit_object(given: Any) -> Chip:
    from qiskit.circuit import Gate
    from qiskit.transpiler import CouplingMap, Target

    if isinstance(given, CouplingMap):
        qubits = [(qubit, None) for qubit in given.physical_qubits]
        return assemble_chip(qubits, (Arc(u, v) for u, v in given.get_edges()))
    if not isinstance(target := getattr(given, "target", given), Target):
        kind = type(given).__name__
        raise InputError(f"a chip of Qiskit is a CouplingMap, a Target or a backend, not a {kind}")
    if not (count := target.num_qubits):
        raise InputError("this target does not say how many qubits it has. Give a CouplingMap")
    # An IBM backend's properties list what is faulty.
    properties = given.properties() if callable(getattr(given, "properties", None)) else None
    faulty = {(g.gate, *g.qubits) for g in properties.faulty_gates()} if properties else set()
    rates, arcs, idle = _list_qubits(count), list[Arc](), set(range(count))
    for name in target.operation_names:
        is_gate = isinstance(operation := target.operation_from_name(name), Gate)
        is_coupling = is_gate and operation.num_qubits == 2 and name != "swap"
        for operands, stated in target[name].items():
            error = parse_rate(getattr(stated, "error", None))
            idle.difference_update((operands or range(count)) if is_gate else ())
            if is_coupling and operands is None:  # Aer keeps its couplers apart from its gates.
                coupling_map = target.build_coupling_map()
                pairs = coupling_map.get_edges() if coupling_map else list_all_pairs(count)
                arcs += [Arc(u, v, error, name) for u, v in pairs]
            elif is_coupling:
                error = 1.0 if (name, *operands) in faulty else error
                arcs.append(Arc(operands[0], operands[1], error, name))
            elif len(operands or ()) == 1 and (is_gate or (name == "measure" and error == 1)):
                rates.append((operands[0], error))
    # Qiskit marks a faulty qubit by giving it no gate.
    dead = [*idle, *(properties.faulty_qubits() if properties else ())]
    return assemble_chip([*rates, *((qubit, 1.0) for qubit in dead)], arcs)


def _list_qubits(count: int) -> list[tuple[int, float | None]]:
    check_size(count)
    return [(qubit, None) for qubit in range(count)]


def is_record(given: Mapping[str, Any]) -> bool:
    return "coupling_map" in given or given.keys() >= {"backend_name", "gates", "qubits"}


def convert_record(given: Mapping[str, Any]) -> Chip:
    """From a backend's configuration, its properties, or both in one dictionary."""
    is_whole = given.keys() >= {"backend_name", "backend_version"}
    for title in given:
        if _SUSPECT_FIELD.search(title) or not (is_whole or _FIELDS.fullmatch(title)):
            raise refuse_field(title)
    rates, arcs = _list_qubits(given.get("n_qubits", given.get("num_qubits")) or 0), []
    rates += enumerate(map(_read_parameters, given.get("qubits", ())))
    for gate in (gate for gate in given.get("gates", ()) if "qubits" in gate):
        operands, name = gate["qubits"], gate.get("gate", "")
        error = _read_parameters(gate["parameters"])
        if len(operands) == 2:
            arcs.append(Arc(operands[0], operands[1], error, name))
        elif not _NOT_A_GATE.fullmatch(name) or (name == "measure" and error == 1):
            rates.append((operands[0], error))
    if (coupling_map := given.get("coupling_map", ())) is None and not arcs:
        arcs = [Arc(u, v) for u, v in list_all_pairs(len(dict(rates)))]
    elif coupling_map:
        rated, mapped = ({frozenset(pair[:2]) for pair in each} for each in (arcs, coupling_map))
        arcs = [arc for arc in arcs if frozenset(arc[:2]) in mapped]
        arcs += [Arc(u, v) for u, v in coupling_map if frozenset((u, v)) not in rated]
    return assemble_chip(rates, arcs)


def _read_parameters(parameters: Iterable[Mapping[str, Any]]) -> float | None:
    values = {parameter["name"]: parameter["value"] for parameter in parameters}
    is_dead = read_flag("operational", values.get("operational", 1))
    return (
        1.0 if is_dead or values.get("readout_error") == 1 else parse_rate(values.get("gate_error"))
    )


def is_calibration_header(cells: Sequence[str]) -> bool:
    return "qubit" in map(str.lower, cells) and any(map(_COUPLER_COLUMN.fullmatch, cells))


def convert_calibration(titles: Sequence[str], rows: Iterable[Row]) -> Chip:
    """From the table that IBM's platform offers for download, with a row for each qubit."""
    rates, arcs = _list_qubits(0), list[Arc]()
    for line, cells, _ in rows:
        values = dict(zip(map(str.lower, titles), cells, strict=False))
        found = re.fullmatch(r"[Qq]?(\d{1,9})(\.0)?", values.get("qubit", ""))
        if not found or len(cells) > len(titles) or (int(found[1]), None) in rates:
            raise LineError(line, "this is not the one row of a numbered qubit")
        rates.append((qubit := int(found[1]), None))
        for title, cell in (p for p in zip(map(str.lower, titles), cells, strict=False) if p[1]):
            if gate := _COUPLER_COLUMN.fullmatch(title):
                if _CELL_ENTRY.sub("", cell).strip(" ;,"):
                    raise LineError(line, f"{cell!r:.40} is not like '1:0.003;5:0.002'")
                for control, target, rate in _CELL_ENTRY.findall(cell):
                    arcs.append(Arc(int(control or qubit), int(target), parse_rate(rate), gate[1]))
            elif title == "operational":
                rates.append((qubit, read_flag(title, cell)))
            elif not _HARMLESS_COLUMN.fullmatch(title):
                if "error" not in title:
                    raise refuse_field(title)
                is_readout = title.startswith(("readout", "measure "))
                if parse_rate(cell) == 1 if is_readout else not _NOT_A_GATE.match(title):
                    rates.append((qubit, parse_rate(cell)))
    if unlisted := {end for arc in arcs for end in arc[:2]} - dict(rates).keys():
        raise InputError(f"the qubit {unlisted.pop()} has no row; the table may be cut short")
    return assemble_chip(rates, arcs)
