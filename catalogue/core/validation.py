"""Checks of the arguments that several entry points share."""

from numbers import Integral

from catalogue.core.errors import InputError

# The largest value that the database and the kernels can hold.
MAX_INTEGER = (1 << 63) - 1


def check_integer(name: str, value: object, minimum: int, maximum: float = MAX_INTEGER) -> int:
    """Return `value` as an `int`. NumPy's integers are accepted, and booleans are not.

    >>> check_integer("tries", 0, 1)
    Traceback (most recent call last):
    catalogue.core.errors.InputError: tries must be an integer >= 1, got 0
    """
    is_integer = isinstance(value, Integral) and not isinstance(value, bool)
    if is_integer and minimum <= (number := int(value)) <= maximum:  # type: ignore[call-overload]
        return number  # type: ignore[no-any-return]
    is_open = maximum >= MAX_INTEGER and not (is_integer and number > maximum)
    expected = f">= {minimum}" if is_open else f"from {minimum} to {maximum:,}"
    raise InputError(f"{name} must be an integer {expected}, got {value!r:.40}")
