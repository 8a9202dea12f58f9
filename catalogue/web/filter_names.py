"""Refuses the query parameters that would be dropped, so that no answer is to another question."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from catalogue.core.errors import InputError
from catalogue.storage.filters import CLASS, RANGES, SWITCHES

FILTERS = (*RANGES, CLASS, *SWITCHES)
# What other sites add to a link.
_TRACKER = re.compile(r"utm_\w+|\w+clid")
_REPEATABLE = ("name",)
# A name that contains one of these is meant as that filter.
_WORDS = {
    "qubit": "qubits",
    "vertices": "qubits",
    "edge": "mer_edges",
    "distance": "distance",
    "depth": "min_depth",
    "colourable": "two_colourable",
    "colorable": "two_colourable",
    "bipartite": "two_colourable",
    "schmidt": "schmidt",
    "automorphism": "automorphisms",
    "rank": "rank_width",
    "gate": "gate_count",
    "class": CLASS,
    "certified": "certified",
}
_WHOLE_NAMES = {
    "n": "qubits",
    "d": "distance",
    "dist": "distance",
    "open": "certified",
    "status": "certified",
}


def check_names(given: Iterable[tuple[str, str]], known: Collection[str]) -> None:
    """Raise `InputError` for a parameter that is not in `known`, or that has two values."""
    seen: dict[str, str] = {}
    for name, value in given:
        if name in known:
            if name not in _REPEATABLE and seen.setdefault(name, value) != value:
                hint = ", with a range if need be" * (name in RANGES)
                raise InputError(f"{name} is given twice. Give it once{hint}")
        elif not _TRACKER.fullmatch(name):
            raise InputError(_describe_unknown(name, known))


def _describe_unknown(name: str, known: Collection[str]) -> str:
    is_search = set(FILTERS) <= set(known)
    matches = [nearest(name) if is_search else None, *get_close_matches(name[:60], known, 1)]
    subject = "a search has no filter" if is_search else "this route has no parameter"
    if match := next(filter(None, matches), None):
        return f"{subject} {name!r:.60}. The nearest is {match}"
    return f"{subject} {name!r:.60}. It has {', '.join(FILTERS if is_search else known) or 'none'}"


def nearest(name: str) -> str | None:
    """
    >>> [nearest(name) for name in ("min-depth", "Qbits", "distance>", "maxEdges", "page_size")]
    ['min_depth', 'qubits', 'distance', 'mer_edges', None]
    """
    plain = name[:60].strip().lower().replace("-", "_")
    close = get_close_matches(plain, FILTERS, 1, 0.75)
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", name[:60]).lower())
    close += [_WORDS[stem] for word in words if (stem := word.removesuffix("s")) in _WORDS]
    close += [_WORDS[word] for word in words if word in _WORDS]
    return close[0] if close else _WHOLE_NAMES.get(plain)
