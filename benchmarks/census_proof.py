"""Checks the group of every parent of the published censuses, and counts each shard again.

It uses one core, finds no minima, and resumes from the file that it is given.
"""

import argparse
import json
import random
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from measuring import print_machine

from catalogue.census import published
from catalogue.census.counting import roots_of
from catalogue.census.published import SHARDS
from catalogue.census.summary import CensusSummary, Shard
from catalogue.formats.writing.files import write_atomically
from catalogue.orbits.augmentation.children import State, brood_of, checked_generators, descendants
from catalogue.orbits.augmentation.mass import mass_of, total_mass


def recount(parents: Iterable[State], shard: CensusSummary) -> None:
    orders, distances = Counter[int](), Counter[int]()
    for parent in parents:
        brood = brood_of(parent).connected()  # Checks its group, and those of its tied children.
        orders.update(brood.automorphisms.tolist())
        distances.update(brood.distances.tolist())
    mass = sum(mass_of(shard.qubits, order) * count for order, count in orders.items())
    if (orders.total(), mass, distances) != (shard.orbits, shard.mass, shard.by_distance):
        raise SystemExit(f"a shard has {orders.total()} orbits of mass {mass}, and not {shard}")


def check(qubits: int, notes: Path, *, parents_only: bool) -> None:
    """The shards run in a seeded random order, so that those done are a fair sample."""
    sizes = json.loads(notes.read_text()) if notes.exists() else {}
    found = sizes[str(qubits)] = Counter(sizes.get(str(qubits), {}))
    began = time.process_time() - found["seconds"]
    roots, table = list(roots_of(qubits, Shard()).values()), published.shards_of(qubits)
    last = min(len(roots), SHARDS)
    for at in random.Random(qubits).sample(range(last), last)[found["shards"] :]:
        parents = [each for root in roots[at::SHARDS] for each in descendants(root, qubits - 1)]
        if parents_only:
            for parent in parents:
                checked_generators(parent)
        else:
            recount(parents, table[at + 1])
        found.update(shards=1, recounted=int(not parents_only), parents=len(parents))
        found["symmetric"] += sum(parent.automorphisms > 1 for parent in parents)
        found["mass"] += sum(parent.mass for parent in parents)
        found["seconds"] = time.process_time() - began
        with write_atomically(notes) as draft:
            draft.write_text(json.dumps(sizes))
    if found["mass"] != total_mass(qubits - 1):
        raise SystemExit(f"the parents of {qubits} qubits have the wrong mass {found['mass']}")
    print(
        f"{qubits} qubits: {published.published_census(qubits).orbits:,} orbits, "
        f"{found['parents']:,} parents, {found['symmetric']:,} of them with a symmetry, of the "
        f"exact mass {found['mass']}; {found['recounted']:,} of {last:,} shards counted again; "
        f"{found['seconds']:.0f} s of CPU time",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notes", type=Path, help="a new file, or that of an interrupted run")
    parser.add_argument("qubits", type=int, nargs="*", help="with none, every published size")
    parser.add_argument("--parents-only", action="store_true", help="count no shard again")
    options = parser.parse_args()
    print_machine()
    for size in options.qubits or published.sizes():
        check(size, options.notes, parents_only=options.parents_only)
