"""A stabilizer state as Pauli strings: on one line, one a line, or as a printed list."""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.core.graphs.graph6 import is_graph6
from catalogue.core.states.paulis import MAX_GENERATORS, mirrored, pauli_strings, qubits_of
from catalogue.formats.parsing.entries import Entry, Line, LineError, LongLine, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.codes import grouping
from catalogue.formats.readers.codes.grouping import Block
from catalogue.formats.readers.codes.remarks import MIRRORED

# A generator's name, a variable's, or the quotes of QuantumClifford.jl.
_AROUND = re.compile(
    r'^(?!\w*[Dd]estab)(?:\w++\s*=|[a-zKS]\w*+\s*:|[gKS]_?\d+[\s,;])\s*|^S"|(?<==)\s*S"'
)
_ONE = re.compile(r"^1(?:\.0*)?(?=[\s,;*])")
_SIGN_LAST = re.compile(r"^([IXYZ_]+)[\s,;]+([+-]1?)$")
_TITLE = re.compile(
    r"(?i)(?!.*(destab|phase|negat|minus))(?=.*(sign|pauli|stabili[sz]er|generator))"
    r"[a-z ,;_\t\"]+:?"
)
NAME_THE_ORDER = (
    "by a remark here, qubit 0 may be on the right. Give --input-format qiskit if it is, and "
    "otherwise remove the remark"
)


def code_of(line: Line) -> str:
    """A spreadsheet's #N/A is no comment."""
    return (line.text.partition("#")[0].strip() or line.text) if line.is_content else ""


def recognises(head: Head) -> bool:
    """Most lines have to, so that a slip in one is reported as such. `X Y` remains an edge."""
    texts = [text for text in map(code_of, head.content) if not _is_frame(text)]
    rows = [row for text in texts if not is_graph6(text) and (row := _strings(text))]
    if len(rows) <= len(texts) / 2 or any(is_graph6(t) and not _strings(t) for t in texts):
        return False
    if all(_ONE.match(text) and len(_strings(text) or "") == 1 for text in texts):
        return qubits_of(rows[0][0]) == len(texts) > 1  # Otherwise 1 is a vertex.
    are_pairs = all(len(row) == 2 and row[0][0] not in "+-" for row in rows)
    return not are_pairs or (len(texts) == 1 and qubits_of(rows[0][0]) == qubits_of(rows[0][1]) > 1)


def is_plain(line: Line) -> bool:
    """A lone X or Z beside a longer string is its kind."""
    strings = _strings(code_of(line)) or []
    return bool(strings) and not (len(strings) == 2 and sum(s in ("X", "Z") for s in strings) == 1)


def read(lines: Iterable[Line], note: Note, *, reverse: bool | None = None) -> Iterator[Entry]:
    """`reverse` is None unless the user has named the format."""
    return grouping.entries(_groups(lines, note, reverse))


def _groups(
    lines: Iterable[Line], note: Note, reverse: bool | None
) -> Iterator[list[Block] | LineError]:
    """A state ends at an empty line, or is one line. It goes on past one until it has enough."""
    held, count, is_parted, is_apart = list[Block](), 0, False, False
    for line in lines:
        is_frame = _is_frame(text := code_of(line))
        if reverse is None and (is_frame or "#" in line.text) and MIRRORED.search(line.text):
            raise LineError(line, NAME_THE_ORDER)
        if is_frame:
            if _TITLE.fullmatch(text):
                note(f"line {line.number} is taken as a title")
            is_parted |= not line.text.strip() or text == "]"
            is_apart = True  # A comment or a title may head another code.
            continue
        if isinstance(line, LongLine):
            yield from [held] if held else ()
            yield line.error()
            held, count = [], 0
            continue
        strings = _strings(text)
        row = mirrored(strings) if strings and reverse else strings or [text]
        n = qubits_of(row[0])
        is_whole = strings and len(row) >= n > 1
        if held and (
            is_whole or (is_parted and (count >= n or qubits_of(held[0].strings[0]) != n))
        ):
            yield held
            held, count = [], 0
        if not held or is_parted or is_apart:
            held.append(Block(line, []))
        held[-1].strings.extend(row)
        count, is_parted = count + len(row), False
        is_apart = text.rstrip(",").endswith("]") or (len(row) > 1 and not text.endswith(","))
        if count > MAX_GENERATORS or n > MAX_VERTICES:
            limit = f"{MAX_GENERATORS:,} generators on {MAX_VERTICES:,} qubits"
            yield LineError(held[0].first, f"this is over the limit of {limit}")
            if not is_whole:
                return
            held, count = [], 0
    if held:
        yield held


def _is_frame(text: str) -> bool:
    return text in ("", "[", "]") or bool(
        re.fullmatch(r"(?!\w*[Dd]estab)\w+\s*=\s*\[", text) or _TITLE.fullmatch(text)
    )


def _strings(text: str) -> list[str] | None:
    text = _SIGN_LAST.sub(r"\2 \1", _ONE.sub("+", _AROUND.sub("", text)))
    found = pauli_strings(text.removeprefix('S"'))
    if (
        found
        and len(found) > 2
        and all(len(string) == 1 for string in found[1:])
        and qubits_of(found[0]) == 1
    ):
        return ["".join(found)]  # One string, with spaces between its letters.
    return found
