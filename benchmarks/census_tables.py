"""Makes the tables of `mer census --published`. Each shard is written as it ends, so it resumes."""

import argparse
import json
import random
import time
from functools import partial

from measuring import print_machine

from catalogue import Catalogue
from catalogue.census import published
from catalogue.census.counting import roots_of
from catalogue.census.published import FOLDER, SHARDS
from catalogue.census.summary import CensusSummary, Shard, summed
from catalogue.core.machine import usable_cores
from catalogue.formats.writing.files import write_atomically
from jobs.census import pools


def fill(qubits: int, workers: int) -> None:
    """The shards run in a seeded random order, so that those done are a fair sample."""
    began, roots = time.monotonic(), list(roots_of(qubits, Shard()).items())
    known, order = published.shards_of(qubits), random.Random(qubits).sample(range(SHARDS), SHARDS)
    tasks = [roots[at::SHARDS] for at in order if at < len(roots) and at + 1 not in known]
    orbits = 0
    for done in pools.in_processes(partial(pools.count_roots, qubits, True), tasks, workers):
        known[done[0][0] + 1] = new = summed(qubits, (count.found for _, count in done))
        with write_atomically(FOLDER / f"{qubits}.tsv") as draft:
            draft.write_text(table_text(known, len(roots)))
        orbits += new.orbits
    print(f"{qubits} qubits: {orbits:,} orbits in {time.monotonic() - began:.0f} s")


def table_text(shards: dict[int, CensusSummary], roots: int) -> str:
    """As `published.shards_of` reads it."""

    def counts(values: dict[int, int]) -> str:
        return " ".join(f"{key}:{count}" for key, count in values.items())

    last = min(roots, SHARDS)
    rows = (
        (k, s.orbits, s.mass, counts(s.by_distance), counts(s.by_mer_edges), " ".join(s.hardest))
        for k, s in sorted(shards.items())
        if k <= last
    )
    lines = ("\t".join(map(str, row)) + "\n" for row in rows)
    header = "shard\torbits\tmass\tby_distance\tby_mer_edges\thardest\n"
    return f"# The last shard with a root is {last}\n{header}{''.join(lines)}"


def hardest(qubits: int) -> list[str]:
    """All of them. A summary lists only a few, but no shard has more than that."""
    most, count = max(published.published_census(qubits).by_mer_edges.items())
    shards = (shard for shard in published.shards_of(qubits).values() if most in shard.by_mer_edges)
    found = sorted(graph6 for shard in shards for graph6 in shard.hardest)
    assert len(found) == count, qubits
    return found


def certify() -> None:
    lines = []
    with Catalogue() as catalogue:
        for qubits in published.sizes():
            for graph6 in hardest(qubits):
                lines.append(json.dumps(catalogue.certificate(catalogue.lookup(graph6).label)))
    (FOLDER / "hardest.jsonl").write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("qubits", type=int, nargs="*", help="with none, the certificates are made")
    parser.add_argument("--workers", type=int, default=usable_cores())
    options = parser.parse_args()
    print_machine()
    for size in options.qubits:
        fill(size, options.workers)
    if not options.qubits:
        certify()
