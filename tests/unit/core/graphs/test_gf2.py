"""Elimination over GF(2), against listing every sum."""

import random

import pytest

from catalogue.core.graphs import gf2


def span(rows):
    sums = {0}
    for row in rows:
        sums |= {other ^ row for other in sums}
    return sums


def matrices(seed):
    rng = random.Random(seed)
    for _ in range(100):
        width = rng.choice([1, 2, 4, 6, 8, 70])
        rows = [rng.getrandbits(width) for _ in range(rng.randrange(8))]
        rows += rng.choices(sorted(span(rows)), k=rng.randrange(3))
        yield rng, rng.sample(rows, len(rows)), width


@pytest.mark.parametrize("seed", range(3))
def test_a_remainder_is_zero_exactly_for_a_sum_of_earlier_rows(seed):
    for _, rows, _ in matrices(seed):
        for i, (row, rest) in enumerate(zip(rows, gf2.remainders(rows), strict=True)):
            earlier = span(rows[:i])
            assert row ^ rest in earlier
            assert (rest == 0) == (row in earlier)


@pytest.mark.parametrize("seed", range(3))
def test_tags_tell_what_was_added_and_change_nothing(seed):
    for _, rows, _ in matrices(seed):
        tags = len(rows)
        found = list(gf2.remainders((row << tags | 1 << i for i, row in enumerate(rows)), tags))
        assert [rest >> tags for rest in found] == list(gf2.remainders(rows))
        for i, rest in enumerate(found):
            added, total = [j for j in range(tags) if rest >> j & 1], 0
            for j in added:
                total ^= rows[j]
            assert (added[-1], total) == (i, rest >> tags)
            assert all(found[j] >> tags for j in added[:-1])


@pytest.mark.parametrize("seed", range(3))
def test_the_echelon_form_is_the_identity_on_the_first_independent_columns(seed):
    for rng, rows, width in matrices(seed):
        columns, sums = rng.sample(range(width), rng.choice([width, width // 2])), span(rows)
        pivots, mask = [], 0
        for column in columns:
            if len({row & (mask | 1 << column) for row in sums}) > 1 << len(pivots):
                pivots.append(column)
                mask |= 1 << column
        given = rows.copy()
        found = gf2.echelon(given, columns)
        assert (list(found), given) == (pivots, rows)
        assert all(row in sums and row & mask == 1 << pivot for pivot, row in found.items())
