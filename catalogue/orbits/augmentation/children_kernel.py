"""Colours the points of all children of a parent at once, and picks the children to keep.

The point 3 * qubit + Pauli - 1 gets the sum, over the stabilizers of weight up to 5 through it, of
a number that depends on the weight. That depends on neither the order of the qubits nor the names
of the Paulis. Row N of the table is the child whose new vertex has the neighbours N. After its
points come five counts, of the stabilizers of each weight. All is doubled, and wraps at 16 bits.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel
from catalogue.core.states.clifford import X, Y, Z

LIGHT = 5
# The columns of `kept`. `TIED` has a bit for each point that is as good as the new Z, if any is.
SUBSET, COPIES, DISTANCE, TIED = range(4)


@helper
def _worth(weight: int) -> int:
    """Lighter stabilizers are rarer, and count for more. Any function of the weight would do."""
    return (0, 9973, 4099, 521, 37, 1, 0)[weight]


@helper
def _add_old_stabilizers(rows: Array, table: Array) -> None:
    """The parent's stabilizer x gains a Z on the new qubit if x and N share an odd number of bits.

    So each adds a constant to all rows and a sign to each, and the sum is a Walsh-Hadamard
    transform.
    """
    m, x, z = len(rows), 0, 0
    new_z, counts = 3 * m + Z - 1, 3 * m + 2
    for step in range(1, 1 << m):
        x ^= step & -step
        z ^= rows[lowest_index(step)]
        rest = x | z
        weight = popcount(rest)
        if weight > LIGHT:
            continue
        even, odd = _worth(weight), _worth(weight + 1)
        table[0, new_z] += odd
        table[x, new_z] -= odd
        table[0, counts + weight] += 1
        table[x, counts + weight] += 1
        if weight < LIGHT:
            table[0, counts + weight + 1] += 1
            table[x, counts + weight + 1] -= 1
        while rest:
            v = lowest_index(rest)
            rest = without_lowest(rest)
            point = 3 * v + (x >> v & 1 | (z >> v & 1) << 1) - 1
            table[0, point] += even + odd
            table[x, point] += even - odd


@helper
def _transform(cells: Array, width: int) -> None:
    span = width
    while span < len(cells):
        for block in range(0, len(cells), 2 * span):
            low, high = cells[block : block + span], cells[block + span : block + 2 * span]
            for i in range(span):
                low[i], high[i] = low[i] + high[i], low[i] - high[i]
        span *= 2


@helper
def _add_new_stabilizers(rows: Array, table: Array, stack: Array) -> None:
    """An error on the parent with the syndrome N, and X or Y on the new qubit.

    `stack[k]` holds the error's k-th point, and its X part and syndrome up to there.
    """
    m, depth = len(rows), 1
    table[0, 3 * m + X - 1] += 2 * _worth(1)
    table[0, 3 * m + 3] += 2
    stack[0, 1] = stack[0, 2] = 0
    stack[1, 0] = -1
    while depth:
        stack[depth, 0] += 1
        point = stack[depth, 0]
        if point >= 3 * m:
            depth -= 1
            continue
        v = point // 3
        pauli = point - 3 * v + 1
        x = stack[depth - 1, 1] ^ (pauli & 1) << v
        syndrome = stack[depth - 1, 2] ^ (rows[v] & -(pauli & 1)) ^ (pauli >> 1) << v
        worth = 2 * _worth(depth + 1)
        table[syndrome, 3 * m + (Y if popcount(x & syndrome) & 1 else X) - 1] += worth
        table[syndrome, 3 * m + 3 + depth] += 2
        for k in range(1, depth + 1):
            table[syndrome, stack[k, 0]] += worth
        if depth < LIGHT - 1:
            stack[depth, 1], stack[depth, 2] = x, syndrome
            depth += 1
            stack[depth, 0] = 3 * v + 2


@helper
def _alike(table: Array, subset: int, points: int, point: int) -> int:
    count = 0
    for other in range(points):
        count += table[subset, other] == table[subset, point]
    return count


@helper
def _ties(table: Array, subset: int, m: int, barred: int) -> int:
    """The points of the rarest and then highest colour, or 0 if the new Z is not among them."""
    points, own = 3 * m + 3, 3 * m + Z - 1
    colour, size = table[subset, own], _alike(table, subset, points, own)
    tied = 0
    for point in range(points):
        other = table[subset, point]
        if barred >> point & 1:
            continue
        if other == colour:
            tied |= 1 << point
        elif (other > colour or size > 1) and _alike(table, subset, points, point) < size + (
            other > colour
        ):
            return 0
    return tied


@helper
def _mark_copies(images: Array, subset: int, seen: Array, queue: Array) -> int:
    """How many subsets the parent's automorphisms take this one to."""
    queue[0], seen[subset], count, done = subset, 1, 1, 0
    while done < count:
        for g in range(len(images)):
            image, rest = 0, queue[done]
            while rest:
                image ^= images[g, lowest_index(rest)]
                rest = without_lowest(rest)
            if not seen[image]:
                seen[image], queue[count] = 1, image
                count += 1
        done += 1
    return count


@kernel
def keep_children(
    rows: Array,
    images: Array,
    table: Array,
    cells: Array,
    work: tuple[Array, Array, Array],
    kept: Array,
) -> int:
    """Fill `kept` with one subset of each class whose new Z is a best point, and count them.

    `cells` is `table` in one dimension. The stabilizer of an isolated qubit is barred from being
    best, since no new Z is one.
    """
    stack, seen, queue = work
    m, count = len(rows), 0
    for i in range(len(cells)):
        cells[i] = 0
    for subset in range(1 << m):
        seen[subset] = 0
    _add_old_stabilizers(rows, table)
    _transform(cells, table.shape[1])
    _add_new_stabilizers(rows, table, stack)
    isolated = 0
    for v in range(m):
        isolated |= (rows[v] == 0) << v
    for subset in range(1 << m):
        if seen[subset]:
            continue
        barred, rest = (subset == 0) << 3 * m, isolated & ~subset
        while rest:
            barred |= 1 << 3 * lowest_index(rest)
            rest = without_lowest(rest)
        tied = _ties(table, subset, m, barred)
        if tied:
            distance = 1
            while distance <= LIGHT and table[subset, 3 * m + 2 + distance] == 0:
                distance += 1
            kept[count, SUBSET], kept[count, DISTANCE] = subset, distance
            kept[count, COPIES] = _mark_copies(images, subset, seen, queue)
            kept[count, TIED] = tied if without_lowest(tied) else 0
            count += 1
    return count
