"""The state that a stim circuit prepares."""

import re
from collections.abc import Iterable, Iterator, Set
from typing import Any

from catalogue.core.errors import InputError
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.readers.plain import edges
from catalogue.formats.readers.plain.header import ADD_HEADER
from catalogue.formats.readers.states.paulis import code_of

_INSTRUCTION = re.compile(r"([A-Za-z]\w*)(\[.*\])?(\(.*\))?((\s+(!?[XYZ]?\d|rec\[|sweep\[).*)?)")
_TARGETS = re.compile(r" (\d+) (\d+)\b")
_PRINTED = re.compile(r"(\w+\s*=\s*)?stim\.Circuit\(('''|\"\"\")|('''|\"\"\")\)")


def recognises(head: Head) -> bool:
    if _PRINTED.fullmatch(head.first):
        return True
    steps = [_INSTRUCTION.fullmatch(text) for text in map(code_of, head.content) if text != "}"]
    if not all(steps) or not any(step and step[4] for step in steps):
        return False
    from catalogue.formats.readers.states.stim_states import is_gate  # Loads stim and NumPy.

    return sum(is_gate(step[1]) for step in steps if step) > len(steps) / 2


def read_unless_edges(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """With one target on every line, the gates may be the names of vertices."""
    held = GraphText(lines, _TARGETS)
    rows = [text.split() for text in map(code_of, held.lines) if text]
    if any(len(row) != 2 for row in rows) or rows == [["H", "0"]]:  # As we write |+>.
        return read(held.lines, note)
    if all(target.isdecimal() for _, target in rows):
        cause = "this may be a circuit or edges. If it is a circuit, add a line TICK"
        raise LineError(held.first, f"{cause}. {ADD_HEADER}")
    return edges.read(held.lines, note)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    from catalogue.formats.readers.states import stim_states

    held = GraphText(lines, _TARGETS)
    code = [Line(line.number, text) for line in held.lines if (text := code_of(line))]
    code = [line for line in code if not _PRINTED.fullmatch(line.text)] or code
    text = "\n".join(line.text for line in code)
    if not re.search(r"(?<!\d)0\b", text) and re.search(r"\b1\b", text):
        note("the qubits count from 0, so the state has a qubit 0 on which no gate acts")
    try:
        yield state_of(stim_states.parsed(text), code[0], note)
    except InputError as error:
        for line in code:
            try:
                if not line.text.endswith(("{", "}")):
                    stim_states.checked_steps(stim_states.parsed(line.text))
            except InputError as own:
                raise LineError(line, str(own)) from None
        raise LineError(code[0], str(error)) from None


def state_of(circuit: Any, first: Line, note: Note, measured: Set[int] = frozenset()) -> Parsed:
    """`measured` are further qubits whose final measurements have been dropped."""
    from catalogue.formats.readers.states.stim_states import generators_of

    generators, dropped = generators_of(circuit)
    state, dropped = NamedGraph.from_generators(generators), dropped | measured
    for part in map(set, state.graph.components() if dropped else ()):
        if part & dropped and part - dropped:
            cause = (
                f"qubit {min(part & dropped)} is measured, and qubit {min(part - dropped)}, with"
            )
            raise InputError(f"{cause} which it is entangled, is not. Remove the measurements")
    if dropped:
        note("the final measurements are dropped, and the state before them is read")
    # A list of CZ gates looks like a graph, and yet leaves |0...0> as it is.
    if first.text and len(generators) > 1 and not re.search("[XY]", "".join(generators)):
        note(
            "no qubit has an H, or its effect is undone, so this circuit entangles nothing. A "
            "graph state needs an H on each qubit before its CZ gates"
        )
    return Parsed(first.number, state)
