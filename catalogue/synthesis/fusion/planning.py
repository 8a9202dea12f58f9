"""Searches for cheap fusion plans, with equal effort through the MERs and for G+L directly."""

import copy
import math
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.graphs.shapes import with_leaves
from catalogue.core.validation import check_integer
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.solvers.answers.answer import Answer, steps_of
from catalogue.solvers.answers.solving_on_demand import answer_for
from catalogue.synthesis.fusion import signs
from catalogue.synthesis.fusion.commuting import Route, network_along, routes
from catalogue.synthesis.fusion.network import Cost, Network
from catalogue.synthesis.fusion.optgraph import libraries, put_in_order, seeded
from catalogue.synthesis.fusion.repeaters import checked_seed

FORMAT, VERSION = "mer-catalogue fusion plan", 1
_MAX_VERTICES, _MAX_ROUTES = 64, 8


@dataclass(frozen=True, kw_only=True)
class FusionPlan:
    """The expected costs of one G+L through `mer`, and directly. `plan` is what to carry out."""

    p_success: float
    input: str
    edges: int
    mer: str
    mer_edges: int
    certified: bool
    resource_states: float
    fusions: float
    direct_resource_states: float
    direct_fusions: float
    plan: dict[str, Any]
    direct_plan: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, which leaves out the plans."""
        return {name: value for name, value in vars(self).items() if not name.endswith("plan")}


class _Best(NamedTuple):
    cost: Cost
    route: Route
    network: Network


def plan_fusions(
    centre: GraphLike | Answer,
    *,
    p_success: float | Iterable[float] | None = None,
    tries: int = 400,
    seed: int = 0,
    time_limit: float | None = None,
    report: Callable[[float], None] = lambda _done: None,
) -> list[FusionPlan]:
    """A plan for the central graph with its leaves, for each chance that a fusion succeeds.

    Those are 0.1 to 0.5 by default. Each side gets `tries` networks from OptGraphState.

    >>> [plan] = plan_fusions("C~", p_success=0.5, tries=10)  # the repeater state of 8 qubits
    >>> plan.mer_edges, plan.resource_states
    (3, 40.0)
    """
    chances = check_request(centre, p_success, tries, seed)
    answer = answer_for(centre, time_limit)
    given, rng = from_graph6(answer.input), random.Random(int(seed))
    through = routes(from_graph6(answer.mer), steps_of(answer)[::-1], _MAX_ROUTES)
    itself = [Route(given, [[] for _ in given.rows])]
    with seeded(rng):
        ours = _search(through, chances, tries, rng, lambda done: report(done / 2))
        direct = _search(itself, chances, tries, rng, lambda done: report(0.5 + done / 2))
    return [
        FusionPlan(
            p_success=p,
            input=answer.input,
            edges=answer.edges,
            mer=to_graph6(ours[p].route.graph),
            mer_edges=answer.mer_edges,
            certified=answer.certified,
            resource_states=ours[p].cost.resource_states,
            fusions=ours[p].cost.fusions,
            direct_resource_states=direct[p].cost.resource_states,
            direct_fusions=direct[p].cost.fusions,
            plan=_confirmed(ours[p].network, with_leaves(given), p),
            direct_plan=_confirmed(direct[p].network, with_leaves(given), p),
        )
        for p in chances
    ]


def check_request(centre: GraphLike | Answer, p_success: Any, tries: int, seed: int) -> list[float]:
    """Returns the chances."""
    n = centre.qubits if isinstance(centre, Answer) else len(as_named_graph(centre).graph)
    if not 1 <= n <= _MAX_VERTICES:
        raise InputError(f"a central graph has 1 to {_MAX_VERTICES} vertices, and this has {n}")
    check_integer("tries", tries, 1)
    checked_seed(seed)
    libraries()
    if p_success is None:
        return [0.1, 0.2, 0.3, 0.4, 0.5]
    chances = list(p_success) if isinstance(p_success, Iterable) else [p_success]
    if not chances or not all(isinstance(p, Real) and 0 < float(p) <= 1 for p in chances):
        raise InputError(f"a fusion's success must be above 0 and at most 1, not {p_success!r}")
    return [float(p) for p in chances]


def _search(
    options: list[Route],
    chances: list[float],
    tries: int,
    rng: random.Random,
    report: Callable[[float], None],
) -> dict[float, _Best]:
    """A network is ordered for one chance and costed for all. Half the tries go to the leader."""
    best: dict[float, _Best] = {}
    for turn in range(tries):
        report(turn / tries)
        aim = rng.choice(chances)
        route = options[turn % len(options)] if turn < tries / 2 else best[aim].route
        put_in_order(network := network_along(route, rng), aim)
        for p in chances:
            if (cost := network.cost(p)) < (best[p].cost if p in best else (math.inf,) * 3):
                best[p] = _Best(cost, route, network)
    for p, found in best.items():
        if math.inf in found.cost:
            raise TooLargeError(f"at a success of {p}, it takes over 1e308 resource states")
    return best


def _confirmed(network: Network, target: Graph, p_success: float) -> dict[str, Any]:
    network = copy.deepcopy(network)
    corrections = signs.settle(network, target)
    after, gates = iter(corrections), network.gates
    return {
        "format": FORMAT,
        "version": VERSION,
        "p_success": p_success,
        "target": to_graph6(target),
        "expected": network.cost(p_success)._asdict(),
        "resource_states": [
            {"qubits": [q, q + 1, q + 2], "gates": gates[q : q + 3]}
            for q in range(0, len(gates), 3)
        ],
        "fusions": [
            {"step": step, "qubits": list(pair), "after_xz": next(after), "after_zx": next(after)}
            for step, pair in zip(network.steps(), network.fusions, strict=True)
        ],
        "measurements": [{"qubit": qubit, "after_z": next(after)} for qubit in network.spare],
        "outputs": [network.outputs[v] for v in range(len(target))],
        "stim": signs.as_stim(network, corrections),
    }
