"""Guesses the tree in an orbit from any member, since a size has too many trees to try each.

Contracting the twins of a tree plucks its leaves, round after round, and the classes that it makes
are the same for every member. So the classes tell which vertex hung from which. The result is only
a guess, which the caller has to compare with the orbit.
"""

from catalogue.core.graphs.graph import Graph, members
from catalogue.orbits.twins import Qubit


def guess_branching(core: list[Qubit]) -> tuple[int, ...] | None:
    """If the orbit with this core has a tree whose levels branch evenly, then its branching."""
    if len(core) > 2:
        return None
    tree, centre = _guess_tree(core)
    leaves = {row: v for v, row in enumerate(tree.rows) if row.bit_count() == 1}
    # A root with several children is the centre, and any other root is a leaf.
    found = (_branching(tree, root) for root in (centre, *leaves.values()))
    return next(filter(None, found), None)


def _guess_tree(core: list[Qubit]) -> tuple[Graph, int]:
    """The tree, and a vertex at its centre."""
    edges = [(0, 1)] if len(core) == 2 else []
    pending = list(enumerate(core))
    count = len(core)
    while pending:
        vertex, qubit = pending.pop()
        # The parent is the member whose axis is that of its own earlier class, if it had one.
        parts = sorted(qubit.parts, key=lambda part: _is_plucked(*part))
        pending += [(vertex, member) for member, _ in parts[:1]]
        for member, _ in parts[1:]:
            edges.append((vertex, count))
            pending.append((count, member))
            count += 1
    return Graph.from_edges(count, edges), 0


def _is_plucked(member: Qubit, axis: int) -> bool:
    return bool(member.parts) and member.parts[0][1] != axis


def _branching(tree: Graph, root: int) -> tuple[int, ...] | None:
    branching: list[int] = []
    level = seen = 1 << root
    while True:
        children = [tree.rows[v] & ~seen for v in members(level)]
        count, *other_counts = set(map(int.bit_count, children))
        if other_counts:
            return None
        if count == 0:
            return tuple(branching)
        branching.append(count)
        level = sum(children)
        seen |= level
