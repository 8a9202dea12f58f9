"""Lookups of stored graphs, in a small catalogue and at a million rows, on an embedded server."""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from statistics import median

from measuring import print_machine, timed

from catalogue import Catalogue
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.graphs.models import erdos_renyi
from catalogue.storage.server.embedded import EmbeddedServer

# Copies of real rows under other digests. They are never looked up: they make the tables large.
FILLER = """
WITH orbits AS (
    INSERT INTO orbit (digest, key_version, qubits, anchor, roles, mer, mer_edges, lower_bound,
        method, evidence, effort, label)
    SELECT uuid_send(gen_random_uuid()), key_version, qubits, anchor, roles, mer, mer_edges,
        lower_bound, method, evidence, effort, label
    FROM (SELECT * FROM orbit LIMIT 1) AS model, generate_series(1, %s) RETURNING id
)
INSERT INTO graph SELECT uuid_send(gen_random_uuid()), canonical, id, relabelling, cliffords
FROM (SELECT * FROM graph LIMIT 1) AS model, orbits
"""
# Linux counts a child's peak memory from its parent's, so a small process starts the command.
LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run([sys.executable, "-m", "catalogue", *sys.argv[1:]], check=True, capture_output=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""

rng = random.Random(0)


def disguised(graph6: str, complementations: int) -> str:
    graph = from_graph6(graph6)
    graph = graph.after(rng.choices(range(len(graph)), k=complementations))
    return to_graph6(graph, rng.sample(range(len(graph)), len(graph)))


def in_process(catalogue: Catalogue, stored: list[str], title: str) -> None:
    for kind, steps in (("relabelled", 0), ("scrambled", 40)):
        single = [timed(catalogue.lookup, disguised(graph, steps)) for graph in stored[:500]]
        rates = []
        for _ in range(3):
            seconds, entries = timed(
                list, catalogue.lookup_many([disguised(graph, steps) for graph in stored])
            )
            assert all(entry.cached for entry in entries)
            rates.append(len(stored) / seconds)
        print(
            f"{title}, {kind}: {median(seconds for seconds, _ in single) * 1e3:.2f} ms alone, "
            f"{median(rates):,.0f} a second in a batch"
        )


def whole_process(title: str, graphs: list[str]) -> None:
    command = [sys.executable, "-c", LAUNCHER, "lookup"]
    runs = [subprocess.check_output([*command, graph]).split() for graph in graphs]
    seconds, megabytes = (median(map(float, column)) for column in zip(*runs, strict=True))
    print(f"mer lookup, {title}: {seconds:.2f} s, {megabytes:.0f} MB")


def main(count: int, rows: int) -> None:
    stored = [erdos_renyi(16, 0.5, seed=seed) for seed in range(count)]
    with Catalogue() as catalogue:
        seconds, _ = timed(list, catalogue.lookup_many(stored))
        print(f"G(16, 1/2), new: {seconds / count * 1e3:.1f} ms to solve, label and store")
        in_process(catalogue, stored, f"{count:,} orbits")
        with EmbeddedServer().connect() as connection:
            connection.autocommit = True
            connection.execute(FILLER, [rows])
            connection.execute("VACUUM ANALYZE")
            connection.execute("CHECKPOINT")
        in_process(catalogue, stored, f"{rows:,} more")
    whole_process("stored", stored[:7])
    whole_process("new", [erdos_renyi(16, 0.5, seed=count + seed) for seed in range(7)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=1000)
    parser.add_argument("--rows", type=int, default=1_000_000)
    arguments = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as home:
        os.environ["MER_HOME"] = home
        os.environ.pop("MER_DATABASE_URL", None)
        try:
            main(arguments.graphs, arguments.rows)
        finally:
            EmbeddedServer().stop()
