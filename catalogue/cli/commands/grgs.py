"""`mer grgs`."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import catalogue
from catalogue.cli import options
from catalogue.cli.inputs import graph_or_label
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.formats.writing.files import check_output_path, write_atomically
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT

_PLOTS = (".png", ".svg", ".pdf")
_CHANCE = "Let a fusion succeed with chance P. Repeat it for several. Default: 0.1, 0.2, ..., 0.5."
_ROW = "{:>7}  {:>15}  {:>9}  {:>6}  {:>9}  {:>9}"


@with_source
def grgs(
    source: Source,
    graph: options.GraphOrLabel = None,
    repeater: Annotated[
        int | None,
        typer.Option(metavar="N", help="Take a repeater with N central qubits, in place of GRAPH."),
    ] = None,
    ebits: Annotated[
        int | None, typer.Option(metavar="K", help="Make --repeater random and of rank K.")
    ] = None,
    chances: Annotated[
        list[float] | None, typer.Option("--p-success", "-p", metavar="P", help=_CHANCE)
    ] = None,
    tries: Annotated[int, typer.Option(metavar="N", help="Try N networks for each plan.")] = 400,
    seed: options.Seed = 0,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the plans, as JSON lines.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Plot the costs, as PNG, SVG or PDF.")
    ] = None,
    as_json: options.Json = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
) -> None:
    """Plan the photon fusions for a repeater state: a central graph with a leaf on each vertex."""
    from catalogue.synthesis.fusion import planning  # Loads stim.

    has_centre = bool(graph or source.files or source.hx)
    if (repeater is None) != has_centre or (repeater is None and ebits is not None):
        raise InputError("give either a central graph, or --repeater N with or without --ebits K")
    if plot is not None and plot.suffix.lower() not in _PLOTS:
        raise InputError(f"the name of the plot has to end in one of {', '.join(_PLOTS)}")
    if plan is not None and plot is not None and plan.resolve() == plot.resolve():
        raise InputError(f"--plan and --plot both name {plan}. Choose two different paths")
    check_output_path(plan, source.paths)
    check_output_path(plot, source.paths)
    with Status() as status, catalogue.Catalogue(database, report=status.report) as opened:
        given = (
            graph_or_label(graph, source, status.say)
            if repeater is None
            else catalogue.repeater_centre(repeater, ebits=ebits, seed=seed)
        )
        planning.check_request(opened.lookup(given, solve=False), chances, tries, seed)
        entry = opened.lookup(given, time_limit=time_limit, threads=threads)
        status.say(
            f"The centre {entry.input} has {entry.edges} edges, and its "
            f"{'certified MER' if entry.certified else 'best known graph'} {entry.mer_edges}."
        )
        report = partial(status.show_bar, "trying fusion networks")
        plans = planning.plan_fusions(
            entry, p_success=chances, tries=tries, seed=seed, report=report
        )
    if not as_json:
        print(
            _ROW.format("success", "resource states", "directly", "saving", "fusions", "directly")
        )
    for p in plans:
        saving = p.direct_resource_states / p.resource_states
        costs = p.resource_states, p.direct_resource_states, saving, p.fusions, p.direct_fusions
        print(json.dumps(p.to_dict()) if as_json else _ROW.format(p.p_success, *map(_short, costs)))
    if any(p.direct_resource_states < p.resource_states for p in plans):
        say("Where the saving is under 1, build it directly: that plan is `direct` in --plan.")
    if plan is not None:
        with write_atomically(plan) as draft:
            lines = (json.dumps(p.plan | {"direct": p.direct_plan}) + "\n" for p in plans)
            draft.write_text("".join(lines), encoding="utf-8")
    if plot is not None:
        from catalogue.synthesis.fusion.plot import write_plot

        with write_atomically(plot) as draft:
            write_plot(plans, draft)


def _short(number: float) -> str:
    return f"{number:,.0f}" if 100 <= number < 1e6 else f"{number:.3g}"
