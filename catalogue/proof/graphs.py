"""Graphs as lists of bit rows: bit u of `rows[v]` is the edge uv."""

from collections.abc import Iterable, Sequence

Rows = list[int]


def bits(mask: int) -> list[int]:
    found = []
    while mask:
        found.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return found


def edges(rows: Rows) -> int:
    return sum(row.bit_count() for row in rows) // 2


def after(rows: Rows, sequence: Iterable[int]) -> Rows:
    """At each vertex in turn, toggle every edge between two of its neighbours."""
    rows = rows.copy()
    for v in sequence:
        for u in bits(rows[v]):
            rows[u] ^= rows[v] ^ (1 << u)
    return rows


def induced(rows: Rows, order: Sequence[int]) -> Rows:
    """The graph whose vertex i is `order[i]`, which holds whole components."""
    place = {v: i for i, v in enumerate(order)}
    return [sum(1 << place[u] for u in bits(rows[v])) for v in order]


def within_one_step(rows: Rows, mask: int) -> int:
    for v in bits(mask):
        mask |= rows[v]
    return mask


def components(rows: Rows) -> list[list[int]]:
    found, unseen = [], (1 << len(rows)) - 1
    while unseen:
        part = new = unseen & -unseen
        while new := within_one_step(rows, new) & ~part:
            part |= new
        found.append(bits(part))
        unseen ^= part
    return found


def encode(rows: Rows) -> str:
    """graph6: the size, then the upper triangle column by column, six bits a character."""
    n = len(rows)
    size = f"{n:06b}" if n < 63 else f"111111{n:018b}"
    digits = size + "".join(f"{rows[v] % (1 << v):0{v}b}"[::-1] for v in range(1, n))
    digits += "0" * (-len(digits) % 6)
    return "".join(chr(63 + int(digits[i : i + 6], 2)) for i in range(0, len(digits), 6))


def decode(text: str) -> Rows | None:
    """The graph that `encode` gives this text for, or None if there is none."""
    if not text or not all(63 <= ord(c) <= 126 for c in text):
        return None
    digits = "".join(f"{ord(c) - 63:06b}" for c in text)
    n, at = (int(digits[:6], 2), 6) if text[0] != "~" else (int("0" + digits[6:24], 2), 24)
    if len(digits) < at + n * (n - 1) // 2:
        return None
    rows = [0] * n
    for v in range(1, n):
        rows[v] = int(digits[at : at + v][::-1], 2)
        for u in bits(rows[v]):
            rows[u] |= 1 << v
        at += v
    return rows if encode(rows) == text else None
