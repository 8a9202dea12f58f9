"""Makes each graph's table of candidates for the role search, and chooses the order of its qubits.

A stabilizer is a word with its X part in the low 16 bits and its Z part above. A set of candidates
is two vectors, with a lane for each vertex. The first has a bit for each of the vertex's 14
lightest, the lighter the higher, and the second for 16 more.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.kernels.lanes import Lanes, Width, below, lane_of, load, popcounts, store

MAX_QUBITS = 16
PART = (1 << MAX_QUBITS) - 1
# Candidates weigh this much at most. The first vector has room for so many, and both for so many.
LIGHT, _FIRST, _ROOM = 5, 14, 30
# The rows of a table. The first two are all candidates, and the two at
# `FITS + 2 * (3 * u + role - 1)` are those that fit that role at u. A first vector below `STEP + w`
# has none of weight up to w, and `LAST_STEP` is what a degree gains when no candidate is left.
FITS = 2
STEP = FITS + 6 * MAX_QUBITS - 2
LAST_STEP, _XS, _ZS, ROWS = range(STEP + LIGHT, STEP + LIGHT + 4)
# The rows of `work`, which go by weight and by vertex.
_COUNTS, _SCRATCH = range(2)


@helper
def _support(stabilizer: int) -> int:
    return (stabilizer | stabilizer >> MAX_QUBITS) & PART


@helper
def _list_light(graph: Array, table: Array, light: Array, counts: Array, width: Width) -> None:
    """Go through all stabilizers, with those of the first four generators side by side."""
    n = len(graph)
    low = min(n, 4)
    for weight in range(LIGHT + 1):
        counts[weight] = 0
    table[_XS, 0] = table[_ZS, 0] = 0
    for lane in range(1, 1 << low):
        table[_XS, lane] = lane
        table[_ZS, lane] = table[_ZS, without_lowest(lane)] ^ graph[lowest_index(lane)]
    xs, zs, x, z = load(table, _XS, width), load(table, _ZS, width), 0, 0
    for step in range(1 << n - low):
        if step:
            x ^= (step & -step) << low
            z ^= graph[lowest_index(step) + low]
        hits = below(popcounts((xs ^ x) | (zs ^ z)), LIGHT + 1) & (1 << (1 << low)) - 1
        while hits:
            lane = lowest_index(hits)
            hits = without_lowest(hits)
            stabilizer = lane ^ x | (table[_ZS, lane] ^ z) << MAX_QUBITS
            weight = popcount(_support(stabilizer))
            light[weight, counts[weight]] = stabilizer
            counts[weight] += 1


@helper
def _list_candidates(n: int, light: Array, work: Array, table: Array, width: Width) -> None:
    """A weight of which one finds no room in a vector gives no step there."""
    listed, none = work[_SCRATCH], load(table, 0, width) & 0
    for row in range(FITS, FITS + 6 * n):
        store(table, row, none | PART)
    for row in (0, 1, LAST_STEP):
        store(table, row, none)
    for v in range(n):
        listed[v] = 0
    for weight in range(2, LIGHT + 1):
        for k in range(work[_COUNTS, weight]):
            stabilizer = light[weight, k]
            for row in (_XS, _ZS):
                store(table, row, none)
            centres = _support(stabilizer)
            while centres:
                v = lowest_index(centres)
                centres = without_lowest(centres)
                listed[v] += 1
                bit = 1 << _ROOM >> min(listed[v], _ROOM + 1)
                table[_XS, v], table[_ZS, v] = bit >> MAX_QUBITS, bit & PART
            for half in range(2):
                _add_candidate(stabilizer, load(table, _XS + half, width), half, table, width)
        for v in range(n):
            is_step = weight < LIGHT and listed[v] <= _FIRST
            if weight < LIGHT:
                table[STEP + weight, v] = 1 << _FIRST - listed[v] if is_step else 0
            table[LAST_STEP, v] += not is_step and listed[v] <= _ROOM


@helper
def _add_candidate(stabilizer: int, bits: Lanes, half: int, table: Array, width: Width) -> None:
    """At its centre it fits the two roles that differ from its Pauli, and elsewhere the third."""
    store(table, half, load(table, half, width) | bits)
    rest = _support(stabilizer)
    while rest:
        u = lowest_index(rest)
        rest = without_lowest(rest)
        pauli = stabilizer >> u & 1 | (stabilizer >> MAX_QUBITS + u & 1) << 1
        own = lane_of(bits, u)
        for role, misfits in (
            (pauli, own),
            (pauli % 3 + 1, bits ^ own),
            ((pauli + 1) % 3 + 1, bits ^ own),
        ):
            row = FITS + 2 * (3 * u + role - 1) + half
            store(table, row, load(table, row, width) ^ misfits)


@helper
def _spare(graph: Array) -> int:
    """The leaves of a connected graph, and all but one of each set of twins. They can keep Z.

    Twins, or a vertex and its leaves, can be exchanged, and at most one of them can have the role
    that a leaf's neighbour has. The other two roles can be exchanged on any two of them. So a graph
    isomorphic to each member is reached while these vertices keep theirs.
    """
    spare = 0
    for v in range(len(graph)):
        is_spare = without_lowest(graph[v]) == 0
        for u in range(v):
            is_spare |= (graph[u] ^ graph[v]) & ~(1 << u | 1 << v) == 0
        spare |= is_spare << v
    return spare


@helper
def _order_qubits(
    n: int, spare: int, light: Array, worths: Array, work: Array, order: Array
) -> None:
    """Any order is sound. This one meets the light stabilizers early, and each of them once."""
    scores, count, left = work[_SCRATCH], 0, (1 << n) - 1
    for v in range(n):
        scores[v] = 0
    for weight in range(2, LIGHT + 1):
        for k in range(work[_COUNTS, weight]):
            worths[count], worths[count + 1] = _support(light[weight, k]), 1 << 30 - 2 * weight
            _add_to(scores, worths[count], worths[count + 1])
            count += 2
    for depth in range(n):
        best = lowest_index(spare & left or left)
        for v in range(0 if spare & left else n):
            if left >> v & 1 and scores[v] > scores[best]:
                best = v
        order[depth] = best
        left ^= 1 << best
        for k in range(0, count, 2):
            if worths[k] >> best & 1:
                loss = worths[k + 1] * 3 >> 3
                worths[k + 1] -= loss
                _add_to(scores, worths[k] & left, -loss)


@helper
def _add_to(scores: Array, vertices: int, amount: int) -> None:
    while vertices:
        scores[lowest_index(vertices)] += amount
        vertices = without_lowest(vertices)


@kernel
def make_tables(
    graphs: Array,
    tables: Array,
    orders: Array,
    light: tuple[Array, Array],
    work: Array,
    width: Width,
) -> None:
    """Each order starts with the vertices that keep Z, and is followed by their number."""
    stabilizers, worths = light
    n = graphs.shape[1]
    for at in range(len(graphs)):
        spare = _spare(graphs[at])
        _list_light(graphs[at], tables[at], stabilizers, work[_COUNTS], width)
        _list_candidates(n, stabilizers, work, tables[at], width)
        _order_qubits(n, spare, stabilizers, worths, work, orders[at])
        orders[at, n] = popcount(spare)
