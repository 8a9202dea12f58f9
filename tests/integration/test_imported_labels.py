"""A label says that its graph is minimal, so none is given out without a proof of that."""

import json

import pytest

from catalogue import Catalogue, InputError, erdos_renyi
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.published import CONNECTED_ORBITS
from catalogue.storage.records import label_of
from tests.integration.test_adoption import copy
from tests.integration.test_exchange import resealed


@pytest.fixture(params=[18, 40], ids=["with a key", "provisional"])
def forged(request, catalogue, mer, tmp_path):
    """A snapshot that calls an open orbit's best graph minimal, with that graph's label."""
    entry = catalogue.lookup(erdos_renyi(request.param, 0.5), time_limit=0)
    label = label_of(canonical(from_graph6(entry.mer)).graph6)

    def call_it_certified(lines):
        for fields in (lines[1], *lines[1]["history"]):
            fields["lower_bound"] = entry.mer_edges
        lines[1]["history"] = lines[1]["history"][-1:]
        lines[1] |= {"label": label.name, "label_graph": label.graph6}

    mer("export", path := tmp_path / "forged.jsonl")
    resealed(path, call_it_certified)
    return path, label


def test_a_label_is_left_out_if_time_ran_out_for_its_bound(forged, mer, new_url):
    (path, label), other = forged, ("--database", new_url())
    run = mer("import", path, "--json", "--time-limit", "0", *other)
    summary = json.loads(run.stdout)
    assert (summary["unverified"], summary["unverified_labels"]) == (1, 1)
    assert "has no label" in mer("lookup", label.name, *other).stderr
    assert label.name not in mer("export", "-", *other).stdout


def test_one_that_an_earlier_release_took_in_is_not_given_out(forged, mer, catalogue, sql):
    _, label = forged
    sql("INSERT INTO label (label, graph6) VALUES (%s, %s)", label)
    for command in ("lookup", "cite", "certificate"):
        run = mer(command, label.name)
        assert (run.returncode, "has not proved" in run.stderr) == (2, True)
    run = mer("export", "-")
    assert (label.name in run.stdout, label.name in run.stderr) == (False, True)
    assert catalogue.lookup(label.graph6, time_limit=2).mer_edges < int(label.name.split(".")[1])
    with pytest.raises(InputError, match="is false"):
        catalogue.lookup(label.name)


def test_a_true_one_is_given_out_once_it_is_proved(catalogue, new_url, sql):
    graph = erdos_renyi(17, 0.5)
    with Catalogue(new_url(with_schema=True)) as other:
        name = other.lookup(graph, time_limit=600).label
        sql("INSERT INTO label (label, graph6) VALUES (%s, %s)", (name, other.lookup(name).input))
    with pytest.raises(InputError, match="has not proved"):
        catalogue.lookup(name)
    catalogue.lookup(graph, time_limit=600)
    assert catalogue.lookup(name).certified


def test_a_size_that_cannot_be_checked_is_counted_and_left_out(
    catalogue, url, new_url, monkeypatch
):
    catalogue.search(qubits=(2, 4), complete=True)
    monkeypatch.delitem(CONNECTED_ORBITS, 4)
    other = new_url(with_schema=True)
    assert copy(url, other).unverified_sizes == 1
    with Catalogue(other) as target:
        assert target.complete_sizes() == {2: 1, 3: 1}
