"""A result that answers a yes-or-no question has that answer as its truth value."""

import pytest

from catalogue import UndecidedError, equivalent, erdos_renyi, minor, solve, verify


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [("Bw", "Bg", True), ("ring:5", "path:5", False), ("Bw", "Ch", False), ("Ch", "CR", False)],
)
def test_equivalence_is_true_only_for_graphs_equivalent_as_labelled(first, second, expected):
    result = equivalent(first, second)
    assert (bool(result), result.equivalent) == (expected, expected)


def test_minor_is_true_for_yes_and_false_for_no():
    assert minor("DhC", "A_", vertices=[0, 4])
    assert not minor("complete:5", "path:4")


def test_undecided_minor_raises():
    result = minor(erdos_renyi(60, 0.5), erdos_renyi(20, 0.5, seed=1), time_limit=0)
    assert result.minor is None
    with pytest.raises(UndecidedError, match="time_limit"):
        bool(result)


def test_verdict_is_true_only_if_verified():
    claim = solve("ring:5").to_dict()
    false_claim = {"input": "Bw", "mer": "Bw", "mer_edges": 3, "lower_bound": 3, "lc_sequence": []}
    unchecked_claim = solve(erdos_renyi(16, 0.5)).to_dict()
    verdicts = [verify(claim), verify(false_claim), verify(unchecked_claim, time_limit=0)]
    assert [verdict.status for verdict in verdicts] == ["verified", "false", "unchecked"]
    assert [bool(verdict) for verdict in verdicts] == [True, False, False]


def test_search_result_is_true_if_an_orbit_fits(catalogue):
    catalogue.lookup("ring:5")
    assert not catalogue.search(qubits=4)
    assert (result := catalogue.search(qubits=5))
    assert len(list(result)) == 1
