"""A CSS code as its matrices Hx and Hz: under headings in one file, or each in a file of its own.

Only a heading or an option says which matrix is which. Their order never does.
"""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.errors import InputError
from catalogue.formats.check_matrices import Rows, bit_rows, css_checks
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.console import without_commands
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.codes import bit_matrices, grouping, remarks
from catalogue.formats.readers.tools import market, npy

_NAME = r"(?:h_?\{?([xz])\}?|([xz])[ _-](?:checks|stabili[sz]ers))"
_SIZE = r"(?: matrix)?(?: ?\([\d x,\N{MULTIPLICATION SIGN}]{3,20}\))?"
# Alone in a line, which may be a comment, or in a row's first cell; or as in a program.
_HEADING = re.compile(
    rf'(?im)^[#%/ \t,;]*+"?{_NAME}{_SIZE} *+[:=]?"?(?=[,;\t]|$)'
    rf"|(?:^[ \t]*+|(?<=;) ?){_NAME}{_SIZE} ?[:=]"
)
_BITS = re.compile(r'(?m)\A\s*+[\w.(]*+\[|(?:^|[,;\t])[ "]*+[01][01 \t,;.e+"]{0,200}+(?:$|[01])')


def recognises(head: Head) -> bool:
    """A heading has bits below it, and no bar. X checks may as well be Pauli strings."""
    text = _text(head.lines)
    bodies = (re.sub(r"(?m)^[\w\"]*+(?=[,;\t])", "", body) for _, body in _parts(text)[1:])
    return "|" not in text and any(
        _BITS.search(body) and re.search("[01]|True", body) and not re.search("[XYZ]", body)
        for body in bodies
    )


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    held = GraphText(lines)
    (_, before), *parts = _parts(_text(held.lines))
    try:
        if sorted(name for name, _ in parts) != ["Hx", "Hz"]:
            cause = "a CSS code needs the headings Hx and Hz once each"
            raise InputError(f"{cause}. Write a matrix with no rows as []")
        _check_title(before, note)
        found = {name: bit_matrices.from_text(body, name) for name, body in parts}
        yield grouping.state(held.first, css_checks(found["Hx"], found["Hz"]))
    except InputError as error:
        yield LineError(held.first, str(error))


@budget.for_one_graph()
def read_one(source: LineSource, name: str) -> Rows:
    """The file that was given as "Hx" or as "Hz"."""
    if npy.recognises(source):
        return bit_rows(npy.matrix_in(source.read_bytes(), name), name)
    lines = list(without_commands(source, source.note))
    if any(market.BANNER.match(line.text) for line in lines[:8]):
        return market.read_one(lines, name)
    for line in lines:
        remarks.check_qubits(line)
    if bit_matrices.is_alist(texts := [line.text.strip() for line in lines if line.is_content]):
        return bit_matrices.from_alist(texts, name)
    (_, before), *parts = _parts(_text(lines))
    if not parts:
        return bit_matrices.from_text(re.sub(r"^\s*\w+ ?=", "", before), name)
    if [found for found, _ in parts] != [name]:
        headings = " and ".join(found for found, _ in parts[:3])
        raise InputError(f"this file should hold {name} alone, but it has the heading {headings}")
    _check_title(before, source.note)
    return bit_matrices.from_text(parts[0][1], name)


def _check_title(text: str, note: Note) -> None:
    if re.search(r"(?im)^[^a-z\n]*+(?<=\S)$|[\[=]\s*\[|[01]([ ,;\t])[01]\1|transpos|sign", text):
        raise InputError("the text above the first heading belongs to neither Hx nor Hz")
    if text.strip():
        note("the text above the first heading is taken as a title")


def _text(lines: Iterable[Line]) -> str:
    """A comment becomes an empty line, unless it is a heading."""
    return "\n".join(
        line.text.partition(" #")[0].rstrip()
        if line.is_content
        else line.text * bool(_HEADING.fullmatch(line.text.rstrip(",;")))
        for line in lines
    )


def _parts(text: str) -> list[tuple[str, str]]:
    """The text above the first heading, and then each heading's matrix with its name."""
    parts, start = [("", list[str]())], 0
    for heading in _HEADING.finditer(text):
        own, (name, pieces) = "H" + "".join(heading.groups("")).lower(), parts[-1]
        pieces.append(text[start : heading.start()])
        # A sheet may name the matrix in each of its rows.
        if not (own == name and re.fullmatch(r"[,;\t].*\d.*\n", pieces[-1][: 1 << 16])):
            parts.append((own, []))
        start = heading.end()
    parts[-1][1].append(text[start:])
    return [(name, "".join(pieces)) for name, pieces in parts]
