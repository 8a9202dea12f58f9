"""Lower bounds from light stabilizers, at any size.

In any graph of the orbit, the generator of vertex v has weight deg(v) + 1, and the n generators are
a basis of the stabilizer group. So 2 * edges + n is at least the weight of the lightest basis.
`packing.py` goes further: the generators also have to agree on the roles. Where a member is
bipartite, `classical_codes.py` gives a bound of its own, and lists far heavier stabilizers.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from catalogue.core.states.clifford import reach
from catalogue.orbits.invariants.bipartite import bipartite_roles, colour_class
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.bounds.classical_codes import ClassicalCodes
from catalogue.solvers.bounds.light_start import offer_start, votes
from catalogue.solvers.state import GUARANTEED_QUBITS, SolverState

if TYPE_CHECKING:
    from catalogue.solvers.bounds.packing import Packing

# Up to here the search proves more than the linear program, and sooner.
_LEFT_TO_THE_SEARCH = 32
# This keeps HiGHS under 400 MB.
_MAX_MATRIX_ENTRIES = 1_500_000
# Measured, for each entry of the matrix: setting up, and one iteration, and solving from inside.
_SET_UP_SECONDS, _ITERATION_SECONDS, _INSIDE_SECONDS = 1e-6, 3e-9, 8e-6
_SLICE_SECONDS = 0.1
# Measured, for each pair of qubits: looking for a bipartite member.
_SPLITTING_SECONDS = 1e-6
# With classical codes the bounds still rise when annealing has settled, so their turns are longer.
_LONGER_WITH_CODES = 4


def basis_bound(n: int, ranks: Sequence[int]) -> int:
    """Edges that every graph has, if the stabilizers up to each weight from 0 have these ranks.

    The total weight is the sum, over w, of how many generators are heavier than w.

    >>> basis_bound(9, [0, 0, 0, 9])  # a cycle
    9
    """
    return (sum(n - rank for rank in ranks) - n + 1) // 2


class Bounder:
    """Lists ever heavier stabilizers, and takes bounds and starting graphs from them."""

    def __init__(self, state: SolverState, candidates: Candidates) -> None:
        self._state, self._candidates = state, candidates
        self._packing: Packing | None = None
        self._packed_weight = self._packed_bound = self._started_rank = 0
        self._is_packed = False
        self._may_split = len(state.graph) > GUARANTEED_QUBITS

    def list_levels(self, seconds: float) -> None:
        """Raise the basis bound by the levels that cost no more than `seconds` each."""
        self._list_levels(seconds)
        if self._may_split and self._may_go_on():
            self._split(seconds * _LONGER_WITH_CODES)
        if (codes := self._candidates.codes) is not None:
            self._list_words(codes, seconds * _LONGER_WITH_CODES)
            self._list_levels(seconds)

    def run(self, seconds: float) -> None:
        """Work for about `seconds` on each step that is due."""
        state, candidates = self._state, self._candidates
        n = len(state.graph)
        self.list_levels(seconds)
        if n <= _LEFT_TO_THE_SEARCH:
            return
        self.offer_light_start()
        while not self._is_packed and self._may_go_on() and self._pack(seconds):
            is_last = self._packed_weight == candidates.heaviest
            if is_last and not (self._is_below_best_graph() and self._list_level(seconds)):
                break

    def offer_light_start(self) -> None:
        """Offer the graph that the listed stabilizers suggest, if they span more than before."""
        state, candidates = self._state, self._candidates
        if candidates.ranks[-1] > self._started_rank and self._may_go_on():
            self._started_rank = candidates.ranks[-1]
            offer_start(state, votes(len(state.graph), candidates.levels))

    def _list_levels(self, seconds: float) -> None:
        state, ranks = self._state, self._candidates.ranks
        while not state.closed and ranks[-1] < len(state.graph) and self._list_level(seconds):
            pass

    def _split(self, seconds: float) -> None:
        """Look for a bipartite member, once that costs no more than `seconds`."""
        state = self._state
        cost = _SPLITTING_SECONDS * len(state.graph) ** 2
        roles: Sequence[int] | None = state.roles
        if cost > seconds:
            return
        if colour_class(reach(state.graph, state.roles)[0]) is None:
            if not state.can_afford(cost * 1e9):
                return
            roles = bipartite_roles(state.graph)
        self._may_split = False
        if roles is not None:
            codes = self._candidates.codes = ClassicalCodes(state.graph, roles)
            state.offer(codes.member.edge_count, roles, "bounds")

    def _list_words(self, codes: ClassicalCodes, seconds: float) -> None:
        """List each code until its words span it, by the weights that cost `seconds` at most."""
        state = self._state
        for code in codes.codes:
            while not code.is_spanned and not state.closed:
                work = code.work(len(code.ranks))
                is_due = work <= seconds * 1e9 and state.can_afford(work)
                if not (is_due and code.extend(self._may_go_on)):
                    break
        state.prove(codes.bound(), "classical codes")

    def _may_go_on(self) -> bool:
        return not self._state.closed and self._state.seconds_left() > 0

    def _is_below_best_graph(self) -> bool:
        """Whether it has generators that are too heavy to be counted in full."""
        state, heaviest = self._state, self._candidates.heaviest
        if 2 * state.cost > heaviest * len(state.graph):
            return True
        return max(map(int.bit_count, reach(state.graph, state.roles)[0].rows)) > heaviest

    def _list_level(self, seconds: float) -> bool:
        state, candidates = self._state, self._candidates
        if candidates.codes is not None:
            seconds *= _LONGER_WITH_CODES
        is_listed = candidates.extend_to(candidates.heaviest + 1, seconds)
        state.prove(basis_bound(len(state.graph), candidates.ranks), "light stabilizers")
        return is_listed

    def _pack(self, seconds: float) -> bool:
        """Work on the next program, and say whether it is solved."""
        state, candidates = self._state, self._candidates
        n = len(state.graph)
        if not candidates.size(candidates.heaviest):
            return False
        from catalogue.solvers.bounds import packing  # Loads HiGHS.

        if self._packing is None:
            if self._packed_weight == candidates.heaviest:
                return True
            # A lighter program is far smaller, and one that cannot pass the bound is of no use.
            useful = min(2 * state.lower_bound // n + 1, candidates.heaviest)
            weight = max(self._packed_weight + 1, useful)
            size = packing.entries(candidates.levels[: weight + 1])
            cost = size * _SET_UP_SECONDS
            if size > _MAX_MATRIX_ENTRIES or cost > seconds or not state.can_afford(cost * 1e9):
                return False
            self._packing = packing.Packing(n, candidates.levels[: weight + 1])
            self._packed_weight = weight
        program = self._packing
        size = packing.entries(candidates.levels[: self._packed_weight + 1]) + 30 * n
        if candidates.codes is not None:
            cost = size * _INSIDE_SECONDS
            # A small one is solved at once, which spares the search its passes below that bound.
            allowed = max(seconds * _LONGER_WITH_CODES, _SLICE_SECONDS)
            if cost <= allowed and state.can_afford(cost * 1e9):
                program.solve_from_inside(self._may_go_on)
                state.prove(program.bound(), "packing")
        while seconds > 0 and self._may_go_on() and not program.is_solved:
            piece = min(seconds, _SLICE_SECONDS, state.seconds_left())
            program.advance(10 + int(piece / _ITERATION_SECONDS / size))
            state.prove(program.bound(), "packing")
            state.report("bounding", state.time_used())
            seconds -= piece
        if program.is_solved:
            self._packing = None
            # Once a further weight adds nothing, the program has no use for heavier generators.
            self._is_packed = candidates.codes is not None and program.bound() == self._packed_bound
            self._packed_bound = program.bound()
            if self._may_go_on():
                offer_start(state, program.roles())
        return program.is_solved
