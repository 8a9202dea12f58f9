"""A result is called complete only if nothing that fits is missing or out of order."""

import pytest

from catalogue import Catalogue, erdos_renyi
from catalogue.service.backfill import Filler
from catalogue.storage.database import Database
from jobs import list_census, sample_census
from tests.support.serving import serving


@pytest.mark.usefixtures("catalogue")
def test_sort_by_a_property_that_orbits_lack_is_not_complete(url, mer):
    with Database(url) as database:
        Filler(database).census(6)
    with Catalogue(url) as local, serving(url) as web, Catalogue(str(web.base_url)) as remote:
        assert local.describe("path:6").distance == 2
        for catalogue in (local, remote):
            result = catalogue.search(qubits=6, sort="-distance")
            assert (result.complete, result.lacking) == (False, 10)
            assert "10 stored orbits are not ranked for lack of distance" in result.note
        query = {"qubits": 6, "sort": "-distance"}
        page = web.get("/search", params=query).text
        assert 'id="coverage" class="incomplete"' in page
        assert "mer search --fill --qubits 6" in page
        assert web.get("/api/v1/search/download", params=query).headers["X-Complete"] == "false"
        assert "mer search --fill" in mer("search", "--qubits", 6, "--sort", "-distance").stderr
        result = local.search(qubits=6, sort="-distance", fill=True)
        assert (result.complete, next(result).distance) == (True, 4)


def test_sort_by_unproved_counts_is_not_complete(catalogue):
    catalogue.circuit(erdos_renyi(30, 0.5), optimize="gates", time_limit=0)
    assert "open, and sorted by the best graph" in catalogue.search(sort="mer_edges").note
    assert "sorted by a circuit that is not proved" in catalogue.search(sort="gate_count").note


@pytest.mark.parametrize(
    ("schmidt", "count", "is_complete"),
    [(2, 2, False), (3, 0, False), ((2, 3), 3, True), (1, 1, True), ((3, None), 0, False)],
)
def test_undecided_schmidt_measure_is_reported(schmidt, count, is_complete, catalogue, recwarn):
    """The ring on 5 qubits has the bounds 2 and 3."""
    result = catalogue.search(qubits=5, schmidt=schmidt, complete=True)
    assert (len(list(result)), result.complete) == (count, is_complete)
    assert len(list(list_census(5, schmidt=schmidt))) == count
    assert len(sample_census(5, 10, schmidt=schmidt)) == count
    messages = [str(warning.message) for warning in recwarn]
    assert any("1 orbit is left out and may fit" in text for text in messages) != is_complete


def test_listing_names_undecided_orbits_only_if_they_fit_the_other_filters(mer):
    result = mer("census", 5, "--list", "--schmidt", 2)
    assert "Listed 2 orbits. Not complete: 1 orbit is left out" in result.stderr
    result = mer("census", 5, "--list", "--schmidt", 2, "--two-colourable")
    assert "Listed 2 orbits. That is complete." in result.stderr


def test_no_solve_does_not_call_the_input_best_known(mer):
    output = mer("lookup", "--no-solve", "D~{").stdout
    assert "not solved; lower bound 4" in output
    assert "best" not in output
