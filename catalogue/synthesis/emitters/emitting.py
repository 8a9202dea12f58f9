"""Makes the caller's state from emitters, and lets the checker confirm the circuit."""

from dataclasses import replace
from typing import NamedTuple

from catalogue.core.errors import FalseClaimError, InconsistencyError, InputError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import SolveOptions
from catalogue.core.progress import Reporter
from catalogue.core.states import protocols
from catalogue.core.states.clifford import Transform
from catalogue.core.states.protocols import Protocol
from catalogue.core.validation import check_integer
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.proof.emission import checked_fields
from catalogue.solvers.answers.answer import Answer, steps_of
from catalogue.synthesis import optimizing
from catalogue.synthesis.emitters.compiling import operations_for
from catalogue.synthesis.emitters.emission import Emission
from catalogue.synthesis.emitters.objective import AN_EMITTER, EMITTERS
from catalogue.synthesis.mer_phase import Search, build_options, solve_mer_uncached


class EmitterOptions(NamedTuple):
    is_fixed: bool
    # None for the fewest.
    emitters: int | None

    @classmethod
    def of(cls, order: str, emitters: int | None) -> EmitterOptions:
        if not (isinstance(order, str) and order in ("free", "fixed")):
            raise InputError(f"there is no order {order!r:.40}. Choose free or fixed")
        maximum = None if emitters is None else check_integer("emitters", emitters, 0)
        return cls(order == "fixed", maximum)

    @property
    def first_share(self) -> float:
        """Of the budget, for the fewest emitters. The search with more starts from that."""
        return 1 if self.emitters is None else 0.7


def emitters(
    graph: GraphLike | Answer,
    *,
    order: str = "free",
    emitters: int | None = None,
    time_limit: float | None = None,
    effort: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    report: Reporter | None = None,
) -> Emission:
    """How the fewest emitters make a graph or stabilizer state from photons, with few gates.

    The `order` of emission is "free", or "fixed" for 0, 1, 2 and so on. `emitters` allows up to so
    many, if that saves gates. The budget is as for `circuit`.

    >>> found = emitters("repeater:6", effort=100)
    >>> found.emitters, found.emitters_certified, found.emitter_gates
    (2, True, 4)
    >>> emitters("repeater:6", order="fixed", effort=100).emitters
    6
    """
    return synthesize_uncached(
        graph,
        EmitterOptions.of(order, emitters),
        build_options(time_limit, effort, seed, threads, report),
    )


def synthesize_uncached(
    given: GraphLike | Answer, options: EmitterOptions, effort: SolveOptions
) -> Emission:
    """With no catalogue."""
    if not options.is_fixed:
        answer, left = solve_mer_uncached(given, effort)
        return in_free_order(answer, None, options, left)
    state = _state_of(given) if isinstance(given, Answer) else as_named_graph(given)
    bound = protocols.emitters_for(state.graph, [*range(len(state.graph))])
    _check_enough(options, bound, bound)
    protocol = _in_own_order(state.graph, effort.share(options.first_share))
    return _made(state, _with_spare(state.graph, protocol, options, effort), bound, options)


def in_free_order[A: Answer](
    answer: A, search: Search[A] | None, options: EmitterOptions, effort: SolveOptions
) -> Emission:
    state, first = _state_of(answer), effort.share(options.first_share)
    graph, mer = state.graph, from_graph6(answer.mer)
    way = Transform.of_sequence(graph, steps_of(answer))
    if options.emitters is not None:  # Too few are refused before the search spends its time.
        _check_enough(options, EMITTERS.derived_bound(mer) // AN_EMITTER, 0)
    if len(graph.components()) == 1:
        protocol, cost, bound = (search or optimizing.search_solution)(EMITTERS, answer, first)
    else:
        protocol, cost, bound = EMITTERS.search(mer, first, [])
        protocol = protocols.pulled_back(protocol, way)
    if protocols.emitters_for(graph, [*range(len(graph))]) < cost // AN_EMITTER:
        protocol = _in_own_order(graph, first)  # The caller knew a better order.
    _check_enough(options, bound // AN_EMITTER, protocols.counted(protocol).emitters)
    on_mer = _with_spare(mer, protocols.pulled_back(protocol, way.inverse()), options, effort)
    return _made(state, protocols.pulled_back(on_mer, way), bound // AN_EMITTER, options)


def _state_of(answer: Answer) -> NamedGraph:
    graph, names, own = from_graph6(answer.input), answer.vertex_names, answer.local_cliffords
    return NamedGraph(
        graph, answer.input, names, cliffords=own, logical_operators=answer.logical_operators
    )


def _check_enough(options: EmitterOptions, bound: int, found: int) -> None:
    if options.emitters is not None and options.emitters < bound:
        where = "in this order. A free order may take fewer" if options.is_fixed else "in any order"
        raise InputError(
            f"{options.emitters} is too few emitters: the state takes at least {bound} {where}"
        )
    if options.emitters is not None and options.emitters < found:
        raise InputError(
            f"the best order found takes {found} emitters, and not {options.emitters}. At least "
            f"{bound} are needed, so a longer time limit may find a better one"
        )


def _in_own_order(graph: Graph, effort: SolveOptions) -> Protocol:
    from catalogue.synthesis.emitters.gathering import gathered
    from catalogue.synthesis.emitters.search import with_fewer_gates  # Loads Numba.

    start = gathered(graph, [*range(len(graph))])
    fewest = protocols.counted(start).emitters
    return with_fewer_gates(graph, start, fewest, effort, is_free=False).unless_stopped()


def _with_spare(
    graph: Graph, start: Protocol, options: EmitterOptions, effort: SolveOptions
) -> Protocol:
    if options.emitters is None:
        return start
    from catalogue.synthesis.emitters.search import with_fewer_gates

    rest = replace(effort.share(1 - options.first_share), seed=effort.seed + 1)
    return with_fewer_gates(
        graph, start, options.emitters, rest, is_free=not options.is_fixed
    ).unless_stopped()


def _made(state: NamedGraph, protocol: Protocol, bound: int, options: EmitterOptions) -> Emission:
    counts = protocols.replayed(state.graph, protocol)
    made = Emission(
        input=state.graph6,
        qubits=len(state.graph),
        emitters=counts.emitters,
        emitters_lower_bound=bound,
        emitter_gates=counts.gates,
        order=protocols.order_of(protocol),
        order_fixed=options.is_fixed,
        vertex_names=state.names,
        local_cliffords=state.cliffords,
        logical_operators=state.logical_operators,
        operations=operations_for(state.graph, protocol, state.cliffords),
    )
    try:
        checked_fields(made.to_dict(), [*state.graph.rows])
    except FalseClaimError as fault:
        raise InconsistencyError(f"the circuit for {state.graph6} is wrong: {fault}") from None
    return made
