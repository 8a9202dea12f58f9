"""The options that choose orbits, which `search` and `export` share."""

from typing import Annotated, Any

import typer

from catalogue.cli.options import grouped
from catalogue.core.errors import InputError
from catalogue.core.ranges import parse_range
from catalogue.orbits.properties import PROPERTIES

_RANGES = {
    "qubits": "The number of qubits. Give a number, or a range such as 8..10, 8.. or ..10.",
    "mer_edges": "The edges of the best graph known.",
    **{name: row.meaning for name, row in PROPERTIES.items() if row.column != "boolean"},
    "schmidt": "The Schmidt measure: both of its bounds lie in the range.",
}
# For each switch, the flag and help for true, and those for false.
_SWITCHES = {
    "certified": {"certified": "Only certified orbits.", "open": "Only uncertified orbits."},
    **{
        name: {name: f"{row.meaning} Only those with a yes.", f"not_{name}": "Only the others."}
        for name, row in PROPERTIES.items()
        if row.column == "boolean"
    },
}


def _filters(given: dict[str, Any]) -> dict[str, Any]:
    """As `Catalogue.search` takes them."""
    filters: dict[str, Any] = {name: parse_range(_flag(name), given.pop(name)) for name in _RANGES}
    for name, (yes, no) in _SWITCHES.items():
        is_yes, is_no = given.pop(yes), given.pop(no)
        if is_yes and is_no:
            raise InputError(
                f"{_flag(yes)} and {_flag(no)} exclude each other; leave out both to list all"
            )
        filters[name] = is_yes if is_yes or is_no else None
    return filters


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(name: str, kind: Any, text: str, shape: str | None = None) -> Any:
    option = typer.Option(_flag(name), metavar=shape, help=text, rich_help_panel="Filters")
    return Annotated[kind, option]


_OPTIONS: dict[str, tuple[Any, Any]] = {
    **{name: (_option(name, str | None, text, "A[..B]"), None) for name, text in _RANGES.items()},
    **{n: (_option(n, bool, text), False) for two in _SWITCHES.values() for n, text in two.items()},
}
with_filters = grouped("filters", _OPTIONS, _filters)
