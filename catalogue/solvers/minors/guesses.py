"""Quick ways to find H somewhere in a large graph. They never prove that it is not there.

Each yields None after a step of work, or a remnant that complementations turn into H.
"""

from collections.abc import Iterator
from random import Random

from catalogue.core.graphs.graph import Graph, members
from catalogue.solvers.minors.remnant import Remnant

Steps = Iterator[Remnant | None]

_MOVES_TRIED = 12
_PLACES_A_STEP = 20


def region(graph: Graph, start: int, size: int, rng: Random) -> list[int]:
    """Up to `size` connected vertices, grown at random."""
    chosen, border, seen = list[int](), [start], 1 << start
    while border and len(chosen) < size:
        chosen.append(v := border.pop(rng.randrange(len(border))))
        border += members(graph.rows[v] & ~seen)
        seen |= graph.rows[v]
    return chosen


def induced_copies(whole: Remnant, h: Graph, rng: Random) -> Steps:
    """Backtracks for H as an induced subgraph, which takes only measurements in Z."""
    rows = whole.graph.rows
    order = [v for part in h.components() for v in region(h, part[0], len(part), rng)]
    wanted = h.induced(order).rows
    placed, choices, tried = list[int](), [(1 << len(rows)) - 1], 0
    while choices:
        del placed[len(choices) - 1 :]
        if not choices[-1]:
            choices.pop()
            continue
        placed.append(v := choices[-1].bit_length() - 1)
        choices[-1] ^= 1 << v
        if len(placed) == len(h):
            yield whole.induced([v for _, v in sorted(zip(order, placed, strict=True))])
            return
        fitting = (1 << len(rows)) - 1
        for i, u in enumerate(placed):
            fitting &= rows[u] if wanted[len(placed)] >> i & 1 else ~(rows[u] | 1 << u)
        choices.append(fitting)
        if (tried := tried + 1) % _PLACES_A_STEP == 0:
            yield None


def stars(whole: Remnant, size: int, rng: Random) -> Steps:
    """For a GHZ state: measures neighbours of a centre, so that it gains unconnected ones."""
    while True:
        rest, centre = whole, rng.choice(whole.vertices)
        while True:
            yield None
            rows, c = rest.graph.rows, rest.vertices.index(centre)
            if len(leaves := _leaves(rest, centre)) >= size - 1:
                yield rest.induced([c, *leaves[: size - 1]])
            outside = ~(rows[c] | 1 << c)
            if not (doors := [v for v in members(rows[c]) if rows[v] & outside]):
                break
            options = []
            for v in rng.sample(doors, min(len(doors), _MOVES_TRIED)):
                w = rng.choice(members(rows[v] & outside))
                options += [rest.after(steps).without(v) for steps in ([v, w, v], [v])]
                yield None
            _, best = max((len(_leaves(each, centre)), -i) for i, each in enumerate(options))
            rest = options[-best]


def _leaves(rest: Remnant, centre: int) -> list[int]:
    """Neighbours of the centre with no edge between them, chosen greedily."""
    rows = rest.graph.rows
    free, leaves = rows[rest.vertices.index(centre)], []
    for _, v in sorted(((rows[v] & free).bit_count(), v) for v in members(free)):
        if free >> v & 1:
            leaves.append(v)
            free &= ~rows[v]
    return leaves
