"""Seeks a circuit with less error and no more gates, by solving again on the better couplers."""

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from catalogue.core.errors import InputError
from catalogue.core.graphs.chip import Chip, Pair
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.options import SECONDS_A_UNIT, SolveOptions
from catalogue.core.states.pauli_gates import gates_of
from catalogue.core.states.placed import Placed, qubits_of, renumbered
from catalogue.synthesis.chips.bounds.bounds import TABLE_QUBITS
from catalogue.synthesis.chips.relocation import fill_rates, on_better_couplers, sum_errors
from catalogue.synthesis.chips.search import on_chip
from catalogue.synthesis.chips.table.table import exact_on_chip

# The work of one attempt, and the share of the search's budget that all attempts get on top of it.
_ATTEMPT_WORK, _BUDGET_SHARE = 50, 0.1
_MIN_ATTEMPTS, _MAX_ATTEMPTS = 4, 40
# Above this number of gates, even one attempt would take much longer than its work.
_MAX_GATES = 500
# The number of qubits in all the trees that are grown.
_TREE_STEPS = 30_000


class Rerouter:
    """Holds the best circuit so far. `fixed` is the placement, if that is fixed."""

    def __init__(
        self, graph: Graph, chip: Chip, start: Placed, fixed: list[int] | None, effort: SolveOptions
    ) -> None:
        self._graph, self._chip, self._fixed = graph, chip, fixed
        self._best = self._start = start
        self._coupler_rates, self._qubit_rates = fill_rates(chip)
        units = (
            effort.time_limit / SECONDS_A_UNIT if effort.work_limit is None else effort.work_limit
        )
        attempt_count = max(_BUDGET_SHARE * units / _ATTEMPT_WORK, _MIN_ATTEMPTS)
        self._attempt_count = int(min(attempt_count, _MAX_ATTEMPTS))
        self._effort = replace(effort, work_limit=_ATTEMPT_WORK)

    def find_better(self) -> Placed | None:
        """Return a circuit for `graph` that beats `start`, if one is found.

        Only the gates' positions in `start` count, so it may be for any member of the orbit.
        """
        alive, gate_count = self._chip.alive(), len(gates_of(self._start.layers))
        region = alive if len(alive) <= TABLE_QUBITS else qubits_of(self._start)
        if gate_count < len(self._graph):  # A tree may do, as any tree does for a GHZ state.
            tree = self._find_best_tree()
            self._solve_on(sorted({*(self._fixed or ()), *(q for e in tree for q in e)}), tree)
        if len(region) <= TABLE_QUBITS:
            self._solve_on(region, self._chip.graph.edges())
        if len(alive) > TABLE_QUBITS and gate_count <= _MAX_GATES:
            self._avoid_worst_couplers()
        return None if self._best is self._start else self._best

    def _find_best_tree(self) -> list[Pair]:
        """Prim's algorithm, on the fixed qubits, or from each root until the state fits."""
        allowed, rates = {*(self._fixed or self._chip.alive())}, self._qubit_rates
        best_first = sorted(self._coupler_rates, key=self._coupler_rates.__getitem__)
        roots = self._fixed[:1] if self._fixed else [*dict.fromkeys(u for u, _ in best_first)]
        trees = []
        for root in roots[: _TREE_STEPS // len(self._graph)]:
            heap, parents, total = [(0.0, root, root)], dict[int, int](), 0.0
            while heap and len(parents) < len(self._graph):
                cost, u, parent = heapq.heappop(heap)
                if u not in parents:
                    parents[u], total = parent, total + cost + rates[u]
                    for v in allowed.intersection(members(self._chip.graph.rows[u])):
                        cost = self._coupler_rates[u, v] + rates[u] + rates[v]
                        heapq.heappush(heap, (cost, v, u))
            trees.append((-len(parents), total, [*parents.items()][1:]))
        return min(trees)[2]

    def _avoid_worst_couplers(self) -> None:
        """Remove the costliest coupler in use, and keep it removed if the circuit gets better."""
        couplers, tried = {*self._chip.graph.edges()}, set[Pair]()
        for _ in range(self._attempt_count):
            uses = Counter((min(g.u, g.v), max(g.u, g.v)) for g in gates_of(self._best.layers))
            costs = {pair: n * self._coupler_rates[pair] for pair, n in uses.items()}
            if not (untried := sorted(costs.keys() - tried)):
                return
            tried.add(worst := max(untried, key=costs.__getitem__))
            nearby = members(self._chip.graph.rows[worst[0]] | self._chip.graph.rows[worst[1]])
            region = sorted({*qubits_of(self._best), *nearby})
            if len(region) > TABLE_QUBITS and self._solve_on(region, couplers - {worst}):
                couplers.remove(worst)

    def _solve_on(self, qubits: Sequence[int], couplers: Iterable[Pair]) -> bool:
        """Return whether these qubits and the `couplers` among them give a better circuit."""
        part = Graph.from_edges(len(self._chip.graph), couplers).induced(qubits)
        fixed = self._fixed and [*map(qubits.index, self._fixed)]
        with suppress(InputError):  # The couplers may not connect what the state entangles.
            if len(qubits) < len(self._graph):
                return False
            if len(qubits) <= TABLE_QUBITS:
                rates = self._coupler_rates
                found = exact_on_chip(
                    self._graph, part, fixed, get_error=lambda u, v: rates[qubits[u], qubits[v]]
                )
            else:
                count = len(gates_of(self._best.layers))
                found = on_chip(self._graph, part, self._effort, fixed, target_count=count)
            placed = renumbered(found.witness, qubits)
            if self._get_cost(placed)[:-2] <= self._get_cost(self._best)[:-2]:
                placed = on_better_couplers(self._graph, self._chip, placed, is_fixed=bool(fixed))
                self._best = min(self._best, placed, key=self._get_cost)
                return self._best is placed
        return False

    def _get_cost(self, placed: Placed) -> tuple[float, ...]:
        """The error decides after the counts that are optimized, and before the layers if not."""
        depth, error = len(placed.layers), sum(sum_errors(self._chip, placed))
        return depth * self._effort.by_depth, len(gates_of(placed.layers)), round(error, 12), depth
