"""The first lines of a file, from which its format is recognised."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain

from catalogue.core.graphs.graph6 import is_graph6
from catalogue.formats.parsing.cells import Row, rows_of
from catalogue.formats.parsing.console import without_commands
from catalogue.formats.parsing.entries import Line, LineError, LongLine
from catalogue.formats.parsing.lines import LineSource

_LINES, _COMMENTS, _CHARACTERS = 48, 500, 1 << 22
# Above the longest sparse6 string.
_CLIP = 5 << 18
_OPENING = 1 << 14
# One that is never closed goes on to the end, since trying each start would take quadratic time.
C_COMMENT = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"


class Head:
    """Reads ahead, and keeps what it has read. A pipe that has sent a graph is not waited for."""

    def __init__(self, source: LineSource) -> None:
        from catalogue.core.states.names import is_name  # A graph in an argument does without it.

        self._rest = without_commands(source.read_lines(), source.note)
        self._error = None
        self._read: list[Line] = []
        seen = size = 0
        try:
            for line in self._rest:
                if line.is_content or len(self._read) - seen < _COMMENTS:
                    self._read.append(line)
                    seen, size = seen + line.is_content, size + len(line.text)
                if seen == _LINES or (seen and size > _CHARACTERS):
                    break
                if not source.is_ready() and (is_graph6(line.text) or is_name(line.text)):
                    break
        except LineError as error:
            self._error = error
        kept = (line for line in self._read if not isinstance(line, LongLine))
        # With comments and empty lines; without them; and the texts of those.
        self.lines = [Line(number, text[:_CLIP]) for number, text in kept]
        self.content = [line for line in self.lines if line.is_content]
        self.texts = [line.text.strip() for line in self.content]
        self.first = self.texts[0] if self.texts else ""
        self.opening = "\n".join(text[:_OPENING] for text in self.texts)[:_OPENING]

    @cached_property
    def rows(self) -> list[Row]:
        """Those with cells. The last line may be the start of a row that goes on."""
        rows: list[Row] = []
        with suppress(LineError):
            clipped = (Line(number, text[: 8 * _OPENING]) for number, text in self.lines)
            rows.extend(row for row in rows_of(clipped) if row.cells)
        return rows

    @cached_property
    def without_comments(self) -> str:
        """The opening, in a language that has the comments of C."""
        text = "\n".join(line.text[:_OPENING] for line in self.lines)
        return re.sub(rf"{C_COMMENT}|(?m:^ *(?:[#%]|```).*)", " ", text).lstrip()

    def all_lines(self) -> Iterator[Line]:
        """The whole file, once."""
        yield from chain(self._read, self._rest)
        if self._error is not None:
            raise self._error


def match_opening(signature: str) -> Callable[[Head], bool]:
    """Return the `recognises` of a format whose files start with the pattern `signature`."""
    return lambda head: any(re.match(signature, t) for t in (head.opening, head.without_comments))
