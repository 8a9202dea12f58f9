"""The states that Qiskit prints. Its Pauli strings have qubit 0 on the right."""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.states.paulis import mirrored, pauli_strings
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.readers.codes import grouping
from catalogue.formats.readers.languages.syntax import statements

_START = re.compile(
    r"(?:\w+\s*=\s*)?(?:StabilizerState\((?:StabilizerTable: )?|PauliList\(|Clifford: Stabilizer = "
    r"|\{\s*['\"]stabilizer['\"]: (?=\[\s*['\"][+-])|(?=\[Pauli\())"
)
_LIST = re.compile(
    r"\s*\[([^\[\]]*)\](\)?|,\s+(Destabilizer =|.destabilizer.:)\s*\[[^\[\]]*\]\s*\}?)"
)
recognises = match_opening(_START.pattern)


def read(lines: Iterable[Line], _note: Note) -> Iterator[Entry]:
    for held in statements(lines):
        text = held.code.strip()
        listed = (start := _START.match(text)) and _LIST.fullmatch(text, start.end())
        if listed and (strings := pauli_strings(listed[1].replace("Pauli(", ""))):
            yield grouping.state(held.first, mirrored(strings))
        else:
            yield LineError(held.first, "this is not a whole list of Qiskit's Pauli strings")
