"""Orbits with a wide key that are stored as provisional. A small grid stands for a large one."""

import contextlib

import networkx as nx
import pytest

from catalogue import Catalogue
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.service.exchange import auditing, importing
from catalogue.service.exchange.checking import RecordChecker
from catalogue.storage import dump
from catalogue.storage.database import Database
from catalogue.storage.filters import Filter
from tests.integration.test_queue import Bench
from tests.support import plain
from tests.support.clocks import TIMEOUT

GRID = plain.numbered(nx.grid_2d_graph(5, 5))
nx.add_path(GRID, range(24, 30))
# The first two lead to MERs that are not isomorphic, and so to different labels without a key.
FIRST, SECOND, THIRD, DENSER = (
    to_graph6(from_graph6(plain.to_g6(GRID)).after(steps))
    for steps in ([], [27, 26, 27], [28, 27, 28], [12, 6])
)


@pytest.fixture(autouse=True)
def without_wide_keys(monkeypatch):
    monkeypatch.setattr("catalogue.orbits.keys._is_in_first_reach", lambda _n, weight: weight < 5)

    @contextlib.contextmanager
    def narrow():
        with monkeypatch.context() as patch:
            patch.setattr("catalogue.orbits.keys._WIDE_WEIGHT", 0)
            yield

    return narrow


def solved(catalogue, graph):
    entry = catalogue.lookup(graph, time_limit=TIMEOUT)
    plain.check_answer(entry.to_dict())
    assert entry.certified
    return entry


def labels_in(url):
    with Database(url) as database:
        return set(database.read(lambda db: db.exec_driver_sql("TABLE label").scalars().all()))


def silent(*_progress):
    pass


def check_audit(url):
    with Database(url) as database:
        verdicts = database.snapshot(lambda db: list(auditing.audit_store(db, TIMEOUT, silent)))
    assert {verdict.status for _, verdict in verdicts} == {"verified"}


def copy(source, target):
    with Database(source) as theirs, Database(target) as ours:
        records = theirs.snapshot(lambda db: list(dump.records(db, Filter())))
        checker = RecordChecker(TIMEOUT, silent)
        return importing.merge(ours, lambda: records, checker, trust=False, report=silent)


def test_stored_labels_stay_and_a_new_member_gets_the_first(
    catalogue, url, new_url, without_wide_keys, no_solving, monkeypatch
):
    with without_wide_keys():
        first, second = solved(catalogue, FIRST), solved(catalogue, SECOND)
        certificate = catalogue.certificate(FIRST)
    assert (first.provisional, second.provisional) == (True, True)
    assert first.label != second.label
    check_audit(url)
    no_solving()
    third = solved(catalogue, THIRD)
    assert (third.label, third.cached, third.provisional) == (first.label, True, False)
    assert catalogue.certificate(FIRST) == certificate
    origins = catalogue.certificate(THIRD)["provenance"]["orbits"]
    assert origins == certificate["provenance"]["orbits"]
    check_audit(url)
    monkeypatch.setattr("catalogue.service.exchange.importing._BATCH", 1)
    with Catalogue(other := new_url(with_schema=True)) as imported:
        copy(url, other)
        for opened in (catalogue, imported):
            found = opened.lookup_many([FIRST, first.label, third.orbit_key, SECOND, second.label])
            assert [(entry.label, entry.orbit_key) for entry in found] == [
                *[(first.label, third.orbit_key)] * 3,
                *[(second.label, None)] * 2,
            ]
    assert labels_in(url) == labels_in(other) == {first.label, second.label}


def test_an_open_row_that_is_solved_gets_no_second_label(catalogue, url, without_wide_keys):
    with without_wide_keys():
        first = solved(catalogue, FIRST)
        assert not catalogue.lookup(SECOND, time_limit=0).certified
    second = solved(catalogue, SECOND)
    assert (second.label, labels_in(url)) == (first.label, {first.label})
    assert [entry.orbit_key for entry in catalogue.search()] == [second.orbit_key] != [None]


def test_a_campaign_gives_no_second_label(catalogue, url, without_wide_keys):
    with without_wide_keys():
        first = solved(catalogue, FIRST)
    bench = Bench(url)
    with bench.database:
        bench.add(SECOND, FIRST)
        bench.drain()
    assert bench.counts() == (2, 0, 0)
    assert (catalogue.lookup(SECOND).label, labels_in(url)) == (first.label, {first.label})


def test_imports_keep_each_catalogue_s_own_label(catalogue, url, new_url, without_wide_keys):
    with without_wide_keys():
        old = solved(catalogue, FIRST)
    with Catalogue(wide := new_url(with_schema=True)) as other:
        new = solved(other, SECOND)
        assert solved(other, FIRST).label == new.label != old.label
        assert copy(url, wide).new == copy(wide, url).new == 0
        for opened, own in ((catalogue, old.label), (other, new.label)):
            found = opened.lookup_many([FIRST, SECOND, old.label, new.label, DENSER])
            assert {(entry.label, entry.orbit_key) for entry in found} == {(own, new.orbit_key)}
    check_audit(wide)


def test_an_open_orbit_takes_the_label_of_an_imported_row(
    catalogue, url, new_url, without_wide_keys
):
    with without_wide_keys(), Catalogue(narrow := new_url(with_schema=True)) as other:
        old = solved(other, FIRST)
    assert not catalogue.lookup(SECOND, time_limit=0).certified
    assert copy(narrow, url).new == 1
    assert (solved(catalogue, SECOND).label, labels_in(url)) == (old.label, {old.label})
