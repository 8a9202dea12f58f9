"""Our gates between emitters beside the published ones, and our counts for some named states.

Takou, Barnes and Economou (arXiv:2407.15777) saved their random graphs with their results. Give
those as a table with tabs and the columns `graph6`, `naive_gates` and `published_gates`. They are
emitted in the order of their vertices. The named states are scrambled, and get a free order.
"""

import argparse
import csv
import random
from collections import defaultdict
from pathlib import Path

from measuring import print_machine, timed

from catalogue import emitters
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.named import NamedGraph

NAMES = (
    "repeater:6",
    "repeater:100",
    "ring:12",
    "grid:4x4",
    "grid:5x5",
    "grid:10x4",
    "golay",
    "surface:7",
)
ROW = "{:<14} {:>8} {:>8} {:>10} {:>8} {:>8}"


def published(table: Path, seconds: float, most: int) -> None:
    by_size = defaultdict(list)
    with table.open() as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            by_size[len(NamedGraph.from_text(row["graph6"]).graph)].append(row)
    print(ROW.format("photons", "graphs", "plain", "published", "ours", "ratio"))
    for size, rows in sorted(by_size.items()):
        taken = rows if size < 10 else rows[:most]
        ours = sum(
            emitters(r["graph6"], order="fixed", time_limit=seconds).emitter_gates for r in taken
        )
        plain, best = (
            sum(int(r[name]) for r in taken) for name in ("naive_gates", "published_gates")
        )
        print(ROW.format(size, len(taken), plain, best, ours, f"{ours / best:.2f}"), flush=True)


def named(seconds: float) -> None:
    print(ROW.format("state", "emitters", "bound", "gates", "seconds", ""))
    rng = random.Random(0)
    for name in NAMES:
        n = len(graph := NamedGraph.from_text(name).graph)
        member = graph.after(rng.choices(range(n), k=10 * n)).induced(rng.sample(range(n), n))
        taken, found = timed(emitters, to_graph6(member), time_limit=seconds)
        counts = found.emitters, found.emitters_lower_bound, found.emitter_gates
        print(ROW.format(name, *counts, f"{taken:.1f}", ""), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--published", type=Path, metavar="FILE", help="their table")
    parser.add_argument("--seconds", type=float, default=10, help="our limit for each state")
    parser.add_argument("--most", type=int, default=5, help="graphs of each size from 10 photons")
    options = parser.parse_args()
    print_machine()
    emitters("golay", time_limit=1)  # Compiling is not timed.
    if options.published:
        published(options.published, options.seconds, options.most)
    named(options.seconds)


if __name__ == "__main__":
    main()
