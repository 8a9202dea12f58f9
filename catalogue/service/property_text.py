"""An orbit's properties in words, for the command and the pages."""

from catalogue.formats.writing.printable import printable
from catalogue.orbits.properties import COSTS, INVARIANTS, PROPERTIES
from catalogue.orbits.widths.witnesses import Tree
from catalogue.service.description import Description

_UNKNOWN = "not known"
_MAX_VERTICES_LISTED = 120


def property_rows(found: Description) -> list[tuple[str, str]]:
    """None are given if the orbit has not been described."""
    if found.two_colourable is None:
        return []
    lines = {name: _value(found, name) for name in PROPERTIES}
    if found.edges_at_min_depth is not None:
        plural = "s" * (found.edges_at_min_depth != 1)
        lines["min_depth"] += f", with {lines['edges_at_min_depth']} edge{plural}"
    if found.mer_count is not None:
        lines["mer_count"] += f", with {lines['mers_of_that_depth']} at depth {found.mer_depth}"
    for name, (_, certified) in COSTS.items():
        lines[name] += ", the fewest" if getattr(found, certified) else ", the fewest found"
    shown = [*(name for name in COSTS if getattr(found, name) is not None), *INVARIANTS]
    titles = {name: r.title.lower() if r.line is None else r.line for name, r in PROPERTIES.items()}
    weights = [f"A{w}={n}" for w, n in enumerate(found.weight_enumerator or ()) if n]
    ranks = [f"({','.join(map(str, row))})" for row in found.rank_indices or ()]
    return [
        *((titles[name], lines[name]) for name in shown if titles[name]),
        ("Schmidt measure", _within(found, "schmidt")),
        ("weights", " ".join(weights) or _UNKNOWN),
        ("rank indices", _UNKNOWN if found.rank_indices is None else " ".join(ranks) or "none"),
        *_witness_rows(found),
    ]


def _witness_rows(found: Description) -> list[tuple[str, str]]:
    names = found.vertex_names or range(found.qubits)

    def text(tree: Tree) -> str:
        return " ".join(f"({text(v)})" if isinstance(v, list) else str(names[v]) for v in tree)

    both = {"tree of cuts": found.rank_width_tree, "order of cuts": found.linear_rank_width_order}
    is_short = found.qubits <= _MAX_VERTICES_LISTED
    return [(title, printable(text(tree))) for title, tree in both.items() if tree and is_short]


def _value(found: Description, name: str) -> str:
    if PROPERTIES[name].is_bounded:
        return _within(found, name)
    if isinstance(value := getattr(found, name), bool):
        return "yes" if value else "no"
    return _UNKNOWN if value is None else f"{value:,}"


def _within(found: Description, name: str) -> str:
    if name not in found.bounds:
        return _UNKNOWN if found.qubits else "none"
    lower, upper = found.bounds[name]
    return str(lower) if lower == upper else f"between {lower} and {upper}"
