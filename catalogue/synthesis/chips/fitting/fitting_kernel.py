"""A backtracking search for a placement under which every edge of a graph lies on a coupler.

A *piece* is a component of the vertices that are not placed yet, and a *region* is one of the free
qubits. A piece has to go whole into one region, and no two vertices can be further apart on the
chip than in the graph. These rules prune the search, and lose no placement.
"""

from catalogue.core.kernels.bits import random_word
from catalogue.core.kernels.jit import Array, helper, kernel

# A graph or a chip: (where each list of neighbours starts, those lists, the distances, notes)
GraphArrays = tuple[Array, Array, Array, Array]
# The rows of the notes: the partner on the other side or -1, the neighbours that have none, the
# piece or region, each one's size, and a queue.
PARTNER, OPEN, _PART, _SIZE, _QUEUE = range(5)
# For vertices only: how near the placed ones are, how often it failed, its qubit in the largest
# placement so far, and each piece's possible regions. By depth: the vertex, and its qubits left.
_PULL, BLAME, SAVED, _REGIONS, _CHOSEN, _LEFT = range(5, 11)
NOTES = 11
# How a vertex chooses among qubits: the most enclosed, or the furthest from those that are taken.
PACKED, STRETCHED = range(2)
FOUND, IMPOSSIBLE, UNDECIDED = range(3)
_QUBIT_BITS = 11


@helper
def _label(side: GraphArrays) -> None:
    starts, neighbours, _, notes = side
    for v in range(notes.shape[1]):
        notes[_PART, v] = -1
    parts = 0
    for first in range(notes.shape[1]):
        if notes[PARTNER, first] >= 0 or notes[_PART, first] >= 0:
            continue
        notes[_PART, first], notes[_QUEUE, 0], done, size = parts, first, 0, 1
        while done < size:
            v = notes[_QUEUE, done]
            done += 1
            for i in range(starts[v], starts[v + 1]):
                u = neighbours[i]
                if notes[PARTNER, u] < 0 and notes[_PART, u] < 0:
                    notes[_PART, u], notes[_QUEUE, size] = parts, u
                    size += 1
        notes[_SIZE, parts] = size
        parts += 1


@helper
def _pair(side: GraphArrays, v: int, partner: int) -> None:
    starts, neighbours, _, notes = side
    notes[PARTNER, v] = partner
    for i in range(starts[v], starts[v + 1]):
        notes[OPEN, neighbours[i]] += 1 if partner < 0 else -1


@helper
def _move(graph: GraphArrays, chip: GraphArrays, v: int, qubit: int, sign: int) -> None:
    """Place a vertex with the sign 1, and take it away with -1."""
    _pair(graph, v, qubit if sign > 0 else -1)
    _pair(chip, qubit, v if sign > 0 else -1)
    far, notes = graph[2], graph[3]
    for u in range(len(far)):
        notes[_PULL, u] += sign * (4096 >> min(far[v, u], 13))


@helper
def _list_qubits(
    graph: GraphArrays, chip: GraphArrays, allowed: Array, v: int, found: Array
) -> int:
    """Those that suit a vertex as far as its neighbours tell."""
    starts, neighbours, _, notes = graph
    chip_starts, couplers, chip_far, qubits = chip
    beside = -1
    for i in range(starts[v], starts[v + 1]):
        beside = max(beside, notes[PARTNER, neighbours[i]])
    first, last = 0, len(chip_far)
    if beside >= 0:
        first, last = chip_starts[beside], chip_starts[beside + 1]
    count = 0
    for k in range(first, last):
        qubit = couplers[k] if beside >= 0 else k
        if qubits[PARTNER, qubit] >= 0 or not allowed[v, qubit]:
            continue
        suits = qubits[OPEN, qubit] >= notes[OPEN, v]
        suits &= qubits[_SIZE, qubits[_PART, qubit]] >= notes[_SIZE, notes[_PART, v]]
        for i in range(starts[v], starts[v + 1]):
            other = notes[PARTNER, neighbours[i]]
            suits &= other < 0 or chip_far[qubit, other] == 1
        found[count] = qubit
        count += suits
    return count


@helper
def _next_vertex(
    graph: GraphArrays, chip: GraphArrays, allowed: Array, urgency: Array, found: Array
) -> int:
    """The most urgent, or -1 at a dead end. Only if it must does it start a new component."""
    starts, notes, qubits = graph[0], graph[3], chip[3]
    _label(graph)
    _label(chip)
    best, most = -1, -1
    for v in range(len(urgency)):
        notes[_REGIONS, v] = -1
    for v in range(len(urgency)):
        piece = notes[_PART, v]
        if piece < 0:
            if notes[OPEN, v] > qubits[OPEN, notes[PARTNER, v]]:
                notes[BLAME, v] += 1
                return -1
            continue
        score = notes[_SIZE, piece] * 1024 + min(urgency[v], 1023)
        if notes[OPEN, v] < starts[v + 1] - starts[v]:
            count, regions = _list_qubits(graph, chip, allowed, v, found), 0
            for i in range(count):
                regions |= 1 << qubits[_PART, found[i]] % 62
            notes[_REGIONS, piece] &= regions
            if not notes[_REGIONS, piece]:
                notes[BLAME, v] += 1
                return -1
            score = notes[_PULL, v] * urgency[v] * notes[BLAME, v] // count
            score += 1 << (60 if count == 1 else 21)
        if score > most:
            best, most = v, score
    return best


@helper
def _rank(
    graph: GraphArrays, chip: GraphArrays, v: int, style: int, random: Array, found: Array, n: int
) -> int:
    """Keep those of n qubits that are near enough to all placed ones, with a merit in high bits."""
    far, notes, chip_far, qubits = graph[2], graph[3], chip[2], chip[3]
    count = 0
    for i in range(n):
        qubit, stretch, is_near = found[i], 0, True
        for u in range(len(far)):
            if notes[PARTNER, u] >= 0:
                apart = chip_far[qubit, notes[PARTNER, u]]
                is_near &= apart <= far[v, u]
                stretch += apart << 12 >> min(far[v, u] >> 1, 12)
        noise = random_word(random) & 0xFFF
        if style == STRETCHED:
            merit = stretch + noise
        else:
            merit = (len(chip_far) - qubits[OPEN, qubit] << 12) + noise
        merit += (qubit == notes[SAVED, v]) << 40
        found[count] = merit << _QUBIT_BITS | qubit
        count += is_near
    return count


@kernel
def search(
    graph: GraphArrays,
    chip: GraphArrays,
    allowed: Array,
    urgency: Array,
    choices: Array,
    random: Array,
    root: int,
    style: int,
    dead_ends: int,
    steps: int,
) -> tuple[int, int, int]:
    """The outcome, the steps taken, and the most vertices that were placed at once."""
    notes, n = graph[3], len(urgency)
    depth = deepest = 0
    for step in range(steps):
        found = choices[depth]
        v = _next_vertex(graph, chip, allowed, urgency, found)
        v = v if depth else root
        notes[_CHOSEN, depth], notes[_LEFT, depth] = v, 0
        if v >= 0:
            count = _list_qubits(graph, chip, allowed, v, found)
            notes[_LEFT, depth] = _rank(graph, chip, v, style, random, found, count)
            notes[BLAME, v] += not notes[_LEFT, depth]
        if not notes[_LEFT, depth]:
            if depth > deepest:
                deepest = depth
                for u in range(n):
                    if notes[PARTNER, u] >= 0:
                        notes[SAVED, u] = notes[PARTNER, u]
            if (dead_ends := dead_ends - 1) < 0:
                return UNDECIDED, step + 1, deepest
        while not notes[_LEFT, depth]:
            if depth == 0:
                return IMPOSSIBLE, step + 1, deepest
            depth -= 1
            v = notes[_CHOSEN, depth]
            _move(graph, chip, v, notes[PARTNER, v], -1)
        notes[_LEFT, depth] = last = notes[_LEFT, depth] - 1
        for i in range(last):
            if choices[depth, i] > choices[depth, last]:
                choices[depth, i], choices[depth, last] = choices[depth, last], choices[depth, i]
        _move(graph, chip, v, choices[depth, last] & (1 << _QUBIT_BITS) - 1, 1)
        depth += 1
        if depth == n:
            return FOUND, step + 1, n
    return UNDECIDED, steps, deepest
