"""Which orbits a search asks for, and in what order."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from catalogue.core.errors import InputError
from catalogue.core.ranges import Ends, Range, ends
from catalogue.orbits.properties import PROPERTIES

SWITCHES = ("certified", *(name for name, row in PROPERTIES.items() if row.column == "boolean"))
# An orbit is within a range of `schmidt` if both of its bounds are.
RANGES = ("qubits", "mer_edges", "schmidt", *(name for name in PROPERTIES if name not in SWITCHES))
UNDECIDED_SCHMIDT = (
    "the bounds on the Schmidt measure reach both into and out of the range. Filter on "
    "schmidt_lower and schmidt_upper to list such orbits"
)
SORTS = ("qubits", "mer_edges", *PROPERTIES)
# The site also filters and sorts by this, which is no column. See `service/classes.py`.
CLASS = "class_number"

_CURSOR = re.compile(r"(?:(none|[0-9]{1,4000})\.)?([0-9]{1,4})\.([0-9]{1,9})\.([0-9]{1,18})")


@dataclass(frozen=True)
class Filter:
    """Ranges include both ends, and None leaves an end open. Only what restricts is listed."""

    ranges: Mapping[str, Ends] = field(default_factory=dict)
    switches: Mapping[str, bool] = field(default_factory=dict)

    @classmethod
    def of(cls, **given: Range | bool) -> Filter:
        """
        >>> Filter.of(qubits=9, distance=(3, None), certified=None)
        Filter(ranges={'qubits': (9, 9), 'distance': (3, None)}, switches={})
        """
        ranges, switches = {}, {}
        for name, value in given.items():
            if name not in (*RANGES, *SWITCHES):
                known = ", ".join((*RANGES, *SWITCHES))
                raise InputError(f"a search has no filter {name!r}. It has {known}")
            if name in RANGES and (both := ends(name, value)) != (None, None):
                ranges[name] = both
            elif name in SWITCHES and value is not None:
                if value not in (True, False):
                    raise InputError(f"{name} must be true or false, not {value!r}")
                switches[name] = bool(value)
        return cls(ranges, switches)

    def ends(self, name: str) -> Ends:
        return self.ranges.get(name, (None, None))

    @property
    def properties(self) -> list[str]:
        """The columns of properties that it looks at."""
        named = {*self.ranges, *self.switches}
        named |= {"schmidt_lower", "schmidt_upper"} if "schmidt" in named else set()
        return [name for name in PROPERTIES if name in named]

    def only(self, *names: str) -> Filter:
        return Filter(
            {name: both for name, both in self.ranges.items() if name in names},
            {name: value for name, value in self.switches.items() if name in names},
        )

    def relax_schmidt(self) -> Filter:
        """Return the filter that also passes the orbits whose Schmidt measure may be in range."""
        ranges = dict(self.ranges)
        low, high = ranges.pop("schmidt", (None, None))
        if low is not None:
            start, end = self.ends("schmidt_upper")
            ranges["schmidt_upper"] = max(low, start or 0), end
        if high is not None:
            start, end = self.ends("schmidt_lower")
            ranges["schmidt_lower"] = start, high if end is None else min(high, end)
        return Filter(ranges, self.switches)

    def without_properties(self) -> Filter:
        return self.only("qubits", "mer_edges", "certified")


class Order(NamedTuple):
    """By one field, and then by qubits, edges and age. Orbits that lack the field come last."""

    field: str = "qubits"
    descending: bool = False

    @property
    def has_values(self) -> bool:
        """Whether it is by a field that an orbit may lack."""
        return self.field in (*PROPERTIES, CLASS)

    @classmethod
    def of(cls, text: str | None) -> Order:
        """A field's name, with a minus in front for falling order."""
        text = str(text or "qubits").strip()
        if (name := text.removeprefix("-").replace("-", "_")) not in SORTS:
            raise InputError(f"a search cannot be sorted by {text!r}. Choose {', '.join(SORTS)}")
        return cls(name, text.startswith("-"))


class Cursor(NamedTuple):
    """The place of an orbit in an order. `value` is its property, if the order is by one."""

    value: int | None
    qubits: int
    mer_edges: int
    id: int

    @classmethod
    def read(cls, text: str | None, order: Order) -> Cursor | None:
        if text is None:
            return None
        found = _CURSOR.fullmatch(str(text))
        if found is None or (found[1] is not None) != order.has_values:
            raise InputError("`after` has to be the `next` of an earlier page, in the same order")
        value = None if found[1] in (None, "none") else int(found[1])
        return cls(value, int(found[2]), int(found[3]), int(found[4]))

    def text(self, order: Order) -> str:
        start = ["none" if self.value is None else self.value] if order.has_values else []
        return ".".join(map(str, [*start, *self[1:]]))
