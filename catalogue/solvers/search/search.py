"""Exact branch and bound over light stabilizers, for connected graphs of up to 64 vertices.

The generators of a graph with E edges weigh 2E + n together, and each is a stabilizer with a
*centre*, its vertex. A node branches on whether the lightest candidate that is left is a generator,
so every graph of the orbit lies below exactly one branch. Where no listed candidate is left, or few
roles are free, a walk through the free roles finishes the node.

A *pass* asks for a graph with at most a target number of edges. One that ends without such a graph
proves that there is none, so the lower bound rises with the targets.
"""

import math

import numpy as np

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.kernels.jit import Array
from catalogue.orbits.equivalence import roles_between
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.search.branch import SEARCHED_QUBITS, Branch
from catalogue.solvers.search.search_pass import Pass
from catalogue.solvers.search.symmetry import symmetries
from catalogue.solvers.state import SolverState

# A list this short costs less than the walks that its heavier stabilizers save.
_SHORT_LIST, _SHORT_LIST_SECONDS = 1500, 2e-3
# Stabilizers are listed up to the mean weight of a generator plus this, rounded down.
_ABOVE_MEAN = 0.8
_WORK_A_SLICE = 1 << 24
# After this much work it is worth looking for symmetries.
_WORK_WITHOUT_SYMMETRIES = 1 << 21
# How much longer each pass should take than the one before.
_GROWTH = 6
# Measured on dense graphs. They only steer the targets, and have no bearing on what is proved.
_GROWTH_AN_EDGE, _SECONDS_A_UNIT, _NEAR = 1.9, 1.4e-8, 9


def check(state: SolverState) -> None:
    graph = state.graph
    if state.costs is not None:
        raise InputError("the search counts edges, and takes no weights. Use the method auto")
    if len(graph) > SEARCHED_QUBITS:
        raise InputError(
            f"the search takes components of up to {SEARCHED_QUBITS} vertices, and this graph has "
            f"one of {len(graph)}. Use the method auto"
        )


class Search:
    """Passes with rising targets on one graph, which has no costs, or on a branch of its search."""

    def __init__(
        self,
        state: SolverState,
        candidates: Candidates,
        branch: Branch | None = None,
        threads: int = 1,
    ) -> None:
        self._state, self._candidates, self._threads = state, candidates, threads
        self._branch = branch or Branch(0, 1)
        self._pass: Pass | None = None
        self._symmetries: list[Array] | None = None
        self._step = 1
        # The work after which a pass straight at the last target is given up; 0 once one was.
        self._patience = math.inf
        self._last_work = self._all_work = 0
        self._least_heaviest = 0
        self._highest_target = state.cost

    @property
    def bound(self) -> int:
        return max(self._state.lower_bound, self._branch.lower_bound)

    @property
    def is_finished(self) -> bool:
        return self.bound >= self._state.cost

    @property
    def is_stuck(self) -> bool:
        """Whether a higher bound would need stabilizers that cannot be listed."""
        return self._highest_target < self.bound

    def run(self, seconds: float) -> None:
        """Do the work of about `seconds`, unless it finishes, is stuck or runs out of time."""
        state, end = self._state, self._all_work + seconds / _SECONDS_A_UNIT
        while not (self.is_finished or self.is_stuck) and self._all_work < end:
            if (left := state.seconds_left()) <= 0:
                return
            if self._symmetries is None and self._all_work >= _WORK_WITHOUT_SYMMETRIES:
                self._find_symmetries()
            # It is put back only after a whole round, so one that an exception cut short is lost.
            current, self._pass = self._pass or self._next_pass(), None
            current.lower_target(state.cost - 1)
            before = current.work
            # A long pass may overrun its turn, since a short round is not worth the threads.
            wanted = max(end - self._all_work, before / 8)
            work = min(_WORK_A_SLICE, wanted + 1, left / _SECONDS_A_UNIT + 1)
            graph = current.advance(int(work), self._threads)
            self._all_work += current.work - before
            if graph is not None:
                if (roles := roles_between(state.graph, graph)) is None:
                    raise InconsistencyError("the search reached a graph outside the orbit")
                state.offer(graph.edge_count, roles, "search")
                self._pass = current
            elif current.is_stuck:
                self._abandon(current)
            elif current.is_finished:
                self._conclude(current)
            elif 0 < self._patience < current.work:
                self._patience = 0
            else:
                self._pass = current
            state.report("searching", state.time_used())

    def _find_symmetries(self) -> None:
        """All branches have to see one tree, so for them this may not depend on the clock."""
        state = self._state
        self._candidates.extend_to(2, seconds=1)
        fixed = np.flatnonzero(self._candidates.never_role)
        is_split = self._branch.count > 1
        if is_split and self._candidates.heaviest < 2:
            raise InconsistencyError("the stabilizers of weight 2 could not be listed")
        self._symmetries = symmetries(
            state.graph, fixed, lambda work: state.can_afford(work) or is_split
        )
        if self._symmetries:
            self._pass = None

    def _next_pass(self) -> Pass:
        state, lists, branch = self._state, self._candidates, self._branch
        if self._symmetries is None and branch.count > 1:
            self._find_symmetries()
        n = len(state.graph)
        target = min(self.bound + self._step, state.cost) - 1
        gap = state.cost - self.bound
        # Passes in between only serve to leave a bound if time runs out, or to find better graphs.
        if self._patience and gap <= _NEAR and self._forecast(gap) < state.seconds_left() / 2:
            if target < state.cost - 1:
                self._patience = 3 * self._forecast(gap) / _SECONDS_A_UNIT
            target = state.cost - 1
        target = min(target, self._highest_target)
        heaviest = max(int((2 * target + n) / n + _ABOVE_MEAN), self._least_heaviest)
        lists.extend_to(heaviest, self._listing_seconds())
        while (
            lists.size(heaviest) < _SHORT_LIST
            and lists.extend_to(heaviest + 1, _SHORT_LIST_SECONDS)
            and lists.size(heaviest + 1) <= _SHORT_LIST
        ):
            heaviest += 1
        levels, ranks = lists.levels[: heaviest + 1], lists.ranks[: heaviest + 1]
        part = branch.index, branch.count
        return Pass(
            state.graph, levels, ranks, self._symmetries or [], target, part, self._all_work
        )

    def _listing_seconds(self) -> float:
        return max(self._state.seconds_left() / 4, _SHORT_LIST_SECONDS)

    def _abandon(self, stuck: Pass) -> None:
        """Try again with heavier stabilizers, or else with a lower target, which prunes more."""
        self._least_heaviest = stuck.heaviest + 1
        if not self._candidates.extend_to(self._least_heaviest, self._listing_seconds()):
            self._highest_target = (self.bound + stuck.target - 1) // 2

    def _forecast(self, gap: int) -> float:
        """The seconds of a pass with a target that is `gap` edges above the last one's."""
        return max(self._last_work, 20_000) * _SECONDS_A_UNIT * float(_GROWTH_AN_EDGE**gap)

    def _conclude(self, ended: Pass) -> None:
        state, branch = self._state, self._branch
        branch.lower_bound = max(branch.lower_bound, ended.target + 1)
        if branch.count == 1:
            state.prove(branch.lower_bound, "search")
            if state.closed:
                state.prove_minimal("search")
        growth = ended.work / max(self._last_work, 1)
        if ended.work < 20_000 or growth < _GROWTH / 2:
            self._step += 1
        elif growth > 2 * _GROWTH:
            self._step = max(1, self._step - 1)
        self._last_work = ended.work
