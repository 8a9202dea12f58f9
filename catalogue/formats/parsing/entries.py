"""What readers take and give."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from catalogue.core.errors import CodeError, InputError
from catalogue.formats.named import NamedGraph

# Tells the user about something that was passed over or assumed.
Note = Callable[[str], None]

# In an edge list, a comment with a JSON list of the vertices that no edge names.
ISOLATED = "# isolated vertices: "

# What a spreadsheet puts in a cell whose formula fails. A row that starts with one is no comment.
CELL_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")

_FENCE = re.compile(r"```\w{0,10}")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_content(self) -> bool:
        """Neither empty, an empty spreadsheet row, a comment, nor a fence pasted from Markdown."""
        text = self.text.lstrip(",; \t")
        if text.startswith(("#", "%", "//")):
            return text.startswith(CELL_ERRORS)
        return bool(text) and not _FENCE.fullmatch(text)


# For input that is a Python object, or is binary.
NO_LINE = Line(1, "")


class LineError(InputError):
    """Input that cannot be read, with its place. Readers yield it in place of the graph."""

    def __init__(self, line: Line, cause: str) -> None:
        super().__init__(cause)
        self.line = line
        # Set if the text is a whole code, which lacks only the choice of a state.
        self.code: CodeError | None = None
        # Whether only such a choice says that it is a code.
        self.is_guess = False

    @classmethod
    def of(cls, line: Line, error: InputError) -> LineError:
        found = cls(line, str(error))
        found.code = error if isinstance(error, CodeError) else None
        return found


class LongLine(Line):
    """Stands for a line that was too long to keep. Its text is no graph in any format."""

    def error(self) -> LineError:
        return LineError(self, "the line is longer than any graph within the limit on vertices")


class Parsed(NamedTuple):
    """A graph, and the line where it starts."""

    line: int
    graph: NamedGraph


Entry = Parsed | LineError


def attempted(read: Callable[..., Parsed], *arguments: Any) -> Entry:
    """One graph of a file that holds several, so that its error spoils no other."""
    try:
        return read(*arguments)
    except LineError as error:
        return error


def parse_graph6(line: Line, text: str) -> Entry:
    """The graph6 or sparse6 string `text`, found on `line`."""
    try:
        return Parsed(line.number, NamedGraph.from_text(text))
    except CodeError as error:  # Its other checks may be on other lines.
        return LineError(Line(line.number, text), f"{error}, or give the code a file of its own")
    except InputError as error:
        return LineError(Line(line.number, text), str(error))
