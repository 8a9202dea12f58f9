"""`mer circuit`."""

from contextlib import ExitStack
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli import options
from catalogue.cli.background_compilation import compiling_gates_ahead
from catalogue.cli.building import Building, Language
from catalogue.cli.inputs import Inputs
from catalogue.cli.opening import open_catalogue, print_bound_source
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.formats.writing.files import check_output_path
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT

if TYPE_CHECKING:
    from catalogue.core.graphs.chip import Chip
    from catalogue.synthesis.circuit import Circuit

_GOAL = (
    "Choose edges for one CZ per edge of the MER, gates for the fewest two-qubit gates, or depth "
    "for the fewest layers. Default: edges, or gates with --chip."
)
_OUTPUT = "Write to FILE, not to standard output. With --chip, a .svg or .tex gets its picture."
_PLACEMENT = "Search for a placement, or put each vertex on the qubit of its name. Default: free."


class _Goal(StrEnum):
    EDGES = "edges"
    GATES = "gates"
    DEPTH = "depth"


class _Placement(StrEnum):
    FREE = "free"
    FIXED = "fixed"


@with_source
def circuit(
    source: Source,
    graphs: options.GraphsOrLabels = None,
    language: Language = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)
    ] = None,
    as_json: options.Json = False,
    optimize: Annotated[_Goal | None, typer.Option(metavar="GOAL", help=_GOAL)] = None,
    chip: Annotated[str | None, options.CHIP()] = None,
    placement: Annotated[
        _Placement | None, typer.Option(metavar="free|fixed", help=_PLACEMENT)
    ] = None,
    seed: options.Seed = 0,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    effort: options.Effort = None,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """Print a circuit that prepares each state, from CZ gates and single-qubit gates."""
    from catalogue.cli.chips import chip_from
    from catalogue.synthesis.request import CircuitRequest  # Loads stim.

    if chip == "-" and "-" in source.paths:
        raise InputError("standard input can hold the chip or the states, and not both")
    check_output_path(output, [*source.paths, chip])
    device = None if chip is None else chip_from(chip, say)
    goal, where = optimize and optimize.value, placement and placement.value
    request = CircuitRequest.of(goal, device, where, time_limit, effort, seed, threads)
    if effort is not None and time_limit != DEFAULT_TIME_LIMIT:
        say("--effort takes the place of --time-limit, which has no effect.")
    building = Building(Inputs(graphs, source, say), language, output, as_json=as_json)
    with Status() as status, open_catalogue(database, server, status) as opened, ExitStack() as end:
        if request.is_sought and device is None:
            end.enter_context(compiling_gates_ahead(status.say))
        make = partial(opened.circuit_many, optimize=goal, chip=device, placement=where, seed=seed)
        make = partial(
            make, time_limit=time_limit, effort=effort, threads=threads, report=status.report
        )
        picture = None if device is None else partial(_picture, device)
        batch = building.run(status, make, _summary, picture)
    if status.count and effort is None:
        print_bound_source(opened)
    batch.finish()


def _picture(chip: "Chip", found: "Circuit", kind: str) -> str:
    from catalogue.render.drawing.chips import chip_picture

    return chip_picture(chip, found.placement or [], found.layers, found.vertex_names, kind)


def _summary(found: "Circuit") -> str:
    standing = "certified MER" if found.certified else "best known MER"
    if found.optimize in ("gates", "depth"):
        bound = f"at least {found.gate_lower_bound} are needed"
        bound = "the proved minimum" if found.gates_certified else bound
        if found.chip is not None:
            bound += " with this placement" if found.placement_fixed else " on this chip"
        standing = f"{bound}; the {standing} has {found.mer_edges} edges"
    error = "" if found.summed_error is None else f" Summed error: {found.summed_error:.3g}."
    return (
        f"CZ count: {found.input_cz_count} -> {found.cz_count} ({standing}). "
        f"CZ depth: {found.input_cz_depth} -> {found.cz_depth}.{error}"
    )
