"""Python's parser for expressions, which also takes other languages once they are respelt."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing import budget
from catalogue.formats.parsing.console import depth_change
from catalogue.formats.parsing.entries import Line, LineError
from catalogue.formats.parsing.limits import GraphText

# One that is never closed ends with its line, since trying each start would take quadratic time.
_QUOTED = r'"(?>(?:[^"\\\n]++|\\.?)*)"?'
STRING = re.compile(_QUOTED + "|" + _QUOTED.replace('"', "'"))
_NODE_STEPS = 5
UNCLOSED = "a bracket is never closed; the text may be cut short"


def statements(lines: Iterable[Line], pairs: re.Pattern[str] | None = None) -> Iterator[GraphText]:
    """Each ends with the line on which its brackets are closed."""
    held, depth = GraphText(pairs=pairs), 0
    for line in lines:
        if held.lines or line.is_content:
            held.add(line)
            depth += depth_change(STRING.sub("", line.text)) if line.is_content else 0
            if depth > budget.DEPTH:
                raise LineError(line, budget.TOO_DEEP)
            if depth <= 0 and not line.text.endswith(("=", "<-")):
                yield held
                held, depth = GraphText(pairs=pairs), 0
    if held.lines:
        raise LineError(held.first, UNCLOSED)


def respelt(text: str, *changes: tuple[str, str]) -> str:
    """Each change is a pattern and its replacement, and leaves strings as they are."""
    for pattern, new in changes:
        either = re.compile(f"(?:{pattern})|(?P<string>{_QUOTED})")
        text = either.sub(lambda found, new=new: found["string"] or found.expand(new), text)  # type: ignore[misc]
    return text


def expression(text: str, held: GraphText, cause: str) -> ast.expr:
    budget.spend(_NODE_STEPS * sum(map(text.count, ",([{+-*|>.")))
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise LineError(held.line(getattr(error, "lineno", None)), cause) from None


def name_of(node: ast.expr) -> str:
    """The last name of what is called, such as `array` for `np.array(...)`."""
    called = getattr(node, "func", None)
    return str(getattr(called, "attr", None) or getattr(called, "id", ""))
