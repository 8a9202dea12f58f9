import random
from itertools import combinations
from math import factorial

import pytest

from catalogue import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.orbits.augmentation import checks
from catalogue.orbits.augmentation.children import NO_QUBITS, descendants
from catalogue.orbits.augmentation.groups import Group
from tests.support.plain_groups import generated, is_symmetry
from tests.support.wrong_groups import parents


def passes(check, *arguments):
    try:
        check(*arguments)
    except InconsistencyError:
        return False
    return True


@pytest.mark.parametrize("qubits", range(1, 6))
def test_symmetries_are_told_as_by_listing_the_stabilizers(qubits):
    rng, verdicts = random.Random(qubits), set()
    for graph, _ in descendants(NO_QUBITS, qubits):
        images = Group(graph).generators
        for image in images[:]:
            one, other = rng.sample(range(3 * qubits), 2)
            images.append([{one: other, other: one}.get(point, point) for point in image])
            images.append([*image[:-1], rng.choice([-1, image[0], 3 * qubits])])
        for _ in range(30):
            order = rng.sample(range(qubits), qubits)
            images.append([3 * v + k for v in order for k in rng.sample(range(3), 3)])
        for image in images:
            verdicts.add(verdict := passes(checks.check_symmetries, graph, [image]))
            assert verdict == is_symmetry(graph, image)
    assert verdicts == {True, False}


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("qubits", range(4, 8))
def test_orders_are_those_of_the_listed_groups(qubits, connected):
    rng = random.Random(qubits)
    for graph in parents(qubits, connected):
        elements = sorted(generated(Group(graph).generators, 3 * qubits))
        for count in range(4):
            generators = rng.choices(elements, k=count)
            order = len(generated(generators, 3 * qubits))
            orders = [order - 1, order, 2 * order]
            assert [k for k in orders if passes(checks.check_group, graph, generators, k)] == [
                order
            ]


def test_the_largest_group_has_its_order():
    graph = Graph((0,) * 16)
    assert passes(checks.check_group, graph, Group(graph).generators, 2**16 * factorial(16))


@pytest.mark.parametrize("qubits", range(1, 7))
def test_points_are_apart_just_if_no_symmetry_joins_them(qubits):
    for graph, _ in descendants(NO_QUBITS, qubits):
        group, rng = Group(graph), random.Random(qubits)
        pairs = list(combinations(range(3 * qubits), 2))
        for one, other in rng.sample(pairs, min(len(pairs), 20)):
            is_joined = group.orbit_of(one) >> other & 1
            assert passes(checks.check_apart, graph, one, other) != is_joined
