"""The commands that print graphs, one a line: `names`, `orbit` and `random`."""

import json
from contextlib import ExitStack
from itertools import islice
from typing import Annotated

import typer

from catalogue.cli import options
from catalogue.cli.inputs import Inputs, exactly
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.status import Status, say
from catalogue.orbits.members import orbit_members

_NAME_ROW = "{:<14}{:<13}{}"


def names(as_json: options.Json = False) -> None:
    """List the named states, such as ring:8 and steane, which are taken wherever a graph is."""
    from catalogue.core.states.families import FAMILIES  # Other commands start sooner without it.

    if not as_json:
        say(_NAME_ROW.format("name", "example", "state"))
    for family in FAMILIES.values():
        fields = {"name": family.form, "example": family.example, "description": family.description}
        print(json.dumps(fields) if as_json else _NAME_ROW.format(*fields.values()))


@with_source
def orbit(
    source: Source,
    graph: options.OneGraph = None,
    as_json: options.Json = False,
    limit: Annotated[
        int | None,
        typer.Option(min=1, max=1 << 62, metavar="N", help="Stop after this many members."),
    ] = None,
) -> None:
    """List the members of a graph's orbit up to isomorphism, as canonical graph6, one a line."""
    from catalogue.core.processes import Worker

    with Status("members") as status, ExitStack() as stack:
        [given] = exactly(1, Inputs(graph, source, status.say))
        stack.callback((worker := Worker()).end)
        members = orbit_members(given.graph, worker.run)
        for graph6, member in islice(members, limit):
            fields = {"graph6": graph6, "qubits": len(member), "edges": member.edge_count}
            with status.result():
                print(json.dumps(fields) if as_json else graph6)
        if next(members, None) is not None:
            status.say(f"Stopped at --limit {limit}; the orbit has more members.")


def random(
    model: Annotated[
        str, typer.Argument(metavar="er|bd", help="Choose Erdos-Renyi graphs or bounded degree.")
    ],
    qubits: Annotated[int, typer.Option("--qubits", "-n", metavar="N", help="Use N vertices.")],
    p: Annotated[float | None, options.PROBABILITY()] = None,
    max_degree: Annotated[int | None, options.MAX_DEGREE()] = None,
    count: Annotated[int, typer.Option(min=0, metavar="K", help="Print K graphs.")] = 1,
    seed: Annotated[int, typer.Option(metavar="N", help="Use the seeds N, N+1 and so on.")] = 0,
) -> None:
    """Print seeded graphs of the paper's two random models, as graph6, one a line."""
    from catalogue.core.graphs.models import generator  # Loads NetworkX.

    draw = generator(model, qubits, p=p, max_degree=max_degree)
    for index in range(count):
        print(draw(seed + index))
