"""Kernels that list the stabilizers of one weight.

A stabilizer is the product of the generators of a vertex set x. It has X parts on x, and Z parts on
the XOR z of the rows of x. Here it is written as its *points*, 3 * qubit + pauli - 1, in rising
order. A listing kernel returns how many it wrote to `out`, or -1 if they do not fit.
"""

from catalogue.core.kernels.bits import lowest_index, popcount, scramble, without_lowest
from catalogue.core.kernels.jit import Array, helper, kernel


@kernel
def list_by_subsets(rows: Array, stack: Array, out: Array) -> int:
    """Try every x of at most `weight` vertices; a larger x is heavier. Up to 64 vertices.

    `stack[d]` holds x and z after d vertices, and the next vertex to add to them.
    """
    n, weight = len(rows), out.shape[1]
    count = depth = 0
    stack[0, 0] = stack[0, 1] = stack[0, 2] = 0
    while depth >= 0:
        x, z, first = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        innermost = depth == weight - 1
        if first >= n:
            depth -= 1
            continue
        for v in range(first, n if innermost else first + 1):
            more_x, more_z = x | 1 << v, z ^ rows[v]
            support = more_x | more_z
            if popcount(support) == weight:
                if count == len(out):
                    return -1
                for place in range(weight):
                    q = lowest_index(support)
                    out[count, place] = 3 * q + (more_x >> q & 1) + 2 * (more_z >> q & 1) - 1
                    support = without_lowest(support)
                count += 1
        if innermost:
            depth -= 1
        else:
            stack[depth, 2] = first + 1
            depth += 1
            stack[depth, 0] = x | 1 << first
            stack[depth, 1] = z ^ rows[first]
            stack[depth, 2] = first + 1
    return count


@helper
def _first_string(points: Array, size: int) -> None:
    for place in range(size):
        points[place] = 3 * place


@helper
def _next_string(points: Array, size: int, n: int) -> bool:
    """Step to the next Pauli string on `size` of n qubits. False after the last."""
    for place in range(size - 1, -1, -1):
        if points[place] + 1 < 3 * (n - size + place + 1):
            points[place] += 1
            for later in range(place + 1, size):
                points[later] = 3 * (points[later - 1] // 3 + 1)
            return True
    return False


@helper
def _is_stabilizer(rows: Array, strings: Array, index: int) -> bool:
    for word in range(rows.shape[1]):
        syndrome = 0
        for place in range(strings.shape[1]):
            q, pauli = strings[index, place] // 3, strings[index, place] % 3 + 1
            if pauli & 1:
                syndrome ^= rows[q, word]
            if pauli & 2 and q >> 6 == word:
                syndrome ^= 1 << (q & 63)
        if syndrome:
            return False
    return True


@helper
def _join(rows: Array, entries: Array, link: int, second: Array, out: Array, count: int) -> int:
    """Append the stabilizers that a second half makes with the first halves of one chain."""
    base, weight = 3 * len(rows), out.shape[1]
    low = weight // 2
    while link and count < len(out):
        packed = entries[link, 0]
        if packed % base < second[0] - second[0] % 3:
            for place in range(low - 1, -1, -1):
                packed, out[count, place] = divmod(packed, base)
            for place in range(low, weight):
                out[count, place] = second[place - low]
            count += _is_stabilizer(rows, out, count)
        link = entries[link, 1]
    return count


@kernel
def hash_syndromes(rows: Array, hashes: Array) -> None:
    """A linear hash, for each point, of the set of generators that it anticommutes with."""
    for q in range(len(rows)):
        of_x = 0
        for word in range(rows.shape[1]):
            rest = rows[q, word]
            while rest:
                of_x ^= scramble(64 * word + lowest_index(rest) + 1)
                rest = without_lowest(rest)
        hashes[3 * q] = of_x
        hashes[3 * q + 1] = scramble(q + 1)
        hashes[3 * q + 2] = of_x ^ scramble(q + 1)


@helper
def _mark(value: int, marks: Array) -> tuple[int, int]:
    """The word of `marks`, and two bits in it, that stand for a hash: a small Bloom filter."""
    return value >> 12 & (len(marks) - 1), 1 << (value & 63) | 1 << (value >> 6 & 63)


@kernel
def list_by_halves(
    rows: Array, hashes: Array, table: tuple[Array, Array, Array], points: Array, out: Array
) -> int:
    """Meet in the middle: the two halves of a stabilizer have the same syndrome.

    Every possible first half goes into a hash table, and every possible second half looks there.
    The hash is linear, so no match is missed, and each match is checked in full. `table` is the
    filter, the chains' heads, and the entries as (points packed in base 3n, next in chain). The
    last row of `out` is scratch space.
    """
    marks, heads, entries = table
    n, weight = len(rows), out.shape[1]
    low, high = weight // 2, weight - weight // 2
    count = used = 0
    for size in range(low, high + 1):
        # With halves of one size a single pass will do: a first half comes up before its partner.
        _first_string(points, size - 1)
        while True:
            start = 3 * (points[size - 2] // 3 + 1) if size > 1 else 0
            stem_hash = stem = 0
            for place in range(size - 1):
                stem_hash ^= hashes[points[place]]
                stem = 3 * n * stem + points[place]
            for last in range(start, 3 * n):
                value = stem_hash ^ hashes[last]
                word, bits = _mark(value, marks)
                chain = value >> 36 & (len(heads) - 1)
                if size == high and marks[word] & bits == bits:
                    points[size - 1] = last
                    count = _join(rows, entries, heads[chain], points, out, count)
                    if count == len(out):
                        return -1
                if size == low:
                    used += 1
                    marks[word] |= bits
                    entries[used, 0] = 3 * n * stem + last
                    entries[used, 1] = heads[chain]
                    heads[chain] = used
            if not _next_string(points, size - 1, n):
                break
    return count


@helper
def _reduce(strings: Array, index: int, basis: Array, x: Array) -> int:
    """Reduce a stabilizer's x by the basis. Returns its lowest bit, or -1 if it is in the span."""
    for word in range(len(x)):
        x[word] = 0
    for place in range(strings.shape[1]):
        q = strings[index, place] // 3
        if strings[index, place] % 3 != 1:
            x[q >> 6] |= 1 << (q & 63)
    for word in range(len(x)):
        while x[word]:
            pivot: int = 64 * word + lowest_index(x[word])
            if basis[pivot, word] == 0:
                return pivot
            for later in range(word, len(x)):
                x[later] ^= basis[pivot, later]
    return -1


@kernel
def extend_span(strings: Array, basis: Array, x: Array) -> tuple[int, int]:
    """Move the stabilizers outside the span to the front, then add them to it.

    `basis[v]` is zero, or an x whose lowest bit is v. Returns how many stabilizers were outside,
    and by how much the rank rose.
    """
    kept = gained = 0
    for index in range(len(strings)):
        if _reduce(strings, index, basis, x) >= 0:
            for place in range(strings.shape[1]):
                strings[kept, place] = strings[index, place]
            kept += 1
    for index in range(kept):
        pivot = _reduce(strings, index, basis, x)
        if pivot >= 0:
            for word in range(len(x)):
                basis[pivot, word] = x[word]
            gained += 1
    return kept, gained
