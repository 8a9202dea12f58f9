"""Solves one connected orbit, and gives a result that is ready to store. It needs no database."""

from typing import NamedTuple

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.kernels import clock
from catalogue.core.progress import Reporter
from catalogue.core.states.clifford import Transform, reach
from catalogue.service.names import labels
from catalogue.solvers.search.branch import Branch
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import GUARANTEED_QUBITS, SolverState
from catalogue.storage.records import PROVISIONAL, Member, NewResult, Orbit


class OrbitRef(NamedTuple):
    """Names an orbit, with any member that led to it and any row that is stored for it."""

    key_version: int
    anchor: str
    member: Member | None = None
    orbit: Orbit | None = None


def identify_orbit(form: str) -> OrbitRef:
    """The orbit of a connected graph in canonical form, anchored at its key or else at itself."""
    from catalogue.orbits.keys import orbit_key  # Loads Numba.

    graph = from_graph6(form)
    if (key := orbit_key(graph)) is None:
        return OrbitRef(PROVISIONAL, form, Member(form, Transform.relabelling(range(len(graph)))))
    return OrbitRef(key.version, to_graph6(key.graph), Member(form, key.transform))


class OrbitSolver:
    """Works on an orbit, from the better of the stored graph and the given member.

    With a branch, it starts from the anchor, since the branches are those of its search.
    """

    def __init__(
        self,
        ref: OrbitRef,
        seconds: float,
        report: Reporter | None = None,
        branch: Branch | None = None,
    ) -> None:
        self._ref, self._branch = ref, branch
        self._began = clock.now()
        self._anchor = start = from_graph6(ref.anchor)
        self._sequence: list[int] = []
        self._settings: Settings | None = None
        self._seconds = seconds
        self._effort = 0.0
        orbit, member = ref.orbit, ref.member
        if member is not None and branch is None:
            start, self._sequence = reach(self._anchor, member.to_anchor.inverse().roles())
        if orbit is not None and branch is None and orbit.mer_edges < start.edge_count:
            start, self._sequence = reach(self._anchor, orbit.role_values)
        self.state = SolverState(start, seconds, report)
        if orbit is not None:
            self.learn(orbit)

    def learn(self, stored: Orbit) -> None:
        """Take the stored lower bound, and in a branch also the stored graph."""
        if self._branch is not None:
            self.state.offer(stored.mer_edges, list(stored.role_values), stored.method)
        self.state.prove(stored.lower_bound, stored.evidence)

    def solve(self, settings: Settings, effort: float) -> None:
        """Run the method. If that is interrupted, `new_result` still has what it had found.

        `effort` is the time limit that a lookup need not spend again.
        """
        from catalogue.solvers import portfolio  # Loads Numba.

        self._settings = settings
        if self._branch is not None:
            portfolio.run_branch(self.state, settings, self._branch)
            return
        if settings.method == "auto" and len(self._anchor) <= GUARANTEED_QUBITS:
            portfolio.exhaust_with_minima(self.state)
        else:
            portfolio.run(self.state, settings)
        if settings.method == "auto":
            self._effort = effort

    def new_result(self, campaign: str | None = None, *, labelled: bool = True) -> NewResult:
        """The bounds so far, with the label if they have met and it is wanted."""
        solution, settings = self.state.solution(), self._settings
        to_best = Transform.of_sequence(self._anchor, self._sequence + solution.sequence)
        # A method that the user named also gets the credit for its stages, such as `sa` in `sailp`.
        method = solution.method
        if settings is not None and settings.method != "auto" and self._branch is None:
            method = settings.method
        label = best = None
        if labelled and self.state.closed:
            label = labels.orbit_label(solution.mer, self.state.minima)
        if self._ref.key_version == PROVISIONAL:
            form = canonical(solution.mer)
            best = Member(form.graph6, to_best.then(Transform.relabelling(form.order)).inverse())
        return NewResult(
            key_version=self._ref.key_version,
            anchor=self._ref.anchor,
            roles=to_best.roles(),
            mer_edges=solution.mer.edge_count,
            lower_bound=solution.lower_bound,
            method=method,
            evidence=solution.evidence,
            label=label,
            best=best,
            effort=self._effort,
            seconds=clock.now() - self._began,
            parameters={} if settings is None else settings.parameters(self._seconds),
            seed=None if settings is None else settings.seed,
            solver=solution.solver,
            campaign=campaign,
        )
