"""Text that was copied from a console, with the commands above what they printed."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.entries import Line, Note

# Python, MATLAB, R, Julia, GAP, IPython, Mathematica, a shell, and Sage.
_COMMAND = re.compile(
    r"(>{1,3}|julia>|gap>|octave:\d+>|In ?\[\d+\]:=?|\$) +[A-Za-z].*|sage: .*[(=].*"
)
_OUTPUT = re.compile(r"Out\[\d+\]:(?!=) ?")


def without_commands(lines: Iterable[Line], note: Note) -> Iterator[Line]:
    """Only those above the first output go. A later one may part two graphs, so it stays."""
    rest, has_commands = iter(lines), False
    for line in rest:
        # A command that goes on in the next line stays, since its rest would pass for output.
        if _COMMAND.fullmatch(line.text) and not (
            depth_change(line.text) or line.text.count('"') % 2
        ):
            has_commands = True
        elif line.is_content:
            if has_commands:
                note(f"the lines before line {line.number} are taken as a console's commands")
            mark = _OUTPUT.match(line.text)
            yield Line(line.number, line.text[mark.end() :]) if mark else line
            yield from rest
        elif line.text or not has_commands:
            yield line


def depth_change(code: str) -> int:
    return sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
