"""`mer export` and `mer import`."""

import contextlib
import gzip
import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

import catalogue
from catalogue.cli import options
from catalogue.cli.filters import with_filters
from catalogue.cli.inputs import open_file
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import FalseClaimError, InconsistencyError, InputError
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.writing import parquet
from catalogue.formats.writing.files import check_no_overwrite, write_atomically
from catalogue.solvers.settings import check_time_limit

_TARGET = "Write to this file, or to standard output for -. The ending .gz compresses it."
_SOURCE = "Read this snapshot from `mer export`, or standard input for -."
_KIND = "Write a snapshot, csv, parquet or graph6. Default: by the ending, or else snapshot."


class _Format(StrEnum):
    SNAPSHOT = "snapshot"
    CSV = "csv"
    GRAPH6 = "graph6"
    PARQUET = "parquet"


_BY_ENDING = {".csv": _Format.CSV, ".g6": _Format.GRAPH6, ".graph6": _Format.GRAPH6}
_BY_ENDING |= dict.fromkeys((".parquet", ".pq"), _Format.PARQUET)


@with_filters
def export(
    path: Annotated[str, typer.Argument(metavar="PATH", help=_TARGET)],
    filters: dict[str, Any],
    kind: Annotated[_Format | None, typer.Option("--format", metavar="FORMAT", help=_KIND)] = None,
    sort: options.Sort = None,
    properties: Annotated[
        bool, typer.Option("--properties", help="Give a CSV table a column for each property.")
    ] = False,
    replace: options.Replace = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Write the catalogue, or the orbits that fit some filters, to a file."""
    from catalogue.service.coverage import coverage
    from catalogue.service.exchange import listings  # Loads Pydantic.
    from catalogue.storage import snapshot  # Loads Pydantic.
    from catalogue.storage.filters import Filter, Order
    from catalogue.storage.server import migrate

    wanted = Filter.of(**filters)
    ending = Path(path.lower().removesuffix(".gz")).suffix
    kind = kind or _BY_ENDING.get(ending, _Format.SNAPSHOT)
    if sort is not None and kind is _Format.SNAPSHOT:
        raise InputError("a snapshot has an order of its own. Leave out --sort, or write a table")
    if path != "-":
        check_no_overwrite(Path(path), "catalogue.jsonl.gz", replace=replace)
    if kind is _Format.PARQUET:
        parquet.check_available()
        if path == "-" or path.lower().endswith(".gz"):
            raise InputError(
                "Parquet goes to a file, and is compressed already. Name one such as all.parquet"
            )
        with (
            Status(),
            write_atomically(Path(path)) as draft,
            catalogue.Catalogue(database) as opened,
        ):
            listings.write_parquet(found := opened.search(**filters, sort=sort), draft)
        say(f"{found.note}\nWrote {path}.")
        return
    with Status(), _writing(path) as out:
        if kind is _Format.SNAPSHOT:
            with migrate.open_database(database) as source:
                source.snapshot(lambda db: snapshot.export(db, wanted, out, say))
                if wanted.properties:
                    say(source.read(lambda db: coverage(db, wanted, Order())).note)
        else:
            with catalogue.Catalogue(database) as opened:
                found = opened.search(**filters, sort=sort)
                if kind is _Format.GRAPH6:
                    listings.write_graph6(found, out)
                else:
                    is_wide = properties or bool(wanted.properties or sort)
                    listings.write_csv(found, out, with_properties=is_wide)
            say(found.note)
    if path != "-":
        say(f"Wrote {path}.")


@contextlib.contextmanager
def _writing(path: str) -> Iterator[TextIO]:
    if path == "-":
        yield sys.stdout
        return
    with write_atomically(Path(path)) as draft:
        opener = gzip.open if draft.suffix.lower() == ".gz" else open
        with opener(draft, "wt", encoding="utf-8", newline="") as out:
            yield out


def import_(
    path: Annotated[str, typer.Argument(metavar="PATH", help=_SOURCE)],
    trust: Annotated[
        bool, typer.Option("--trust", help="Take its lower bounds as proved, unchecked.")
    ] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Check each lower bound for this long.")
    ] = 60.0,
    as_json: options.Json = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Check a snapshot and merge it into the catalogue. If that fails, nothing is changed."""
    from catalogue.service.exchange import (
        checking,  # Loads Numba.
        importing,  # Loads Numba.
    )
    from catalogue.storage import (
        records,
        snapshot,  # Loads Numba.
    )
    from catalogue.storage.server import migrate

    check_time_limit(time_limit)

    def read() -> Iterator[records.Record]:
        body.seek(0)
        return snapshot.read(body)

    with Status() as status, contextlib.ExitStack() as opened:
        name, stream = open_file(path, opened)
        body = opened.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))
        try:
            texts = (line.text for line in LineSource(stream, status.say) if line.text)
            snapshot.copy_whole(budget.for_each(texts), body)
            target = opened.enter_context(migrate.open_database(database))
            checker = checking.RecordChecker(time_limit, status.report, trust=trust)
            done = importing.merge(target, read, checker, trust=trust, report=status.report)
        except (InputError, FalseClaimError, InconsistencyError) as error:
            kind = InputError if isinstance(error, InputError) else type(error)
            raise kind(f"{name}: {error}. Nothing was imported") from None
    sentence = f"Imported {done.orbits:,} orbits: {done.new:,} new, {done.tightened:,} tightened."
    if done.circuits:
        sentence += f" {done.circuits:,} got a first or better circuit."
    print(json.dumps(asdict(done)) if as_json else sentence)
    if done.unverified:
        say(
            f"The lower bounds of {done.unverified:,} were taken only as far as they could be "
            "checked in time. Import it again with a longer --time-limit, or with --trust."
        )
    if done.unverified_labels:
        say(f"{done.unverified_labels:,} labels were left out, since time ran out to check them.")
    if done.unverified_sizes:
        say("Sizes above 12 qubits were not taken as complete, since that cannot be checked.")
