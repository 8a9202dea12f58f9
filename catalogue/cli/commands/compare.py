"""The commands that answer yes or no about two graphs: `equivalent` and `minor`."""

import json
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Annotated

import typer

import catalogue
from catalogue.cli import options
from catalogue.cli.inputs import Inputs, exactly
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.output import OUT_OF_TIME, SAYS_NO
from catalogue.cli.terminal.status import Status, say
from catalogue.formats.parsing.cells import split_row
from catalogue.formats.parsing.entries import Line
from catalogue.formats.writing.files import check_output_path, write_atomically
from catalogue.formats.writing.printable import printable

_WORDS = {True: "yes", False: "no", None: "unknown"}
_VERTICES = "Put H on these vertices of G. Default: those with H's names, or G's first ones."
_ANYWHERE = "Seek H on any vertices of G, in any order."
_OUTPUT = "With a yes, write the measurements and corrections to FILE, as a stim circuit."
_TWO_GRAPHS = "Give each graph that does not come from --file as"


@with_source
def equivalent(
    source: Source,
    graphs: Annotated[list[str] | None, options.graphs("A B", _TWO_GRAPHS)] = None,
    as_json: options.Json = False,
) -> None:
    """Test whether local Cliffords take one graph state to another. Exits with 1 if not."""
    with Status() as status:
        found = catalogue.equivalent(*exactly(2, Inputs(graphs, source, status.say)))
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        print(f"equivalent as labelled: {_WORDS[found.equivalent]}")
        print(f"same orbit, up to relabelling: {_WORDS[found.same_orbit]}")
        if found.lc_sequence is not None:
            _row("LC sequence", found.lc_sequence)
        if found.gates is not None:
            _row("gates", (f"{v}: {' '.join(w)}" for v, w in found.gates.items() if w), "; ")
        elif found.relabelling is not None:
            _row("then rename", (f"{old} -> {new}" for new, old in found.relabelling.items()), ", ")
        if found.same_orbit is None:
            print("  The orbits are too large and dense to have keys.")
    raise typer.Exit(0 if found.equivalent else SAYS_NO)


@with_source
def minor(
    source: Source,
    graphs: Annotated[list[str] | None, options.graphs("G H", _TWO_GRAPHS)] = None,
    vertices: Annotated[str | None, typer.Option(metavar="A,B,...", help=_VERTICES)] = None,
    anywhere: Annotated[bool, typer.Option("--anywhere", help=_ANYWHERE)] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)
    ] = None,
    as_json: options.Json = False,
    time_limit: options.MethodTimeLimit = None,
    threads: options.Threads = None,
    method: Annotated[str, options.METHOD] = "auto",
    solver: options.Solver = None,
    seed: options.Seed = 0,
) -> None:
    """Test whether H is a vertex-minor of G. Exits with 1 if not, or 3 if undecided."""
    check_output_path(output, source.paths)
    with Status() as status:
        g, h = exactly(2, Inputs(graphs, source, status.say))
        found = catalogue.minor(
            g,
            h,
            vertices=None if vertices is None else split_row(Line(1, vertices), unwrap=False).cells,
            anywhere=anywhere,
            method=method,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            solver=solver,
            report=status.report,
        )
    if output is not None and found.circuit is not None:
        with write_atomically(output) as draft:
            draft.write_text(found.circuit, encoding="utf-8")
    if output is not None:
        say(f"Wrote {output}." if found.minor else f"There is no circuit to write to {output}.")
    if as_json:
        print(json.dumps(found.to_dict()))
    elif found.minor:
        _show_yes(found)
    else:
        _show_other(found)
    raise typer.Exit({True: 0, False: SAYS_NO, None: OUT_OF_TIME}[found.minor])


def _show_yes(found: catalogue.Minor) -> None:
    print("vertex-minor: yes")
    _row("H is on", found.vertices or ())
    _row("LC sequence", found.lc_sequence or ())
    _row("then delete", found.deleted or ())
    print("in the laboratory, where m(v) is 1 if qubit v gives -1, and else 0:")
    for basis in "XYZ":
        if measured := [each.vertex for each in found.measurements or () if each.basis == basis]:
            _row(f"measure {basis}", measured)
    for vertex, gates, pauli, if_odd in found.corrections or ():
        steps = [" ".join(gates)] * bool(gates)
        steps += [f"{pauli} if {' + '.join(f'm({u})' for u in if_odd)} is odd"] * bool(if_odd)
        _row(printable(f"correct {vertex}"), steps, ", then ")


def _show_other(found: catalogue.Minor) -> None:
    if found.vertices is None:
        print(f"vertex-minor: {found.verdict}, for H on any vertices in any order")
    else:
        print(f"vertex-minor: {found.verdict}, for H on these vertices in this order")
        _row("H is on", found.vertices)
    if found.minor is None:
        other = "--vertices" if found.anywhere else "--method ilp"
        _row("next", [f"a longer --time-limit, or {other}, may decide it"])
        return
    _row("evidence", [found.evidence])
    if not found.anywhere:
        _row("next", ["--anywhere tries all other vertices and orders"])


def _row(title: str, values: Iterable[Hashable], separator: str = " ") -> None:
    print(f"  {title:<12} {printable(separator.join(map(str, values))) or 'none'}")
