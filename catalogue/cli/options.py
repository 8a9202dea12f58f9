"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from catalogue.core.errors import InputError
from catalogue.service.remote.address import is_server_url
from catalogue.solvers.settings import DEFAULT_ILP_TIME_LIMIT, DEFAULT_TIME_LIMIT, Settings

Command = Callable[..., None]


def grouped(
    name: str, options: dict[str, tuple[Any, Any]], gather: Callable[[dict[str, Any]], object]
) -> Callable[[Command], Command]:
    """A decorator that puts options, each with its type and default, in an argument's place.

    `gather` takes their values out of all that are given, and makes the argument of them.
    """

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_group(**given: Any) -> None:
            command(**{name: gather(given)}, **given)

        kind = inspect.Parameter.KEYWORD_ONLY
        added = [
            inspect.Parameter(n, kind, annotation=a, default=d) for n, (a, d) in options.items()
        ]
        own = [
            each.replace(kind=kind)
            for parameter in inspect.signature(command).parameters.values()
            for each in (added if parameter.name == name else [parameter])
        ]
        with_group.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        # `wraps` passes on `__annotate__`, and Typer wraps this function again.
        with_group.__annotate__ = lambda _format: {p.name: p.annotation for p in own}  # type: ignore[attr-defined]
        return with_group

    return decorate


def _no_server(url: str | None) -> str | None:
    if is_server_url(url):
        raise InputError(
            "--database takes a PostgreSQL URL. For a `mer serve`, use --server with lookup, "
            "describe, search, cite, certificate, draw or circuit"
        )
    return url


_FORMS = (
    "graph6, sparse6, a name such as ring:8 (see `mer names`), or Pauli strings such as +XX,+ZZ"
)
_QUOTE = "Put graph6 in single quotes."
_paper = partial(typer.Option, rich_help_panel="The paper's methods (rarely needed)")


def graphs(metavar: str, start: str) -> Any:
    return typer.Argument(metavar=metavar, help=f"{start} {_FORMS}. {_QUOTE}")


Graphs = Annotated[list[str] | None, graphs("GRAPHS...", "Give each graph as")]
OneGraph = Annotated[list[str] | None, graphs("GRAPH", "Give the graph as")]
GraphOrLabel = Annotated[list[str] | None, graphs("LABEL|GRAPH", "Give a label, an orbit key,")]
GraphsOrLabels = Annotated[
    list[str] | None, graphs("GRAPHS...", "Give each state as a label, an orbit key,")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
_SECONDS = "Spend this long on each graph. Up to 16 qubits, an MER is found whatever the limit."
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help=_SECONDS)]
_DATABASE = (
    "Use this PostgreSQL database. Default: the one in MER_DATABASE_URL, or else an embedded "
    "server that keeps its data in MER_HOME."
)
DatabaseUrl = Annotated[
    str | None, typer.Option(metavar="URL", help=_DATABASE, callback=_no_server)
]
_SERVER = "Ask somebody's `mer serve`, and use no database. Default: MER_SERVER_URL."
ServerUrl = Annotated[str | None, typer.Option("--server", metavar="URL", help=_SERVER)]
_UNTIMED = (
    "Spend this long on each graph. Up to 16 qubits, auto and walk finish whatever the limit. "
    f"Default: {DEFAULT_TIME_LIMIT:g}, or {DEFAULT_ILP_TIME_LIMIT:g} for ilp and sailp."
)
MethodTimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help=_UNTIMED)]
METHOD = typer.Option(
    metavar="NAME",
    help="Choose walk (the whole orbit), search (branch and bound), anneal (for large graphs), or "
    "auto to pick among those. The methods of the paper by Sharma et al. are sa (its annealing), "
    "ilp (an integer program) and sailp (both). Default: auto.",
)
_SOLVER = "Give the program of ilp or sailp to this solver. Default: mosek if licensed, else highs."
Solver = Annotated[str | None, _paper(metavar="highs|mosek", help=_SOLVER)]
_STEPS = f"Anneal for N steps in sa and sailp. Default: {Settings.k_max}."
KMax = Annotated[int | None, _paper(metavar="N", help=_STEPS)]
_HEAT = f"Start sa and sailp at this temperature. Default: {Settings.temperature:g}."
Temperature = Annotated[float | None, _paper(metavar="T1", help=_HEAT)]
_CHOICE = f"Say how sa and sailp pick each step's vertex. Default: {Settings.vertex_choice}."
VertexChoice = Annotated[str | None, _paper(metavar="guided|uniform", help=_CHOICE)]
_WEIGHTS = "Minimise the sum of edge weights, given as a matrix or as lines of 'u v weight'."
WeightsFile = Annotated[str | None, _paper("--weights", metavar="FILE", help=_WEIGHTS)]
_UNLISTED = "Give this weight to the pairs that --weights does not list. Default: 1."
DefaultWeight = Annotated[float | None, _paper(metavar="W", help=_UNLISTED)]
Effort = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Spend this much work on each state, in place of --time-limit, and get the same "
        "answer on any machine. 1 is about a millisecond of one core.",
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="Seed the random choices.")]
_THREADS = "Use up to N threads on a hard graph. Default: one for each core."
Threads = Annotated[int | None, typer.Option(metavar="N", min=1, help=_THREADS)]
PROBABILITY = partial(
    typer.Option, "--p", "-p", metavar="P", help="Give each edge of er this chance. Default: 0.5."
)
MAX_DEGREE = partial(typer.Option, metavar="D", help="Bound the degrees of bd by D. Default: 5.")
_CHIP = (
    "Use two-qubit gates only on the couplers of this chip: graph6, a file, or a name such as "
    "path:8, ring:8, grid:3x4 or heavy-hex:3."
)
CHIP = partial(typer.Option, "--chip", metavar="CHIP", help=_CHIP)
_SORT = "Sort by a field such as distance, or by -distance for falling order."
Sort = Annotated[str | None, typer.Option(metavar="FIELD", help=_SORT)]
_OUTPUT = "Write to FILE, not to standard output."
OutputFile = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)]
PICTURES = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz"}
Replace = Annotated[bool, typer.Option("--replace", help="Overwrite the file if it exists.")]
_ADDRESS = "Run on this Ray cluster. Default: this machine alone."
ADDRESS = partial(typer.Option, metavar="HOST:PORT", help=_ADDRESS)
