"""`mer verify`."""

import contextlib
import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Annotated

import typer

from catalogue.cli import options
from catalogue.cli.documents import read_documents
from catalogue.cli.inputs import open_file
from catalogue.cli.terminal.output import BAD_INPUT, OUT_OF_TIME, SAYS_NO
from catalogue.cli.terminal.status import Status
from catalogue.core.errors import InputError
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.entries import Line, LineError
from catalogue.formats.parsing.lines import LineSource, without_long_ones
from catalogue.formats.writing.printable import printable
from catalogue.proof import claims
from catalogue.proof.claims import Verdict
from catalogue.service.verifying import verdicts
from catalogue.solvers.settings import check_time_limit

_FILES = "Check these certificates, answers from --json, or snapshots; - is standard input."
# In order of precedence.
_EXITS = {"false": SAYS_NO, "unreadable": BAD_INPUT, "unchecked": OUT_OF_TIME}


def verify(
    paths: Annotated[list[str] | None, typer.Argument(metavar="FILE...", help=_FILES)] = None,
    whole: Annotated[bool, typer.Option("--catalogue", help="Check all that is stored.")] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Spend this long on each claim.")
    ] = claims.DEFAULT_TIME_LIMIT,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Use at most N cores. Default: all.")
    ] = None,
    as_json: options.Json = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Check answers by code that is separate from the solvers.

    It replays each LC sequence, and derives each lower bound again.
    Exits with 0 if all was checked, 1 for a false claim, and 3 if something remains unchecked.
    """
    check_time_limit(time_limit)
    workers = claims.thread_count(workers)
    if bool(paths) == whole:
        raise InputError("give either files to check, or --catalogue")
    with Status("checked") as status, contextlib.ExitStack() as opened:
        session = _Session(status, time_limit, workers, as_json=as_json)
        for name, stream in [open_file(path, opened) for path in paths or ()]:
            session.check_file(name, LineSource(stream, status.say))
        if whole:
            session.check_store(database)
    status.say(
        ", ".join(f"{n:,} {kind}" for kind, n in session.counts.items()) or "Nothing stored."
    )
    raise typer.Exit(next((code for kind, code in _EXITS.items() if session.counts[kind]), 0))


class _Session:
    def __init__(self, status: Status, seconds: float, workers: int, *, as_json: bool) -> None:
        self._status, self._seconds, self._as_json = status, seconds, as_json
        self._workers = workers
        self.counts = Counter[str]()

    def check_file(self, name: str, source: LineSource) -> None:
        lines, before = source.read_lines(), self.counts.total()
        try:
            first = next(budget.for_each(line for line in lines if line.text), Line(1, ""))
            if "mer-catalogue snapshot" in first.text[:100]:
                self._check_snapshot(name, without_long_ones(chain([first], lines)))
                return
            for number, claim in budget.for_each(read_documents(chain([first], lines))):
                self._check_claim(f"{name}, line {number}", number, claim)
            if self.counts.total() == before:
                raise InputError("there is no claim in it")
        except LineError as error:
            self._refuse(f"{name}, line {error.line.number}", error.line.number, None, error)
        except InputError as error:
            self._refuse(name, 1, None, error)

    def check_store(self, url: str | None) -> None:
        from catalogue.service.exchange.auditing import audit_store  # Loads SQLAlchemy and Numba.
        from catalogue.storage.server.migrate import open_database

        with open_database(url, read_only=True) as database:
            limits = self._seconds, self._status.report, self._workers
            database.snapshot(lambda db: self._show_faults(audit_store(db, *limits)))

    def _check_snapshot(self, name: str, lines: Iterable[Line]) -> None:
        from catalogue.service.exchange import auditing
        from catalogue.storage import snapshot

        with tempfile.TemporaryFile("w+", encoding="utf-8") as body:
            snapshot.copy_whole(budget.for_each(line.text for line in lines if line.text), body)
            body.seek(0)
            records, report = snapshot.read(body), self._status.report
            found = auditing.audit(records, self._seconds, report, self._workers)
            self._show_faults((f"{name}, {place}", verdict) for place, verdict in found)

    def _check_claim(self, place: str, number: int, claim: object) -> None:
        given = claim.get("input") if isinstance(claim, dict) else None
        try:
            if isinstance(claim, InputError):
                raise claim
            verdict = verdicts.verify(
                claim,  # type: ignore[arg-type]
                time_limit=self._seconds,
                workers=self._workers,
                report=self._status.show_bar,
            )
        except InputError as error:
            self._refuse(place, number, given, error)
        else:
            self._show(place, verdict)

    def _refuse(self, place: str, line: int, given: object, error: InputError) -> None:
        self.counts["unreadable"] += 1
        self._status.say(f"{place}: {error}")
        if self._as_json:
            print(json.dumps({"input": given, "line": line, "error": str(error)}), flush=True)

    def _show_faults(self, found: Iterator[tuple[str, Verdict]]) -> None:
        for place, verdict in found:
            self._show(place, verdict, quietly=verdict.verified and not self._as_json)

    def _show(self, place: str, verdict: Verdict, *, quietly: bool = False) -> None:
        self.counts[verdict.status] += 1
        with self._status.result():
            if self._as_json:
                print(json.dumps({"place": place} | verdict.to_dict()), flush=True)
            elif not quietly:
                word = "FALSE" if verdict.status == "false" else verdict.status
                print(printable(f"{place}: {word}: {verdict.reason}"), flush=True)
                if verdict.better is not None:
                    steps = " ".join(map(str, verdict.better_sequence or ())) or "none"
                    print(f"  better graph  {verdict.better}\n  LC sequence   {steps}", flush=True)
