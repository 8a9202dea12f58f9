"""Listings and samples, with no database."""

from collections import Counter

import pytest

from catalogue import InconsistencyError, InputError, solve
from catalogue.census import listing
from catalogue.orbits.augmentation import children
from jobs import list_census, published_census, sample_census
from tests.support.sampling import many, thorough


@pytest.mark.parametrize("qubits", [1, 2, 3, 6, 9])
def test_a_listing_has_an_mer_of_each_orbit(qubits):
    rows, table = list(list_census(qubits)), published_census(qubits)
    assert Counter(row["mer_edges"] for row in rows) == table.by_mer_edges
    assert Counter(row["distance"] for row in rows) == table.by_distance
    for row in rows[::7]:
        answer = solve(row["graph6"])
        assert answer.edges == answer.mer_edges == row["mer_edges"]


@pytest.mark.parametrize("distance", [2, 3, 4, (3, None), (None, 3), 5, 7])
def test_pruning_by_distance_loses_nothing_and_keeps_the_order(distance):
    low, high = distance if isinstance(distance, tuple) else (distance, distance)
    wanted = [row for row in list_census(9) if (low or 0) <= row["distance"] <= (high or 9)]
    assert list(list_census(9, distance=distance)) == wanted


@thorough
def test_the_best_states_on_twelve_qubits():
    assert Counter(row["distance"] for row in list_census(12, distance=(5, None))) == {5: 63, 6: 1}


def test_the_order_does_not_depend_on_the_workers_and_shards_part_it():
    alone = list(list_census(10, distance=4, workers=1))
    assert list(list_census(10, distance=4, workers=2)) == alone
    shards = [
        row for i in (1, 2, 3) for row in list_census(10, distance=4, shard=(i, 3), workers=1)
    ]
    assert sorted(row["graph6"] for row in shards) == sorted(row["graph6"] for row in alone)


@pytest.mark.parametrize("distance", [None, 3])
def test_a_listing_that_loses_an_orbit_fails_at_its_end(distance, monkeypatch):
    def lossy(*given):
        brood = children.brood_of(*given)
        return children.ChildBatch(brood.parent, *(column[:-1] for column in brood[1:]))

    monkeypatch.setattr(listing, "brood_of", lossy)
    with pytest.raises(InconsistencyError, match=r"Some are missing|the table has"):
        list(list_census(7, distance=distance))


@pytest.mark.parametrize("count", [1, 5])
def test_samples_on_seven_qubits_are_uniform(count):
    """With 25 degrees of freedom, chance passes 60 once in ten thousand times."""
    draws = [sample_census(7, count, seed=seed) for seed in many(520)]
    assert all(len({row["graph6"] for row in rows}) == count for rows in draws)
    seen, mean = Counter(row["graph6"] for rows in draws for row in rows), len(draws) * count / 26
    assert sum((seen[row["graph6"]] - mean) ** 2 / mean for row in list_census(7)) < 60
    assert seen.keys() <= {row["graph6"] for row in list_census(7)}


def test_a_sample_depends_on_its_seed_alone_and_keeps_to_its_filters():
    few = sample_census(10, 4, seed=3, workers=1)
    assert sample_census(10, 200, seed=3, workers=2)[:4] == few != sample_census(10, 4, workers=1)
    rare = sample_census(8, 50, distance=4, two_colourable=False)
    assert sorted(row["graph6"] for row in rare) == sorted(
        row["graph6"] for row in list_census(8, distance=4, two_colourable=False)
    )
    assert len(rare) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": ["colour"]}, "no column 'colour'"),
        ({"min_dept": 3}, "no filter 'min_dept'"),
        ({"gate_count": 12}, "only up to 10 qubits"),
        ({"workers": 0}, "workers must be"),
    ],
)
def test_a_bad_question_is_refused_before_any_work(options, cause):
    with pytest.raises(InputError, match=cause):
        list_census(11, **options)
