"""Every graph of an orbit that has some given roles.

A graph of the orbit is fixed by its roles. A complementation at v swaps the names Y and Z at v, and
X and Y at its neighbours, so it changes no other vertex's role. The roles can thus be decided one
at a time: Z stays; a complementation at v gives the role to Y; and one at an undecided neighbour
before that gives it to X. With no such neighbour, v's generator would then consist of roles alone,
so that case leads to no graph.
"""

from collections.abc import Iterator

from catalogue.proof.graphs import Rows, after, bits


def walk(rows: Rows, x: int, z: int) -> Iterator[tuple[Rows, list[int]]]:
    """Each graph whose roles include the Pauli string (x, z), with a sequence that leads there."""
    undecided, sequence = (1 << len(rows)) - 1, list[int]()
    for v in bits(x | z):
        undecided ^= 1 << v
        while x >> v & 1:
            choices = 1 << v if z >> v & 1 else rows[v] & undecided
            if not choices:
                return
            u = choices.bit_length() - 1
            x ^= z & (1 << u)
            z ^= x & rows[u]
            rows, sequence = after(rows, [u]), [*sequence, u]
    stack = [(rows, sequence, undecided)]
    while stack:
        rows, sequence, undecided = stack.pop()
        if not undecided:
            yield rows, sequence
            continue
        v = undecided.bit_length() - 1
        undecided ^= 1 << v
        stack.append((rows, sequence, undecided))
        if rows[v].bit_count() > 1:  # Otherwise the graph stays the same.
            stack.append((after(rows, [v]), [*sequence, v], undecided))
        if rows[v] & undecided:
            steps = [(rows[v] & undecided).bit_length() - 1, v]
            stack.append((after(rows, steps), sequence + steps, undecided))
