"""Refuses a graph that is too large, long before its text has used up the budget."""

import re
from collections import Counter
from collections.abc import Iterable

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.parsing.budget import BYTES
from catalogue.formats.parsing.entries import Line, LineError

MAX_CHARACTERS = BYTES // 2
MAX_REPEATS = 30_000
TOO_LONG = f"is longer than any graph within the limit of {MAX_VERTICES:,} vertices"
TOO_MANY_VERTICES = f"the graph is over the limit of {MAX_VERTICES:,} vertices"
TOO_MANY_REPEATS = f"the edges are repeated over {MAX_REPEATS:,} times; list each edge once"
# For `GraphText`, where a list of numbers does not show its pairs. Matrices have no such numbers.
LARGE_NUMBERS = re.compile(r"(?<![\w.])([1-9]\d{3,})")


def check_vertices(count: int, line: Line) -> None:
    if count > MAX_VERTICES:
        raise LineError(line, TOO_MANY_VERTICES)


class GraphText:
    """The lines of one graph, for a parser that needs them all at once.

    `pairs` finds what looks like an edge, with a group for each end. It may miss some.
    """

    def __init__(self, lines: Iterable[Line] = (), pairs: re.Pattern[str] | None = None) -> None:
        self.lines: list[Line] = []
        self._pairs = pairs
        self._names: set[str] = set()
        self._counts = Counter[tuple[str, ...]]()
        for line in lines:
            self.add(line)

    def add(self, line: Line) -> None:
        self.lines.append(line)
        for found in self._pairs.finditer(line.text) if self._pairs else ():
            self._names.update(pair := found.groups())
            self._counts[pair] += 1
            # With room for pairs that are not edges, such as the coordinates in a vertex's name.
            if len(self._names) > 4 * MAX_VERTICES:
                raise LineError(line, TOO_MANY_VERTICES)
            if self._counts[pair] > MAX_REPEATS:
                raise LineError(line, TOO_MANY_REPEATS)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def code(self) -> str:
        """The text with its comment lines left empty."""
        return "\n".join(line.text if line.is_content else "" for line in self.lines)

    @property
    def first(self) -> Line:
        return next((line for line in self.lines if line.is_content), self.lines[0])

    def line(self, number: int | None) -> Line:
        """The line that a parser of `text` gives this number."""
        return self.lines[min(number, len(self.lines)) - 1] if number else self.first
