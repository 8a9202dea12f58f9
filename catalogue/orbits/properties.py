"""The properties that a search can ask about, one row each.

From a row come the property's column, its filter and order, its field in JSON and CSV, and its
line in a description.
"""

from dataclasses import dataclass, fields
from typing import Annotated, Literal, NamedTuple


class Property(NamedTuple):
    # For a heading, and for help.
    title: str
    meaning: str
    column: Literal["boolean", "smallint", "integer", "numeric"] = "integer"
    # Its name in a description, if that is not the title. Empty if it is in another's line.
    line: str | None = None
    # Whether a description has bounds on it, also where the value is not known.
    is_bounded: bool = False
    # If it is the cost of an objective: that one's name, and the field that says if it is proved.
    objective: str | None = None
    certified: str | None = None


@dataclass(frozen=True, kw_only=True)
class Properties:
    """The store has a bit for each in this order, so a new one comes last."""

    class_number: Annotated[int | None, "As papers cite it, up to 8 qubits."] = None
    distance: Annotated[
        int | None,
        Property("Distance", "The least weight of a stabilizer.", "smallint", is_bounded=True),
    ] = None
    two_colourable: Annotated[
        bool | None, Property("Two-colourable", "Whether some member is bipartite.", "boolean")
    ] = None
    min_depth: Annotated[
        int | None,
        Property("Least depth", "The fewest CZ layers of any member.", "smallint", is_bounded=True),
    ] = None
    edges_at_min_depth: Annotated[
        int | None, Property("Edges at least depth", "The fewest edges at that depth.", line="")
    ] = None
    mer_depth: Annotated[
        int | None,
        Property("MER depth", "The fewest CZ layers of an MER.", "smallint", "depth of an MER"),
    ] = None
    mers_of_that_depth: Annotated[
        int | None, Property("MERs of that depth", "How many MERs need no more layers.", line="")
    ] = None
    mer_count: Annotated[
        int | None, Property("MERs", "How many MERs there are, up to isomorphism.", line="MERs")
    ] = None
    schmidt_lower: Annotated[
        int | None, Property("Schmidt lower", "The largest rank of a cut.", "smallint", "")
    ] = None
    schmidt_upper: Annotated[
        int | None,
        Property("Schmidt upper", "The least vertex cover of any member.", "smallint", ""),
    ] = None
    orbit_size: Annotated[
        int | None, Property("Orbit size", "How many members there are, up to isomorphism.")
    ] = None
    automorphisms: Annotated[
        int | None, Property("Automorphisms", "The order of the automorphism group.", "numeric")
    ] = None
    gate_count: Annotated[
        int | None,
        Property(
            "Two-qubit gates",
            "Two-qubit gates in the best circuit that is stored.",
            objective="gates",
            certified="gates_certified",
        ),
    ] = None
    gates_certified: Annotated[bool | None, "Whether no circuit has fewer gates."] = None
    rank_width: Annotated[
        int | None,
        Property(
            "Rank-width", "The largest rank in the best tree of cuts.", "smallint", is_bounded=True
        ),
    ] = None
    linear_rank_width: Annotated[
        int | None,
        Property(
            "Linear rank-width",
            "The largest rank of a cut along the best order of the qubits.",
            "smallint",
            is_bounded=True,
        ),
    ] = None


PROPERTIES: dict[str, Property] = {
    field.name: row
    for field in fields(Properties)
    for row in getattr(field.type, "__metadata__", ())
    if isinstance(row, Property)
}
ARROW_TYPES = {
    name: {"boolean": "bool", "smallint": "int16", "integer": "int32", "numeric": "int64"}[
        row.column
    ]
    for name, row in PROPERTIES.items()
}
# Those that are computed together for an orbit.
INVARIANTS = tuple(name for name, row in PROPERTIES.items() if row.objective is None)
# For each of the others: its objective, and the field that says if it is proved.
COSTS = {
    n: (r.objective, r.certified) for n, r in PROPERTIES.items() if r.objective and r.certified
}
