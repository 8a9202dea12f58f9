"""Faults in the groups that a census is given, put in where their generators are made."""

from functools import cache

import pytest

from catalogue.orbits.augmentation.children import NO_QUBITS, descendants
from catalogue.orbits.augmentation.groups import Group
from jobs.census.pools import count_roots
from tests.support.plain_groups import generated, is_symmetry

FAULTS = {"dropped": "make a group of order", "wrong": "no symmetry"}


@cache
def parents(qubits, connected):
    """Those whose group is small enough to list."""
    return [
        state.graph
        for state in descendants(NO_QUBITS, qubits)
        if 1 < state.automorphisms < 1000 and (len(state.graph.components()) == 1) == connected
    ]


def spoilt(graph, generators, fault):
    """A generator that the others make up for is no loss, so those are dropped too."""
    if fault == "dropped":
        whole = len(generated(generators, 3 * len(graph)))
        while len(generated(generators, 3 * len(graph))) == whole:
            generators = generators[:-1]
        return generators
    *others, last = generators
    turned = (
        [*last[:at], last[at + 1], last[at + 2], last[at], *last[at + 3 :]]
        for at in range(0, len(last), 3)
    )
    return [*others, next(each for each in turned if not is_symmetry(graph, each))]


def inject(monkeypatch, parent, fault):
    """Only where it is a parent, so that no check of a tied child finds the fault first."""
    make = Group.__init__

    def faulty(group, graph, order=None):
        make(group, graph, order)
        if graph == parent and order is not None:
            group.generators = spoilt(graph, group.generators, fault)

    monkeypatch.setattr(Group, "__init__", faulty)


def count_with(parent, fault, *task):
    """For another process."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        inject(monkeypatch, parent, fault)
        return count_roots(*task)
