"""Rows of cells, as edge lists and matrices are typed or saved from a spreadsheet.

A file has one delimiter, which its first rows decide. Python's `csv` splits every row at it.
"""

import csv
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from catalogue.formats.parsing.entries import Line, LineError
from catalogue.formats.parsing.limits import MAX_CHARACTERS, TOO_LONG

DELIMITERS = ";\t, "
QUOTE = "Put such cells in double quotes, and remove such comments"
_OPENING_LINES, _MAX_LINES_A_ROW = 200, 200
# A cell can hold the largest sparse6 string.
csv.field_size_limit(max(csv.field_size_limit(), 1 << 22))

# Most rows are like this, and need none of the care below.
_BARE = re.compile(r"[\w.,; \t-]*\w", re.ASCII)
_QUOTED = r'"(?>(?:[^"]++|"")*)'
_GROUP = re.compile(rf"""(?<![^\s,;])(?:{_QUOTED}"|'[^']*+'|\([^()]*+\))(?![^\s,;])""")
# Between delimiters, a hash may as well be part of a name, as in "ion #1".
COMMENT = re.compile(r"(?<![^,;\t]) ?(?:\d++ ++){1,3}(#)|(?<=[\"\]}]) ++(#)(?!\d)|\s(#)(?: ++\D|$)")
# It tells a spreadsheet that a name is no formula.
_GUARD = re.compile(r"^'(?=[-=+@\t'])")
_ATTRIBUTES = re.compile(r"(?<=[\s,;])\{(?=['\"}])")
_BRACKETED = re.compile(r"(?:[(\[]|\{(?=.*\},?$))([^()\[\]]*)[)\]}],?")
PAIR_OF_TUPLES = re.compile(r"\((\([^()]*\),\s*\([^()]*\))\)")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++[.,]?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,3})?")
_BITS = {"0": 0, "1": 1, "false": 0, "true": 1}


class Row(NamedTuple):
    line: Line
    cells: list[str]
    # What NetworkX writes after an edge, such as "{'weight': 2}".
    attributes: str = ""


class Unclosed(Line):
    """A line with a quoted cell that does not end where a cell can."""

    def error(self) -> LineError:
        return LineError(self, "a quotation mark is never closed")


class RowLike(Line):
    """A comment with as many cells as the table above it. Its mark may belong to the first."""

    def error(self) -> LineError:
        return LineError(self, f"this may be a comment or a row. {QUOTE}")


def rows_of(lines: Iterable[Line], *, unwrap: bool = True) -> Iterator[Row]:
    """Comments and empty lines come as rows with no cells.

    >>> [row.cells for row in rows_of([Line(1, "ion #1,ion #2,weak; redo"), Line(2, "a,b")])]
    [['ion #1', 'ion #2', 'weak; redo'], ['a', 'b']]
    """
    rest = iter(lines)
    opening = list(islice(rest, _OPENING_LINES))
    delimiter, width = delimiter_of(opening), 0
    for line in joined(chain(opening, rest), delimiter):
        if isinstance(line, Unclosed):
            raise line.error()
        row = split_row(line, delimiter, unwrap=unwrap) if line.is_content else Row(line, [])
        if len(row.cells) < width and re.search(
            r"^[#%]\w" if delimiter == " " else "[#%/]", line.text
        ):
            whole = cells_of(unicodedata.normalize("NFC", line.text), delimiter)
            if len(whole) == width and not row.cells:
                row = Row(RowLike(*line), [])
            elif len(whole) == width and whole[-1]:  # No comment, since the row needs those cells.
                row = Row(line, whole)
        # People type a header with other marks than its rows, or a few numbers.
        if len(row.cells) == 1 and re.search(f"[{DELIMITERS}]", row.cells[0]):
            own = split_row(line, unwrap=unwrap)
            if not width or delimiter == " " or all(map(str.isdecimal, own.cells)):
                yield own
                continue
        width = width or len(row.cells) * (len(row.cells) > 1)
        yield row


def delimiter_of(lines: Sequence[Line]) -> str:
    """The one that parts the most lines. Spaces count only in lines of one number of words."""
    text = _masked("\n".join(line.text[:2000].strip(" ") for line in lines if line.is_content))
    texts = [_ATTRIBUTES.split(_uncommented(each, ","))[0].rstrip(";") for each in text.split("\n")]
    words = [len(_uncommented(each, " ").split()) for each in texts]
    parted = {mark: [mark in each for each in texts] for mark in DELIMITERS}
    parted[" "] = [1 < count == words[-1] for count in words]
    found = max(DELIMITERS, key=lambda mark: (sum(parted[mark]), parted[mark][-1]))
    return found if any(parted[found]) else " "


def joined(lines: Iterable[Line], delimiter: str) -> Iterator[Line]:
    """With the lines of a quoted cell as one. After an `Unclosed` one, the next starts afresh."""
    cell = f'(?: *+{_QUOTED}"[^{delimiter}]*+|(?! *+")[^{delimiter}]*+)'
    is_open = re.compile(f"(?:{cell}{delimiter} *+)* *+{_QUOTED}").fullmatch
    is_sound = re.compile(f'{_QUOTED}(?:" *+(?:{delimiter}|$)|$)').match
    rest, ahead = iter(lines), deque[Line]()
    while line := ahead.popleft() if ahead else next(rest, None):
        taken, is_whole = [line], not ('"' in line.text and line.is_content and is_open(line.text))
        while not is_whole and (more := ahead.popleft() if ahead else next(rest, None)):
            taken.append(more)
            if len(taken) > _MAX_LINES_A_ROW or not is_sound(f'"{more.text}'):
                break
            if is_whole := not is_open(f'"{more.text}'):
                line = Line(line.number, "\n".join(each.text for each in taken))
        if not is_whole:
            ahead.extendleft(reversed(taken[1:]))
        yield line if is_whole else Unclosed(*line)


def split_row(line: Line, delimiter: str | None = None, *, unwrap: bool = True) -> Row:
    """Single quotes and parentheses hold a cell together too. `unwrap` drops brackets around all.

    >>> split_row(Line(1, "(0, 0) (0, 1) {}  # a grid")).cells
    ['(0, 0)', '(0, 1)']
    """
    if len(line.text) > MAX_CHARACTERS // 6:
        raise LineError(line, f"the line {TOO_LONG}")
    text, attributes, delimiter = line.text.strip(" "), "", delimiter or delimiter_of([line])
    if not (is_bare := _BARE.fullmatch(text)):
        text = unicodedata.normalize("NFC", text)
        masked = _uncommented(_masked(text), delimiter)
        text = text[: len(masked)].rstrip()
        if text.endswith("}") and (found := _ATTRIBUTES.search(masked)):
            text, attributes = text[: found.start() - 1], text[found.start() :]
        if text.count(";") == 1:
            text = text.removesuffix(";")
        if unwrap and (found := _BRACKETED.fullmatch(text) or PAIR_OF_TUPLES.fullmatch(text)):
            text = found.group(1).strip()
        text = _GROUP.sub(lambda group: _as_one_cell(group[0], delimiter), text)
    if delimiter == " " and ("," in text or "\t" in text):
        text = re.sub(r'("[^"]*+")|,?\t|, |,$', lambda found: found[1] or " ", text).strip()
    cells = cells_of(text, delimiter)
    if not is_bare:
        cells = [_GUARD.sub("", cell).replace("\1", delimiter) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, attributes)


def cells_of(text: str, delimiter: str) -> list[str]:
    try:
        [cells] = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        return [text]
    return [cell.strip() for cell in cells]


def number(cell: str) -> float | None:
    """The value of a numeric cell, with a decimal point or comma."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def bit(cell: str) -> int | None:
    """The value of a cell that stands for 0 or 1."""
    if (known := _BITS.get(cell.lower())) is not None:
        return known
    value = None if cell.isdigit() else number(cell)
    return int(value) if value is not None and value in (0, 1) else None


def _masked(text: str) -> str:
    return _GROUP.sub(lambda group: '"' * len(group.group()), text)


def _uncommented(masked: str, delimiter: str) -> str:
    found = "#" in masked and re.search(r"\s(#)" if delimiter == " " else COMMENT, masked)
    return masked[: found.start(found.lastindex or 0)] if found else masked


def _as_one_cell(group: str, delimiter: str) -> str:
    """In a form that `csv` keeps whole."""
    if group[0] == "'" and '"' not in group:
        return f'"{group[1:-1]}"'
    return group if group[0] == '"' else group.replace(delimiter, "\1")
