"""`mer census`."""

import json
import time
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from catalogue.census import published as tables
from catalogue.census.summary import CensusSummary, Shard
from catalogue.cli import options
from catalogue.cli.filters import with_filters
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.storage.filters import Filter

_COLUMNS = "Give these properties too, or all, with --json or in a table."
_OUTPUT = "Write the orbits to a file: .g6, .csv, .jsonl or .parquet."
_HARDEST = "With --published, print the certificates of the states with the most edges."


@with_filters
def census(
    size: Annotated[int, typer.Argument(metavar="N", help="Count the orbits on this many qubits.")],
    filters: dict[str, Any],
    is_listed: Annotated[
        bool, typer.Option("--list", help="Print an MER of each orbit that fits.")
    ] = False,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="Print K of them, drawn uniformly.")
    ] = None,
    seed: options.Seed = 0,
    columns: Annotated[str | None, typer.Option(metavar="A,B", help=_COLUMNS)] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="I/K", help="Do only part I of K, counting from 1.")
    ] = None,
    count_only: Annotated[
        bool, typer.Option("--count-only", help="Find no minima, which is quicker.")
    ] = False,
    published: Annotated[
        bool, typer.Option("--published", help="Answer from the table that the package carries.")
    ] = False,
    certificates: Annotated[bool, typer.Option("--certificates", help=_HARDEST)] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="Use K cores. Default: all.")
    ] = None,
    address: Annotated[str | None, options.ADDRESS()] = None,
    as_json: options.Json = False,
) -> None:
    """Count the connected orbits on N qubits by MER edges and distance, or list or sample them.

    Example: mer census 8
    """
    qubits, wanted = size, Filter.of(**filters)
    if is_listed or sample:
        from catalogue.census.question import CensusQuery
        from jobs.census.listing import Where
        from jobs.cli.listing import kind_for, write_orbits

        if published or certificates or count_only:
            raise InputError(
                "--published, --certificates and --count-only go with no list or sample"
            )
        question, kind = (
            CensusQuery.of(qubits, wanted, columns or ()),
            kind_for(output, as_json=as_json),
        )
        if columns and kind == "graph6":
            raise InputError("--columns needs --json, or a table such as -o orbits.csv")
        drawn = None if sample is None else (sample, seed)
        write_orbits(question, Where(Shard.of(shard), workers, address), drawn, kind, output)
        return
    if wanted != Filter() or columns or output:
        raise InputError("filters, --columns and --output go with --list or --sample")
    if published and (count_only or workers or address):
        raise InputError("--published computes nothing, so leave out the options for that")
    if certificates and (shard or not published):
        raise InputError("--certificates goes with --published, for a whole size")
    if published:
        found = tables.published_census(qubits, shard=shard)
    else:
        found = _run(qubits, shard, not count_only, workers, address)
    if certificates:
        print(*map(json.dumps, tables.hardest_certificates(qubits)), sep="\n")
    else:
        print(json.dumps(found.to_dict()) if as_json else _text(found))


def _run(
    qubits: int, shard: str | None, solve: bool, workers: int | None, address: str | None
) -> CensusSummary:
    from jobs.census.running import run_census

    first: list[tuple[float, int]] = []

    def report(done: int, total: int, orbits: int) -> None:
        first[:] = first or [(time.monotonic(), done)]
        (began, before), left = first[0], ""
        if done > before:
            seconds = (time.monotonic() - began) * (total - done) / (done - before)
            left = f", about {timedelta(seconds=round(seconds))} left"
        status.show_bar(f"{orbits:,} orbits{left}", done / total)

    try:
        with Status() as status:
            return run_census(
                qubits, shard=shard, solve=solve, workers=workers, address=address, report=report
            )
    except KeyboardInterrupt:
        say("Interrupted. The same command resumes.")
        raise


def _text(found: CensusSummary) -> str:
    def counts(values: dict[int, int]) -> str:
        return ", ".join(f"{key}: {count:,}" for key, count in values.items()) or "none"

    standing = "complete" if found.complete else f"shard {found.shard}"
    rows = [("mass", str(found.mass)), ("by distance", counts(found.by_distance))]
    if found.by_mer_edges is not None:
        rows.append(("by MER edges", counts(found.by_mer_edges)))
        rows.append(("most edges", " ".join(found.hardest)))
    orbits = f"{found.orbits:,} connected orbit{'s' * (found.orbits != 1)}"
    head = f"{found.qubits} qubit{'s' * (found.qubits != 1)}: {orbits}, {standing}"
    return "\n".join([head, *(f"  {name:<13}{value}" for name, value in rows if value)])
