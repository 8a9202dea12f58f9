"""The lines of a search, as people read them."""

from collections.abc import Iterable

from catalogue.orbits.properties import PROPERTIES
from catalogue.service.description import SearchEntry


class Listing:
    """It has a column for each of the properties that were asked about."""

    def __init__(self, asked: Iterable[str]) -> None:
        self._shown = [name for name in dict.fromkeys(asked) if name in PROPERTIES]
        own = "".join(f"{{:>{len(name)}}}  " for name in self._shown)
        self._form = f"{{:>6}}  {{:>5}}  {{:>5}}  {{:<9}}  {own}{{:<22}}  {{:<24}}  {{}}"
        self.header = self._form.format(
            "qubits", "edges", "bound", "status", *self._shown, "label", "orbit key", "MER"
        )

    def line(self, entry: SearchEntry) -> str:
        sizes = entry.qubits, entry.mer_edges, entry.lower_bound
        status = "certified" if entry.certified else "open"
        values = (_cell(getattr(entry, name)) for name in (*self._shown, "label", "orbit_key"))
        return self._form.format(*sizes, status, *values, entry.mer)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else str(value)
