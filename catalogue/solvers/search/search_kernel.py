"""The kernel of the search; `search.py` says why it is exact.

An *entry* is a stabilizer, as its X part and Z part, with the set of centres at which it may still
be the generator. Each node keeps its entries weight by weight, in rows of one vector each.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.kernels.lanes import (
    Lanes,
    Width,
    below,
    lane_of,
    load,
    popcounts,
    store,
    total,
    union,
    unless,
    where,
)
from catalogue.core.kernels.sifting import sift

# The fields of `state`. A graph is wanted if its generators weigh LIMIT at most. The root's
# grandchildren are dealt out to PARTS searches, of which this is number PART. The nodes
# above the depth FLOOR belong to other strands.
STATE_FIELDS = 9
DEPTH, LIMIT, WORK, FOUND, STUCK, PART, PARTS, FLOOR, NODES = range(STATE_FIELDS)
# The fields of `levels[depth, weight]`: its rows; the centres of all its entries, and of those with
# only one centre; and the number of entries with more.
START, END, CENTRES, SOLE_CENTRES, SHARED = range(5)
# The fields of `nodes[depth]`: the weight of the chosen generators, the vertices without one, those
# whose role is fixed, the roles, the chosen vertices of degree 1, the vertex being branched on, the
# weight below which no entry is left, and the children so far.
WEIGHT, OPEN, FIXED, ROLE_X, ROLE_Z, LEAVES, BRANCH, LIGHTEST, CHILDREN = range(9)
# Then the rows of the lightest level that may still have that vertex as a centre, counted from its
# end; a weight; and for each centre its number of entries of that weight.
_UNSEEN, _COUNTED, _COUNTS = range(9, 12)
NODE_FIELDS = _COUNTS + 64
# The rows of `graphs`. The walk's stack follows them.
INPUT, UNITS, BEST, _WALK = range(4)

_MAX_WALKED = 3**12
_ALWAYS_WALKED = 20
# Up to this weight, it pays to branch first on centres whose role is free. Measured on codes.
_LIGHT = 5

# X parts, Z parts, centres, and the centres that the last filter left.
Entries = tuple[Array, Array, Array, Array]
_Summary = tuple[Lanes, Lanes, int]


@helper
def _index(small: int) -> int:
    """The same number. The compiler sees that it is not negative, and indexes with no test."""
    return small & 0xFF


@helper
def _tally(c: Lanes, every: Lanes, sole: Lanes, shared: int, width: Width) -> _Summary:
    several = c & (c + -1)
    return every | c, sole | unless(several, c), shared + len(width) - popcount(below(several, 1))


@helper
def _summarise(centres: Array, level: Array, width: Width) -> None:
    every = sole = load(centres, 0, width) & 0
    shared = 0
    for row in range(level[START], level[END]):
        every, sole, shared = _tally(load(centres, row, width), every, sole, shared, width)
    level[CENTRES], level[SOLE_CENTRES], level[SHARED] = union(every), union(sole), shared


@helper
def _fitting(x: Lanes, z: Lanes, c: Lanes, gx: int, gz: int, centre: int) -> Lanes:
    """The centres that are left beside the generator (gx, gz) of the vertex with the bit `centre`.

    Off its centre the generator shows the roles. A stabilizer has to show them too, except at its
    own centre, where it has to differ. At `centre` the role is not the generator's Pauli.
    """
    shared = (x | z) & (gx | gz)
    differing = (x ^ gx) | (z ^ gz)
    clash = shared & differing & ~centre
    dead = (clash & (clash + -1)) | (shared & (differing ^ -1) & centre)
    return unless(dead, c & (clash | unless(clash, c & ~(gx | gz))))


@helper
def _heavier(left: int, centres: int, sole: int, shared: int, rank: int) -> int:
    """How many of the generators that are left cannot come from the levels with this summary.

    Those that do have distinct centres and distinct entries, and are independent of each other and
    the chosen. A total weight is the sum, over w, of how many generators are heavier than w.
    """
    count: int = left - max(0, min(popcount(centres), popcount(sole) + shared, rank))
    return count


@helper
def _least_weight(levels: Array, node: Array, ranks: Array, depth: int) -> int:
    left = popcount(node[OPEN])
    bound: int = node[WEIGHT] + left * node[LIGHTEST]
    centres = sole = shared = 0
    for w in range(_index(node[LIGHTEST]), len(levels)):
        centres |= levels[w, CENTRES]
        sole |= levels[w, SOLE_CENTRES]
        shared += levels[w, SHARED]
        bound += _heavier(left, centres, sole, shared, ranks[w] - depth)
    return bound


@helper
def _filter(
    entries: Entries,
    levels: Array,
    ranks: Array,
    depth: int,
    lightest: int,
    chosen: tuple[int, int, int],
    left: int,
    slack: int,
    width: Width,
) -> tuple[bool, int]:
    """Summarise the levels of a child, until they show that it is more than `slack` too heavy.

    Return whether they did, and the rows that were read. Its centres are left in `kept`.
    """
    xs, zs, cs, kept = entries
    base = end = levels[depth, lightest, START]
    centres = sole = shared = 0
    for w in range(lightest, levels.shape[1]):
        start, end = levels[depth, w, START], levels[depth, w, END]
        every = one = load(cs, 0, width) & 0
        several = 0
        for row in range(start, end):
            x, z, c = load(xs, row, width), load(zs, row, width), load(cs, row, width)
            c = _fitting(x, z, c, chosen[0], chosen[1], chosen[2])
            store(kept, row - base, c)
            every, one, several = _tally(c, every, one, several, width)
        level = levels[depth + 1, w]
        level[CENTRES], level[SOLE_CENTRES], level[SHARED] = union(every), union(one), several
        centres, sole = centres | level[CENTRES], sole | level[SOLE_CENTRES]
        shared += several
        slack -= _heavier(left, centres, sole, shared, ranks[w] - depth - 1)
        if slack < 0:
            break
    return slack < 0, end - base


@helper
def _count_centres(centres: Array, level: Array, node: Array, width: Width) -> None:
    rest = level[CENTRES]
    while rest:
        v, count = _index(lowest_index(rest)), 0
        for row in range(level[START], level[END]):
            count += len(width) - popcount(below(load(centres, row, width) & (1 << v), 1))
        node[_COUNTS + v] = count
        rest = without_lowest(rest)


@helper
def _rarest_centre(rest: int, node: Array, shunned: int) -> int:
    """The bit of the first centre with the fewest entries. Those of `shunned` count for more."""
    best = 1 << 62
    while rest:
        v = _index(lowest_index(rest))
        count = node[_COUNTS + v]
        best = min(best, 64 * (4 * count + (shunned >> v & 1) * (2 * count + 1)) + v)
        rest = without_lowest(rest)
    return 1 << (best & 63)


@helper
def _strike_images(centres: Array, images: Array, pair: int) -> None:
    """Strike off the root's pairs that a symmetry makes of this one."""
    lanes, image = centres.shape[1], images[pair >> 6, pair & 63]
    while image != pair:
        centres[(image >> 6) // lanes, (image >> 6) % lanes] &= ~(1 << (image & 63))
        image = images[image >> 6, image & 63]


@helper
def _compact(entries: Entries, parent: Array, child: Array, lightest: int, width: Width) -> None:
    """Copy the entries that the filter left to the rows after the parent's."""
    xs, zs, cs, kept = entries
    lanes, base = len(width), parent[lightest, START]
    row = parent[len(parent) - 1, END]
    for w in range(lightest, len(parent)):
        child[w, START], place = row, row * lanes
        for source in range(parent[w, START], parent[w, END]):
            c = load(kept, source - base, width)
            sift(xs, place, load(xs, source, width), c)
            sift(zs, place, load(zs, source, width), c)
            place += sift(cs, place, c, c)
        nothing = load(cs, 0, width) & 0
        sift(cs, place, nothing, nothing + 1)
        row = child[w, END] = (place + lanes - 1) // lanes


@helper
def _complement(graphs: Array, source: int, target: int, v: int, wide: Width) -> None:
    hub, units = graphs[source, v] | 0, load(graphs, UNITS, wide)
    store(graphs, target, load(graphs, source, wide) ^ where(units & hub, units ^ hub))


@helper
def _walk_size(node: Array, everything: int) -> int:
    """At least the number of graphs with the node's roles, or else more than `_MAX_WALKED`."""
    free = everything & ~node[FIXED] & ~node[LEAVES]
    size: int = 1 << min(popcount(free & ~node[OPEN]), 30)
    for _ in range(min(popcount(free & node[OPEN]), 15)):
        size *= 3
    return size


@helper
def _walk(
    graphs: Array, stack: Array, node: Array, everything: int, state: Array, wide: Width
) -> None:
    """Visit every graph with the node's roles, as `walk.py` does, and keep the best."""
    store(graphs, _WALK, load(graphs, INPUT, wide))
    has_x, has_z, free, rest = node[ROLE_X], node[ROLE_Z], everything, node[FIXED]
    while rest:
        v = lowest_index(rest)
        rest = without_lowest(rest)
        free ^= 1 << v
        while has_x >> v & 1:
            u = v
            if not has_z >> v & 1:
                if not graphs[_WALK, v] & free:
                    return  # No graph has these roles.
                u = lowest_index(graphs[_WALK, v] & free)
            has_x ^= has_z & (1 << u)
            has_z ^= has_x & graphs[_WALK, u]
            _complement(graphs, _WALK, _WALK, u, wide)

    level = 0
    stack[0, 0], stack[0, 1], stack[0, 2] = -1, _WALK, free
    while level >= 0:
        source, rest = stack[level, 1], stack[level, 2]
        state[WORK] += 1
        if rest == 0:
            weight = total(popcounts(load(graphs, source, wide))) + popcount(everything)
            if weight <= state[LIMIT]:
                state[LIMIT], state[FOUND] = weight - 2, 1
                store(graphs, BEST, load(graphs, source, wide))
            level -= 1
            continue
        v, rest = lowest_index(rest), without_lowest(rest)
        row, target = graphs[source, v] | 0, _WALK + level + 1
        choice = stack[level, 0] + 1
        if choice == 1 and without_lowest(row) == 0:  # That complementation would change nothing.
            choice = 2
        stack[level, 0] = choice
        if choice > 2 or (choice == 2 and row & rest == 0):
            level -= 1
            continue
        if choice == 2:
            _complement(graphs, source, target, lowest_index(row & rest), wide)
            source = target
        if choice:
            _complement(graphs, source, target, v, wide)
            source = target
        level += 1
        stack[level, 0], stack[level, 1], stack[level, 2] = -1, source, rest


@kernel
def run(
    entries: Entries,
    images: Array,
    levels: Array,
    nodes: Array,
    ranks: Array,
    graphs: Array,
    stack: Array,
    state: Array,
    work: int,
    width: Width,
    wide: Width,
) -> None:
    """Go on until DEPTH is less than FLOOR, `work` is done, a graph is FOUND, or it is STUCK.

    It is stuck if a node is left with no entries, and with too many free roles to walk through.
    """
    xs, zs, cs, _ = entries
    heaviest, everything = levels.shape[1] - 1, nodes[0, OPEN]
    depth, without = state[DEPTH], (1 << len(width)) - 1
    if state[WORK] == 0 and depth == 0:
        for w in range(heaviest + 1):
            _summarise(cs, levels[0, w], width)
    while depth >= state[FLOOR] and state[WORK] < work and not state[FOUND]:
        depth = _index(depth)
        state[WORK] += 4
        own, node = levels[depth], nodes[depth]
        lightest = _index(node[LIGHTEST])
        if not node[_UNSEEN]:  # The node is new, or is done with a centre.
            while lightest <= heaviest and own[lightest, CENTRES] == 0:
                lightest += 1
            node[LIGHTEST] = lightest
            if _least_weight(own, node, ranks, depth) > state[LIMIT]:
                depth -= 1
                continue
            if lightest > heaviest:
                if _walk_size(node, everything) > _MAX_WALKED:
                    state[STUCK] = 1
                    break
                _walk(graphs, stack, node, everything, state, wide)
                depth -= 1
                continue
            if not node[BRANCH] & own[lightest, CENTRES]:
                # Only the root strikes off pairs at other centres than the one it branches on.
                if node[_COUNTED] != lightest or depth == 0:
                    _count_centres(cs, own[lightest], node, width)
                    node[_COUNTED] = lightest
                # A search in parts keeps to the tree of the branches that are stored.
                shuns = state[PARTS] == 1 and depth > 1 and lightest <= _LIGHT
                shunned = node[FIXED] if shuns else 0
                node[BRANCH] = _rarest_centre(own[lightest, CENTRES], node, shunned)
            node[_UNSEEN] = own[lightest, END] - own[lightest, START]

        # One branch has this generator. It is struck off, so that all later ones have not.
        level, centre = own[_index(lightest)], node[BRANCH]
        row = level[END] - node[_UNSEEN]
        while row < level[END] and below(load(cs, row, width) & centre, 1) == without:
            row += 1
        node[_UNSEEN] = level[END] - row
        if not node[_UNSEEN]:
            _summarise(cs, level, width)
            state[WORK] -= 3
            continue
        lane = _index(lowest_index(~below(load(cs, row, width) & centre, 1)))
        gx, gz, entry = xs[row, lane] | 0, zs[row, lane] | 0, row * len(width) + lane
        store(cs, row, load(cs, row, width) ^ lane_of(load(cs, row, width) & centre, lane))
        node[CHILDREN] += 1
        if depth == 1 and (nodes[0, CHILDREN] + node[CHILDREN]) % state[PARTS] != state[PART]:
            continue

        left = popcount(node[OPEN]) - 1
        slack = state[LIMIT] - node[WEIGHT] - (left + 1) * lightest
        is_pruned, rows = _filter(
            entries, levels, ranks, depth, _index(lightest), (gx, gz, centre), left, slack, width
        )
        state[WORK] += rows // 2
        state[NODES] += 1
        if depth == 0 and len(images):
            _strike_images(cs, images, 64 * entry + lowest_index(centre))
        if is_pruned:
            continue
        child, shown = nodes[depth + 1], (gx | gz) & ~centre
        child[WEIGHT], child[OPEN] = node[WEIGHT] + lightest, node[OPEN] & ~centre
        child[LIGHTEST], child[FIXED] = lightest, node[FIXED] | shown
        child[BRANCH] = child[CHILDREN] = child[_UNSEEN] = child[_COUNTED] = 0
        child[ROLE_X], child[ROLE_Z] = node[ROLE_X] | gx & shown, node[ROLE_Z] | gz & shown
        child[LEAVES] = node[LEAVES] | (centre if lightest == 2 else 0)
        if _walk_size(child, everything) <= _ALWAYS_WALKED:
            _walk(graphs, stack, child, everything, state, wide)
        else:
            _compact(entries, own, levels[depth + 1], _index(lightest), width)
            depth += 1
    state[DEPTH] = depth
