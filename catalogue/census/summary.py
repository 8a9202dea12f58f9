"""What a census says of some orbits, and how it is split into shards."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

from catalogue.core.errors import InputError
from catalogue.orbits.augmentation.mass import check_mass, connected_mass

# It names the rule by which a child chooses its parent. Published shards depend on that.
RULE = 1
LARGEST, MAX_HARDEST = 14, 3


class Shard(NamedTuple):
    """The orbits that descend from root `number`, counting from 1, and each `parts` later."""

    number: int = 1
    parts: int = 1

    @classmethod
    def of(cls, given: str | tuple[int, int] | None) -> Shard:
        if isinstance(given, str):
            found = re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", given)
            pair = found and (int(found[1]), int(found[2]))
        else:
            pair = (1, 1) if given is None else given
        if not (
            isinstance(pair, tuple)
            and len(pair) == 2
            and all(isinstance(k, Integral) for k in pair)
        ):
            raise InputError(f"a shard is I/K, such as 3/1024, and not {given!r}")
        if not 1 <= pair[0] <= pair[1]:
            raise InputError(f"there is no shard {pair[0]} of {pair[1]}. Shards count from 1")
        return cls(int(pair[0]), int(pair[1]))

    def __str__(self) -> str:
        return f"{self.number}/{self.parts}"


@dataclass(frozen=True, kw_only=True)
class CensusSummary:
    """The connected orbits on exactly so many qubits, or those of one shard."""

    qubits: int
    orbits: int = 0
    # None if the orbits were only counted.
    by_mer_edges: dict[int, int] | None = field(default_factory=dict)
    by_distance: dict[int, int] = field(default_factory=dict)
    mass: int = 0
    # Whether each connected orbit is proved to be here once. A shard cannot show that.
    complete: bool = False
    # A member of each of the first few orbits that need the most edges, in graph6.
    hardest: list[str] = field(default_factory=list)
    shard: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = {name: value for name, value in vars(self).items() if value is not None}
        return fields | {"by_mer_edges": self.by_mer_edges, "mass": str(self.mass)}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> CensusSummary:
        counts: dict[str, Any] = {
            name: fields[name] and {int(key): count for key, count in fields[name].items()}
            for name in ("by_mer_edges", "by_distance")
        }
        return cls(**{**fields, **counts, "mass": int(fields["mass"])})


class RootCount(NamedTuple):
    """The orbits below one root, and the mass of all its states on one qubit fewer."""

    found: CensusSummary
    parents_mass: int


def check_qubits(qubits: int) -> None:
    if not (isinstance(qubits, Integral) and 1 <= qubits <= LARGEST):
        raise InputError(f"a census takes 1 to {LARGEST} qubits, and not {qubits!r}")


def summed(qubits: int, parts: Iterable[CensusSummary]) -> CensusSummary:
    orbits = mass = 0
    edges, distances, are_solved = Counter[int](), Counter[int](), True
    hardest: list[tuple[int, str]] = []
    for part in parts:
        orbits, mass = orbits + part.orbits, mass + part.mass
        distances.update(part.by_distance)
        edges.update(part.by_mer_edges)
        are_solved &= part.by_mer_edges is not None
        most = max(part.by_mer_edges or (), default=0)
        hardest = sorted([*hardest, *((-most, graph6) for graph6 in part.hardest)])[:MAX_HARDEST]
    return CensusSummary(
        qubits=qubits,
        orbits=orbits,
        by_mer_edges=dict(sorted(edges.items())) if are_solved else None,
        by_distance=dict(sorted(distances.items())),
        mass=mass,
        hardest=[graph6 for most, graph6 in hardest if are_solved and most == hardest[0][0]],
    )


def finished(total: CensusSummary, shard: Shard) -> CensusSummary:
    """A whole size has to have the right mass. Its groups were checked as it was listed."""
    if shard.parts > 1:
        return replace(total, shard=str(shard))
    check_mass(f"orbits on {total.qubits} qubits", total.mass, connected_mass(total.qubits))
    return replace(total, complete=True)
