"""Shares a state's components among those of a chip, between which no gate can act."""

from collections.abc import Sequence

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph

_MAX_WORK = 2_000_000


def shared(
    graph: Graph, chip: Graph, placement: Sequence[int] | None
) -> list[tuple[list[int], list[int]]]:
    """The entangled vertices that go to each component of the chip, with its qubits."""
    if len(graph) > len(chip):
        raise InputError(f"the state has {len(graph):,} qubits, and the chip only {len(chip):,}")
    parts = sorted((part for part in graph.components() if part[1:]), key=len, reverse=True)
    areas = sorted(chip.components(), key=len, reverse=True)
    if placement is None:
        homes = _packed([*map(len, parts)], [*map(len, areas)])
    else:
        area_of = {qubit: i for i, area in enumerate(areas) for qubit in area}
        homes = [area_of[placement[part[0]]] for part in parts]
        for part, home in zip(parts, homes, strict=True):
            for v in (v for v in part if area_of[placement[v]] != home):
                raise InputError(
                    f"the state entangles the chip's qubits {placement[part[0]]} and "
                    f"{placement[v]}, and no couplers lead from one to the other"
                )
    found: dict[int, list[int]] = {}
    for part, home in zip(parts, homes, strict=True):
        found.setdefault(home, []).extend(part)
    return [(sorted(vertices), areas[home]) for home, vertices in found.items()]


def _packed(sizes: list[int], rooms: list[int]) -> list[int]:
    """A room for each size, by a search that tries each way to fill the rooms once."""
    homes, seen, left, first = list[int](), set[tuple[int, ...]](), rooms[:], 0
    while len(homes) < len(sizes):
        size = sizes[len(homes)]
        for home in (home for home in range(first, len(left)) if left[home] >= size):
            left[home] -= size
            if (key := (len(homes), *sorted(room for room in left if room > 1))) not in seen:
                seen.add(key)
                homes.append(home)
                first = 0
                break
            left[home] += size
        else:
            if not homes or len(seen) * len(rooms) > _MAX_WORK:
                said = "cannot hold" if not homes else "were not found to hold"
                raise InputError(
                    f"the chip's couplers leave it in parts of {_listed(rooms)} qubits, which "
                    f"{said} the state's entangled parts of {_listed(sizes)}"
                )
            first = homes.pop() + 1
            left[first - 1] += sizes[len(homes)]
    return homes


def _listed(sizes: list[int]) -> str:
    return ", ".join(map(str, sizes[:6])) + ", ..." * (len(sizes) > 6)
