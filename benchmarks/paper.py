"""Redraws the plots of Sharma et al., and runs their methods beside their package."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import mean, median

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from measuring import authors_package, print_machine, timed

from catalogue import bounded_degree, equivalent, erdos_renyi, solve
from catalogue.core.graphs.graph6 import from_graph6, to_graph6

PICTURES = Path(__file__).parents[1] / "docs/pictures"
PROBABILITIES = [step / 10 for step in range(1, 10)]
COLOURS = {"input": "#777777", "sa": "#e69f00", "sailp": "#0072b2", "ilp": "#cc79a7"}
ILP = {"solver": "highs", "time_limit": 3600}


def band(axes: Axes, xs: Sequence[float], ys: list[list[float]], label: str, kind: str) -> None:
    """The mean as a line, and the least and the greatest as a band."""
    axes.plot(xs, [mean(y) for y in ys], marker="o", markersize=3, label=label, color=COLOURS[kind])
    axes.fill_between(xs, np.min(ys, axis=1), np.max(ys, axis=1), color=COLOURS[kind], alpha=0.15)


def one_model(
    axes: Sequence[Axes], title: str, x_label: str, graphs: dict[float, list[str]], exact: list[str]
) -> None:
    xs = list(graphs)
    annealed = [[solve(graph, method="sa") for graph in graphs[x]] for x in xs]
    band(axes[0], xs, [[a.edges for a in row] for row in annealed], "input", "input")
    band(axes[0], xs, [[a.mer_edges for a in row] for row in annealed], "EDM-SA", "sa")
    for method in exact:
        solved = [[solve(graph, method=method, **ILP) for graph in graphs[x]] for x in xs]
        assert all(answer.certified for row in solved for answer in row)
        name = f"EDM-{method.upper()}"
        band(axes[1], xs, [[a.seconds for a in row] for row in solved], name, method)
    band(axes[0], xs, [[a.mer_edges for a in row] for row in solved], name, exact[-1])
    for panel, y_label in zip(axes, ("edges", "seconds"), strict=True):
        panel.set(title=title, xlabel=x_label, ylabel=y_label)
        panel.legend()
    axes[1].set_yscale("log")


def both_models(count: int) -> None:
    figure, (top, bottom) = plt.subplots(2, 2, figsize=(9, 6.5), layout="constrained")
    graphs = {p: [erdos_renyi(10, p, seed=seed) for seed in range(count)] for p in PROBABILITIES}
    one_model(top, "Erdős-Rényi, 10 qubits", "edge probability", graphs, ["sailp"])
    graphs = {n: [bounded_degree(n, 6, seed=seed) for seed in range(count)] for n in range(6, 13)}
    one_model(bottom, "Bounded degree", "qubits", graphs, ["ilp", "sailp"])
    figure.savefig(PICTURES / "models.png", dpi=100)


def guided_against_uniform() -> None:
    figure, axes = plt.subplots(figsize=(5.5, 3.8), layout="constrained")
    xs = [*PROBABILITIES, 1.0]
    graphs = [[erdos_renyi(15, p, seed=seed) for seed in range(100)] for p in xs]
    edges = [mean(from_graph6(graph).edge_count for graph in row) for row in graphs]
    axes.plot(xs, edges, marker="o", label="input", color=COLOURS["input"])
    for choice, colour in (("uniform", "#009e73"), ("guided", COLOURS["sa"])):
        options = {"method": "sa", "vertex_choice": choice}
        edges = [
            mean(solve(graph, seed=seed, **options).mer_edges for seed, graph in enumerate(row))
            for row in graphs
        ]
        axes.plot(xs, edges, marker="o", label=f"EDM-SA, {choice} choice", color=colour)
    axes.set(title="Erdős-Rényi, 15 qubits", xlabel="edge probability", ylabel="mean edges")
    axes.legend()
    figure.savefig(PICTURES / "vertex-choice.png", dpi=100)


def sailp_beside_the_authors(count: int) -> None:
    peer = authors_package().edm_sa_ilp
    for n in (10, 11, 12):
        ours, theirs = [], []
        for seed in range(count):
            graph = bounded_degree(n, 6, seed=seed)
            np.random.seed(seed)
            seconds, found = timed(peer, nx.from_graph6_bytes(graph.encode()), 100, 100)
            theirs.append(seconds)
            seconds, answer = timed(solve, graph, method="sailp", **ILP)
            ours.append(seconds)
            assert (answer.certified, answer.mer_edges) == (True, round(found[3])), graph
        print(
            f"EDM-SAILP, {n} qubits: {median(ours):.3f} s against {median(theirs):.2f} s; "
            f"ratio {median(theirs) / median(ours):.0f}, of totals {sum(theirs) / sum(ours):.1f}"
        )


def sa_beside_the_authors(count: int) -> None:
    peer = authors_package().edm_sa
    for k_max, temperature in ((100, 100), (1050, 50)):
        ours, theirs = [], []
        for seed in range(count):
            graph = erdos_renyi(100, 0.6, seed=seed)
            np.random.seed(seed)
            seconds, found = timed(peer, nx.from_graph6_bytes(graph.encode()), k_max, temperature)
            theirs.append((seconds, found[0].number_of_edges()))
            options = {"method": "sa", "k_max": k_max, "temperature": temperature}
            runs = [timed(solve, graph, seed=seed, **options) for _ in range(5)]
            ours.append((median(seconds for seconds, _ in runs), runs[0][1].mer_edges))
        (own, own_edges), (other, edges) = np.median(ours, axis=0), np.median(theirs, axis=0)
        print(
            f"EDM-SA, G(100, 0.6), k_max {k_max}: {own * 1e3:.2f} ms and {own_edges:.0f} edges "
            f"against {other:.2f} s and {edges:.0f}; ratio {other / own:,.0f}"
        )


def equivalence() -> None:
    for n in (200, 1024):
        graph = from_graph6(erdos_renyi(n, 0.5))
        other = graph.after(np.random.default_rng(0).integers(n, size=2 * n).tolist())
        seconds, found = timed(equivalent, to_graph6(graph), to_graph6(other))
        assert found.equivalent
        print(f"equivalent, G({n}, 1/2): {seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["plots", "peer"])
    part = parser.parse_args().part
    print_machine()
    solve(bounded_degree(10), method="sailp", **ILP)  # Loads the kernels and the solver.
    if part == "plots":
        guided_against_uniform()
        both_models(10)
    else:
        equivalence()
        sa_beside_the_authors(3)
        sailp_beside_the_authors(9)
