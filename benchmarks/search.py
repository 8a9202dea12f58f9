"""Past 16 qubits: annealing, the search beside the walk, and scrambled sparse graphs."""

import random
import resource
from statistics import mean, median

import networkx as nx
from measuring import print_machine, timed

from catalogue import erdos_renyi, solve
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.graph_like import as_named_graph

SPARSE = {
    "6 x 6 grid": nx.grid_2d_graph(6, 6),
    "10 x 10 grid": nx.grid_2d_graph(10, 10),
    "32 x 32 grid": nx.grid_2d_graph(32, 32),
    "5 x 5 x 5 grid": nx.grid_graph((5, 5, 5)),
    "45-cycle": nx.cycle_graph(45),
    **{f"3-regular, 40 vertices, seed {s}": nx.random_regular_graph(3, 40, s) for s in range(5)},
    "3-regular, 1,000 vertices": nx.random_regular_graph(3, 1000, seed=0),
    "repeater state, 32 qubits": nx.corona_product(nx.complete_graph(16), nx.empty_graph(1)),
}


def dense(qubits: int, count: int, methods: list[str]) -> None:
    graphs = [erdos_renyi(qubits, 0.5, seed=seed) for seed in range(count)]
    minima = set()
    for method in methods:
        runs = [timed(solve, graph, method=method, time_limit=3600, threads=1) for graph in graphs]
        assert all(answer.certified for _, answer in runs)
        minima.add(tuple(answer.mer_edges for _, answer in runs))
        print(f"G({qubits}, 1/2), {count} graphs, {method}: {median(s for s, _ in runs):.3f} s")
    assert len(minima) == 1


def sparse() -> None:
    rng = random.Random(0)
    for name, original in SPARSE.items():
        graph = as_named_graph(original).graph
        n = len(graph)
        scrambled = to_graph6(graph.after(rng.choices(range(n), k=30 * n)), rng.sample(range(n), n))
        seconds, answer = timed(solve, scrambled, time_limit=60, threads=1)
        print(
            f"{name}: {answer.edges} -> {answer.mer_edges} edges, "
            f"lower bound {answer.lower_bound} ({answer.evidence}), {seconds:.2f} s"
        )


def annealing() -> None:
    answers = [
        solve(erdos_renyi(100, 0.6, seed=seed), time_limit=3, threads=1) for seed in range(10)
    ]
    print(
        f"G(100, 0.6), 3 s: {mean(a.edges for a in answers)} -> "
        f"{mean(a.mer_edges for a in answers)} edges, at most "
        f"{max(len(a.lc_sequence) for a in answers)} steps"
    )
    seconds, answer = timed(solve, erdos_renyi(1024, 0.5), time_limit=5, threads=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"G(1024, 1/2), 5 s: {answer.mer_edges} edges after {seconds:.2f} s; peak {peak:.0f} MB")


if __name__ == "__main__":
    print_machine()
    for warm_up in (erdos_renyi(17, 0.5), *map(nx.ladder_graph, (20, 50, 100, 200))):
        solve(warm_up, time_limit=1)
    for qubits in (40, 100, 200, 300):
        solve(erdos_renyi(qubits, 0.1), time_limit=0.5)
    solve(erdos_renyi(17, 0.5), method="walk")
    annealing()
    dense(20, 5, ["search", "walk"])
    dense(24, 5, ["search"])
    sparse()
