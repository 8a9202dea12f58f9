"""No fault in a group may leave a census complete."""

import random
from functools import partial

import pytest

from catalogue import InconsistencyError
from catalogue.census import counting
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import Transform
from catalogue.orbits.augmentation import checks, children
from catalogue.orbits.augmentation.groups import Group
from catalogue.orbits.invariants.symmetries import Symmetries
from jobs import run_census
from jobs.census import pools
from tests.support.wrong_groups import FAULTS, count_with, inject, parents, spoilt


@pytest.fixture(autouse=True)
def _no_earlier_notes(monkeypatch, tmp_path):
    monkeypatch.setenv("MER_HOME", str(tmp_path))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("qubits", [4, 6, 7, 8])
def test_a_fault_in_any_ancestor_fails_the_census(qubits, connected, fault, monkeypatch, tmp_path):
    for at, parent in enumerate(random.Random(qubits).sample(parents(qubits, connected), 2)):
        with monkeypatch.context() as patch:
            patch.setenv("MER_HOME", str(tmp_path / str(at)))
            inject(patch, parent, fault)
            with pytest.raises(InconsistencyError, match=FAULTS[fault]):
                run_census(9, solve=False)


@pytest.mark.parametrize("fault", FAULTS)
def test_it_fails_a_shard_and_fails_again_when_resumed(fault, monkeypatch):
    root, parent = next(
        (at, child.graph)
        for at, root in counting.roots_of(8, counting.Shard()).items()
        for child in children.descendants(root, 7)
        if child.graph in parents(7, True)
    )
    inject(monkeypatch, parent, fault)
    for shard in [(root % 2 + 1, 2), None] * 2:
        with pytest.raises(InconsistencyError, match=FAULTS[fault]):
            run_census(8, shard=shard)


def test_it_fails_a_census_in_other_processes(monkeypatch):
    monkeypatch.setattr("jobs.census.pools._IN_PROCESS", 0)
    monkeypatch.setattr(pools, "count_roots", partial(count_with, parents(6, True)[0], "dropped"))
    with pytest.raises(InconsistencyError, match=FAULTS["dropped"]):
        run_census(7, solve=False, workers=2)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_symmetries_of_a_component_fails_it(fault, monkeypatch):
    component, make = parents(6, True)[0], Symmetries.generators

    def faulty(symmetries, **options):
        found = make(symmetries, **options)
        if symmetries._graph != component:
            return found
        return found[:1] if fault == "dropped" else [*found, Transform(range(6), [1] + [0] * 5)]

    monkeypatch.setattr(Symmetries, "generators", faulty)
    with pytest.raises(InconsistencyError):
        run_census(8, solve=False)


@pytest.mark.parametrize("fault", ["lack a symmetry", "no symmetry"])
def test_a_tied_child_is_not_judged_by_a_wrong_group(fault, monkeypatch):
    """The first group is too small, but has the very order that the parent's leads us to expect."""
    judge, make = children._class_size, Group.__init__

    def misled(child, tied, fixing):
        def faulty(group, graph):
            make(group, graph)
            if fault == "lack a symmetry":
                group.generators, group.order = [], fixing
            else:
                group.generators = spoilt(graph, group.generators, "wrong")

        with monkeypatch.context() as patch:
            if len(child) == 7:
                patch.setattr(Group, "__init__", faulty)
            return judge(child, tied, fixing)

    monkeypatch.setattr(children, "_class_size", misled)
    with pytest.raises(InconsistencyError, match=fault):
        run_census(7, solve=False)


@pytest.mark.parametrize(("qubits", "what"), [(5, "states on 5"), (6, "parents on 6")])
def test_the_mass_of_the_roots_and_of_the_parents_is_checked(qubits, what, monkeypatch):
    states = children.ChildBatch.states

    def without_one(brood):
        return [state for state in states(brood) if state.graph.rows != (0,) * qubits]

    monkeypatch.setattr(children.ChildBatch, "states", without_one)
    with pytest.raises(InconsistencyError, match=f"{what} qubits .* missing"):
        run_census(7, solve=False)
    with pytest.raises(InconsistencyError, match=f"states on {qubits} qubits .* missing"):
        counting.checked_batches(qubits + 1)


def test_without_the_check_a_dropped_generator_leaves_the_mass_exact(monkeypatch):
    inject(monkeypatch, from_graph6("GdZ?@{"), "dropped")
    with pytest.raises(InconsistencyError, match=FAULTS["dropped"]):
        run_census(9, solve=False)
    monkeypatch.setattr(checks, "check_group", lambda *_: None)
    found = run_census(9, solve=False)
    assert (found.orbits, found.complete) == (442, True)
