"""Classes of (candidate, centre) pairs that symmetries of the state take to each other.

A *symmetry* permutes the qubits and each one's three Paulis, and takes stabilizers to stabilizers,
up to sign. Every permutation of X, Y and Z is a local Clifford. So a symmetry takes the generators
of a graph in the orbit to those of another, with the same weights. The search looks for a graph
whose light generators are all among the listed pairs, so a symmetry has to keep those too.

nauty only gives hints. Each is checked for all of this, and one that fails is left out.
"""

from collections.abc import Callable

import pynauty

from catalogue.proof.candidates import Candidate, ranks
from catalogue.proof.graphs import Rows, bits

# A candidate's x, which fixes its z, and a centre.
Pair = tuple[int, int]
# Where each *point* goes. The points 3q, 3q + 1 and 3q + 2 are X, Z and Y on qubit q.
Hint = list[int]

# Above these numbers of candidates, nauty is not shown the rest, and is not asked.
_MAX_DRAWN, _MAX_LISTED = 4096, 1 << 15


def pair_classes(
    rows: Rows, listed: list[Candidate], tick: Callable[[float], None]
) -> dict[Pair, int]:
    """A number for the class of each pair, or nothing if no symmetry is known."""
    if not (proposed := hints(len(rows), listed)):
        return {}
    moves, points = [], [_points(s.x, s.z) for s in listed]
    for hint in proposed:
        tick(0)
        if _is_symmetry(rows, hint) and (move := _moved_pairs(listed, points, hint)):
            moves.append(move)
    classes: dict[Pair, int] = {}
    for number, first in enumerate(moves[0] if moves else ()):
        reached = [first]
        while reached:
            if (pair := reached.pop()) not in classes:
                classes[pair] = number
                reached += [move[pair] for move in moves]
    return classes


def _points(x: int, z: int) -> list[int]:
    return [3 * q + (x >> q & 1) + 2 * (z >> q & 1) - 1 for q in bits(x | z)]


def _parts(hint: Hint) -> tuple[list[int], list[int]]:
    """The X part and the Z part of each point's image."""
    return [(p % 3 != 1) << p // 3 for p in hint], [(p % 3 != 0) << p // 3 for p in hint]


def _is_symmetry(rows: Rows, hint: Hint) -> bool:
    """A map of this kind is linear and one to one, so it is enough to try the generators."""
    n = len(rows)
    if sorted(hint) != list(range(3 * n)):
        return False
    if any(hint[point] // 3 != hint[point - point % 3] // 3 for point in range(3 * n)):
        return False
    parts = _parts(hint)
    for v, row in enumerate(rows):
        x, z = (sum(part[p] for p in _points(1 << v, row)) for part in parts)
        for u in bits(x):
            z ^= rows[u]
        if z:
            return False
    return True


def _moved_pairs(
    listed: list[Candidate], points: list[list[int]], symmetry: Hint
) -> dict[Pair, Pair] | None:
    """The image of each pair, or None unless all are listed."""
    move, x_part = dict[Pair, Pair](), _parts(symmetry)[0]
    for s, own in zip(listed, points, strict=True):
        x = sum(x_part[p] for p in own)
        move |= {(s.x, p // 3): (x, symmetry[p] // 3) for p in own if s.centres >> p // 3 & 1}
    return move if move.keys() == set(move.values()) else None


def hints(n: int, listed: list[Candidate]) -> list[Hint]:
    """Automorphisms of a graph that joins the points to their qubits and to light candidates.

    No proof rests on this function.
    """
    if not 0 < len(listed) <= _MAX_LISTED:
        return []
    rank = ranks(listed, listed[-1].weight + 1)
    drawn = [s for s in listed if rank[s.weight - 1] < rank[s.weight]]
    if len(drawn) > _MAX_DRAWN:
        drawn = [s for s in drawn if s.weight < drawn[_MAX_DRAWN].weight]
    joined = [[3 * q, 3 * q + 1, 3 * q + 2] for q in range(n)] + [_points(s.x, s.z) for s in drawn]
    # The rule on twins tells some points apart: a candidate that has one has its centre there.
    off_centre = {p for s in drawn for p in _points(s.x, s.z) if s.centres != 1 << p // 3}
    colours = [int(p in off_centre) for p in range(3 * n)] + [2] * n + [3] * len(drawn)
    cells = [{v for v, own in enumerate(colours) if own == c} for c in sorted({*colours})]
    graph = pynauty.Graph(len(colours), False, dict(enumerate(joined, 3 * n)), cells)
    return [generator[: 3 * n] for generator in pynauty.autgrp(graph)[0]]
