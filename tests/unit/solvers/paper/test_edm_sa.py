import math
from fractions import Fraction

import networkx as nx
import pytest

from catalogue import InputError, solve
from catalogue.solvers.anneal.anneal import random_stream
from catalogue.solvers.paper import edm_sa
from tests.support import plain


def uniforms(seed):
    """SplitMix64, as the kernels draw it."""
    state, mask = random_stream(seed), 2**64 - 1
    while True:
        word = state = (state + 0x9E3779B97F4A7C15) & mask
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & mask
        word = (word ^ word >> 27) * 0x94D049BB133111EB & mask
        yield ((word ^ word >> 31) >> 11) / 2**53


def plain_edm_sa(graph, seed, k_max, temperature, guided):
    """The paper's description, step by step."""
    draw, best = uniforms(seed).__next__, graph
    for k in range(1, k_max + 1):
        if guided:
            triangles = nx.triangles(graph)
            metric = {v: Fraction(2 * triangles[v], max(d - 1, 1)) for v, d in graph.degree}
            values = sorted(set(metric.values()))
            allowed = values[math.ceil(Fraction(k, k_max) * len(values)) :] or values[-1:]
            value = allowed[int(draw() * len(allowed))]
            ties = [v for v in sorted(graph) if metric[v] == value]
            vertex = [v for seen, v in enumerate(ties, 1) if draw() * seen < 1][-1]
        else:
            vertex = int(draw() * len(graph))
        proposal = plain.replay(graph, [vertex])
        change = proposal.size() - graph.size()
        if change <= 0 or draw() < math.exp(-change / (temperature / math.log2(k + 1))):
            graph = proposal
            best = min(best, graph, key=nx.Graph.size)
    return best


@pytest.mark.parametrize("seed", range(26))
def test_the_kernel_takes_the_paper_s_steps(seed, monkeypatch):
    monkeypatch.setattr(edm_sa, "_WORK_A_SLICE", 1000)
    graph = plain.connected_graph(seed, 5, 15) if seed < 24 else nx.gnp_random_graph(70, 0.7, seed)
    k_max, temperature, guided = (100 if seed < 24 else 20), (100, 3)[seed % 2], seed % 3 != 1
    answer = solve(
        graph,
        method="sa",
        seed=seed,
        k_max=k_max,
        temperature=temperature,
        vertex_choice="guided" if guided else "uniform",
    )
    plain.check_answer(answer.to_dict())
    assert answer.mer == plain.to_g6(plain_edm_sa(graph, seed, k_max, temperature, guided))
    assert answer.method == "sa"


def test_the_time_limit_ends_a_long_schedule():
    answer = solve(nx.gnp_random_graph(30, 0.5, 1), method="sa", k_max=10**15, time_limit=0.05)
    assert not answer.certified


@pytest.mark.parametrize(
    "options", [{"k_max": 0}, {"k_max": 1.5}, {"temperature": 0}, {"vertex_choice": "best"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve("Bw", method="sa", **options)
