"""Whole commands on dense graphs of 1,024 qubits, each in a new catalogue: `dense.py`.

It prints the seconds of CPU, of the command and its children, without the database's.
"""

import random
import tempfile
from collections.abc import Callable
from itertools import combinations
from pathlib import Path

from measuring import print_machine
from starting import mer

from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6

TREE, RNG = Path(__file__).absolute().parents[1], random.Random(1)
GRAPHS: dict[str, Callable[[int, int], object]] = {
    "complete": lambda _u, _v: True,
    "G(1024, 1/2)": lambda _u, _v: RNG.random() < 0.5,
    "complete bipartite": lambda u, v: (u ^ v) & 1,
}
COMMANDS = (
    "circuit --time-limit 1",
    "circuit --time-limit 1 --optimize gates",
    "circuit --time-limit 1 --optimize depth",
    "describe --time-limit 1",
    "orbit --limit 20",
)


def main() -> None:
    print_machine()
    for name, is_edge in GRAPHS.items():
        edges = (pair for pair in combinations(range(1024), 2) if is_edge(*pair))
        text = to_graph6(Graph.from_edges(1024, edges))
        for words in COMMANDS:
            with tempfile.TemporaryDirectory() as home:
                Path(home, "graph.g6").write_text(text)
                try:
                    mer(TREE, home, "lookup Bw")
                    wall, cpu = mer(TREE, home, f"{words} --file graph.g6")
                finally:
                    mer(TREE, home, "db stop")
            print(f"{name:<20}{words:<42}{cpu:6.1f} s of CPU{wall:6.1f} s on the wall", flush=True)


if __name__ == "__main__":
    main()
