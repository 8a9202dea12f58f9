"""Makes the circuit that prepares the caller's state, and lets stim confirm it."""

from typing import Any

import stim

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.graphs.layers import layers_of
from catalogue.core.progress import Reporter
from catalogue.core.states.gates import Words, gates_for, shortened
from catalogue.core.states.stim_gates import gate_lines, generators
from catalogue.formats.chips.reader import ChipLike
from catalogue.formats.graph_like import GraphLike
from catalogue.solvers.answers.answer import Answer, steps_of
from catalogue.synthesis.chips import target
from catalogue.synthesis.circuit import Circuit
from catalogue.synthesis.compiling import Steps, compiled
from catalogue.synthesis.gates.objective import GATES
from catalogue.synthesis.mer_phase import Search, solve_mer_uncached
from catalogue.synthesis.optimizing import search_solution
from catalogue.synthesis.request import CircuitRequest


def circuit(
    graph: GraphLike | Answer,
    *,
    time_limit: float | None = None,
    optimize: str | None = None,
    chip: ChipLike | None = None,
    placement: str | None = None,
    effort: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    report: Reporter | None = None,
) -> Circuit:
    """The circuit for a graph or stabilizer state, which is solved, or for an answer's input.

    `optimize` is "edges" for the MER's CZ gates, which is the default, or "gates" or "depth".

    On a `chip`, two-qubit gates act only on couplers, and the default is "gates". The `placement`
    is "free", or "fixed" for each vertex on the chip's qubit of the same name.

    `effort` is a budget in work that takes the place of `time_limit`, so that one seed gives one
    circuit on any machine. 1 is about a millisecond of one core.

    >>> print(circuit("+XX,-ZZ").text(), end="")
    H 0 1
    TICK
    CZ 0 1
    TICK
    SQRT_Y 1
    >>> found = circuit("+XX,-ZZ", chip="path:5")
    >>> found.gate_count, found.gates_certified, len(found.placement), found.chip_qubits
    (1, True, 2, 5)
    """
    request = CircuitRequest.of(
        optimize, chip, placement, time_limit, effort, seed, threads, report
    )
    return synthesize_uncached(graph, request)


def synthesize_uncached(given: GraphLike | Answer, request: CircuitRequest) -> Circuit:
    """With no catalogue."""
    answer, left = solve_mer_uncached(given, request.effort, is_all=not request.is_sought)
    return build_circuit(answer, None, request._replace(effort=left))


def build_circuit[A: Answer](
    answer: A, search: Search[A] | None, request: CircuitRequest
) -> Circuit:
    """By the gates that are found, or else by the edges of the best graph."""
    given, mer = from_graph6(answer.input), from_graph6(answer.mer)
    places, about_chip = list(range(len(given))), dict[str, Any]()
    if (site := request.site) is not None:
        placed, _, bound = target.synthesize_on_chip(answer, site, request.effort, search)
        steps, places = target.compiled_on(site.chip, given, placed), placed.placement
        about_chip = site.get_fields(placed)
    elif request.is_sought:
        layers, _, bound = (search or search_solution)(GATES, answer, request.effort)
        steps = compiled(given, layers)
    else:
        pairs, bound = layers_of(mer), GATES.evident_bound(mer)
        back = gates_for(mer, steps_of(answer)[::-1])
        steps = Steps([[[] for _ in back] for _ in pairs], pairs, back)
    own: Words = [[] for _ in steps.gates]
    for qubit, word in zip(places, answer.local_cliffords or (), strict=False):
        own[qubit] = word
    count = sum(map(len, steps.layers))
    if count < bound:
        raise InconsistencyError(f"a circuit for {answer.input} beats the bound of {bound} gates")
    is_as_given = given == mer and not request.is_sought
    made = Circuit(
        qubits=len(mer),
        layers=steps.layers,
        gates=[shortened(first + then) for first, then in zip(steps.gates, own, strict=True)],
        cz_count=count,
        cz_depth=len(steps.layers),
        input_cz_count=given.edge_count,
        input_cz_depth=len(steps.layers if is_as_given else layers_of(given)),
        certified=answer.certified,
        vertex_names=answer.vertex_names,
        optimize=request.optimize,
        mer_edges=answer.mer_edges,
        gate_lower_bound=bound,
        gates_before=steps.before,
        logical_operators=answer.logical_operators,
        input=answer.input,
        local_cliffords=answer.local_cliffords,
        mer=answer.mer,
        lc_sequence=steps_of(answer),
        lower_bound=answer.lower_bound,
        **about_chip,
    )
    _confirm(made, given, places, own)
    return made


def _confirm(made: Circuit, given: Graph, places: list[int], own: Words) -> None:
    simulator = stim.TableauSimulator()
    simulator.do(made.to_stim())
    simulator.do(stim.Circuit("\n".join(gate_lines(own))).inverse())
    signs = [simulator.peek_observable_expectation(g) for g in generators(given, places)]
    signs += [simulator.peek_z(spare) for spare in {*range(len(own))} - {*places}]
    if any(sign != 1 for sign in signs):
        raise InconsistencyError(f"the circuit for {made.input} does not prepare that state")
