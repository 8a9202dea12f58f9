"""`mer emitters`."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli import options
from catalogue.cli.building import Building, Language
from catalogue.cli.inputs import Inputs
from catalogue.cli.opening import open_catalogue
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.status import Status, say
from catalogue.formats.writing.files import check_output_path
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT

if TYPE_CHECKING:
    from catalogue.synthesis.emitters.emission import Emission

_ORDER = "Let the search choose the order of the photons, or emit vertex 0, 1, 2 and so on."
_EMITTERS = "Allow up to K emitters, if that saves gates. Default: the fewest."
_OUTPUT = "Write to FILE, not to standard output. A .svg or .tex gets the picture."


class _Order(StrEnum):
    FREE = "free"
    FIXED = "fixed"


@with_source
def emitters(
    source: Source,
    graphs: options.GraphsOrLabels = None,
    order: Annotated[_Order, typer.Option(metavar="free|fixed", help=_ORDER)] = _Order.FREE,
    most: Annotated[
        int | None, typer.Option("--emitters", metavar="K", min=0, help=_EMITTERS)
    ] = None,
    language: Language = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)
    ] = None,
    as_json: options.Json = False,
    seed: options.Seed = 0,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    effort: options.Effort = None,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """Print a circuit that makes each state from photons, with the fewest emitters."""
    from catalogue.synthesis.mer_phase import build_options

    build_options(time_limit, effort, seed, threads)
    check_output_path(output, source.paths)
    building = Building(Inputs(graphs, source, say), language, output, as_json=as_json)
    with Status() as status, open_catalogue(database, server, status) as opened:
        make = partial(opened.emitters, order=order.value, emitters=most, seed=seed, effort=effort)
        make = partial(make, time_limit=time_limit, threads=threads, report=status.report)
        batch = building.run(status, partial(map, make), _summary, _picture)
    batch.finish()


def _picture(found: "Emission", kind: str) -> str:
    from catalogue.render.drawing.emitters import emission_picture

    return emission_picture(found.operations, found.order, found.emitters, found.vertex_names, kind)


def _summary(found: "Emission") -> str:
    bound = (
        "the proved minimum"
        if found.emitters_certified
        else f"at least {found.emitters_lower_bound} are needed"
    )
    return (
        f"Emitters: {found.emitters} ({bound} in {'this' if found.order_fixed else 'any'} order). "
        f"Gates between them: {found.emitter_gates} (the fewest found)."
    )
