"""Computes a claim's properties again, and replays the members that show them."""

from typing import Any

from catalogue.core.errors import FalseClaimError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.chromatic_index import chromatic_index
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.graphs.layers import layers_of
from catalogue.orbits.invariants.bipartite import colour_class
from catalogue.orbits.invariants.computing import invariants_of
from catalogue.orbits.invariants.record import MEMBERS_REACH, Bounds
from catalogue.orbits.invariants.union import Component, Union
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS, shown_width
from catalogue.proof.claims import is_same
from catalogue.service.verifying.ledger import Ledger, require

_FIRST_SECONDS, _GROWTH = 1.0, 8
# More time settles nothing but these.
_TIMED = {"distance", "weight_enumerator", "rank_indices", "automorphisms", "bounds"}
_TIMED |= {"schmidt_lower", "schmidt_upper"}


def check_properties(ledger: Ledger) -> None:
    """A large state would take all the time that it is given, so it first gets only a little."""
    parts, seconds = [part for _, part in ledger.mer.split()], _FIRST_SECONDS
    keys = [orbit_key(part) if len(parts) > 1 else None for part in parts]
    large = sum(len(part) > MEMBERS_REACH for part in parts)
    shown = {name: _replayed_width(ledger, name) for name in WITNESS_FIELDS}
    gap = ledger.mer.edge_count - ledger.proved_bound
    while True:
        share = min(seconds, left := ledger.seconds_left()) / max(large, 1)
        found = (
            invariants_of(part, "Z" * len(part), max(part.edge_count - gap, len(part) - 1), share)
            for part in parts
        )
        orbits = (key and key.graph for key in keys)
        _compare(ledger, Union(list(map(Component, orbits, found, strict=True))), shown)
        if not (large and _TIMED & ledger.open.keys() and seconds < left):
            return
        seconds *= _GROWTH


def _replayed_width(ledger: Ledger, name: str) -> int:
    """An upper bound, from the witness if there is one. That has to meet what the claim states."""
    if not ledger.states(field := WITNESS_FIELDS[name]):
        return len(ledger.given)
    width = shown_width(ledger.given, name, ledger.claim[field])
    if width is None:
        raise FalseClaimError(f"{field} does not list each vertex once")
    bounds, stated = ledger.claim.get("bounds"), ledger.claim.get(name)
    if stated is None and isinstance(bounds, dict) and isinstance(ends := bounds.get(name), list):
        stated = ends[-1] if ends else None
    if stated is None:
        ledger.open[field] = "the claim states no width for it"
    else:
        require(is_same(stated, width), f"{field} has the width {width}, and not {stated!r:.40}")
        ledger.confirm(field)
    return width


def _compare(ledger: Ledger, union: Union, shown: dict[str, int]) -> None:
    values, bounds, claim = union.values(), union.bounds(), ledger.claim
    for name, width in shown.items():
        bounds[name] = bounds[name].within(Bounds(0, width))
        values[name] = bounds[name].value
    if claim.get("shallowest") is not None:
        member = _member(ledger, claim["shallowest"], "shallowest")
        if (depth := _depth(member, claim["shallowest"], "shallowest")) is not None:
            bounds["min_depth"] = bounds["min_depth"].within(Bounds(0, depth))
            values["min_depth"] = bounds["min_depth"].value
            best = values["min_depth"], values["edges_at_min_depth"]
            is_beaten = best[0] not in (None, depth) or best[1] not in (None, member.edge_count)
            # For a large orbit, it is only the shallowest that was known.
            require(not (is_beaten and _is_small(member)), "a member beats shallowest")
            if not is_beaten:
                _confirm_if(ledger, "shallowest", claim["shallowest"], depth=True)
    for name, value in values.items():
        ledger.compare(name, value)
    if ledger.states("bounds"):
        _check_bounds(ledger, bounds)
    if ledger.states("bipartite"):
        member = _member(ledger, claim["bipartite"], "bipartite")
        is_bipartite = all(colour_class(part) is not None for _, part in member.split())
        require(is_bipartite, "the member in bipartite is not bipartite")
        _confirm_if(ledger, "bipartite", claim["bipartite"], depth=False)
    if ledger.states("mers") and (mers := union.mers()) is not None:
        _check_mers(ledger, len(mers), sum(part.edges for part in mers[0]))


def _check_bounds(ledger: Ledger, ours: dict[str, Bounds]) -> None:
    stated, holds = ledger.claim["bounds"], True
    require(isinstance(stated, dict), "bounds is not an object")
    for name, ends in stated.items():
        is_pair = isinstance(ends, list) and [type(end) for end in ends] == [int, int]
        require(is_pair, f"the bounds on {name:.40} are not two whole numbers")
        if name not in ours:
            holds = False
            continue
        fields = ("schmidt_lower", "schmidt_upper") if name == "schmidt" else (name, name)
        exact, (lower, upper) = [ledger.claim.get(field) for field in fields], ours[name]
        fits = all(value in (None, end) for value, end in zip(exact, ends, strict=True))
        require(fits, f"the bounds on {name} differ from its value")
        fault = f"the bounds on {name} are given as {ends}, and it lies within {[lower, upper]}"
        require(max(ends[0], lower) <= min(ends[1], upper), fault)
        holds &= ends[0] <= lower and upper <= ends[1]
    if holds:
        ledger.confirm("bounds")


def _check_mers(ledger: Ledger, count: int, edges: int) -> None:
    require(isinstance(stated := ledger.claim["mers"], list), "mers is not a list")
    forms, are_layered = set(), True
    for each in stated:
        member = _member(ledger, each, "mers")
        require(
            member.edge_count == edges, f"a member in mers does not have the least {edges} edges"
        )
        are_layered &= _depth(member, each, "mers") is not None
        forms.add(tuple(sorted(canonical(part).graph6 for _, part in member.split())))
    require(len(forms) == len(stated) == count, f"mers does not list each of the {count} MERs once")
    if are_layered:
        _confirm_if(ledger, "mers", *stated, depth=True)


def _member(ledger: Ledger, stated: Any, name: str) -> Graph:
    steps = stated.get("lc_sequence") if isinstance(stated, dict) else None
    are_vertices = isinstance(steps, list) and all(
        type(v) is int and 0 <= v < len(ledger.given) for v in steps
    )
    require(are_vertices, f"a member in {name} has no sequence of vertices")
    member = ledger.given.after(stated["lc_sequence"])
    arrives = is_same(
        [stated.get("graph6"), stated.get("edges")], [to_graph6(member), member.edge_count]
    )
    require(arrives, f"the sequence of a member in {name} leads to another graph")
    return member


def _depth(member: Graph, stated: dict[str, Any], name: str) -> int | None:
    """The stated one, if the member's edges are seen to fit into so many layers."""
    depth, degree = stated.get("depth"), max(map(int.bit_count, member.rows), default=0)
    is_small = _is_small(member)
    possible = [chromatic_index(member)] if is_small else [degree, degree + 1]
    require(type(depth) is int and depth in possible, f"a member in {name} has another depth")
    return depth if is_small or stated["depth"] >= len(layers_of(member)) else None


def _is_small(graph: Graph) -> bool:
    return all(len(part) <= MEMBERS_REACH for part in graph.components())


def _confirm_if(ledger: Ledger, name: str, *members: dict[str, Any], depth: bool) -> None:
    """Unless a member has more fields than were checked."""
    if all(
        member.keys() <= {"graph6", "edges", "lc_sequence", *["depth"] * depth}
        for member in members
    ):
        ledger.confirm(name)
