"""The commands that minimise with no database: `solve` and `mps`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import catalogue
from catalogue.cli import options
from catalogue.cli.inputs import Inputs, exactly, graph_of
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.output import Output
from catalogue.cli.terminal.status import Status
from catalogue.cli.weights import WeightsOption
from catalogue.core.errors import InputError
from catalogue.formats.writing.files import check_output_path
from catalogue.solvers.settings import Settings


@with_source
def solve(
    source: Source,
    graphs: options.Graphs = None,
    as_json: options.Json = False,
    time_limit: options.MethodTimeLimit = None,
    effort: options.Effort = None,
    threads: options.Threads = None,
    method: Annotated[str, options.METHOD] = "auto",
    solver: options.Solver = None,
    seed: options.Seed = 0,
    k_max: options.KMax = 100,
    temperature: options.Temperature = 100,
    vertex_choice: options.VertexChoice = "guided",
    weights: options.WeightsFile = None,
    default_weight: options.DefaultWeight = None,
) -> None:
    """Find the MER of each graph, with no database."""
    chosen: dict[str, Any] = {
        "method": method,
        "solver": solver,
        "seed": seed,
        "k_max": k_max,
        "temperature": temperature,
        "vertex_choice": vertex_choice,
    }
    seconds = Settings(**chosen).time_limit(time_limit)
    Settings(**chosen).work(effort, is_weighted=weights is not None)
    with Status() as status:
        output = Output(status, as_json=as_json)
        weighting = WeightsOption(weights, default_weight, status.say)
        for item in Inputs(graphs, source, status.say):
            try:
                graph = graph_of(item)
                answer = catalogue.solve(
                    graph,
                    **chosen,
                    time_limit=seconds,
                    effort=effort,
                    threads=threads,
                    weights=weighting.for_graph(graph),
                    report=status.report,
                )
            except InputError as error:
                output.error(item, error)
            else:
                output.answer(answer)
        output.finish()


@with_source
def mps(
    source: Source,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Write the model to FILE.")
    ],
    graph: options.OneGraph = None,
    no_cuts: Annotated[
        bool, typer.Option("--no-cuts", help="Write Bouchet's equations alone, with no cuts.")
    ] = False,
    weights: options.WeightsFile = None,
    default_weight: options.DefaultWeight = None,
) -> None:
    """Write the paper's integer program for a graph as an MPS file, for any other solver."""
    check_output_path(output, [*source.paths, weights])
    with Status() as status:
        [given] = exactly(1, Inputs(graph, source, status.say))
        matrix = WeightsOption(weights, default_weight, status.say).for_graph(given)
        catalogue.write_mps(given, output, weights=matrix, cuts=not no_cuts)
        status.say(f"Wrote {output}. Its variable edge_i_j is the edge between vertices i and j.")
