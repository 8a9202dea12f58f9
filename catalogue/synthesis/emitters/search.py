"""The fewest emitters for a state, and then the fewest gates between them."""

from collections.abc import Sequence
from typing import NamedTuple

from catalogue.core.budget import Budget
from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SECONDS_A_UNIT, SolveOptions
from catalogue.core.progress import Progress
from catalogue.core.states.clifford import Transform
from catalogue.core.states.protocols import Protocol, counted, pulled_back
from catalogue.orbits.widths.linear import narrowest
from catalogue.synthesis.emitters.beam import MAX_EMITTERS
from catalogue.synthesis.emitters.gathering import gathered
from catalogue.synthesis.emitters.trials import EmitterScheduler

# Of the budget, this share may go to an order with fewer emitters, if that is not proved the best.
_ORDER_SHARE = 0.3


class Sought(NamedTuple):
    protocol: Protocol
    # Whether Ctrl-C ended the search.
    is_stopped: bool = False

    def unless_stopped(self) -> Protocol:
        if self.is_stopped:
            raise KeyboardInterrupt
        return self.protocol


def in_best_order(
    graph: Graph, effort: SolveOptions, known: Sequence[Protocol] = ()
) -> tuple[Sought, int]:
    """With the bound on the emitters. For any graph, at best an MER. It never loses to `known`."""
    budget = Budget(effort)
    order_budget = Budget(budget.split(_ORDER_SHARE))
    seconds = _ORDER_SHARE * (
        effort.time_limit if effort.work_limit is None else effort.work_limit * SECONDS_A_UNIT
    )
    effort.on_progress(Progress("seeking fewer emitters", None, qubits=len(graph)))
    order, lower, upper = narrowest(
        graph, int(seconds * 1e9), effort.seed, lambda: not order_budget.is_interrupted()
    )
    start = min([*known, gathered(graph, order)], key=counted) if known else gathered(graph, order)
    left = budget.split(1 if effort.work_limit is None else 1 - _ORDER_SHARE * (lower < upper))
    sought = with_fewer_gates(graph, start, counted(start).emitters, left, is_free=True)
    return sought, max(lower, min(len(graph), 1))


def with_fewer_gates(
    graph: Graph, start: Protocol, emitters: int, effort: SolveOptions, *, is_free: bool
) -> Sought:
    """It may use so many emitters. With a free order, one component is emitted after another."""
    if not (is_free and len(parts := graph.split()) > 1):
        return _searched(graph, start, emitters, effort, is_free=is_free)
    starts = _apart(start, [vertices for vertices, _ in parts])
    protocol, is_stopped, total = Protocol(), False, counted(start).gates or 1
    for (vertices, part), own in zip(parts, starts, strict=True):
        share = 0 if is_stopped else counted(own).gates / total
        found, stopped = _searched(part, own, emitters, effort.share(share), is_free=True)
        protocol += pulled_back(found, Transform.relabelling(vertices))
        is_stopped |= stopped
    return Sought(protocol, is_stopped)


def _apart(protocol: Protocol, parts: list[list[int]]) -> list[Protocol]:
    """Each component's steps, in its own numbering. No gate may join two."""
    places = {v: (i, own) for i, vertices in enumerate(parts) for own, v in enumerate(vertices)}
    found = [Protocol() for _ in parts]
    for step in protocol:
        if isinstance(step, int):
            found[places[step][0]].append(places[step][1])
        else:
            found[places[step.u][0]].append(step._replace(u=places[step.u][1], v=places[step.v][1]))
    return found


def _searched(
    graph: Graph, start: Protocol, emitters: int, effort: SolveOptions, *, is_free: bool
) -> Sought:
    if (counts := counted(start)).emitters > MAX_EMITTERS or not counts.gates:
        return Sought(start)
    search = EmitterScheduler(
        graph, start, min(emitters, MAX_EMITTERS, len(graph)), effort, is_free=is_free
    )
    try:
        search.run_rounds()
    except KeyboardInterrupt:
        return Sought(search.best, is_stopped=True)
    return Sought(search.best)
