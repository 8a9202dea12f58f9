"""What a listing of the census asks for, and what that will cost."""

from collections.abc import Iterable
from math import factorial, inf
from typing import Any, NamedTuple

from catalogue.census import published
from catalogue.census.summary import check_qubits
from catalogue.core.errors import InputError
from catalogue.core.states.pauli_gates import EXACT_QUBITS
from catalogue.orbits.augmentation.mass import connected_mass
from catalogue.orbits.properties import COSTS, PROPERTIES
from catalogue.storage.filters import Filter

# The columns that every listing has.
COLUMNS = ("graph6", "mer_edges", "distance", "automorphisms")
# Measured on one core: for a parent of 12 qubits, for a minimum, and for other properties.
_PARENT_SECONDS, _MINIMUM_SECONDS, _PROPERTY_SECONDS = 1.5e-3, 5e-5, 1e-2


def orbits_on(qubits: int) -> int:
    """Beyond the published sizes it is an estimate from below, as if no orbit had a symmetry."""
    if qubits in published.sizes():
        return published.published_census(qubits).orbits
    return int(connected_mass(qubits) // (6**qubits * factorial(qubits)))


class CensusQuery(NamedTuple):
    qubits: int
    wanted: Filter
    # The other properties, which are filtered on or were asked for.
    more: tuple[str, ...]

    @classmethod
    def of(cls, qubits: int, wanted: Filter, columns: str | Iterable[str] = ()) -> CensusQuery:
        check_qubits(qubits)
        given = columns.split(",") if isinstance(columns, str) else columns
        asked = {str(name).strip().replace("-", "_") for name in given}
        if "all" in asked:
            asked ^= {
                "all",
                *(
                    n
                    for n in PROPERTIES
                    if n not in asked and (n not in COSTS or qubits <= EXACT_QUBITS)
                ),
            }
        if unknown := sorted(asked - {*COLUMNS, *PROPERTIES}):
            raise InputError(
                f"there is no column {unknown[0]!r}. Choose all, or from {', '.join(PROPERTIES)}"
            )
        more = tuple(n for n in PROPERTIES if n in {*asked, *wanted.properties} - {*COLUMNS})
        if qubits > EXACT_QUBITS and {*more} & {*COSTS}:
            raise InputError(
                f"a listing has the gates only up to {EXACT_QUBITS} qubits, where they are proved"
            )
        return cls(int(qubits), wanted, more)

    def least_distance(self, size: int) -> int:
        """Of an ancestor of that size. A measurement lowers the distance by at most 1."""
        least = (self.wanted.ends("distance")[0] or 0) - (self.qubits - size)
        return least if least > 1 else 0

    def fits(self, values: dict[str, Any]) -> bool:
        """As far as these values tell."""
        for name, (low, high) in self.wanted.ranges.items():
            below, above = (f"{name}_lower", f"{name}_upper") if name == "schmidt" else (name, name)
            if below in values and not (low or 0) <= values[below] <= values[above] <= (
                inf if high is None else high
            ):
                return False
        return all(values.get(name, value) == value for name, value in self.wanted.switches.items())

    def most_orbits(self) -> int:
        """Those whose distance fits. Beyond the published sizes, it is about all of the size."""
        if self.qubits not in published.sizes():
            return orbits_on(self.qubits)
        counts = published.published_census(self.qubits).by_distance
        return sum(count for distance, count in counts.items() if self.fits({"distance": distance}))

    def core_seconds(self) -> float:
        """A rough forecast."""
        parents = [
            sum(
                k
                for d, k in published.published_census(n).by_distance.items()
                if d >= self.least_distance(n)
            )
            for n in published.sizes()
            if n < self.qubits
        ]
        each = _MINIMUM_SECONDS + _PROPERTY_SECONDS * bool(self.more)
        is_rare = self.qubits not in published.sizes() and self.least_distance(self.qubits) > 5
        return sum(
            k * 2.0 ** (n - 12) for n, k in enumerate(parents, 1)
        ) * _PARENT_SECONDS + each * self.most_orbits() * (not is_rare)
