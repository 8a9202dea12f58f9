import itertools

import pytest

from catalogue.core.graphs.arrays import word_rows
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states import stabilizers
from tests.support import plain


@pytest.mark.parametrize("seed", range(20))
def test_both_listers_find_the_stabilizers_of_a_weight(seed):
    given = plain.connected_graph(seed, 4, 9)
    rows = word_rows(from_graph6(plain.to_g6(given)).rows, 1)
    group = []
    for chosen in itertools.product((0, 1), repeat=len(given)):
        paulis = [chosen[v] + 2 * (sum(chosen[u] for u in given[v]) % 2) for v in sorted(given)]
        group.append([3 * v + pauli - 1 for v, pauli in enumerate(paulis) if pauli])
    for weight, lister in itertools.product(
        (2, 3, 4), (stabilizers._by_subsets, stabilizers._by_halves)
    ):
        found = sorted(map(sorted, lister(rows, weight, 1024).tolist()))
        assert found == sorted(points for points in group if len(points) == weight)
