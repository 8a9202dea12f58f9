"""The one place that calls nauty.

nauty holds the GIL and has no time limit, so a call that may be slow runs this file as a child
process, which Ctrl-C and a timeout can end. That is why it imports nothing from the package.
"""

import marshal
import subprocess
import sys
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

import pynauty

Adjacency = dict[int, list[int]]

# One shared list: pynauty leaks a reference to each empty colouring that it is shown.
_UNCOLOURED: list[Collection[int]] = []


class Group(NamedTuple):
    generators: list[list[int]]
    order: int


class _Input(pynauty.Graph):  # type: ignore[misc]
    """The attributes that pynauty's C code reads, without checks that cost more than nauty."""

    directed = False
    adjacency_dict: Adjacency | None = None
    vertex_coloring: list[Collection[int]] | None = None

    def __init__(self, adjacency: Adjacency, cells: list[int]) -> None:
        self.number_of_vertices = sum(cells)
        self.adjacency_dict = adjacency
        self.vertex_coloring = _UNCOLOURED
        if len(cells) > 1:
            self.vertex_coloring, start = [], 0
            for size in cells:
                self.vertex_coloring.append(range(start, start + size))
                start += size


def order(adjacency: Adjacency, cells: list[int]) -> list[int]:
    """The vertex at each position of the canonical form.

    The vertices are coloured in consecutive runs, whose sizes (none zero) are `cells`. An edge
    needs to be listed from one end only.
    """
    found: list[int] = pynauty.canon_label(_Input(adjacency, cells))
    return found


def automorphisms(adjacency: Adjacency, cells: list[int]) -> list[list[int]]:
    """Permutations that generate the automorphism group of a graph that is given as for `order`."""
    found: list[list[int]] = pynauty.autgrp(_Input(adjacency, cells))[0]
    return found


def orbits(adjacency: Adjacency, cells: list[int]) -> list[int]:
    """For each vertex, the least one that an automorphism takes it to."""
    found: list[int] = pynauty.autgrp(_Input(adjacency, cells))[3]
    return found


def group(adjacency: Adjacency, cells: list[int]) -> Group:
    """nauty rounds an order of 10^10 or more. So vertices are fixed until the rest is exact."""
    graph, factor = _Input(adjacency, cells), 1
    generators, size, exponent, orbits, _ = pynauty.autgrp(graph)
    while exponent:
        [(vertex, length)] = Counter(orbits).most_common(1)
        factor *= length
        colours = graph.vertex_coloring or [range(sum(cells))]
        graph.vertex_coloring = [{vertex}, *(set(cell) - {vertex} for cell in colours)]
        _, size, exponent, orbits, _ = pynauty.autgrp(graph)
    return Group(generators, factor * round(size))


def order_in_child(
    adjacency: Adjacency, cells: list[int], patience: float | None
) -> list[int] | None:
    """As `order`, but interruptible, and None if nauty needs more than `patience` seconds."""
    found: list[int] | None = _in_child("order", adjacency, cells, patience)
    return found


def group_in_child(adjacency: Adjacency, cells: list[int], patience: float | None) -> Group | None:
    found = _in_child("group", adjacency, cells, patience)
    return None if found is None else Group(*found)


def _in_child(function: str, adjacency: Adjacency, cells: list[int], patience: float | None) -> Any:
    try:
        child = subprocess.run(
            [sys.executable, "-P", __file__, function],
            input=marshal.dumps((adjacency, cells)),
            capture_output=True,
            timeout=patience,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return None
    return marshal.loads(child.stdout)


if __name__ == "__main__":
    _function = order if sys.argv[1] == "order" else group
    sys.stdout.buffer.write(marshal.dumps([*_function(*marshal.loads(sys.stdin.buffer.read()))]))
