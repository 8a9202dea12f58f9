"""Reads the arguments that stand for graphs. A state's generators may be separate arguments."""

import os
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from catalogue.core.errors import CodeError, InputError
from catalogue.core.graphs.graph6 import is_graph6
from catalogue.core.states.paulis import (
    are_css_halves,
    free_qubits,
    mirrored,
    pauli_strings,
    qubits_of,
)
from catalogue.formats.named import NamedGraph
from catalogue.service.names import labels

_UNCLEAR = (
    "these are too few generators for a state, and other arguments may belong to them. Join all "
    "checks of a code by commas, with no spaces"
)


class _Word(NamedTuple):
    position: int
    text: str
    # Empty if it is something other than Pauli strings.
    strings: list[str]

    @property
    def is_loose(self) -> bool:
        return len(self.strings) == 1 or (bool(self.strings) and self.text.rstrip().endswith(","))


def read_arguments(
    arguments: Sequence[str], *, are_codes: bool, reverse: bool
) -> Iterator[tuple[int, str, NamedGraph | str | InputError]]:
    """Each with its position and text. With `are_codes`, Pauli strings come before graph6."""
    words = [
        _Word(at, text, [] if is_graph6(text) and not are_codes else pauli_strings(text) or [])
        for at, text in enumerate(arguments, 1)
    ]
    groups = list(_groups(words))
    contents = [_content(group, reverse=reverse) for group in groups]
    # A slip in one check, or a space among them, must not leave two smaller codes.
    rivals = sum(
        bool(group[0].strings) or isinstance(content, InputError)
        for group, content in zip(groups, contents, strict=True)
    )
    unclear = {i for i, group in enumerate(groups) if group[0].is_loose and rivals > 1}
    if any(group[-1].text.rstrip().endswith(",") for group in groups[:-1]):
        unclear.update(range(len(groups)))
    for i, (first, second) in enumerate(pairwise(map(_strings, groups))):
        if are_css_halves(first, second) and free_qubits(first + second) is not None:
            unclear |= {i, i + 1}
    for i, (group, content) in enumerate(zip(groups, contents, strict=True)):
        is_refused = i in unclear and isinstance(content, CodeError)
        text = " ".join(word.text for word in group)
        yield group[0].position, text, InputError(_UNCLEAR) if is_refused else content


def _groups(words: list[_Word]) -> Iterator[list[_Word]]:
    """A run of single strings is cut into states of n strings, unless that would leave a code."""
    for is_loose, found in groupby(words, lambda word: word.is_loose):
        run = list(found)
        if not is_loose:
            yield from ([word] for word in run)
            continue
        pieces = []
        for n, alike in groupby(run, lambda word: qubits_of(word.strings[0])):
            same = list(alike)
            size = len(same) if len(same) % n else n
            pieces += [same[at : at + size] for at in range(0, len(same), size)]
        yield from [run] if any(free_qubits(_strings(piece)) for piece in pieces) else pieces


def _strings(group: list[_Word]) -> list[str]:
    return [string for word in group for string in word.strings]


def _content(group: list[_Word], *, reverse: bool) -> NamedGraph | str | InputError:
    text = group[0].text
    try:
        if strings := _strings(group):
            return NamedGraph.from_generators(mirrored(strings) if reverse else strings)
        return text if labels.is_label(text.strip()) else NamedGraph.from_text(text)
    except InputError as error:
        if text == "-" or os.path.isfile(text):  # noqa: PTH113 (Path fails on a long graph6)
            return InputError(f"this is a file and not a graph6 string. Use --file {text}")
        return error
