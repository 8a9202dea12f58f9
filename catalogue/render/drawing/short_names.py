"""Names that are cut to fit a picture, and can still be told apart."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from os.path import commonprefix


def short_names(names: Sequence[str], longest: int) -> list[str]:
    """A long name keeps its ends, or else the part where it differs, or else gets its position.

    >>> short_names(["a", "the_first_long_name", "another_very_long_one"], 16)
    ['a', 'the_first...name', 'another_v..._one']
    >>> short_names([f"laboratory_{who}_memory_qubit" for who in ("alice", "bob")], 16)
    ['...ry_alice_m...', '...ry_bob_mem...']
    >>> short_names([f"laboratory_{i}_of_the_north_{j}_qubit" for i in "ab" for j in "xy"], 16)
    ['laboratory_...#0', 'laboratory_...#1', 'laboratory_...#2', 'laboratory_...#3']
    """
    dots = "..." if longest > 10 else ".."
    room, end = longest - len(dots), max(longest // 4, 3)
    short, alike = list(names), defaultdict[str, list[int]](list)
    long = [v for v, name in enumerate(names) if len(name) > longest]
    for v in long:
        short[v] = f"{names[v][: room - end]}{dots}{names[v][-end:]}"
        alike[short[v]].append(v)
    for group in (group for group in alike.values() if len(group) > 1):
        width = room - len(dots)
        shared = commonprefix([names[v] for v in group])  # noqa: RUF071, since they are no paths.
        start = max(len(shared) - width // 3, 0)
        for v in group:
            rest = names[v][start:]
            short[v] = dots + (rest if len(rest) <= room else rest[:width] + dots)
    counts = Counter(short)
    for v in long:
        if counts[short[v]] > 1:
            short[v] = f"{names[v][: room - len(f'#{v}')]}{dots}#{v}"
    return short
