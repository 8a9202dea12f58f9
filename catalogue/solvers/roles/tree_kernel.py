"""The tree of the role search; `roles.py` says why it is exact.

A node is the candidates that are left, as in `table_kernel.py`, and a word with its roles and its
bound. Roles are written as a stabilizer is.
"""

from catalogue.core.kernels.bits import lowest_index
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.kernels.lanes import (
    Lanes,
    Width,
    lane_of,
    less,
    load,
    popcounts,
    store,
    total,
    unless,
    where,
)
from catalogue.core.states.clifford import Z
from catalogue.solvers.roles.table_kernel import FITS, LAST_STEP, MAX_QUBITS, PART, STEP

# So many nodes are expanded at once, without a jump that the processor has to guess.
_BLOCK, _BEAM = 128, 32
_LEVEL = 3 * _BLOCK + 1
NODES = (MAX_QUBITS + 1) * _LEVEL
# Node k has rows 2k and 2k + 1 of `vectors`. These follow.
_CLASHES, _XS, _ZS, ROWS = range(2 * NODES, 2 * NODES + 4)
# The rows of `work`: where each depth's nodes end, and how many nodes have each bound.
_WAITING, _SIZES = range(2)
# A node's word has its bound from this bit on.
_BOUND = 2 * MAX_QUBITS
# An index is masked with this to tell the compiler that it is not negative.
_ANY = (1 << 31) - 1

# The words and the vectors.
_Nodes = tuple[Array, Array]


@helper
def _excess(first: Lanes, second: Lanes, steps: tuple[Lanes, Lanes, Lanes, Lanes]) -> Lanes:
    """By how much each vertex's degree has to exceed 1."""
    two, three, four, last = steps
    return less(first, two) + less(first, three) + less(first, four) + unless(first | second, last)


@helper
def _expand(
    start: int, end: int, u: int, room: int, place: int, table: Array, nodes: _Nodes, width: Width
) -> int:
    """Write the nodes' children at u from `place` on, if their bound is `room` at most.

    Returns where they end. A child that is not wanted is overwritten by the next.
    """
    words, vectors = nodes
    steps = (
        load(table, STEP + 2, width),
        load(table, STEP + 3, width),
        load(table, STEP + 4, width),
        load(table, LAST_STEP, width),
    )
    fits = FITS + 6 * u
    x0, x1 = load(table, fits, width), load(table, fits + 1, width)
    z0, z1 = load(table, fits + 2, width), load(table, fits + 3, width)
    y0, y1 = load(table, fits + 4, width), load(table, fits + 5, width)
    x, z = 1 << u, 1 << u + MAX_QUBITS
    for node in range(start, end):
        first, second = load(vectors, 2 * node, width), load(vectors, 2 * node + 1, width)
        roles = words[node & _ANY] & (1 << _BOUND) - 1
        both = total(
            _excess(first & x0, second & x1, steps) + _excess(first & z0, second & z1, steps) * 256
        )
        bound = total(_excess(first & y0, second & y1, steps))
        _put(place, first & x0, second & x1, roles | x | (both & 255) << _BOUND, words, vectors)
        place += both & 255 <= room
        _put(place, first & z0, second & z1, roles | z | both >> 8 << _BOUND, words, vectors)
        place += both >> 8 <= room
        _put(place, first & y0, second & y1, roles | x | z | bound << _BOUND, words, vectors)
        place += bound <= room
    return place


@helper
def _put(node: int, first: Lanes, second: Lanes, word: int, words: Array, vectors: Array) -> None:
    store(vectors, 2 * node, first)
    store(vectors, 2 * node + 1, second)
    words[node & _ANY] = word


@helper
def _keep_best(
    start: int, end: int, words: Array, vectors: Array, sizes: Array, width: Width
) -> int:
    """Move the `_BEAM` nodes with the least bounds to the front, and return where they end."""
    if end - start <= _BEAM:
        return end
    for bound in range(len(sizes)):
        sizes[bound] = 0
    for node in range(start, end):
        sizes[words[node] >> _BOUND] += 1
    most, ties, place = 0, _BEAM, start
    while sizes[most] < ties:
        ties -= sizes[most]
        most += 1
    for node in range(start, end):
        word = words[node]
        first, second = load(vectors, 2 * node, width), load(vectors, 2 * node + 1, width)
        _put(place, first, second, word, words, vectors)
        ties -= word >> _BOUND == most
        place += word >> _BOUND < most + (ties >= 0)
    return place


@helper
def _reduce(graph: Array, roles: int, vectors: Array, width: Width) -> int:
    """The sum of the degrees in the graph with these roles, or -1 if there is none.

    Each lane gets a generator, and in `_CLASHES` the qubits on which that does not commute with the
    role. In the end this is its own vertex alone.
    """
    n = len(graph)
    xs = zs = load(vectors, _XS, width) & 0
    for v in range(n):
        xs, zs = xs | lane_of(xs & 0 | 1 << v, v), zs | lane_of(zs & 0 | graph[v], v)
    clashes = xs & roles >> MAX_QUBITS ^ zs & roles
    for i in range(n):
        _put_generators(clashes, xs, zs, vectors)
        pivot = vectors[_CLASHES, i] & PART
        if pivot == 0:
            return -1
        hit = clashes & (pivot & -pivot)
        hit = hit ^ lane_of(hit, i)
        clashes = clashes ^ where(hit, hit & 0 | pivot)
        xs = xs ^ where(hit, hit & 0 | vectors[_XS, i] & PART)
        zs = zs ^ where(hit, hit & 0 | vectors[_ZS, i] & PART)
    _put_generators(clashes, xs, zs, vectors)
    return int(total(popcounts(xs | zs))) - n


@helper
def _put_generators(clashes: Lanes, xs: Lanes, zs: Lanes, vectors: Array) -> None:
    store(vectors, _CLASHES, clashes)
    store(vectors, _XS, xs)
    store(vectors, _ZS, zs)


@helper
def _write_graph(n: int, roles: int, degrees: int, vectors: Array, out: Array) -> None:
    """What `_reduce` has left: the rows, and after them the roles and the number of edges."""
    for i in range(n):
        bit = vectors[_CLASHES, i] & PART
        out[lowest_index(bit)] = (vectors[_XS, i] | vectors[_ZS, i]) ^ bit
    out[n], out[n + 1] = roles, degrees // 2


@helper
def _search(
    problem: tuple[Array, Array, Array],
    gain: int,
    out: Array,
    nodes: _Nodes,
    work: Array,
    width: Width,
) -> int:
    """Return how many graphs have the fewest edges. Those without room in `out` are only counted.

    A graph is wanted if its sum of degrees is at least `gain` below the best so far. A first pass
    keeps only a beam of nodes, to find a good graph. The second keeps all that may be wanted.
    """
    (graph, table, order), (words, vectors) = problem, nodes
    n, top = len(graph), order[len(graph)]
    best = (1 << n) - 1 << MAX_QUBITS
    degrees, count = _reduce(graph, best, vectors, width), 1
    _write_graph(n, best, degrees, vectors, out[0])
    first, second, roles = load(table, 0, width), load(table, 1, width), 0
    for depth in range(top):
        u = order[depth]
        first = first & load(table, FITS + 2 * (3 * u + Z - 1), width)
        second = second & load(table, FITS + 2 * (3 * u + Z - 1) + 1, width)
        roles |= 1 << u + MAX_QUBITS
    for is_beam in (True, False):
        depth, least_gain = top, 2 if is_beam else gain
        _put(top * _LEVEL, first, second, roles, words, vectors)
        work[_WAITING, top] = top * _LEVEL + 1
        # No connected graph has fewer edges than a tree.
        while depth >= top and degrees - least_gain >= 2 * n - 2:
            floor, end = depth * _LEVEL, work[_WAITING, depth]
            start = work[_WAITING, depth] = max(floor, end - _BLOCK)
            if start == end:
                depth -= 1
            elif depth < n:
                room, place = degrees - least_gain - n, floor + _LEVEL
                end = _expand(start, end, order[depth], room, place, table, nodes, width)
                depth += 1
                if is_beam:
                    end = _keep_best(place, end, words, vectors, work[_SIZES], width)
                work[_WAITING, depth] = end
            else:
                for word in words[start:end]:
                    leaf = word & (1 << _BOUND) - 1
                    if n + (word >> _BOUND) > degrees - least_gain or leaf == best:
                        continue
                    found = _reduce(graph, leaf, vectors, width)
                    if found < 0 or found > degrees - least_gain:
                        continue
                    if found < degrees:
                        degrees, best, count = found, leaf, 0
                    if count < len(out):
                        _write_graph(n, leaf, found, vectors, out[count])
                    count += 1
    return count


@kernel
def minimise(
    problems: tuple[Array, Array, Array],
    gain: int,
    found: tuple[Array, Array],
    nodes: _Nodes,
    work: Array,
    width: Width,
) -> bool:
    """Write the minima of each connected graph, and their number. False if they find no room."""
    graphs, tables, orders = problems
    out, counts = found
    used = 0
    for at in range(len(graphs)):
        counts[at] = _search(
            (graphs[at], tables[at], orders[at]), gain, out[used:], nodes, work, width
        )
        used += counts[at]
        if used >= len(out):
            return False
    return True
