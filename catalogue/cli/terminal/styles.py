"""Bold, dim and coloured text, where standard output shows them."""

import os
import sys

_WEIGHTS = {"bold": "1", "dim": "2"}
_COLOURS = {"green": "32", "yellow": "33"}


def styled(text: str, weight: str, colour: str | None = None) -> str:
    if not _takes_styles():
        return text
    codes = _WEIGHTS[weight]
    if colour is not None and not os.environ.get("NO_COLOR"):
        codes += f";{_COLOURS[colour]}"
    return f"\x1b[{codes}m{text}\x1b[0m"


def _takes_styles() -> bool:
    """By the same variables as Rich, with which Typer prints its errors."""
    if os.environ.get("TERM", "").lower() in ("dumb", "unknown"):
        return False
    if (compatible := os.environ.get("TTY_COMPATIBLE")) in ("0", "1"):
        return compatible == "1"
    forced = os.environ.get("FORCE_COLOR")
    return sys.stdout.isatty() if forced is None else forced != ""
