"""The loops of `checks.py`. The point 3 * qubit + k is X, Z or Y on that qubit, for k = 0, 1, 2."""

from typing import Any

from catalogue.core.kernels.bits import lowest_index, scramble, shift_down, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel


@helper
def _is_local(image: Array) -> bool:
    """Whether it permutes the points, and keeps each qubit's three together."""
    reached = 0
    for point in range(len(image)):
        if not 0 <= image[point] < len(image) or image[point] // 3 != image[point // 3 * 3] // 3:
            return False
        reached |= 1 << image[point]
    return reached == (1 << len(image)) - 1


@helper
def _syndrome(rows: Array, point: int) -> int:
    qubit, k = point // 3, point % 3
    return (rows[qubit] if k != 1 else 0) ^ (1 << qubit if k != 0 else 0)


@kernel
def are_symmetries(rows: Array, images: Array) -> bool:
    """Whether each takes every generator of the stabilizer to a string that commutes with all."""
    for g in range(len(images)):
        if not _is_local(images[g]):
            return False
        for v in range(len(rows)):
            syndrome = _syndrome(rows, images[g, 3 * v])
            for u in range(len(rows)):
                if rows[v] >> u & 1:
                    syndrome ^= _syndrome(rows, images[g, 3 * u + 1])
            if syndrome:
                return False
    return True


@helper
def _sift(entries: Array, inverses: Array, slots: Array, count: int) -> int:
    """Divide `entries[count]` by earlier ones, and keep any rest. Gives the new count."""
    new, points = entries[count], len(slots)
    for point in range(points):
        if new[point] == point:
            continue
        known = slots[point, new[point]]
        if known < 0:
            slots[point, new[point]] = count
            for each in range(points):
                inverses[count, new[each]] = each
            return count + 1
        for each in range(points):
            new[each] = inverses[known, new[each]]
    return count


@kernel
def generated_order(images: Array, entries: Array, inverses: Array, slots: Array) -> int:
    """By Sims's table, which is full once every product of two entries sifts through it.

    The entry `slots[p, q]` fixes the points before p, and takes p to q. `slots` starts as -1.
    """
    points, count, done = len(slots), 0, 0
    for g in range(len(images)):
        for point in range(points):
            entries[count, point] = images[g, point]
        count = _sift(entries, inverses, slots, count)
    while done < count:
        for other in range(done + 1):
            for first, second in ((done, other), (other, done)):
                for point in range(points):
                    entries[count, point] = entries[second, entries[first, point]]
                count = _sift(entries, inverses, slots, count)
        done += 1
    order = 1
    for point in range(points):
        reached = 1
        for image in range(points):
            reached += slots[point, image] >= 0
        order *= reached
    return order


@helper
def _mixed(word: Any) -> int:
    """Forty bits, so that no sum overflows."""
    mixed: int = shift_down(scramble(word + 1), 24)
    return mixed


@helper
def _point(x: int, z: int, qubit: int) -> int:
    return 3 * qubit + (x >> qubit & 1) + 2 * (z >> qubit & 1) - 1


@kernel
def refine(rows: Array, colours: Array, finer: Array) -> None:
    """Colour each point by its colour, its qubit's, and those of each stabilizer through it."""
    for point in range(len(colours)):
        at = point // 3 * 3
        finer[point] = _mixed(colours[point] + _mixed(colours[at : at + 3].sum()))
    x = z = 0
    for step in range(1, 1 << len(rows)):
        x ^= step & -step
        z ^= rows[lowest_index(step)]
        total, rest = 0, x | z
        while rest:
            total += colours[_point(x, z, lowest_index(rest))]
            rest = without_lowest(rest)
        total, rest = _mixed(total), x | z
        while rest:
            finer[_point(x, z, lowest_index(rest))] += total
            rest = without_lowest(rest)
    for point in range(len(colours)):
        finer[point] = _mixed(finer[point])
