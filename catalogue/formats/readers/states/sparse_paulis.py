"""Generators that name only the qubits on which they act, such as X0*Z1 or -X_1 Z_2."""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.core.states.paulis import MAX_GENERATORS
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import TOO_MANY_VERTICES, GraphText
from catalogue.formats.readers.codes import grouping
from catalogue.formats.readers.plain import edges
from catalogue.formats.readers.states import paulis

_FACTOR = re.compile(r"([IXYZ])(?:_?(\d{1,9})|_\{(\d{1,9})\}|\((?:q\()?(\d{1,9})\)?\))")
_GENERATOR = re.compile(
    rf"([+-]?)\s*+(?:1\s*+\*?\s*+)?((?>(?:{_FACTOR.pattern}[\s*]*+){{1,9999}}))"
)
_BETWEEN = re.compile(r"[,;\[\]'\"]")
_NAME = re.compile(r"^\w+\s*[=:]")
_TWO_NAMES = re.compile(r"\w+[\s,;]+\w+")


def recognises(head: Head) -> bool:
    rows = [_generators(line) for line in head.content]
    found = [generator for row in rows for generator in row or ()]
    is_long = any(len(_FACTOR.findall(generator[2])) > 1 for generator in found)
    return is_long and 2 * rows.count(None) < len(rows)


def read_unless_edges(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """A file is one state or code. Pairs such as X1 Z2 are edges unless they make a state."""
    held, notes = GraphText(lines), list[str]()
    entry = _read_state(held, notes.append)
    are_pairs = all(_TWO_NAMES.fullmatch(paulis.code_of(ln)) for ln in held.lines if ln.is_content)
    if are_pairs and isinstance(entry, LineError):
        return edges.read(held.lines, note)
    for message in notes:
        note(message)
    return iter([entry])


def _read_state(held: GraphText, note: Note) -> Entry:
    blocks: list[list[tuple[str, dict[int, str]]]] = [[]]  # Signs, and the Pauli on each qubit.
    for line in held.lines:
        if (generators := _generators(line)) is None:
            raise LineError(line, "this is no product of Paulis on numbered qubits, such as X0*Z1")
        for sign, product in (generator.group(1, 2) for generator in generators):
            factors = [(int("".join(index)), pauli) for pauli, *index in _FACTOR.findall(product)]
            if len(dict(factors)) < len(factors):
                return LineError(line, "a generator of this state names one qubit twice")
            blocks[-1].append((sign, dict(factors)))
        if len(generators) != 1 and not paulis.code_of(line).endswith(","):
            blocks.append([])
    qubits = {qubit for block in blocks for _, factors in block for qubit in factors}
    if max(qubits) > MAX_VERTICES or sum(map(len, blocks)) > MAX_GENERATORS:
        return LineError(held.first, TOO_MANY_VERTICES)
    if (span := range(int(0 not in qubits), max(qubits) + 1)).start:
        note("the qubits count from 1 here, and from 0 in the answer")
    dense = [[s + "".join(on.get(q, "I") for q in span) for s, on in b] for b in blocks if b]
    entry = grouping.state(held.first, [string for block in dense for string in block])
    is_unclear = isinstance(entry, LineError) and entry.code and not grouping.is_plainly_one(dense)
    return LineError(held.first, grouping.UNCLEAR) if is_unclear else entry


def _generators(line: Line) -> list[re.Match[str]] | None:
    text = _NAME.sub("", paulis.code_of(line)).replace("\N{MINUS SIGN}", "-")
    found = [_GENERATOR.fullmatch(part.strip()) for part in _BETWEEN.split(text) if part.strip()]
    return None if None in found else [generator for generator in found if generator]
