"""Certified minima, beside the authors' EDM-SAILP and beside a plain C walk."""

import argparse
import ctypes
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import networkx as nx
import numpy as np
from measuring import authors_package, print_machine, timed

from catalogue import solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.graphs.models import bounded_degree, erdos_renyi


def beside_the_authors(count: int) -> None:
    edm_sa_ilp = authors_package().edm_sa_ilp
    ours, theirs = [], []
    for seed in range(count):
        graph = bounded_degree(12, 6, seed=seed)
        np.random.seed(seed)
        seconds, found = timed(edm_sa_ilp, nx.from_graph6_bytes(graph.encode()), 100, 100)
        theirs.append(seconds)
        runs = [timed(solve, graph) for _ in range(5)]
        ours.append(median(seconds for seconds, _ in runs))
        answer = runs[0][1]
        assert answer.certified
        assert answer.mer_edges == round(found[3]), graph
    ratio = median(peer / own for peer, own in zip(theirs, ours, strict=True))
    print(
        f"bounded degree, 12 qubits, {count} graphs: {median(ours) * 1e3:.2f} ms; "
        f"graphstate-opt EDM-SAILP {median(theirs):.1f} s; median ratio {ratio:,.0f}"
    )


def beside_plain_c(count: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(__file__).with_name("plain_walk.c"), f"{scratch}/walk.so"
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run(["cc", *flags, source, "-o", built], check=True)
        plain = ctypes.CDLL(built).minimum_edges
    ours, theirs = [], []
    for seed in range(count):
        graph = erdos_renyi(16, 0.5, seed=seed)
        seconds, edges = timed(plain, (ctypes.c_uint16 * 16)(*from_graph6(graph).rows), 16)
        theirs.append(seconds)
        seconds, answer = timed(solve, graph, method="walk")
        ours.append(seconds)
        assert answer.certified
        assert answer.mer_edges == edges, graph
    print(
        f"G(16, 1/2), {count} graphs: {median(ours) * 1e3:.1f} ms; "
        f"plain C {median(theirs) * 1e3:.0f} ms; ratio {median(theirs) / median(ours):.1f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=9, help="for the authors' package")
    graphs = parser.parse_args().graphs
    print_machine()
    solve(erdos_renyi(16, 0.5))  # Loads the kernels.
    beside_plain_c(25)
    beside_the_authors(graphs)
