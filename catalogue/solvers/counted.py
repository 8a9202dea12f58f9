"""The method `auto` on a budget of work, so that one seed gives one graph on any machine.

The other methods already count their steps, and look at the clock only to stop. Here that clock
stands still. The linear program is left out, since its rounding differs between machines.
"""

from collections.abc import Iterator

from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SECONDS_A_UNIT, share_of
from catalogue.solvers import portfolio
from catalogue.solvers.anneal.anneal import Annealer
from catalogue.solvers.bounds.bounder import Bounder
from catalogue.solvers.bounds.candidates import Candidates
from catalogue.solvers.search.branch import SEARCHED_QUBITS
from catalogue.solvers.search.search import Search
from catalogue.solvers.settings import Settings
from catalogue.solvers.state import GUARANTEED_QUBITS, ComponentSolution, CountedState
from catalogue.solvers.walk import walk

_FIRST_TURN_SECONDS = 0.004
# The search gets turns only while the gap is small enough for it to close.
_NEAR_GAP = 30


def solve_components(
    graph: Graph, work: int, settings: Settings
) -> Iterator[tuple[list[int], ComponentSolution]]:
    """The vertices and the solution of each component, which share `work`."""
    parts = graph.split()
    seconds = share_of(work, [part for _, part in parts], GUARANTEED_QUBITS) * SECONDS_A_UNIT
    for vertices, part in parts:
        state = CountedState(part, seconds)
        if len(part) <= GUARANTEED_QUBITS or walk.forecast(len(part), weighted=False) < seconds:
            portfolio.exhaust(state, settings)
        elif not state.closed:
            _by_turns(state, settings)
        yield vertices, state.solution()


def _by_turns(state: CountedState, settings: Settings) -> None:
    bounder = Bounder(state, candidates := Candidates(state))
    annealer = Annealer(state, settings.seed, settings.threads)
    is_small = len(state.graph) <= SEARCHED_QUBITS
    search = Search(state, candidates, threads=settings.threads) if is_small else None
    turns = [state.seconds_left() / 2]
    while turns[-1] > _FIRST_TURN_SECONDS:
        turns.append(turns[-1] / 2)
    for turn in reversed(turns):
        bounder.list_levels(turn)
        bounder.offer_light_start()
        if search and not search.is_stuck and state.cost - state.lower_bound <= _NEAR_GAP:
            annealer.run_shared(turn / 2)
            search.run(turn / 2)
        else:
            annealer.run_shared(turn)
