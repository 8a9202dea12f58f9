"""Places on one circle, or on several that an automorphism of the graph turns."""

import math
import random
from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from catalogue.core.graphs import nauty
from catalogue.core.graphs.graph import Graph, members
from catalogue.render.drawing.geometry import Integers, Places, ends_of

_MAX_SORTED, _MAX_RINGS, _SAMPLES = 24, 3, 120
_RADII = {1: (1.0,), 2: (1.0, 0.52), 3: (1.0, 0.64, 0.3)}


def circle(slots: Integers) -> Places:
    """Slot 0 is at the top, and the others follow clockwise."""
    places: Places = -1j * np.exp(2j * np.pi * slots / max(len(slots), 1)) * (len(slots) > 1)
    return places


def slots_by_angle(places: Places) -> Integers:
    """Slots on a circle that keep each vertex on about the side where it is."""
    return np.argsort(np.argsort((np.angle(places * 1j) + 1e-6) % (2 * np.pi), kind="stable"))


def short_slots(graph: Graph) -> Integers:
    """Neighbours follow each other, and vertices change places while that shortens the edges."""
    n, seen = len(graph), dict[int, None]()
    stack = sorted(range(n), key=lambda v: (graph.rows[v].bit_count(), v), reverse=True)
    while stack:
        if (v := stack.pop()) not in seen:
            seen[v] = None
            stack += reversed(members(graph.rows[v]))
    slots = np.argsort(list(seen))
    if not 3 < n <= _MAX_SORTED:
        return slots
    # The first row changes nothing, and so wins a tie.
    swaps, (first, second) = np.tile(np.arange(n), (math.comb(n, 2) + 1, 1)), ends_of(graph)
    for row, (u, v) in zip(swaps[1:], combinations(range(n), 2), strict=True):
        row[u], row[v] = v, u
    chords = np.round(1e6 * np.sin(np.pi * np.arange(n) / n))
    while True:
        tried = slots[swaps]
        if not (best := chords[abs(tried[:, first] - tried[:, second])].sum(1).argmin()):
            return slots
        slots = tried[best]


def crowned(graph: Graph, core: list[int]) -> Places:
    """The core on a circle, and the other vertices, which are its leaves, around that."""
    places = np.zeros(len(graph), dtype=np.complex128)
    places[core] = circle(short_slots(graph.induced(core)))
    for v in core:
        leaves = [u for u in members(graph.rows[v]) if u not in core]
        fan = (np.arange(len(leaves)) - (len(leaves) - 1) / 2) / max(len(leaves), 1)
        places[leaves] = 1.5 * places[v] * np.exp(2j * np.pi * fan / max(len(core), 6))
    return places


def symmetric(graph: Graph) -> Iterator[tuple[Places, int]]:
    """Drawings that a turn takes to themselves, each with its number of rings."""
    n, ends = len(graph), ends_of(graph)
    for cycles in _turns(graph):
        k = len(cycles[0])
        phases = np.exp(1j * np.pi * np.arange(2 * k) / k)[:, None]
        for step in (s for s in range(1, k // 2 + 1) if math.gcd(s, k) == 1):
            ring = circle(np.arange(k) * step)
            for order in permutations(cycles):
                places = np.zeros(n, dtype=np.complex128)
                places[order[0]] = ring
                for cycle, radius in zip(order[1:], _RADII[len(order)][1:], strict=True):
                    tried = np.tile(places, (2 * k, 1))
                    tried[:, cycle] = radius * ring * phases
                    lengths = (abs(tried[:, ends[0]] - tried[:, ends[1]]) ** 2).sum(1)
                    places = tried[lengths.round(6).argmin()]
                yield places, len(cycles) + n % k


def _turns(graph: Graph) -> Iterator[list[list[int]]]:
    """The cycles of some automorphisms that have a few of one length, and fix at most a vertex."""
    n = len(graph)
    generators = nauty.automorphisms(dict(enumerate(map(members, graph.rows))), [n])
    if sum(all(g[v] == v for g in generators) for v in range(n)) > 1:
        return
    chance, image, seen = random.Random(0), list(range(n)), set[tuple[int, ...]]()
    for _ in range(_SAMPLES):
        for generator in generators:
            if chance.random() < 0.5:
                image = [generator[v] for v in image]
        cycles, left = [], {v for v in range(n) if image[v] != v}
        while left:
            cycles.append(cycle := [min(left)])
            while image[cycle[-1]] != cycle[0]:
                cycle.append(image[cycle[-1]])
            left -= set(cycle)
        k = len(cycles[0]) if cycles else 0
        if k < 3 or len(cycles) > _MAX_RINGS or any(len(cycle) != k for cycle in cycles):
            continue
        kind = k, *sorted(sum(graph.rows[c[0]] >> v & 1 for v in c) for c in cycles)
        if n - k * len(cycles) <= 1 and kind not in seen:
            seen.add(kind)
            yield cycles
