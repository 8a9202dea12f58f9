"""The search and annealing on one thread and on all. `--long` also certifies `surface:7`."""

import argparse
import time
from statistics import mean, median

from measuring import print_machine, timed

from catalogue import erdos_renyi, solve
from catalogue.core.machine import usable_cores


def certifying(name: str, graph: str, counts: list[int], repeats: int = 1) -> None:
    walls, parts, mers = [], [], set()
    for threads in counts:
        began = time.process_time()
        runs = [timed(solve, graph, time_limit=3600, threads=threads) for _ in range(repeats)]
        cpu = (time.process_time() - began) / repeats
        assert all(answer.certified for _, answer in runs)
        mers |= {answer.mer for _, answer in runs}
        walls.append(median(seconds for seconds, _ in runs))
        parts.append(f"{walls[-1]:.4f} s on {threads} (CPU {cpu:.4f} s)")
    print(
        f"{name}, {runs[0][1].mer_edges} edges: {', '.join(parts)}; "
        f"{walls[0] / walls[-1]:.2f} times as fast; different MERs: {len(mers)}",
        flush=True,
    )


def annealing(counts: list[int]) -> None:
    graphs = [erdos_renyi(100, 0.6, seed=seed) for seed in range(8)]
    for threads in counts:
        edges = mean(solve(graph, time_limit=1, threads=threads).mer_edges for graph in graphs)
        print(f"G(100, 0.6), 1 s on {threads}: {edges} edges")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true")
    is_long, both = parser.parse_args().long, [1, usable_cores()]
    print_machine()
    for warm_up in (erdos_renyi(12, 0.5), erdos_renyi(22, 0.5), "surface:7", erdos_renyi(100, 0.6)):
        solve(warm_up, time_limit=1)
    for qubits in (12, 18, 20):
        certifying(f"G({qubits}, 1/2)", erdos_renyi(qubits, 0.5), both, repeats=15)
    for code in ("golay", "toric:4"):
        certifying(code, code, both, repeats=3)
    for seed in range(3):
        certifying(f"G(26, 1/2), seed {seed}", erdos_renyi(26, 0.5, seed=seed), both)
    annealing(both)
    if is_long:
        certifying("surface:7", "surface:7", both[1:])
