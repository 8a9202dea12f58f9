import json
import random
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
from optgraphstate import GraphState

from catalogue import InputError, SolverError, plan_fusions, repeater_centre, solve
from tests.support import fusion_plans, plain

PAPER = r"Q??????R\zHkV_{?]??f?wwBb_?"


def check(found, centre):
    for plan, cost in (
        (found.plan, (found.resource_states, found.fusions)),
        (found.direct_plan, (found.direct_resource_states, found.direct_fusions)),
    ):
        plan = json.loads(json.dumps(plan))
        assert fusion_plans.cost_of(plan) == pytest.approx(cost)
        fusion_plans.check(plan, centre)


def test_the_repeater_state_of_eight_qubits():
    plans = plan_fusions(repeater_centre(4), tries=10)
    assert [plan.p_success for plan in plans] == [0.1, 0.2, 0.3, 0.4, 0.5]
    for plan in plans:
        check(plan, nx.complete_graph(4))


def test_the_paper_s_state_of_36_qubits():
    low, high = plan_fusions(PAPER, p_success=[0.1, 0.5], tries=20)
    assert (low.edges, low.mer_edges, low.certified) == (46, 23, True)
    assert low.direct_resource_states > 30 * low.resource_states
    assert high.direct_resource_states > 3 * high.resource_states
    for plan in (low, high):
        check(plan, plain.from_g6(PAPER))


def test_every_centre_of_up_to_four_vertices_and_random_ones():
    centres = nx.graph_atlas_g()[1:19] + [plain.random_graph(seed, 5, 11) for seed in range(40)]
    for seed, centre in enumerate(centres):
        p = random.Random(seed).choice([0.1, 0.5, 1])
        [plan] = plan_fusions(centre, p_success=p, tries=3, seed=seed)
        check(plan, centre)
        mer = plain.from_g6(plan.mer)
        assert mer.number_of_edges() == plan.mer_edges == solve(centre).mer_edges


def test_costs_are_on_optgraphstate_s_scale():
    [plan] = plan_fusions(repeater_centre(6), p_success=0.3, tries=20)
    target = plain.from_g6(plan.plan["target"])
    theirs = GraphState(graph=igraph.Graph(list(target.edges))).simulate(20, p_succ=0.3, seed=1)
    assert plan.direct_resource_states == pytest.approx(theirs["best_overhead"])
    assert plan.direct_fusions == pytest.approx(theirs["best_num_fusions"])


def test_a_seed_repeats_and_the_caller_is_not_disturbed(capfd):
    np.random.seed(5)
    expected = np.random.random()
    np.random.seed(5)
    first = plan_fusions("FhCKG", tries=5, seed=3)
    assert np.random.random() == expected
    assert plan_fusions("FhCKG", tries=5, seed=3) == first
    assert capfd.readouterr().out == ""


def test_generalised_centres_share_their_ebits():
    for seed in range(20):
        half, ebits = 4 + seed % 5, 1 + seed % 4
        centre = plain.from_g6(repeater_centre(2 * half, ebits=ebits, seed=seed))
        assert all((u < half) != (v < half) for u, v in centre.edges)
        span = {frozenset()}
        for v in range(half):
            span |= {known.symmetric_difference(centre[v]) for known in span}
        assert (len(span), nx.number_of_isolates(centre)) == (2**ebits, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: repeater_centre(5), "even number"),
        (lambda: repeater_centre(6, ebits=4), "1 to 3 ebits"),
        (lambda: plan_fusions("C~", p_success=0), "above 0"),
        (lambda: plan_fusions("C~", p_success=[0.5, float("nan")]), "above 0"),
        (lambda: plan_fusions("C~", p_success=1e-200, tries=1), "over 1e308"),
        (lambda: plan_fusions("C~", tries=0), "tries"),
        (lambda: plan_fusions(nx.path_graph(65)), "1 to 64 vertices"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_without_the_extra_the_error_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "optgraphstate", None)
    with pytest.raises(SolverError, match=r"optgraphstate is missing.*\[photonics\]"):
        plan_fusions("C~")
