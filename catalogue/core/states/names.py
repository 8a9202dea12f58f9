"""Reads the name of a state, such as `ring:8` or `steane`. No name is valid graph6."""

import re
from typing import NamedTuple

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.graph import MAX_VERTICES, Graph
from catalogue.core.states.codes import Code
from catalogue.core.states.families import FAMILIES, Family
from catalogue.core.states.gates import Words
from catalogue.core.states.paulis import reduce_to_graph

_BETWEEN = "[x,\N{MULTIPLICATION SIGN}] ?"
_NUMBERS = re.compile(f"[0-9]+(?:{_BETWEEN}[0-9]+)*")
_NAME = re.compile(f"({'|'.join(FAMILIES)})(?::({_NUMBERS.pattern}))?")
# A word, and what may have been meant as its numbers.
_ATTEMPT = re.compile(r"([0-9]?[a-z_ -]{0,23}?[a-z])(:.*|[ _(-]?[0-9][0-9x, ]*\)?|)")
_PLAIN_WORD = re.compile(r"[A-Za-z][a-z]{2,23}(-[a-z]+)*|[A-Za-z_-]{3,24}:[0-9][0-9xX,]*")
_MAX_DIGITS = 9
_CLOSE, _WITHIN_A_SLIP = 0.75, 0.66
# What programs print in place of a graph.
_JUNK = ("none", "null", "true", "false", "error", "graph", "state", "string")
_LISTED = "`mer names` lists those"
# Other people's words for the families, which are suggested and never assumed.
_OTHER_WORDS = {
    **dict.fromkeys(("star", "cat"), "ghz"),
    **dict.fromkeys(("line", "linear", "chain"), "path"),
    **dict.fromkeys(("cycle", "circle"), "ring"),
    **dict.fromkeys(("cluster", "lattice", "square", "cube", "ladder"), "grid"),
    "epr": "bell",
    "hexa": "hexacode",
    "dodeca": "dodecacode",
    "clique": "complete",
    "rgs": "repeater",
    "perfect": "five-qubit",
    "5-qubit": "five-qubit",
    "bicycle": "gross",
}


class Name(NamedTuple):
    """
    >>> str(parse_name(" Tree:2,3")), parse_name("tree:2x3").qubits
    ('tree:2x3', 9)
    """

    word: str
    numbers: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.word}:{'x'.join(map(str, self.numbers))}".rstrip(":")

    @property
    def qubits(self) -> int:
        return FAMILIES[self.word].qubits(*self.numbers)

    def code(self) -> Code | None:
        """The code whose logical zero this is, if it is one."""
        built = FAMILIES[self.word].build(*self.numbers)
        return built if isinstance(built, Code) else None

    def state(self) -> tuple[Graph, Words | None]:
        """The graph, and for a stabilizer state the gates that take the graph's state to it."""
        built = FAMILIES[self.word].build(*self.numbers)
        if isinstance(built, Code):
            return reduce_to_graph(built.logical_zero())
        return (built, None) if isinstance(built, Graph) else built


def is_name(text: str) -> bool:
    """Whether it is a family's word with any numbers or none, which may yet be the wrong ones."""
    return _NAME.fullmatch(text.strip().lower()) is not None


def resembles_name(text: str) -> bool:
    """Whether it is a name, or a slip away from one."""
    attempt = _ATTEMPT.fullmatch(text.strip().lower())
    return (
        attempt is not None and attempt[1] not in _JUNK and _nearest(attempt[1], _CLOSE) is not None
    )


def is_meant_as_name(text: str) -> bool:
    """For text that is not graph6: whether its error should speak of names."""
    return is_name(text) or bool(_PLAIN_WORD.fullmatch(text.strip())) or resembles_name(text)


def parse_name(text: str) -> Name:
    """Text that has to name a state within the limit on vertices. Nothing is built."""
    text = text.strip()
    shown = repr(text if len(text) <= 40 else f"{text[:37]}...")
    word, colon, rest = text.lower().partition(":")
    if (family := FAMILIES.get(word)) is None:
        near = _suggestion(text.lower())
        advice = f"The nearest name is {near}, and `mer names` lists them all" if near else _LISTED
        raise InputError(f"{shown} is neither graph6 nor the name of a state. {advice}")
    numbers = _numbers(rest) if colon else ()
    if numbers is None or not family.accepts(*numbers):
        raise InputError(
            f"{shown} names no state: {word} takes {family.takes}, as in {family.example}"
        )
    if len(numbers) > MAX_VERTICES or (qubits := family.qubits(*numbers)) >= 10**_MAX_DIGITS:
        raise TooLargeError(f"{shown} is far over the limit of {MAX_VERTICES:,} vertices")
    if qubits > MAX_VERTICES:
        raise TooLargeError(
            f"{shown} has {qubits:,} vertices, over the limit of {MAX_VERTICES:,} vertices"
        )
    return Name(word, numbers)


def _numbers(text: str) -> tuple[int, ...] | None:
    """A number with too many digits is cut down to one that is still too large."""
    if not _NUMBERS.fullmatch(text):
        return None
    digits = (part.lstrip("0") or "0" for part in re.split(_BETWEEN, text))
    return tuple(int(part) if len(part) <= _MAX_DIGITS else 10**_MAX_DIGITS for part in digits)


def _suggestion(text: str) -> str | None:
    """With the user's own numbers, if the nearest family takes them."""
    attempt = _ATTEMPT.fullmatch(text)
    word, rest = attempt.groups() if attempt else (text[:24], "")
    if word in _JUNK or (family := _nearest(word, _WITHIN_A_SLIP)) is None:
        return None
    numbers = _numbers(rest[:40].strip(":_-() ")) or ()
    return str(Name(family.word, numbers)) if family.accepts(*numbers) else family.example


def _nearest(word: str, cutoff: float) -> Family | None:
    from difflib import get_close_matches

    word = re.sub(r"[ _-]?(code|state|graph)$", "", word) or word
    found = get_close_matches(word, [*FAMILIES, *_OTHER_WORDS], 1, cutoff)
    return FAMILIES[_OTHER_WORDS.get(found[0], found[0])] if found else None
