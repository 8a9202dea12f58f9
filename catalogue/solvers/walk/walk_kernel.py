"""The kernels of the exhaustive walk; `walk.py` says why it covers the orbit.

A *block* holds one graph in each lane of a 512-bit vector: block row r is row r of all of them.
Every lane takes the same branch, so a complementation is one masked XOR a row, with no shuffles.
Row n of a block is zero in the lanes that count, and all ones in lanes that only repeat a graph.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, scramble, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.kernels.lanes import (
    Lanes,
    Width,
    below,
    load,
    lowest_bits,
    minimum,
    popcounts,
    store,
    where,
)

# The fields of `state`.
BEST_EDGES, BEST_ROOT, BEST_PATH, TIES = range(4)

# The last two vertices, a = n - 2 and b = n - 1, have these six endings. Each is a string of
# complementations, read from the low end, two bits a step: 1 for a and 2 for b.
ENDINGS = (0b0, 0b10, 0b01, 0b10_01, 0b01_10, 0b10_01_10)


@helper
def _complement(graphs: Array, index: int, vertex: int) -> None:
    hub = rest = graphs[index, vertex]
    while rest:
        graphs[index, lowest_index(rest)] ^= hub ^ (rest & -rest)
        rest = without_lowest(rest)


@kernel
def expand(roots: Array, paths: Array, first: int, last: int) -> int:
    """Branch from `roots[0]` on the vertices from `first` up to `last`, breadth first.

    Returns the number of graphs now in `roots`. `paths` has their choices as digits in base 3.
    """
    count = 1
    for v in range(first, last):
        for parent in range(count):
            paths[parent] *= 3
            later = roots[parent, v] >> v << v
            for choice in range(1, 3 if later else 2):
                for r in range(roots.shape[1]):
                    roots[count, r] = roots[parent, r]
                if choice == 2:
                    _complement(roots, count, lowest_index(later))
                _complement(roots, count, v)
                paths[count] = paths[parent] + choice
                count += 1
    return count


@helper
def _flipped(row: Lanes, hub: Lanes, bit: int) -> Lanes:
    """The row of the vertex `bit`, after a complementation at the vertex whose row is `hub`."""
    return row ^ where(hub & bit, hub ^ bit)


@helper
def _branch_once(blocks: Array, source: int, target: int, n: int, v: int, width: Width) -> None:
    """Build G*v."""
    hub = load(blocks, source + v, width)
    for r in range(n):
        store(blocks, target + r, _flipped(load(blocks, source + r, width), hub, 1 << r))
    store(blocks, target + n, load(blocks, source + n, width))


@helper
def _branch_twice(blocks: Array, source: int, target: int, n: int, v: int, width: Width) -> bool:
    """Build (G*w)*v for the first later neighbour w, or return False if no lane has one."""
    row = load(blocks, source + v, width)
    w = lowest_bits(row & -(1 << v))
    dead = load(blocks, source + n, width) | (where(w, w | -1) ^ -1)
    if below(dead, 1) == 0:
        return False
    first_hub = w & 0
    for r in range(v + 1, n):
        first_hub = first_hub | where(w & (1 << r), load(blocks, source + r, width))
    second_hub = _flipped(row, first_hub, 1 << v)
    for r in range(n):
        halfway = _flipped(load(blocks, source + r, width), first_hub, 1 << r)
        store(blocks, target + r, _flipped(halfway, second_hub, 1 << r))
    store(blocks, target + n, dead)
    return True


@helper
def _least_degree_sum(blocks: Array, source: int, n: int, width: Width) -> Lanes:
    """Twice the fewest edges among the six endings, which are scored without being stored."""
    hub_a = load(blocks, source + n - 2, width)
    hub_b = load(blocks, source + n - 1, width)
    hub_ab = _flipped(hub_b, hub_a, 1 << (n - 1))
    hub_ba = _flipped(hub_a, hub_b, 1 << (n - 2))
    hub_bab = _flipped(hub_b, hub_ba, 1 << (n - 1))
    plain = a = ab = b = ba = bab = hub_a & 0
    for r in range(n):
        bit = 1 << r
        row = load(blocks, source + r, width)
        row_a = _flipped(row, hub_a, bit)
        row_b = _flipped(row, hub_b, bit)
        row_ba = _flipped(row_b, hub_ba, bit)
        plain = plain + popcounts(row)
        a = a + popcounts(row_a)
        b = b + popcounts(row_b)
        ab = ab + popcounts(_flipped(row_a, hub_ab, bit))
        ba = ba + popcounts(row_ba)
        bab = bab + popcounts(_flipped(row_ba, hub_bab, bit))
    least = minimum(minimum(minimum(plain, a), minimum(b, ab)), minimum(ba, bab))
    return least | load(blocks, source + n, width)


@helper
def _keep_tie(ties: Array, table: Array, state: Array) -> None:
    """Add the graph in `ties[0]` to the set in `ties[1:]`. A full set counts one too many."""
    count, n = state[TIES], ties.shape[1]
    if count >= len(ties):
        return
    slot = 0
    for r in range(n):
        slot = scramble(slot ^ ties[0, r])
    slot &= len(table) - 1
    while table[slot]:
        difference = 0
        for r in range(n):
            difference |= ties[table[slot], r] ^ ties[0, r]
        if difference == 0:
            return
        slot = (slot + 1) & (len(table) - 1)
    state[TIES] = count + 1
    if count + 1 < len(ties):
        table[slot] = count + 1
        for r in range(n):
            ties[count + 1, r] = ties[0, r]


@helper
def _inspect(
    blocks: Array, source: int, lane: int, root: int, path: int, found: tuple[Array, Array, Array]
) -> None:
    """Build the six endings of one promising lane, and record the good ones."""
    state, ties, table = found
    n = ties.shape[1]
    for ending in range(6):
        for r in range(n):
            ties[0, r] = blocks[source + r, lane]
        steps = ENDINGS[ending]
        while steps:
            _complement(ties, 0, n - 3 + (steps & 3))
            steps >>= 2
        degrees = 0
        for r in range(n):
            degrees += popcount(ties[0, r])
        if degrees < 2 * state[BEST_EDGES]:
            state[BEST_EDGES] = degrees // 2
            state[BEST_ROOT] = root
            state[BEST_PATH] = 6 * path + ending
            state[TIES] = 0
            for slot in range(len(table)):
                table[slot] = 0
        if degrees == 2 * state[BEST_EDGES] and len(ties) > 1:
            _keep_tie(ties, table, state)


@kernel
def descend(
    roots: Array,
    first: int,
    blocks: Array,
    stack: Array,
    found: tuple[Array, Array, Array],
    width: Width,
) -> None:
    """Walk below each root, from vertex `first` on, and record the graphs with fewest edges.

    `found` is (state, ties, table). `state[BEST_EDGES]` is the count to beat. If `ties` has more
    than one row, every distinct graph that meets the count is kept in it, hashed by `table`.
    `stack[v]` holds the choice at v and the row of `blocks` where the graph before it starts.
    """
    count, n = roots.shape
    state, ties, _ = found
    slack = 1 if len(ties) > 1 else 0
    for base in range(0, count, len(width)):
        for lane in range(len(width)):
            root = min(base + lane, count - 1)
            for r in range(n):
                blocks[r, lane] = roots[root, r]
            blocks[n, lane] = 0 if base + lane < count else -1
        v = first
        stack[v, 0] = -1
        stack[v, 1] = 0
        while v >= first:
            source = stack[v, 1]
            if v == n - 2:
                least = _least_degree_sum(blocks, source, n, width)
                promising = below(least, 2 * state[BEST_EDGES] + slack)
                while promising:
                    lane = lowest_index(promising)
                    promising = without_lowest(promising)
                    path = 0
                    for u in range(first, v):
                        path = 3 * path + stack[u, 0]
                    _inspect(blocks, source, lane, base + lane, path, found)
                v -= 1
                continue
            stack[v, 0] += 1
            choice = stack[v, 0]
            target = (v - first + 1) * (n + 1)
            if choice == 0:
                target = source
            elif choice == 1:
                _branch_once(blocks, source, target, n, v, width)
            elif choice > 2 or not _branch_twice(blocks, source, target, n, v, width):
                v -= 1
                continue
            v += 1
            stack[v, 0] = -1
            stack[v, 1] = target
