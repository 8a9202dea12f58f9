"""The commands that answer graphs from the catalogue: `lookup` and `describe`."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Annotated

import typer

from catalogue.cli import options
from catalogue.cli.inputs import Inputs, map_in_batches
from catalogue.cli.opening import open_catalogue, print_bound_source
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.output import Output
from catalogue.cli.terminal.status import Status
from catalogue.core.errors import InputError
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT, check_time_limit

_NoSolve = Annotated[bool, typer.Option("--no-solve", help="Answer only from what is stored.")]


def _command(name: str, summary: str, entries: Callable[..., Iterable[Entry]]) -> options.Command:
    @with_source
    def command(
        source: Source,
        graphs: options.Graphs = None,
        as_json: options.Json = False,
        time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
        threads: options.Threads = None,
        no_solve: _NoSolve = False,
        database: options.DatabaseUrl = None,
        server: options.ServerUrl = None,
    ) -> None:
        check_time_limit(time_limit)
        with Status() as status:
            inputs = Inputs(graphs, source, status.say)
            output = Output(status, as_json=as_json)
            with open_catalogue(database, server, status) as opened:
                work = {"time_limit": time_limit, "solve": not no_solve, "report": status.report}
                answer = partial(entries, opened, threads=threads, **work)
                _answer_all(inputs, answer, output, status)
        if as_json and status.count:  # In text, each answer says so itself.
            print_bound_source(opened, with_properties=name == "describe")
        output.finish()

    command.__name__, command.__doc__ = name, summary
    return command


lookup = _command(
    "lookup",
    "Get the MER of each graph, label or orbit key from the catalogue, solving what is new.",
    lambda opened, graphs, **work: opened.lookup_many(graphs, **work),
)
describe = _command(
    "describe",
    "Look up each graph, and give its orbit's names and properties, such as its distance.",
    lambda opened, graphs, **work: opened.describe_many(graphs, **work),
)


def _answer_all(
    inputs: Inputs, entries: Callable[..., Iterable[Entry]], output: Output, status: Status
) -> None:
    try:
        for item, entry in map_in_batches(inputs, entries):
            if isinstance(entry, InputError):
                output.error(item, entry)
            else:
                output.answer(entry)
    except KeyboardInterrupt:
        status.say("Interrupted. What was found is stored; --no-solve shows it.")
        raise
