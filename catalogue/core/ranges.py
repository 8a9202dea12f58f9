"""Ranges of qubits or edges, as programs and people write them."""

import re
from numbers import Integral

from catalogue.core.errors import InputError

# One number, or both ends of a range; None leaves an end open.
type Range = int | tuple[int | None, int | None] | range | None
type Ends = tuple[int | None, int | None]

_LARGEST_BOUND = (1 << 31) - 1
# The order of a group can be far larger than any count of edges or members.
_UNBOUNDED, _MAX_DIGITS = ("automorphisms",), 60
_NUMBER = f"[0-9]{{1,{_MAX_DIGITS}}}"


def ends(name: str, given: Range) -> Ends:
    if isinstance(given, range) and given.step == 1:
        given = given.start, given.stop - 1
    ends = given if isinstance(given, tuple | list) else (given, given)
    if len(ends) != 2 or not all(end is None or isinstance(end, Integral) for end in ends):
        raise InputError(f"{name} must be a whole number or a pair of them, not {given!r}")
    low, high = (None if end is None else int(end) for end in ends)  # type: ignore[arg-type]
    largest = 10**_MAX_DIGITS if name in _UNBOUNDED else _LARGEST_BOUND
    if any(end is not None and not 0 <= end <= largest for end in (low, high)):
        raise InputError(f"{name} must lie between 0 and {largest:,}")
    if low is not None and high is not None and low > high:
        raise InputError(f"the range {low}..{high} of {name} is empty; put the smaller end first")
    return low, high


def parse_range(option: str, text: str | None) -> Ends:
    if text is None:
        return None, None
    found = re.fullmatch(rf"({_NUMBER})|({_NUMBER})?\.\.({_NUMBER})?", text.strip())
    if found is None:
        raise InputError(f"{option} takes a number or a range such as 8..10, not {text!r}")
    low, high = found[1] or found[2], found[1] or found[3]
    return int(low) if low else None, int(high) if high else None
