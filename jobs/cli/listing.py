"""Writes what `mer census --list` and `--sample` find."""

import csv
import gzip
import json
import os
import signal
import sys
from collections.abc import Generator, Iterable
from contextlib import closing, nullcontext
from pathlib import Path
from typing import TextIO

from catalogue.census.question import COLUMNS, CensusQuery
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.formats.writing import parquet
from catalogue.formats.writing.files import check_output_path, write_atomically
from catalogue.orbits.properties import ARROW_TYPES
from jobs.census import listing
from jobs.census.listing import Table, Where

_KINDS = {
    ".g6": "graph6",
    ".graph6": "graph6",
    ".txt": "graph6",
    ".csv": "csv",
    ".jsonl": "json",
    ".json": "json",
    ".parquet": "parquet",
    ".pq": "parquet",
}


def kind_for(output: Path | None, *, as_json: bool) -> str:
    if output is None:
        return "json" if as_json else "graph6"
    check_output_path(output)
    name = output.name.lower()
    kind = _KINDS.get(Path(name.removesuffix(".gz")).suffix)
    if kind is None or (as_json and kind != "json") or (kind == "parquet" and name.endswith(".gz")):
        raise InputError(
            "the ending of --output says what is written: .g6, .csv or .jsonl, each also with .gz, "
            "or .parquet. With --json it is .jsonl"
        )
    if kind == "parquet":
        parquet.check_available()
    return kind


def write_orbits(
    question: CensusQuery,
    where: Where,
    sample: tuple[int, int] | None,
    kind: str,
    output: Path | None,
) -> None:
    """A `sample` is its size and its seed."""
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # The workers have to be ended first.
    names, count = (*COLUMNS, *question.more), 0
    undecided_counts: list[int] = []

    def tables() -> Generator[Table]:
        nonlocal count
        watched = where._replace(
            on_undecided=undecided_counts.append,
            report=lambda progress: status.show_bar(
                progress.stage if sample else f"{count:,} orbits", progress.done or 0
            ),
        )
        found = (
            (listing.sample(question, *sample, watched) for _ in range(1))
            if sample
            else listing.listing(question, watched)
        )
        with closing(found):
            for table in found:
                count += len(table["graph6"])
                yield table

    with Status("batches") as status:
        if output is None:
            try:
                with closing(tables()) as found:
                    for table in found:
                        with status.result() if sys.stdout.isatty() else nullcontext():
                            _write([table], names, kind, sys.stdout)
                            sys.stdout.flush()
            except BrokenPipeError:  # The reader has seen enough.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                return
        else:
            with write_atomically(output) as draft:
                if kind == "parquet":
                    types = ARROW_TYPES | {"graph6": "string", "mer_edges": "int32"}
                    parquet.write_parquet(draft, {name: types[name] for name in names}, tables())
                else:
                    opener = gzip.open if draft.suffix.lower() == ".gz" else open
                    with opener(draft, "wt", encoding="utf-8", newline="") as out:
                        _write(tables(), names, kind, out)
    said = f"{count:,} orbit{'s' * (count != 1)}"
    if undecided_counts:
        verb = "Listed" if sample is None else "Drew"
        shard = f" of shard {where.shard}" * (where.shard.parts > 1)
        said = f"{verb} {said}{shard}. {listing.describe_undecided(sum(undecided_counts))}"
    elif sample is None:
        said = f"Listed {said}. {listing.guarantee(question, where.shard)}"
    else:
        said = f"Drew {said}" + (", since no more fit." if count < sample[0] else ".")
    say(said + f" Wrote {output}." * bool(output))


def _write(tables: Iterable[Table], names: tuple[str, ...], kind: str, out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([names] * (kind == "csv"))
    for table in tables:
        if kind == "csv":
            writer.writerows(zip(*table.values(), strict=True))
        else:
            lines = map(json.dumps, listing.rows_of(table)) if kind == "json" else table["graph6"]
            out.write("".join(f"{line}\n" for line in lines))
