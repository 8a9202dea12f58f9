"""The fewest gates, or the fewest layers, that take a state apart on a chip."""

from collections.abc import Sequence
from functools import partial

from catalogue.core.budget import Budget
from catalogue.core.graphs.graph import Graph
from catalogue.core.options import SECONDS_A_UNIT, SearchInterrupt, Solution, SolveOptions
from catalogue.core.states.pauli_gates import Layers, at_once, cost_of, in_layers
from catalogue.core.states.placed import (
    Placed,
    completed,
    embedded,
    qubits_of,
    renumbered,
    replayed,
)
from catalogue.synthesis.chips.beam.scheduler import ChipScheduler
from catalogue.synthesis.chips.bounds.bounds import TABLE_QUBITS, proved_bound
from catalogue.synthesis.chips.fitting.fitting import fitted
from catalogue.synthesis.chips.peeling import centre_of, drawn_in, parents_from, peeled
from catalogue.synthesis.chips.sharing import shared
from catalogue.synthesis.chips.table.table import exact_on_chip

# Of the budget, this share goes to seeking a member that fits. It gets some work even with none.
_FITTING_SHARE, _LEAST_FITTING = 0.15, 300


def on_chip(
    graph: Graph,
    chip: Graph,
    effort: SolveOptions,
    placement: Sequence[int] | None = None,
    known: Sequence[Placed] = (),
    *,
    target_count: int | None = None,
) -> Solution[Placed]:
    """For any graph, at best an MER. Without a placement it chooses one. It never loses to `known`.

    A chip on which the state cannot be made raises `InputError`, and Ctrl-C `SearchInterrupt`.
    With `target_count`, the search stops at that many gates, and proves no bound.
    """
    shares, budget, starts = shared(graph, chip, placement), Budget(effort), [*known]
    if len(chip) <= TABLE_QUBITS:
        starts.append(exact_on_chip(graph, chip, placement, effort.on_progress).witness)
    bound = proved_bound(graph, chip, placement) if target_count is None else 0
    if len(chip) > TABLE_QUBITS or effort.by_depth:
        units = (
            effort.time_limit / SECONDS_A_UNIT if effort.work_limit is None else effort.work_limit
        )
        tries = max(int(_FITTING_SHARE * units), _LEAST_FITTING if target_count is None else 20)
        starts += filter(None, [fitted(graph, chip, placement, tries, effort.seed)])
    effort = budget.split()
    places, parts, is_stopped = dict(enumerate(placement or ())), list[Layers](), False
    for vertices, area in shares:
        share = 0 if is_stopped else len(vertices) / sum(len(each) for each, _ in shares)
        part, is_whole = graph.induced(vertices), len(shares) == 1
        fixed = None if placement is None else [area.index(placement[v]) for v in vertices]
        within = filter(None, (_within(each, vertices, area) for each in starts * is_whole))
        search = _search(part, chip.induced(area), fixed, [*within], effort.share(share))
        try:
            if len(area) > TABLE_QUBITS or effort.by_depth:
                stop_count = target_count or bound
                search.run(stop_count if is_whole else len(part) - len(part.components()))
        except KeyboardInterrupt:
            is_stopped = True
        qubits, layers = renumbered(search.best, area)
        places |= dict(zip(vertices, qubits, strict=True))
        parts.append(layers)
    starts.append(Placed(completed(places, len(graph), len(chip)), at_once(parts)))
    best = min(starts, key=partial(_cost, effort))
    found = Solution(best, replayed(graph, chip, best), bound)
    if is_stopped:
        raise SearchInterrupt(found)
    return found


def _search(
    graph: Graph,
    chip: Graph,
    placement: list[int] | None,
    starts: list[Placed],
    effort: SolveOptions,
) -> ChipScheduler:
    """On a connected chip. It holds a circuit before it runs."""
    if len(chip) <= TABLE_QUBITS:
        starts.append(exact_on_chip(graph, chip, placement, effort.on_progress).witness)
    elif not starts:
        centre = centre_of(chip, placement or range(len(chip)))
        places = placement or [*parents_from(chip, centre)][: len(graph)]
        state = embedded(graph, places, len(chip))
        for first in dict.fromkeys([(), tuple(drawn_in(state, chip, centre))]):
            starts.append(Placed(places, in_layers(peeled(state, chip, centre, first))))
    return ChipScheduler(graph, chip, placement, min(starts, key=partial(_cost, effort)), effort)


def _within(placed: Placed, vertices: list[int], area: list[int]) -> Placed | None:
    """For these vertices, numbered as the area is. None if it lies elsewhere."""
    own = placed._replace(placement=[placed.placement[v] for v in vertices])
    index = {qubit: i for i, qubit in enumerate(area)}
    return renumbered(own, index) if index.keys() >= {*qubits_of(own)} else None


def _cost(effort: SolveOptions, placed: Placed) -> tuple[int, int]:
    return cost_of(placed.layers, by_depth=effort.by_depth)
