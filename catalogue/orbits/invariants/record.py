"""What is known of one orbit. Roles name members, from the graph that the record is about."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS, Tree

# Up to these many qubits in a component, each group of properties is found in full.
MEMBERS_REACH, CUTS_REACH, ENUMERATOR_REACH = 16, 24, 30


class Bounds(NamedTuple):
    """Both are proved, and both are included."""

    lower: int
    upper: int

    @property
    def value(self) -> int | None:
        return self.lower if self.lower == self.upper else None

    def within(self, other: Bounds) -> Bounds:
        both = Bounds(max(self.lower, other.lower), min(self.upper, other.upper))
        if both.lower > both.upper:
            raise InconsistencyError(f"the bounds {[*self]} and {[*other]} contradict each other")
        return both


class Witness(NamedTuple):
    """A member whose edges fit into `depth` layers."""

    roles: str
    depth: int
    edges: int


class Width(NamedTuple):
    """The witness meets the upper bound, on any member."""

    bounds: Bounds
    witness: Tree

    def within(self, other: Width) -> Width:
        narrower = min(self, other, key=lambda width: width.bounds.upper)
        return Width(self.bounds.within(other.bounds), narrower.witness)


@dataclass(frozen=True, kw_only=True)
class Invariants:
    """None stands for what was out of reach, except in `bipartite`."""

    distance: Bounds
    weight_enumerator: list[int] | None
    # For each size from 0 to n, how many sets of that many qubits have each rank from 0 up.
    cut_ranks: list[list[int]] | None
    automorphisms: int | None
    orbit_size: int | None
    # One of each up to isomorphism, with its chromatic index; the shallowest come first.
    mers: list[Witness] | None
    min_depth: Bounds
    mer_depth: int | None
    # Members by rising depth and falling edges. If `is_frontier`, no member beats any of them in
    # one respect without losing in the other, and the last is an MER.
    shallow: list[Witness]
    is_frontier: bool
    # Bounds on the Schmidt measure. If tight, they are the largest rank of a cut and the least
    # vertex cover.
    schmidt: Bounds
    is_schmidt_tight: bool
    # None if no member is bipartite.
    bipartite: str | None
    # By the names of their properties. What an earlier release stored has none.
    widths: dict[str, Width] = field(default_factory=dict)

    def columns(self) -> dict[str, Any]:
        mers, is_tight = self.mers, self.is_schmidt_tight
        return {
            "distance": self.distance.value,
            "two_colourable": self.bipartite is not None,
            "min_depth": self.min_depth.value,
            "edges_at_min_depth": self.shallow[0].edges if self.is_frontier else None,
            "mer_depth": self.mer_depth,
            "mers_of_that_depth": mers and sum(mer.depth == self.mer_depth for mer in mers),
            "mer_count": mers and len(mers),
            "schmidt_lower": self.schmidt.lower if is_tight else None,
            "schmidt_upper": self.schmidt.upper if is_tight else None,
            "orbit_size": self.orbit_size,
            "automorphisms": self.automorphisms,
            **dict.fromkeys(WITNESS_FIELDS),
            **{name: width.bounds.value for name, width in self.widths.items()},
        }

    def joined_with(self, later: Invariants) -> Invariants:
        """All that two runs have found, which may have had different times and best graphs."""
        known: dict[str, Any] = {
            name: getattr(later, name) or getattr(self, name)
            for name in ("weight_enumerator", "cut_ranks", "automorphisms")
        }
        schmidt = self.schmidt.within(later.schmidt)
        widths = {
            name: own.within(later.widths.get(name, own)) for name, own in self.widths.items()
        }
        shallower = min(later, self, key=lambda run: (not run.is_frontier, run.shallow[0][1:]))
        return replace(
            shallower,
            **known,
            distance=self.distance.within(later.distance),
            min_depth=self.min_depth.within(later.min_depth),
            schmidt=schmidt,
            is_schmidt_tight=known["cut_ranks"] is not None or schmidt.value is not None,
            widths=later.widths | widths,
        )

    def to_document(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @classmethod
    def from_document(cls, fields: dict[str, Any]) -> Invariants:
        typed = {name: Bounds(*fields[name]) for name in ("distance", "min_depth", "schmidt")}
        lists = {
            name: fields[name] and [Witness(*witness) for witness in fields[name]]
            for name in ("mers", "shallow")
        }
        widths = {
            name: Width(Bounds(*fields["widths"][name][0]), fields["widths"][name][1])
            for name in (WITNESS_FIELDS if "widths" in fields else ())
        }
        return cls(**{**fields, **typed, **lists, "widths": widths})
