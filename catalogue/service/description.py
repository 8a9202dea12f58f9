"""Entries with the properties of their orbit. A property that is not known is None."""

from dataclasses import dataclass, field
from typing import Annotated, Any, TypedDict

from catalogue.orbits.properties import Properties
from catalogue.solvers.answers.answer import Entry


class Member(TypedDict):
    """A graph of the orbit in the numbering of `input`, and the way to it, counting from 0."""

    graph6: str
    edges: int
    lc_sequence: list[int]


class LayeredMember(Member):
    """A member whose edges fit into `depth` layers."""

    depth: int


@dataclass(frozen=True, kw_only=True)
class SearchEntry(Properties, Entry):
    """An entry with the properties that a search can ask about."""


@dataclass(frozen=True, kw_only=True)
class Description(SearchEntry):
    """An entry with all its properties, and the members that show them."""

    names: list[str] = field(default_factory=list)
    weight_enumerator: Annotated[list[int] | None, "The stabilizers by weight, from 0."] = None
    rank_indices: list[list[int]] | None = None
    bounds: Annotated[
        dict[str, list[int]],
        "Proved ones on `distance`, `min_depth`, `schmidt` and both widths, ends included.",
    ] = field(default_factory=dict)
    shallowest: LayeredMember | None = None
    bipartite: Member | None = None
    mers: list[LayeredMember] | None = None
    rank_width_tree: Annotated[
        list[Any] | None, "Nested lists of vertices. Each list, and each start of one, is a cut."
    ] = None
    linear_rank_width_order: Annotated[list[int] | None, "Each start of it is a cut."] = None
