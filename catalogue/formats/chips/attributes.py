"""Turns a described graph into a chip. Each attribute is used, known to be harmless, or refused."""

import re
from itertools import filterfalse
from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.graphs.chip import Chip
from catalogue.formats.chips.assembly import Arc, assemble_chip, parse_rate
from catalogue.formats.parsing.builder import whole_number
from catalogue.formats.parsing.cells import bit
from catalogue.formats.parsing.description import HARMLESS, IS_USABLE, Attributes, Description
from catalogue.formats.parsing.entries import LineError

_RATE = re.compile(
    r"(?i)((cz|cx|cnot|ecr|gate|2q|two.qubit).?){0,2}"
    r"(err(or)?(.?rate)?|infidelity|(?P<f>fidelity))(.?2q)?"
)
_IS_DEAD = re.compile(r"(?i)(is.?)?(dead|faulty|broken|disabled)")
# Calibrations and drawings that say nothing of what can be used.
_HARMLESS = re.compile(
    r"(?i)((gate.?)?(duration|time|length)|t[12]|frequency)([\W_].*)?|date|row|col|gate|family"
)
# A matrix gives each edge this weight. Any other may be a rate.
_UNIT = ("weight", 1)
_NAME_TITLES = ("name", "_nx_name", "__networkx_node__")


def convert_description(description: Description) -> Chip:
    """Return the chip whose qubits and couplers are the vertices and edges of `description`."""
    for title in filterfalse(_is_harmless, map(str, description.attributes)):
        raise refuse_field(title)
    vertices, first, arcs = description.vertices.items(), description.first_index, []
    qubits: dict[Any, Any] = {name: name for name, _ in vertices}
    for name in filter(_RATE.fullmatch, map(str, qubits)):
        raise InputError(f"{name!r} seems to be the title of a second table; give only one")
    qubits = {name: name - first for name in qubits} if first else qubits
    for title in _NAME_TITLES:  # Libraries number vertices themselves, and keep the user's apart.
        numbers = {name: whole_number(str(own.get(title))) for name, own in vertices}
        qubits = numbers if len({*numbers.values()} - {None}) == len(qubits) else qubits
    for u, v, attributes, is_directed, line in description.edges:
        own = {str(title).lower(): str(value).lower() for title, value in attributes.items()}
        gate = own.get("gate", "")
        is_directed |= gate in ("cx", "cnot", "ecr") or own.get("dir") == "forward"
        is_directed |= bit(own.get("directed", "")) == 1
        try:
            arcs.append(arc := Arc(qubits[u], qubits[v], _read_error(attributes), gate))
        except InputError as error:
            raise LineError(line, str(error)) from None
        if not (is_directed or description.is_oriented):
            arcs.append(arc._replace(control=arc.target, target=arc.control))
    return assemble_chip(((qubits[name], _read_error(own)) for name, own in vertices), arcs)


def refuse_field(title: object) -> InputError:
    cause = f"the column or field {title!r:.40} is unknown, and may say what is usable. Remove it"
    return InputError(f"{cause}, or give a table with source, target, and error or operational")


def read_flag(title: str, value: Any) -> float | None:
    """Return the error 1 if a flag such as `operational` or `dead` marks its owner as dead."""
    if (truth := bit(re.sub(r"(?i)^y(es)?$", "1", re.sub(r"(?i)^no?$", "0", str(value))))) is None:
        raise InputError(f"{title} must be true or false, got {value!r:.40}")
    return 1.0 if truth == bool(_IS_DEAD.fullmatch(title)) else None


def _read_error(attributes: Attributes) -> float | None:
    """Return the worst error that the attributes of a qubit or a coupler state."""
    rates = []
    for key, value in attributes.items():
        if found := _RATE.fullmatch(title := str(key)):
            rates.append(parse_rate(value, "fidelity" if found["f"] else "error rate"))
        elif IS_USABLE.fullmatch(title) or _IS_DEAD.fullmatch(title):
            rates.append(read_flag(title, value))
        elif title == "readout_error":
            rates.append(1.0 if parse_rate(value) == 1 else None)
        elif _IS_DEAD.match(str(value)) or not (_is_harmless(title) or (key, value) == _UNIT):
            raise refuse_field(title)
    return max((rate for rate in rates if rate is not None), default=None)


def _is_harmless(title: str) -> bool:
    return bool(HARMLESS.fullmatch(title) or _HARMLESS.fullmatch(title))
