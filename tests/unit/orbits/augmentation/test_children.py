import networkx as nx
import numpy as np
import pytest

from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.orbits.augmentation import children_kernel
from catalogue.orbits.augmentation.children import NO_QUBITS, State, brood_of, descendants
from catalogue.orbits.augmentation.groups import Group
from catalogue.orbits.augmentation.mass import mass_of, total_mass
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.published import ALL_ORBITS
from tests.support import plain, plain_invariants


def key(graph):
    return tuple(sorted(orbit_key(part).graph.rows for _, part in graph.split()))


def ours(graph):
    return from_graph6(plain.to_g6(graph))


@pytest.mark.parametrize("qubits", range(1, 9))
def test_each_orbit_comes_once_with_its_group(qubits):
    states = list(descendants(NO_QUBITS, qubits))
    assert len({key(state.graph) for state in states}) == len(states) == ALL_ORBITS[qubits]
    assert sum(mass_of(qubits, state.automorphisms) for state in states) == total_mass(qubits)
    for graph, order in states if qubits < 5 else ():
        assert order == plain_invariants.automorphisms(plain.from_g6(to_graph6(graph)))


@pytest.mark.parametrize("seed", range(8))
def test_any_graph_of_a_parent_has_the_same_children(seed):
    graph, found = plain.random_graph(seed, 8, 10), []
    for member in (ours(graph), ours(plain.scrambled(graph, seed))):
        brood = brood_of(State(member, Group(member).order))
        pairs = zip(brood.states(), brood.distances.tolist(), strict=True)
        found.append(sorted((key(state.graph), state.automorphisms, d) for state, d in pairs))
    assert found[0] == found[1]
    assert len({child for child, _, _ in found[0]}) == len(found[0])


@pytest.mark.parametrize("seed", range(6))
def test_the_colours_agree_with_plain_sums(seed):
    parent = plain.random_graph(seed, 3, 6)
    m = len(parent)
    table = np.empty((1 << m, 32), np.int16)
    work = np.empty((5, 3), np.int64), np.empty(1 << m, np.uint8), np.empty(1 << m, np.int64)
    arrays = np.array(ours(parent).rows), np.empty((0, m), np.int64), table, table.reshape(-1)
    children_kernel.keep_children(*arrays, work, np.empty((1 << m, 4), np.int64))
    for subset in range(1 << m):
        child = nx.disjoint_union(parent, nx.empty_graph(1))
        child.add_edges_from((v, m) for v in range(m) if subset >> v & 1)
        sums = np.zeros(32, np.int64)
        for string in plain_invariants.stabilizers(child):
            points = [3 * v + "XZY".index(p) for v, p in enumerate(string) if p != "I"]
            if 0 < len(points) <= 5:
                sums[points] += 2 * children_kernel._worth.py_func(len(points))
                sums[3 * m + 2 + len(points)] += 2
        assert (table[subset] == sums.astype(np.int16)).all()
