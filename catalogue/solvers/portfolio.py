"""The methods by name, and `auto`, which combines them. Each improves a `SolverState`."""

from collections.abc import Callable, Iterator

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph
from catalogue.core.progress import Reporter
from catalogue.core.states.clifford import Transform
from catalogue.solvers.anneal.anneal import Annealer
from catalogue.solvers.bounds.bounder import Bounder
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.costs import Costs
from catalogue.solvers.interleaving import InterleavedMethods
from catalogue.solvers.paper.edm_sa import edm_sa
from catalogue.solvers.paper.ilp import driver, model
from catalogue.solvers.search import search
from catalogue.solvers.search.branch import Branch
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import GUARANTEED_QUBITS, ComponentSolution, SolverState
from catalogue.solvers.time_limit import SharedTimeLimit
from catalogue.solvers.walk import walk

_SEARCH_SET_UP_SECONDS = 0.003
_LISTING_SECONDS = 1.0


def solve_components(
    graph: Graph,
    settings: Settings,
    seconds: float,
    report: Reporter | None,
    costs: Costs | None = None,
) -> Iterator[tuple[list[int], ComponentSolution]]:
    """The vertices and the solution of each component, within a common time limit."""
    check_solver(settings)
    components = graph.split()
    untimed = GUARANTEED_QUBITS if settings.method in ("auto", "walk") else 2
    time_limit = SharedTimeLimit(seconds, [component for _, component in components], untimed)
    for vertices, component in components:
        own_costs = None if costs is None else costs.induced(vertices)
        state = SolverState(component, time_limit.take(component), report, own_costs)
        run(state, settings)
        yield vertices, state.solution()


def run(state: SolverState, settings: Settings) -> None:
    """Run the method that the settings name. If it is not `auto`, it gets the credit."""
    _METHODS[settings.method](state, settings)
    if settings.method != "auto":
        state.method = settings.method


def check_solver(settings: Settings) -> None:
    """Refuse a solver that was asked for and cannot run, before any work is done."""
    if settings.solver == "mosek":
        driver.back_end(settings.solver)


def auto(state: SolverState, settings: Settings) -> None:
    """Walk at once if that costs least. Otherwise the other methods first get as long as it would.

    The walk's cost is known beforehand, and theirs is not. So, where it can finish, this takes
    about twice as long as the better choice at worst.
    """
    n = len(state.graph)
    walk_seconds = walk.forecast(n, weighted=state.costs is not None)
    can_walk = n <= GUARANTEED_QUBITS or walk_seconds < 0.75 * state.seconds_left()
    if not can_walk:
        InterleavedMethods(state, settings.seed, settings.threads).run()
    elif state.costs is not None:
        if n > GUARANTEED_QUBITS:  # In case the forecast is wrong.
            Annealer(state, settings.seed, settings.threads).run(walk_seconds / 20)
    elif walk_seconds > _SEARCH_SET_UP_SECONDS:
        seconds = min(walk_seconds, state.seconds_left() / 4)
        InterleavedMethods(state, settings.seed, settings.threads).run(seconds)
    if can_walk:
        _walk(state)


def anneal(state: SolverState, settings: Settings) -> None:
    """Anneal until the time is up, or the graph meets the bounds from light stabilizers."""
    InterleavedMethods(state, settings.seed, settings.threads, searching=False).run()


def edm_ilp(state: SolverState, settings: Settings) -> None:
    """The ILP. If time runs out, the solver's dual bound still holds."""
    model.check_size(state.graph)
    driver.minimise(state, settings)
    if state.costs is None:
        Bounder(state, Candidates(state)).list_levels(_LISTING_SECONDS)


def edm_sailp(state: SolverState, settings: Settings) -> None:
    """EDM-SA, and then the ILP on its result, which has fewer edges and so sparser rows."""
    model.check_size(state.graph)
    edm_sa(state, settings, keep_seconds=state.seconds_left() / 2)
    edm_ilp(state, settings)


def branch_and_bound(state: SolverState, settings: Settings) -> None:
    """The search over light stabilizers, with a little annealing for its upper bound."""
    search.check(state)
    InterleavedMethods(state, settings.seed, settings.threads, yielding=False).run()


def run_branch(state: SolverState, settings: Settings, branch: Branch) -> None:
    """As `branch_and_bound`, but the search raises the bound of one branch only."""
    search.check(state)
    seed = settings.seed + branch.index
    InterleavedMethods(state, seed, settings.threads, yielding=False, branch=branch).run()


def exhaust(state: SolverState, _settings: Settings) -> None:
    """Walk the whole orbit. Up to 16 qubits, no time limit cuts that short."""
    if len(state.graph) > walk.MAX_QUBITS:
        raise InputError(
            f"the walk takes components of up to {walk.MAX_QUBITS} vertices, and this graph has "
            f"one of {len(state.graph)}. Use the method auto"
        )
    _walk(state)


def exhaust_with_minima(state: SolverState) -> None:
    """Walk a graph of up to 16 qubits, and leave all its MERs in `state.minima`."""
    sequence, state.minima = walk.all_minima(state.graph)
    _offer(state, state.minima[0].edge_count, sequence)
    state.prove_minimal("walk")


def _offer(state: SolverState, cost: int, sequence: list[int]) -> None:
    if cost < state.cost:
        state.offer(cost, Transform.of_sequence(state.graph, sequence).roles(), "walk")


def _walk(state: SolverState) -> None:
    if state.closed:
        return
    for step in walk.walk(state.graph, state.costs):
        _offer(state, step.cost, step.sequence)
        if step.finished:
            state.prove_minimal("walk")
            return
        state.report("walking the orbit", step.done)
        is_late = state.seconds_left() <= 0 and len(state.graph) > GUARANTEED_QUBITS
        if state.closed or is_late:
            return


_METHODS: dict[str, Callable[[SolverState, Settings], None]] = {
    "auto": auto,
    "sa": edm_sa,
    "ilp": edm_ilp,
    "sailp": edm_sailp,
    "walk": exhaust,
    "search": branch_and_bound,
    "anneal": anneal,
}
