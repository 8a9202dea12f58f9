"""Describing orbits, completing a new catalogue, and searching a million described orbits."""

import os
import random
import subprocess
import sys
import tempfile
from statistics import median

from measuring import print_machine, timed

from catalogue import Catalogue, erdos_renyi
from catalogue.orbits.properties import INVARIANTS
from catalogue.storage.filters import RANGES, SORTS
from catalogue.storage.server.embedded import EmbeddedServer

COPIED = ", ".join(
    (
        "key_version, qubits, anchor, roles, mer, mer_edges, lower_bound, method, evidence",
        *INVARIANTS,
    )
)
# Copies of the real rows in random order, so that the properties go together as they really do.
FILLER = f"""
INSERT INTO orbit (digest, effort, label, {COPIED})
SELECT uuid_send(gen_random_uuid()), effort, label, {COPIED}
FROM orbit, generate_series(1, 320) WHERE qubits = 10 ORDER BY random()
"""


def describing(catalogue: Catalogue) -> None:
    for qubits, count in ((12, 60), (16, 15)):
        graphs = [erdos_renyi(qubits, (0.3, 0.5, 0.8)[i % 3], seed=i) for i in range(count)]
        times = [timed(catalogue.describe, graph)[0] for graph in graphs]
        print(f"describe, {qubits} qubits: median {median(times):.3f} s, most {max(times):.3f} s")


def questions(catalogue: Catalogue, count: int) -> list[dict[str, object]]:
    """One to four ranges that end at the values of random orbits. Many fit few orbits, or none."""
    rng, entries = random.Random(0), list(catalogue.search(qubits=10, limit=3132))
    found = []
    for _ in range(count):
        question: dict[str, object] = {"two_colourable": rng.choice([None, None, True, False])}
        for name in rng.sample(
            [name for name in RANGES if name != "gate_count"], rng.randint(1, 4)
        ):
            value = getattr(rng.choice(entries), name if name != "schmidt" else "schmidt_lower")
            question[name] = rng.choice([value, (value, None), (None, value)])
        found.append(question)
    return found


def searching(catalogue: Catalogue, asked: list[dict[str, object]], title: str) -> None:
    def first_page(question: dict[str, object]) -> None:
        list(catalogue.search(**question, limit=50))

    times = sorted((timed(first_page, question)[0], i) for i, question in enumerate(asked))
    middle, high, (most, worst) = (
        median(t for t, _ in times),
        times[-len(times) // 20][0],
        times[-1],
    )
    print(f"{title}: median {middle:.3f} s, 95% {high:.3f} s, most {most:.3f} s for {asked[worst]}")


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory(dir="/tmp") as home:
        os.environ["MER_HOME"] = home
        try:
            command = [sys.executable, "-m", "catalogue", "search", "--complete", "--count"]
            seconds, run = timed(
                subprocess.run, [*command, "--qubits", "2..10"], capture_output=True
            )
            print(f"{int(run.stdout):,} orbits in a new catalogue: {seconds:.1f} s")
            with Catalogue() as catalogue, EmbeddedServer().connect() as connection:
                catalogue.describe(erdos_renyi(11, 0.5))
                describing(catalogue)
                asked, connection.autocommit = questions(catalogue, 150), True
                connection.execute(FILLER)
                connection.execute("VACUUM ANALYZE")
                print(f"{catalogue.search().count():,} orbits")
                searching(catalogue, asked, "first page")
                searching(
                    catalogue, [{"sort": f"{s}{f}"} for f in SORTS for s in ("", "-")], "sorted"
                )
                rng = random.Random(1)
                searching(catalogue, [q | {"sort": rng.choice(SORTS)} for q in asked], "both")
        finally:
            EmbeddedServer().stop()


if __name__ == "__main__":
    main()
