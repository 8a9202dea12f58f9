"""`mer campaign`."""

import json
import signal
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

import jobs
from catalogue.cli import options
from catalogue.cli.inputs import Inputs, graph_of
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.output import BAD_INPUT, SAYS_NO
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.core.ranges import parse_range
from catalogue.storage.campaign_status import CampaignStatus
from jobs.cli.display import LiveLine, headline, summary

if TYPE_CHECKING:
    from jobs import kinds
    from jobs.queue.job_table import Input

app = typer.Typer(
    help="Solve and store many graphs, in a run that can resume.", no_args_is_help=True
)

_Name = Annotated[str, typer.Argument(metavar="NAME", help="The campaign goes by this name.")]
_source = partial(typer.Option, rich_help_panel="What to solve, in place of --file")
_cores = partial(typer.Option, rich_help_panel="Cores and machines")
_SIZES = "Set the size for --random, or a range of sizes for stored orbits."
_CHIP = "Seek the --circuits for this chip, which is given as for `mer circuit`."
_SECONDS = "Spend this long on each orbit or branch. Default: as for `mer solve`."
_INTERRUPTED = 130


@app.command(epilog="Example: mer campaign run small --census 8")
@with_source
def run(
    source: Source,
    name: _Name,
    census: Annotated[
        int | None, _source(metavar="N", help="Solve every connected orbit on up to N qubits.")
    ] = None,
    tighten: Annotated[
        bool, _source("--tighten", help="Work on the uncertified orbits, most promising first.")
    ] = False,
    circuits: Annotated[
        bool, _source("--circuits", help="Seek circuits with fewer gates for stored orbits.")
    ] = False,
    chip: Annotated[str | None, _source("--chip", metavar="CHIP", help=_CHIP)] = None,
    emitters: Annotated[
        bool, _source("--emitters", help="Seek fewer emitters, and gates, for stored orbits.")
    ] = False,
    random: Annotated[
        str | None, _source(metavar="er|bd", help="Solve Erdos-Renyi or bounded-degree graphs.")
    ] = None,
    qubits: Annotated[str | None, _source("--qubits", "-n", metavar="A[..B]", help=_SIZES)] = None,
    count: Annotated[
        int | None, _source(metavar="K", help="Make K graphs for --random. Default: 100.")
    ] = None,
    p: Annotated[float | None, options.PROBABILITY(**_source.keywords)] = None,
    max_degree: Annotated[int | None, options.MAX_DEGREE(**_source.keywords)] = None,
    method: Annotated[str | None, options.METHOD] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help=_SECONDS)] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Seed the method and --random. Default: 0.")
    ] = None,
    branches: Annotated[
        int | None, _cores(metavar="B", help="Split the search on each hard orbit into B jobs.")
    ] = None,
    workers: Annotated[
        int | None, _cores(metavar="K", help="Run K workers. Default: as many as the cores allow.")
    ] = None,
    threads: Annotated[
        int | None, _cores(metavar="T", help="Give each worker T cores and threads. Default: 1.")
    ] = None,
    address: Annotated[str | None, options.ADDRESS(**_cores.keywords)] = None,
    solver: options.Solver = None,
    k_max: options.KMax = None,
    temperature: options.Temperature = None,
    vertex_choice: options.VertexChoice = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Try again the jobs that failed too often.")
    ] = False,
    as_json: options.Json = False,
    database: options.DatabaseUrl = None,
) -> None:
    """Run a campaign. The same command resumes it, and may run in several places at once."""
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # Ray's peers may die while we write to them.
    has_files, circuits = bool(source.files or source.hx), circuits or chip is not None
    if sum(map(bool, (has_files, census is not None, tighten, circuits, emitters, random))) > 1:
        raise InputError(
            "give only one of --file, --census, --random, --tighten, --circuits and --emitters"
            + ". --chip belongs to --circuits" * (chip is not None)
        )
    if not random and (
        (count, p, max_degree) != (None,) * 3 or (qubits and not (tighten or circuits or emitters))
    ):
        raise InputError("--qubits, --count, --p and --max-degree belong to --random")
    low, high = parse_range("--qubits", qubits)
    line = LiveLine()
    chosen: kinds.Source | None = None
    if has_files:
        chosen = _stream(Inputs(None, source, line.say), line)
    elif census is not None:
        chosen = jobs.Census(census)
    elif tighten or circuits or emitters:
        from catalogue.cli.chips import chip_from

        sizes = low or 1, min(1024 if high is None else high, 1024)
        device = None if chip is None else chip_from(chip, say)
        kind = jobs.Tighten if tighten else jobs.Emitters
        chosen = jobs.Circuits(*sizes, device) if circuits else kind(*sizes)
    elif random:
        if low is None or low != high:
            raise InputError("--random needs one number of qubits, as in --qubits 12")
        chosen = jobs.Random(random, low, 100 if count is None else count, p, max_degree, seed or 0)
    try:
        with line, redirect_stdout(sys.stderr):  # Ray prints its warnings on standard output.
            found = jobs.run_campaign(
                name,
                chosen,
                method=method,
                time_limit=time_limit,
                seed=seed,
                solver=solver,
                k_max=k_max,
                temperature=temperature,
                vertex_choice=vertex_choice,
                branches=branches,
                workers=workers,
                threads=threads,
                address=address,
                retry_failed=retry_failed,
                database=database,
                progress=line.update,
                say=line.say,
            )
    except KeyboardInterrupt:
        say("Interrupted. What was found is stored.")
        _show(jobs.campaign_status(name, database=database), as_json)
        raise typer.Exit(_INTERRUPTED) from None
    _show(found, as_json)
    needs_input = found.state in ("paused", "running")  # Another driver may be waiting for it.
    raise typer.Exit(BAD_INPUT if found.refused or needs_input else SAYS_NO if found.failed else 0)


@app.command()
def status(
    name: _Name, as_json: options.Json = False, database: options.DatabaseUrl = None
) -> None:
    """Show a campaign's counts, and the errors of its failed jobs."""
    _show(jobs.campaign_status(name, database=database), as_json)


@app.command("list")
def list_(as_json: options.Json = False, database: options.DatabaseUrl = None) -> None:
    """List the campaigns, oldest first."""
    campaigns = jobs.list_campaigns(database=database)
    for found in campaigns:
        print(json.dumps(found.to_dict()) if as_json else headline(found))
    if not campaigns:
        say("There are no campaigns.")


@app.command()
def cancel(
    name: _Name, as_json: options.Json = False, database: options.DatabaseUrl = None
) -> None:
    """Stop a campaign wherever it runs. What it has found is kept."""
    _show(jobs.cancel_campaign(name, database=database), as_json)


@app.command()
def delete(
    name: _Name, as_json: options.Json = False, database: options.DatabaseUrl = None
) -> None:
    """Remove a campaign and its jobs. Its results stay, with their provenance."""
    last = jobs.delete_campaign(name, database=database)
    if as_json:
        _show(last, as_json)
    else:
        undone = last.total - last.done
        lost = f", {undone:,} of them not done" if undone else ""
        print(f"{name}: deleted with its {last.total:,} jobs{lost}. Its results are kept")


def _show(found: CampaignStatus, as_json: bool) -> None:
    print(json.dumps(found.to_dict()) if as_json else summary(found))


def _stream(inputs: Inputs, line: Status) -> "Iterator[Input]":
    from jobs.queue.job_table import Input  # Loads SQLAlchemy.

    for item in inputs:
        try:
            yield Input(graph_of(item).graph6, None, item.more_is_ready)
        except InputError as error:
            line.say(f"{item.place}: {error}")
            yield Input(item.text, f"{item.place}: {error}", item.more_is_ready)
