"""Campaigns on a local Ray and an embedded server: the census, one hard graph, scaling, memory."""

import argparse
import contextlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import psutil
from measuring import print_machine, timed

from catalogue import Catalogue, erdos_renyi, solve
from catalogue.storage.server.embedded import EmbeddedServer
from jobs import Census, run_campaign

# Connected orbits on 2 to 12 qubits (OEIS A090899), to check the census against.
KNOWN = dict(enumerate([1, 1, 2, 4, 11, 26, 101, 440, 3132, 40457, 1274068], 2))


@contextlib.contextmanager
def new_catalogue() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as home:
        os.environ["MER_HOME"] = home
        os.environ.pop("MER_DATABASE_URL", None)
        try:
            yield
        finally:
            EmbeddedServer().stop()


def hard(qubits: int) -> None:
    graph = erdos_renyi(qubits, 0.5)
    with new_catalogue():
        seconds, _ = timed(run_campaign, "hard", [graph], branches=32, time_limit=600, workers=2)
        with Catalogue() as catalogue:
            entry = catalogue.lookup(graph, solve=False)
    print(f"G({qubits}, 1/2): {entry.lower_bound} to {entry.mer_edges} edges in {seconds:.0f} s")


def census(qubits: int) -> None:
    with new_catalogue():
        seconds, status = timed(run_campaign, "census", Census(qubits), workers=2)
        with Catalogue() as catalogue:
            assert catalogue.complete_sizes() == {n: KNOWN[n] for n in range(2, qubits + 1)}
            assert not list(catalogue.search(certified=False))
        with EmbeddedServer().connect() as connection:
            [size] = connection.execute("SELECT pg_database_size(current_database())").fetchone()
            query = "SELECT mer_edges, count(*) FROM orbit WHERE qubits = %s GROUP BY 1 ORDER BY 1"
            by_edges = dict(connection.execute(query, [qubits]).fetchall())
    print(
        f"census to {qubits}: {status.certified:,} orbits in {seconds:.0f} s, {size / 1e6:,.0f} MB"
    )
    print(f"  orbits on {qubits} qubits by MER edges: {by_edges}")


def overhead_and_scaling(count: int) -> None:
    """Jobs of fixed work: EDM-SA with as many steps as take 50 ms here."""
    graphs = [erdos_renyi(16, 0.5, seed=seed) for seed in range(count)]
    options = {"method": "sa", "k_max": 100_000}
    solve(graphs[0], **options)
    options["k_max"] = int(100_000 * 0.05 / timed(solve, graphs[0], **options)[0])
    bare, _ = timed(lambda: [solve(graph, **options) for graph in graphs])
    print(f"bare solver: {count} jobs of {bare / count * 1e3:.1f} ms in {bare:.1f} s")
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        paired, _ = timed(list, pool.map(partial(solve, **options), graphs, chunksize=10))
    print(f"bare solver in two processes: {paired:.1f} s, or {bare / paired:.2f} times one")
    taken = {}
    for workers in (1, 2):
        with new_catalogue():
            Catalogue().close()
            taken[workers], status = timed(run_campaign, "jobs", graphs, workers=workers, **options)
        assert status.done == count
        print(f"{workers} workers: {taken[workers]:.1f} s, with Ray's start")
    print(
        f"overhead {taken[1] / bare - 1:.0%}; two workers give {taken[1] / taken[2]:.2f} times one"
    )


def memory(count: int) -> None:
    """The driver's resident memory, as a stream of graphs goes through it."""
    source = ["--random", "er", "--qubits", "6", "--count", str(count)]
    command = [sys.executable, "-m", "catalogue", "campaign", "run", "stream", *source]
    with new_catalogue(), Catalogue(), EmbeddedServer().connect() as connection:
        connection.autocommit = True
        began, peak, marks = time.monotonic(), 0, [count // 10, count]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as driver:
            while marks:
                time.sleep(0.2)
                peak = max(peak, psutil.Process(driver.pid).memory_info().rss)
                done = connection.execute("SELECT coalesce(max(done), 0) FROM campaign").fetchone()[
                    0
                ]
                if done >= marks[0]:
                    seconds = time.monotonic() - began
                    print(
                        f"{marks.pop(0):,} graphs after {seconds:.0f} s: peak {peak / 1e6:.0f} MB"
                    )
                assert not marks or driver.poll() is None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["census", "hard", "scaling", "memory"])
    parser.add_argument("size", type=int, nargs="?", help="qubits, jobs, or graphs")
    arguments = parser.parse_args()
    print_machine()
    part, default = {
        "census": (census, 11),
        "hard": (hard, 28),
        "scaling": (overhead_and_scaling, 2000),
        "memory": (memory, 1_000_000),
    }[arguments.part]
    part(arguments.size or default)
