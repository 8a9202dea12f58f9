"""Checks a server's properties against their witnesses, the best graph and each other.

That no member does better than a witness remains the server's word, and so do the counts.
"""

from dataclasses import replace

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.chromatic_index import chromatic_index
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.invariants.bipartite import colour_class
from catalogue.orbits.invariants.record import MEMBERS_REACH
from catalogue.orbits.properties import PROPERTIES
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS, shown_width
from catalogue.service.description import Description, LayeredMember, Member, SearchEntry
from catalogue.service.remote.checking import replayed, require

_BOUNDED = [name for name, row in PROPERTIES.items() if row.is_bounded]


def check_properties(found: SearchEntry) -> None:
    best = from_graph6(found.mer)
    degrees = [row.bit_count() for row in best.rows] or [0]
    require(
        (found.distance or 0) <= min(degrees) + 1,
        "its best graph has a generator that is lighter than the distance",
    )
    require(
        (found.min_depth or 0) <= max(degrees) + 1,
        "its best graph needs fewer layers than the least depth",
    )
    require(
        found.two_colourable is not False or not _is_bipartite(best),
        "its best graph is bipartite, and the orbit is said not to be two-colourable",
    )
    require(
        not best.edge_count or 0 not in (found.rank_width, found.linear_rank_width),
        "its best graph has an edge, and a width is said to be 0",
    )
    if found.gate_count is None:
        require(not found.gates_certified, "`gates_certified` comes without a count of gates")
    else:
        require(
            found.gate_count >= len(best) - len(best.components()),
            "its gates are too few to join the qubits",
        )
        require(
            not found.gates_certified or found.gate_count <= found.mer_edges,
            "its best graph has fewer edges than the certified number of gates",
        )
    for rising in (
        ("schmidt_lower", "schmidt_upper"),
        ("rank_width", "linear_rank_width", "schmidt_lower"),
        ("min_depth", "mer_depth"),
        ("lower_bound", "edges_at_min_depth"),
        ("mers_of_that_depth", "mer_count", "orbit_size"),
    ):
        known = [value for name in rising if (value := getattr(found, name)) is not None]
        require(known == sorted(known), f"{' and '.join(rising)} contradict each other")


def checked_description(found: Description) -> Description:
    """Without the bounds on properties that only a newer server knows."""
    exact = {name: [getattr(found, name)] * 2 for name in _BOUNDED}
    exact["schmidt"] = [found.schmidt_lower, found.schmidt_upper]
    found = replace(found, bounds={k: v for k, v in found.bounds.items() if k in exact})
    check_properties(found)
    for name, ends in found.bounds.items():
        require(
            len(ends) == 2 and 0 <= ends[0] <= ends[1] and exact[name] in (ends, [None, None]),
            f"its bounds on {name} contradict each other or its value",
        )
    graph = from_graph6(found.input)
    require(
        bool(found.two_colourable) == (found.bipartite is not None),
        "`two_colourable` does not fit its bipartite member",
    )
    if found.bipartite is not None:
        member = _member(found, graph, found.bipartite, "its bipartite member")
        require(_is_bipartite(member), "its bipartite member is not bipartite")
    if (shallowest := found.shallowest) is not None:
        _member(found, graph, shallowest, "its shallowest member")
        require(
            found.min_depth in (None, shallowest["depth"])
            and found.edges_at_min_depth in (None, shallowest["edges"])
            and found.bounds.get("min_depth", [0])[0] <= shallowest["depth"],
            "its shallowest member does not fit the least depth",
        )
    for name, field in WITNESS_FIELDS.items():
        upper, tree = found.bounds.get(name, exact[name])[1], getattr(found, field)
        is_shown = tree is None if upper is None else shown_width(graph, name, tree) == upper
        require(is_shown, f"its {field} does not fit its {name}")
    if found.mers is not None:
        _check_mers(found, graph, found.mers)
    if (weights := found.weight_enumerator) is not None:
        least = next((w for w, count in enumerate(weights) if w and count), None)
        require(
            (len(weights), weights[:1], sum(weights)) == (len(graph) + 1, [1], 1 << len(graph))
            and found.distance in (None, least),
            "its weight enumerator does not fit the qubits and the distance",
        )
    return found


def _check_mers(found: Description, graph: Graph, mers: list[LayeredMember]) -> None:
    members = [_member(found, graph, mer, "one of its MERs") for mer in mers]
    sizes, depths = {mer["edges"] for mer in mers}, [mer["depth"] for mer in mers]
    require(
        len(sizes) == 1 and max(sizes) <= found.mer_edges,
        "one of its MERs does not have the fewest edges",
    )
    forms = {tuple(sorted(canonical(part).graph6 for _, part in m.split())) for m in members}
    require(len(forms) == len(mers) == found.mer_count, "it miscounts its MERs")
    require(
        (found.mer_depth, found.mers_of_that_depth) == (min(depths), depths.count(min(depths))),
        "its MERs do not fit the depth of an MER",
    )


def _member(found: Description, graph: Graph, member: Member, what: str) -> Graph:
    reached = replayed(graph, member["lc_sequence"], member["graph6"], member["edges"], what)
    require(member["edges"] >= found.lower_bound, f"{what} has fewer edges than the lower bound")
    if (depth := member.get("depth")) is not None:
        require(depth in _depths(reached), f"{what} does not have that depth")
    return reached


def _depths(graph: Graph) -> tuple[int, ...]:
    """The layers that it may need: by Vizing's theorem, its largest degree or one more."""
    if all(len(part) <= MEMBERS_REACH for part in graph.components()):
        return (chromatic_index(graph),)
    degree = max(row.bit_count() for row in graph.rows)
    return degree, degree + 1


def _is_bipartite(graph: Graph) -> bool:
    return all(colour_class(part) is not None for _, part in graph.split())
