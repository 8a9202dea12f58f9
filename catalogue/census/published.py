"""The censuses that the package carries: a summary of each shard, and a few certificates."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from catalogue.census.summary import CensusSummary, Shard, check_qubits, finished, summed
from catalogue.core.errors import InputError

SHARDS = 1024
FOLDER = Path(__file__).with_name("tables")


def published_census(qubits: int, *, shard: str | tuple[int, int] | None = None) -> CensusSummary:
    """As `run_census` gives it. A whole size is checked against the mass formula again.

    >>> published_census(12).orbits
    1274068
    """
    check_qubits(qubits)
    part = Shard.of(shard)
    if SHARDS % part.parts:
        raise InputError(
            f"the table has {SHARDS:,} shards, so the K of I/K has to divide that. Leave out "
            "--published to compute another"
        )
    known, numbers = shards_of(qubits), range(part.number, SHARDS + 1, part.parts)
    if not all(number in known for number in numbers):
        raise InputError(
            f"the package carries no such table. It has those up to {max(sizes())} qubits"
        )
    return finished(summed(qubits, (known[number] for number in numbers)), part)


@cache
def sizes() -> list[int]:
    """Those of which every shard is there."""
    found = sorted(int(path.stem) for path in FOLDER.glob("*.tsv"))
    return [qubits for qubits in found if len(shards_of(qubits)) == SHARDS]


def hardest_certificates(qubits: int) -> list[dict[str, Any]]:
    """For the states that need the most edges."""
    lines = (FOLDER / "hardest.jsonl").read_text(encoding="utf-8").splitlines()
    return [found for found in map(json.loads, lines) if found["qubits"] == qubits]


def shards_of(qubits: int) -> dict[int, CensusSummary]:
    """The first line says up to which shard there are any roots. The later ones are empty."""
    if not (path := FOLDER / f"{qubits}.tsv").exists():
        return {}
    first, _, *lines = path.read_text(encoding="ascii").splitlines()
    found = {k: CensusSummary(qubits=qubits) for k in range(int(first.split()[-1]) + 1, SHARDS + 1)}
    for line in lines:
        number, orbits, mass, distances, edges, hardest = line.split("\t")
        found[int(number)] = CensusSummary(
            qubits=qubits,
            orbits=int(orbits),
            mass=int(mass),
            by_distance=_counts(distances),
            by_mer_edges=_counts(edges),
            hardest=hardest.split(),
        )
    return found


def _counts(text: str) -> dict[int, int]:
    return {int(key): int(count) for key, count in (pair.split(":") for pair in text.split())}
