"""Compiles each kernel once for a whole run. Its processes share the work, and then the cache."""

import fcntl
from pathlib import Path

import networkx as nx

from catalogue import circuit, emitters, equivalent, erdos_renyi, solve, verify
from catalogue.core.graphs.graph6 import from_graph6
from jobs import run_census


def _walks():
    solve(erdos_renyi(8, 0.5), method="walk")
    solve(erdos_renyi(17, 0.5), method="walk", time_limit=0)
    solve("D~{", weights={(0, 1): 2})


def _searches():
    for graph in (erdos_renyi(17, 0.5), nx.grid_2d_graph(6, 6)):
        solve(graph, method="search", time_limit=0.5)
    equivalent(nx.cycle_graph(30), nx.path_graph(30))  # Finds their keys.


def _others():
    from catalogue.census.counting import checked_batches
    from catalogue.census.storing import rows_of
    from catalogue.orbits.augmentation.checks import check_apart
    from catalogue.orbits.invariants.computing import invariants_of

    solve("D~{", method="sa")
    invariants_of(from_graph6("DhC"), "ZZZZZ", 0, 0)
    invariants_of(from_graph6("Dhc"), "ZZZZZ", 0, 0)
    run_census(4)
    check_apart(from_graph6("@"), 0, 1)
    rows_of(checked_batches(4)[0].graphs)
    verify(solve(erdos_renyi(12, 0.5), method="walk").to_dict())
    verify(solve("gross", time_limit=0.2).to_dict())


def _circuits():
    circuit("complete:300")
    circuit("steane", optimize="gates")
    circuit("surface:5", optimize="gates", time_limit=0.5)


def _chips():
    for chip in ("path:7", "grid:3x4", "grid:9x9"):
        circuit("steane", chip=chip, effort=20)
    circuit("ring:70", chip="grid:9x9", placement="fixed", effort=20)
    circuit("ring:6", chip="grid:3x4", effort=0)


def _emitters():
    emitters("grid:3x4", effort=50)
    emitters(erdos_renyi(24, 0.5), effort=50)


def compile_all():
    """First the parts that no other process is compiling, and then a wait for the others."""
    (folder := Path(__file__).with_name("__pycache__")).mkdir(exist_ok=True)
    left = [_walks, _searches, _circuits, _chips, _emitters, _others]
    for mode in (fcntl.LOCK_NB, 0):
        for part in left[:]:
            with (folder / f"{part.__name__}.lock").open("a") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | mode)
                except BlockingIOError:
                    continue
                part()
                left.remove(part)


if __name__ == "__main__":
    compile_all()
