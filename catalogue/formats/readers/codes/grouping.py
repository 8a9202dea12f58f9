"""Decides which Pauli strings of a file belong together.

A state shows where it ends, since it is complete there. A code does not, and any part of a code is
a code too. So a code is passed on only if its extent is plain, and is refused otherwise.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from catalogue.core.errors import InputError
from catalogue.core.states.paulis import are_css_halves, free_qubits, is_of_one_kind, qubits_of
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.entries import Entry, Line, LineError, Parsed

UNCLEAR = (
    "these are too few generators for a state, and it is unclear whether they are one code or "
    "several. Give each code a file of its own, with one check a line and nothing between them"
)


class Block(NamedTuple):
    """Strings that nothing sets apart from each other."""

    first: Line
    strings: list[str]


def state(first: Line, generators: list[str]) -> Entry:
    try:
        return Parsed(first.number, NamedGraph.from_generators(generators))
    except InputError as error:
        return LineError.of(Line(first.number, ",".join(generators)), error)


def is_plainly_one(blocks: Sequence[Sequence[str]]) -> bool:
    """One block, a file with an empty line after every check, or the X and Z checks apart."""
    if len(blocks) == 1 or all(len(block) == 1 for block in blocks):
        return True
    return len(blocks) == 2 and are_css_halves(*blocks)


def entries(groups: Iterable[list[Block] | LineError]) -> Iterator[Entry]:
    """Each group would be a state by its number of strings. Those that are none are held back."""
    held: list[list[Block]] = []
    before: list[str] = []
    for group in groups:
        if isinstance(group, LineError):  # The checks that were lost with it may be anybody's.
            yield from without_codes(_settled(held, before, []))
            yield group
            held, before = [], ["?"]
            continue
        strings = _strings(group)
        if isinstance(entry := state(group[0].first, strings), Parsed):
            yield from _settled(held, before, strings)
            yield entry
            held, before = [], strings
            continue
        if held and _differ_in_size(_strings(held[-1]), strings):
            yield from _settled(held, before, [])
            held, before = [], []
        held.append(group)
    yield from _settled(held, before, [])


def _settled(groups: list[list[Block]], before: list[str], after: list[str]) -> Iterable[Entry]:
    """`before` and `after` are the states on either side, of which these may be spare checks."""
    if not (blocks := [block for group in groups for block in group]):
        return []
    parts, strings = [block.strings for block in blocks], _strings(blocks)
    whole = state(blocks[0].first, strings)
    if isinstance(whole, Parsed):
        return [whole]
    if whole.code:
        is_spare = any(side and free_qubits(side + strings) == 0 for side in (before, after))
        is_plain = is_plainly_one(parts) and not is_spare and before != ["?"]
        return [whole] if is_plain else without_codes([whole])
    if len(parts) > 1 and _are_rivals(parts):
        return [state(*block) for block in blocks]
    return without_codes(state(group[0].first, _strings(group)) for group in groups)


def _are_rivals(parts: list[list[str]]) -> bool:
    """Whether each is a code that contradicts the next, and not half of a CSS code with a slip."""
    if not all(len(part) > 1 and not is_of_one_kind(part) and free_qubits(part) for part in parts):
        return False
    return all(free_qubits(first + second) is None for first, second in pairwise(parts))


def _differ_in_size(*codes: list[str]) -> bool:
    """Both have to be sound, since a lost letter changes the size too."""
    if len({qubits_of(code[0]) for code in codes}) == 1:
        return False
    return all(len(code) > 1 and free_qubits(code) for code in codes)


def without_codes(found: Iterable[Entry]) -> Iterator[Entry]:
    for entry in found:
        if isinstance(entry, LineError) and entry.code:
            entry = LineError(entry.line, UNCLEAR)
        yield entry


def _strings(blocks: Iterable[Block]) -> list[str]:
    return [string for block in blocks for string in block.strings]
