"""JSON objects from a file: one a line, spread over lines, or in an array."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from catalogue.core.errors import InputError
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.entries import Line, LongLine


def read_documents(lines: Iterable[Line]) -> Iterator[tuple[int, Any]]:
    """Each value with its first line, or an `InputError` in its place."""
    held: list[Line] = []
    for line in lines:
        if isinstance(line, LongLine):
            yield line.number, line.error()
            held = []  # The value that it is part of is lost with it.
            continue
        if not (line.is_content or held):
            continue
        held.append(line)
        if len(held) == 1 and line.text.endswith(("{", "[", ",")):
            continue
        if len(held) > 1 and not line.text.startswith(("}", "]", "{")):
            continue
        found = _parsed(held)
        if len(held) == 1 or not isinstance(found, InputError):
            yield from _spread(held[0].number, found)
            held = []
    if held:
        yield from _spread(held[0].number, _parsed(held))


def _spread(number: int, value: Any) -> Iterator[tuple[int, Any]]:
    yield from ((number, item) for item in (value if isinstance(value, list) else [value]))


def _parsed(lines: list[Line]) -> Any:
    text = "\n".join(line.text for line in lines)
    budget.spend(len(lines) + len(text) // 64)  # A value over many lines may be tried many times.
    try:
        return json.loads(text, object_pairs_hook=_unambiguous)
    except InputError as error:
        return error
    except json.JSONDecodeError as error:
        place = f"line {lines[0].number + error.lineno - 1}, column {error.colno}"
        return InputError(
            f"this is not JSON ({error.msg}: {place}). Give what `mer certificate` or --json prints"
        )
    except ValueError, RecursionError:
        return InputError("this JSON has a number that is too long, or is nested too deeply")


def _unambiguous(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader might believe the first of two values, while the second is checked."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise InputError("an object gives a field twice")
    return fields
