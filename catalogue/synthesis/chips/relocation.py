"""Moves a circuit to the couplers with the least error. Its gates and layers stay as many."""

import heapq
from collections import Counter
from collections.abc import Iterator
from math import fsum
from statistics import fmean

from catalogue.core.graphs.chip import Chip, Pair
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.pauli_gates import gates_of
from catalogue.core.states.placed import Placed, qubits_of, renumbered, replayed

# For each of the three stages. A step is one qubit that is tried as a place.
_STEPS = 200_000
_PATCH = 8
_ROUNDING = 1e-12


def fill_rates(chip: Chip) -> tuple[dict[Pair, float], list[float]]:
    """Return the rate of each coupler, both ways, and of each qubit. A missing one is the mean."""
    mean = fmean(chip.coupler_errors.values() or [0])
    couplers = {pair: chip.coupler_errors.get(pair, mean) for pair in chip.graph.edges()}
    mean = fmean(chip.qubit_errors.values() or [0])
    qubits = [chip.qubit_errors.get(qubit, mean) for qubit in range(len(chip.graph))]
    return couplers | {(v, u): rate for (u, v), rate in couplers.items()}, qubits


def sum_errors(chip: Chip, placed: Placed) -> tuple[float, float]:
    """Return the summed rates of the two-qubit gates, and those of the single-qubit gates.

    A qubit counts as having one single-qubit gate before, between and after its two-qubit gates.
    """
    (couplers, qubits), gates = fill_rates(chip), gates_of(placed.layers)
    turns = [*qubits_of(placed), *(qubit for gate in gates for qubit in (gate.u, gate.v))]
    sums = fsum(couplers[gate.u, gate.v] for gate in gates), fsum(qubits[q] for q in turns)
    return round(sums[0], 12), round(sums[1], 12)


def on_better_couplers(graph: Graph, chip: Chip, placed: Placed, *, is_fixed: bool) -> Placed:
    """The same circuit on other qubits, with no more error. If `is_fixed`, only spare ones move.

    The error is the total of `sum_errors`. The whole circuit moves first, which is exact if it
    ends within its steps. Otherwise each connected part moves, and then each small patch.
    """
    if not (chip.coupler_errors or chip.qubit_errors):
        return placed
    moves = _Moves(chip, placed)
    movable = sorted(moves.where.keys() - (placed.placement if is_fixed else ()))
    if movable and not moves.improve(movable, _STEPS):
        parts = [[movable[i] for i in part] for part in moves.used.induced(movable).components()]
        patches = [patch for part in parts if part[_PATCH:] for patch in _patches(moves.used, part)]
        for stage in (parts if parts[1:] else [], patches):
            for qubits in stage:
                moves.improve(qubits, _STEPS // len(stage))
    moved = renumbered(placed, moves.where)
    replayed(graph, chip.graph, moved)
    return moved


def _patches(used: Graph, part: list[int]) -> Iterator[list[int]]:
    """Each qubit with the nearest others."""
    inside = set(part)
    for centre in part:
        patch = [centre]
        for qubit in patch:
            near = (u for u in members(used.rows[qubit]) if u in inside and u not in patch)
            patch += [*near][: _PATCH - len(patch)]
        yield patch


class _Moves:
    """What the circuit had on qubit v is now on `where[v]`."""

    def __init__(self, chip: Chip, placed: Placed) -> None:
        n, self._rows = len(chip.graph), chip.graph.rows
        self._uses = [Counter[int]() for _ in range(n)]
        for u, _, v, _ in gates_of(placed.layers):
            self._uses[u][v] += 1
            self._uses[v][u] += 1
        self.used = Graph(tuple(sum(1 << u for u in uses) for uses in self._uses))
        self.where = {v: v for v in [*placed.placement, *(v for v in range(n) if self._uses[v])]}
        self._turns = [uses.total() + 1 for uses in self._uses]
        self._free = sum(1 << q for q in chip.alive() if q not in self.where)
        couplers, self._on_qubit = fill_rates(chip)
        self._on_coupler = [{v: couplers[u, v] for v in members(self._rows[u])} for u in range(n)]
        self._best_at = [min(rates.values(), default=1) for rates in self._on_coupler]
        self._least = min(self._on_qubit), min(self._best_at)

    def improve(self, movable: list[int], steps: int) -> bool:
        """Branch and bound, with the other qubits staying. Whether it has tried everything.

        Each place for the first qubit gets a few steps, and then ever more, so that no corner of a
        large chip uses them all up.
        """
        order, links = self._ordered(movable)
        at, best = dict(self.where), [self.where[v] for v in order]
        room = self._free | sum(1 << q for q in best)
        least = sum(self._cost(v, at[v], own, at) for v, own in zip(order, links, strict=True))
        # What the qubits from each one on cost at the least.
        rest = [0.0] * (len(order) + 1)
        for i, v in reversed(list(enumerate(order))):
            gates = sum(count for _, count in links[i])
            rest[i] = rest[i + 1] + self._turns[v] * self._least[0] + gates * self._least[1]

        def choices(i: int, spent: float, free: int) -> list[tuple[float, int, int]]:
            """The cost so far, the place, and what is then free. The best comes last."""
            nonlocal steps
            v, mask = order[i], free
            for u, _ in links[i]:
                mask &= self._rows[at[u]]
            steps -= 1 + mask.bit_count()
            found = [
                (spent + self._cost(v, q, links[i], at), q, free ^ 1 << q)
                for q in members(mask)
                if len(self._on_coupler[q]) >= len(self._uses[v])
            ]
            if links[i] or not self._uses[v]:
                return sorted(found, reverse=True)
            return sorted(found, key=lambda c: (c[0] + self._best_at[c[1]], c[1]), reverse=True)

        # A search for each first place. It has a list of the choices left at each depth.
        searches, allowance = [[[first]] for first in choices(0, 0, room)[::-1]], 4 * len(order)
        steps = max(steps, allowance)
        paths: list[list[int]] = [[] for _ in searches]
        while steps > 0 and any(searches):
            for stack, path in zip(searches, paths, strict=True):
                if not stack or steps <= 0:
                    continue
                at.update(zip(order, path, strict=False))
                until = max(steps - allowance, 0)
                while stack and steps > until:
                    if not stack[-1]:
                        stack.pop()
                        continue
                    (spent, q, free), depth = stack[-1].pop(), len(stack)
                    if spent + rest[depth] >= least - _ROUNDING:
                        continue
                    path[depth - 1 :], at[order[depth - 1]] = [q], q
                    if depth == len(order):
                        least, best = spent, path.copy()
                    else:
                        stack.append(choices(depth, spent, free))
            allowance *= 2
        self.where.update(zip(order, best, strict=True))
        self._free = room ^ sum(1 << q for q in best)
        return not any(searches)

    def _cost(self, v: int, place: int, links: list[tuple[int, int]], at: dict[int, int]) -> float:
        cost, rates = self._turns[v] * self._on_qubit[place], self._on_coupler[place]
        for u, count in links:
            cost += count * rates[at[u]]
        return cost

    def _ordered(self, movable: list[int]) -> tuple[list[int], list[list[tuple[int, int]]]]:
        """The most constrained first. For each, its neighbours that have a place by then."""
        waiting, order, links = set(movable), list[int](), []

        def entry(v: int) -> tuple[int, int, int, int]:
            settled = sum(u not in waiting for u in self._uses[v])
            return -settled, -len(self._uses[v]), len(order), v

        heap = sorted(map(entry, movable))
        while waiting:
            if (v := heapq.heappop(heap)[-1]) in waiting:
                waiting.remove(v)
                order.append(v)
                links.append([link for link in self._uses[v].items() if link[0] not in waiting])
                for u in self._uses[v].keys() & waiting:
                    heapq.heappush(heap, entry(u))
        return order, links
