"""A walk that meets each member of an orbit once up to isomorphism, on at most 16 qubits.

It branches as `solvers/walk/walk.py` does, and so meets each possible choice of roles once. Two
choices give isomorphic graphs exactly when an automorphism of the state takes one to the other. So
the first choice of a class counts, and marks the rest of that class as seen.

A *frame* is a row of six words: the graph, with four 16-bit rows in each of four words, and then
the starting graph's Paulis that now play Z and X. Those have X parts in bits 0 to 15, and Z parts
in bits 16 to 31.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, wrapping_product
from catalogue.core.kernels.jit import Array, helper, kernel

PLAYS_Z, PLAYS_X, EDGES, DEGREE = 4, 5, 5, 6

# (the generators' images of each byte of the roles, each byte in base 3, seen choices, a stack)
_Classes = tuple[Array, Array, Array, Array]


@helper
def _row(frames: Array, at: int, v: int) -> int:
    row: int = frames[at, v >> 2] >> 16 * (v & 3) & 0xFFFF
    return row


@helper
def _complement(frames: Array, source: int, target: int, v: int) -> None:
    hub = _row(frames, source, v)
    for word in range(4):
        neighbours = (hub >> 4 * word & 15) * 0x0000200040008001 & 0x0001000100010001
        diagonal = 0x0008000400020001 << 4 * word
        frames[target, word] = frames[source, word] ^ wrapping_product(neighbours, hub) & ~diagonal
    z, x = frames[source, PLAYS_Z], frames[source, PLAYS_X]
    frames[target, PLAYS_Z] = z ^ x & 0x10001 << v
    frames[target, PLAYS_X] = x ^ z & hub * 0x10001


@helper
def _mark(classes: _Classes, roles: int) -> bool:
    """Whether these roles were new."""
    _, ternary, seen, _ = classes
    low = ternary[roles & 255] + 2 * ternary[roles >> 16 & 255]
    index = low + 6561 * (ternary[roles >> 8 & 255] + 2 * ternary[roles >> 24])
    is_new: bool = seen[index >> 6] >> (index & 63) & 1 == 0
    seen[index >> 6] |= 1 << (index & 63)
    return is_new


@helper
def _starts_class(classes: _Classes, roles: int) -> bool:
    images, _, _, stack = classes
    if not _mark(classes, roles):
        return False
    stack[0], size = roles, 1
    while size:
        size -= 1
        roles = stack[size]
        for g in range(len(images)):
            image = 0
            for byte in range(4):
                image ^= images[g, byte, roles >> 8 * byte & 255]
            if _mark(classes, image):
                stack[size] = image
                size += 1
    return True


@helper
def _keep(frames: Array, at: int, edges: int, least: Array, kept: Array, count: int) -> int:
    """A graph of degree d - 1 needs at most d layers, so it beats larger ones of degree d."""
    n, degree = len(least) - 1, 0
    for v in range(n):
        degree = max(degree, popcount(_row(frames, at, v)))
    if edges > least[n] and edges >= least[degree - 1]:
        return count
    for d in range(degree, n + 1):
        least[d] = min(least[d], edges)
    if count < len(kept):
        for word in range(PLAYS_Z + 1):
            kept[count, word] = frames[at, word]
        kept[count, EDGES], kept[count, DEGREE] = edges, degree
    return count + 1


@kernel
def survey(
    frames: Array, stack: Array, classes: _Classes, least: Array, kept: Array
) -> tuple[int, int]:
    """The number of members, and how many may have the fewest edges for their depth.

    Those go into `kept`, as far as they fit. `least[d]` becomes the fewest edges at degree d or
    less. `stack[v]` holds the choice at v, and the frame of the graph before that.
    """
    n = len(least) - 1
    members = count = v = 0
    lowest_degree = n
    stack[0, 0], stack[0, 1] = -1, 0
    while v >= 0:
        source = target = stack[v, 1]
        stack[v, 0] += 1
        later = _row(frames, source, v) >> v << v
        if stack[v, 0] > (2 if later else 1):
            v -= 1
            continue
        if stack[v, 0]:
            target = v + 1
            if stack[v, 0] == 2:
                _complement(frames, source, target, lowest_index(later))
                source = target
            _complement(frames, source, target, v)
        if v < n - 1:
            v += 1
            stack[v, 0], stack[v, 1] = -1, target
        elif len(classes[0]) == 0 or _starts_class(classes, frames[target, PLAYS_Z]):
            members += 1
            ends = 0
            for word in range(4):
                ends += popcount(frames[target, word])
            if ends <= n * lowest_degree:
                count = _keep(frames, target, ends // 2, least, kept, count)
                while least[lowest_degree - 1] < n * n:
                    lowest_degree -= 1
    return members, count
