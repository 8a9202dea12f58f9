"""Values as the cells of a table."""

import re

_RISKY, _NEGATIVE = tuple("=+-@\t'"), re.compile("-[0-9]+")


def escape_formula(value: object) -> object:
    """With an apostrophe before text that a spreadsheet would run as a formula.

    Text that starts with an apostrophe gets another, so that a reader can always take one off.

    >>> [escape_formula(value) for value in ("=1+1", "@", "'a", "a", "-3", -3)]
    ["'=1+1", "'@", "''a", 'a', '-3', -3]
    """
    if isinstance(value, str) and value.startswith(_RISKY) and not _NEGATIVE.fullmatch(value):
        return f"'{value}"
    return value
