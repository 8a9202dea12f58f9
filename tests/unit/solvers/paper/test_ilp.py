import itertools

import highspy
import networkx as nx
import numpy as np
import pytest

from catalogue import InconsistencyError, InputError, SolverError, solve, write_mps
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.paper.ilp import highs, mosek_api
from catalogue.solvers.paper.ilp.cuts import add_cuts
from catalogue.solvers.paper.ilp.model import Model
from tests.support import plain
from tests.support.sampling import some

LICENSED = mosek_api.licence_fault() is None


def model_of(graph, weight=lambda i, j: 1):
    model = Model(from_graph6(plain.to_g6(graph)), weight)
    add_cuts(model)
    return model


def optimum_of_file(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value


def points_of(model):
    """Every feasible graph: edges are fixed one by one, while HiGHS finds values for the rest."""
    solver = highs._loaded(model)
    edges = sorted(set(model.edge.values()))
    solver.changeColsCost(len(edges), edges, [0.0] * len(edges))
    solver.setOptionValue("mip_heuristic_run_feasibility_jump", False)

    def extensions(bits):
        free = len(edges) - len(bits)
        solver.changeColsBounds(len(edges), edges, bits + [0.0] * free, bits + [1.0] * free)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return
        values = solver.getSolution().col_value
        yield model.graph_of(values)
        # Any other extension first differs from this one at some edge.
        found = [float(round(values[edge])) for edge in edges]
        for at in range(len(bits), len(edges)):
            yield from extensions([*found[:at], 1 - found[at]])

    return extensions([])


def test_the_feasible_graphs_are_exactly_the_orbit():
    atlas = nx.graph_atlas_g()
    for graph in atlas[2:19] + some(atlas[19:53:3]):  # On two to five vertices.
        found = {frozenset(map(frozenset, h.edges())) for h in points_of(model_of(graph))}
        assert found == plain.labelled_orbit(graph), plain.to_g6(graph)


@pytest.mark.parametrize("seed", range(16))
def test_the_warm_start_is_feasible(seed):
    model = model_of(plain.random_graph(seed, 1, 30))
    products = np.array(model.values) * np.array(model.start)[model.columns]
    sums = np.array([products[a:b].sum() for a, b in itertools.pairwise(model.starts)])
    assert np.all(model.row_lower <= sums)
    assert np.all(sums <= model.row_upper)
    assert np.all(np.array(model.start) <= model.upper)


@pytest.mark.parametrize("seed", range(24))
def test_ilp_sailp_and_the_walk_agree(seed):
    graph = plain.random_graph(seed, 5, 9)
    least = solve(graph, method="walk").mer_edges
    for method in ("ilp", "sailp"):
        answer = solve(graph, method=method, solver="highs", time_limit=600)
        plain.check_answer(answer.to_dict())
        assert (answer.mer_edges, answer.certified, answer.method) == (least, True, method)


@pytest.mark.parametrize("seed", range(12))
def test_they_agree_with_weights(seed):
    graph = plain.random_graph(seed, 4, 7 if seed else 9)
    weights = plain.random_weights(seed, len(graph))
    least = solve(graph, method="walk", weights=weights).weight
    for method in ("ilp", "sailp"):
        answer = solve(graph, method=method, solver="highs", weights=weights, time_limit=600)
        plain.check_answer(answer.to_dict())
        assert answer.weight_certified
        assert answer.weight_lower_bound <= least == pytest.approx(answer.weight)


def test_the_evidence_names_the_solver():
    answer = solve(nx.petersen_graph(), method="sailp", solver="highs", time_limit=600)
    assert answer.certified
    assert answer.evidence == f"floating-point ILP ({highs.name()})"


@pytest.mark.parametrize("seconds", [0, 0.05, 1])
def test_a_run_out_of_time_returns_honest_bounds(seconds):
    graph = nx.gnp_random_graph(17, 0.5, 1)
    answer = solve(graph, method="sailp", solver="highs", time_limit=seconds)
    plain.check_answer(answer.to_dict())
    assert seconds or not answer.certified
    assert 16 < answer.lower_bound <= solve(graph, time_limit=600).mer_edges <= answer.mer_edges


@pytest.mark.parametrize("slip", ["bound", "graph"])
def test_a_solver_s_slip_is_caught(slip, monkeypatch):
    def faulty(model, run):
        if slip == "bound":
            run.bound = model.graph.edge_count
        else:
            run.values = [0.0] * len(model.names)

    monkeypatch.setattr(highs, "solve", faulty)
    with pytest.raises(InconsistencyError, match="HiGHS"):
        solve(nx.wheel_graph(8), method="ilp", solver="highs")


def test_ctrl_c_stops_the_solver():
    def interrupt(progress):
        if progress.stage == "solving the ILP":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(nx.gnp_random_graph(18, 0.5, 1), method="ilp", time_limit=1e6, report=interrupt)


def test_a_graph_too_large_for_the_model_is_refused():
    with pytest.raises(InputError, match="up to 128"):
        solve(nx.cycle_graph(129), method="sailp")


@pytest.mark.parametrize("seed", range(4))
def test_exported_models_have_the_right_optimum(seed, tmp_path):
    graph = plain.random_graph(seed, 5, 6)
    weights = plain.random_weights(seed, len(graph))
    lightest = min(plain.weight_of(edges, weights) for edges in plain.labelled_orbit(graph))
    path = tmp_path / "model.mps"
    write_mps(graph, path, cuts=seed % 2 == 0)
    assert optimum_of_file(path) == pytest.approx(plain.minimum(graph))
    write_mps(graph, path, weights=weights)
    assert optimum_of_file(path) == pytest.approx(lightest)
    with mosek_api.build_task(model_of(graph, lambda i, j: weights[i, j])) as task:
        task.writedata(str(path))
    assert optimum_of_file(path) == pytest.approx(lightest)


@pytest.mark.skipif(LICENSED, reason="MOSEK is licensed here")
def test_without_a_licence_highs_is_used_and_mosek_says_how_to_get_one(monkeypatch):
    assert "HiGHS" in solve(nx.cycle_graph(5), method="ilp").evidence
    with pytest.raises(SolverError, match=r"mosek\.com.*--solver highs"):
        solve("Bg", method="ilp", solver="mosek")
    # A licence that lapses after the check: all of the real solve runs, up to the optimiser.
    monkeypatch.setattr(mosek_api, "licence_fault", lambda: None)
    with pytest.raises(SolverError, match="no usable licence"):
        solve(nx.cycle_graph(5), method="ilp", solver="mosek")
    assert "HiGHS" in solve(nx.cycle_graph(5), method="ilp").evidence


@pytest.mark.skipif(not LICENSED, reason="MOSEK has no licence here")
@pytest.mark.parametrize("seed", range(6))
def test_mosek_agrees_with_the_walk(seed):
    graph = plain.connected_graph(seed, 7, 9)
    answer = solve(graph, method="sailp", solver="mosek", time_limit=600)
    plain.check_answer(answer.to_dict())
    assert (answer.mer_edges, answer.certified) == (solve(graph).mer_edges, True)
