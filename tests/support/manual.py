"""Reads the examples of a page of the manual. docs/development.md has the conventions."""

import re
from typing import NamedTuple

from tests.support.command import TOP

PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))]
EXCUSES = ("needs a cluster", "takes a long time", "installs packages")

_BLOCK = re.compile(r"^(?:<!-- (.*) -->\n)?```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
_VARYING = re.compile(r'\d+\.\d{3} s|(?<="seconds": )[\d.e-]+|(?<=[({])20\d\d(?=[)}])')


class Example(NamedTuple):
    language: str
    code: str
    # Why it is not run, if it is not.
    excuse: str | None
    output: str | None = None


def examples(page):
    found = []
    for block in _BLOCK.finditer(page.read_text()):
        mark, language, text = block.groups()
        assert language in ("sh", "python", "text"), f"{page.name} has a block of {language!r}"
        if language != "text":
            excuse = mark and mark.removeprefix("not run: ")
            assert excuse in (None, *EXCUSES)
            found.append(Example(language, text, excuse))
        elif mark is not None:
            assert (mark, found[-1].output) == ("output", None)
            found[-1] = found[-1]._replace(output=text)
    return found


def is_shown_by(shown, printed):
    """Run times and the year may differ, and a line "..." stands for any lines."""
    shown, printed = (_VARYING.sub("0", text).rstrip("\n") + "\n" for text in (shown, printed))
    lines = shown.splitlines(keepends=True)
    pattern = "".join(r"(.*\n)*" if line == "...\n" else re.escape(line) for line in lines)
    return re.fullmatch(pattern, printed) is not None
