"""Valid cuts from light stabilizers. They remove no graph of the orbit, whatever the weights.

The generator of j in H is a stabilizer of G, of weight deg(j) + 1. If all stabilizers up to weight
W are listed, that generator is either one of them, or has W neighbours at least.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate

from catalogue.core.graphs.graph import members
from catalogue.core.states.clifford import X, Z
from catalogue.core.states.stabilizers import light_stabilizers, stabilizers_of_weight
from catalogue.solvers.bounds.bounder import basis_bound
from catalogue.solvers.paper.ilp.model import PAULIS, Model

# More choices than this slow the relaxation down by more than they tighten it.
_CHOICES_A_QUBIT = 64

_String = dict[int, int]


def add_cuts(model: Model, affordable: Callable[[int], bool] = lambda _work: True) -> None:
    graph = model.graph
    if len(graph) < 2:
        return
    gains = (level.rank_gained for level in light_stabilizers(graph, affordable))
    ranks = list(accumulate(gains, initial=0))
    model.row(sorted(set(model.edge.values())), lower=basis_bound(len(graph), ranks))
    strings, listed = _lightest(model, affordable)
    choices = [[_choice(model, k, string, j) for j in string] for k, string in enumerate(strings)]
    at: dict[int, list[tuple[int, _String]]] = defaultdict(list)
    for string, columns in zip(strings, choices, strict=True):
        model.row(columns, upper=1)  # Generators differ.
        for j, column in zip(string, columns, strict=True):
            at[j].append((column, string))
    for j in range(len(graph)):
        _bound_degree(model, j, at[j], listed)

    for weight, rank in enumerate(ranks[: listed + 1]):
        light = [column for cs in choices if len(cs) <= weight for column in cs]
        if light and rank < len(graph):
            model.row(light, upper=rank)  # Generators are independent.


def _lightest(model: Model, affordable: Callable[[int], bool]) -> tuple[list[_String], int]:
    """All stabilizers up to some weight, each as its Pauli on each qubit, and that weight."""
    n, strings, choices = len(model.graph), list[_String](), 0
    for weight in range(1, n + 1):
        points = stabilizers_of_weight(model.graph, weight, affordable)
        if points is None or (choices := choices + points.size) > _CHOICES_A_QUBIT * n:
            return strings, weight - 1
        strings += [{point // 3: point % 3 + 1 for point in row} for row in points.tolist()]
    return strings, n


def _choice(model: Model, k: int, string: _String, j: int) -> int:
    """The variable that says that stabilizer k is the generator of j."""
    at_start = string == {j: X} | dict.fromkeys(members(model.graph.rows[j]), Z)
    return model.variable(f"generator_{j}_is_{k}", at_start)


def _bound_degree(model: Model, j: int, choices: list[tuple[int, _String]], listed: int) -> None:
    spelling: dict[int, list[tuple[int, float]]] = defaultdict(list)
    lightest = dict.fromkeys(PAULIS, listed + 1)
    for column, string in choices:
        lightest[string[j]] = min(lightest[string[j]], len(string))
        for b, t in string.items():
            spelling[model.pauli[j][b][t]].append((column, -1))
    # At most one stabilizer is chosen, since each has a Pauli on j, and it spells the generator.
    for pauli, chosen in spelling.items():
        model.row([pauli], chosen, lower=0)
    edges = model.edges_at(j)
    model.row(edges, [(c, listed + 1 - len(string)) for c, string in choices], lower=listed)
    by_centre = [(model.pauli[j][j][t], 1 - weight) for t, weight in lightest.items() if weight > 1]
    model.row(edges, by_centre, lower=0)
