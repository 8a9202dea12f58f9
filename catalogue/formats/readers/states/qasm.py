"""The state that a Clifford circuit in OpenQASM 2 or 3 prepares."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from catalogue.core.errors import InputError
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import C_COMMENT, match_opening
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.readers.states.stim import state_of

recognises = match_opening(
    r"OPENQASM\s+\d|include\s+\".*\"\s*;|qreg\s+\w+\s*\[|qubit\s*\[\d+\]\s*\w+\s*;"
    r"|(h|x|y|z|s|cz|cx)\s+\w+\[\d+\]\s*[,;]"
)
_PASSED_OVER = re.compile(
    rf'"[^"\n]*+"?|(?P<comment>{C_COMMENT}|(?m:^```\w*$))|(?P<pragma>(?m:^[ \t]*+#?pragma\b.*))'
)
# Unlike other pragmas, these of Braket's act on the state.
_ACTING = re.compile(r"braket\s+(noise|unitary)")
_INDEX = re.compile(r"(?<=\[)\d{1,9}(?=\])|(?<=\$)\d{1,9}\b")
_OPERANDS = re.compile(r"\b(\w++\[\d+\]), ?(\w++\[\d+\])")


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """Each line OPENQASM starts a circuit."""
    from catalogue.formats.readers.states import (
        qasm_program,  # They load slowly.
        qasm_syntax,  # They load slowly.
    )

    held, known, renamed = GraphText(lines, _OPERANDS), dict[str, list[Any]](), set[str]()
    program, first, line = qasm_program.Program(None), None, held.first
    try:
        for line, statement in _statements(held, note):
            if version := re.fullmatch(r"OPENQASM\s+(\S+)\s*;", statement):
                if not re.fullmatch(r"[23](\.\d)?", version[1]):
                    raise InputError(f"OpenQASM 2 and 3 are read, and this is {version[1]:.20}")
                if first is not None:
                    yield _state(program, first, note)
                program, first = qasm_program.Program(version[1][0]), line
                renamed.clear()
                continue
            if program.version == "2" and re.match(r"(qreg|creg|gate|opaque)\b", statement):
                renamed.update(qasm_syntax.RESERVED.findall(statement))
            for word in renamed:
                statement = re.sub(rf"\b{word}\b", f"{word}_", statement)
            first, (shape, indices) = first or line, _without_indices(statement)
            program.run(qasm_syntax.parse(shape, known), indices)
    except LineError:
        raise
    except (InputError, RecursionError) as error:
        cause = error if isinstance(error, InputError) else "there is recursion, or too many levels"
        raise LineError(line, str(cause)) from None
    yield _state(program, first or held.first, note)


def _state(program: Any, first: Line, note: Note) -> Parsed:
    try:
        return state_of(program.circuit(), first, note, program.measured)
    except InputError as error:
        raise LineError(first, str(error)) from None


def _statements(held: GraphText, note: Note) -> Iterator[tuple[Line, str]]:
    from catalogue.formats.readers.states.qasm_syntax import pieces

    def blanked(found: re.Match[str]) -> str:
        is_open = found[0].startswith("/*") and not found[0][2:].endswith("*/")
        if is_open or (found["pragma"] and _ACTING.search(found[0])):
            cause = "this comment is never closed" if is_open else "noise and matrices are not read"
            raise LineError(held.line(found.string.count("\n", 0, found.start()) + 1), cause)
        return " " + "\n" * found[0].count("\n") if found.lastgroup else found[0]

    text = _PASSED_OVER.sub(blanked, held.text)
    if any(found["pragma"] for found in _PASSED_OVER.finditer(held.text)):
        note("the pragmas are passed over")
    number = 1
    for piece in pieces(text):
        number, statement = number + piece.count("\n"), piece.lstrip()
        yield held.line(number - statement.count("\n")), statement.rstrip()


def _without_indices(statement: str) -> tuple[str, dict[str, int]]:
    """With a variable for each index, so that like statements are parsed once, and their values."""
    values: dict[str, int] = {}

    def variable(index: re.Match[str]) -> str:
        values[name := f"_index{len(values)}"] = int(index[0])
        return f"[{name}]" if statement[index.start() - 1] == "$" else name

    return _INDEX.sub(variable, statement).replace("$[", "_hardware["), values
