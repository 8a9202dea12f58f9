"""The commands that make something of one entry: `cite`, `certificate` and `draw`."""

import json
from typing import Annotated

import typer

from catalogue.cli import options
from catalogue.cli.inputs import graph_or_label
from catalogue.cli.opening import open_catalogue, print_bound_source
from catalogue.cli.source import Source, with_source
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.formats.writing.files import check_output_path, write_atomically
from catalogue.render.citing.citations import CitationFormat, cite_census, cite_software
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT

_STYLE = typer.Option("--format", metavar="bibtex|csl|text", help="Write BibTeX, CSL-JSON or text.")
_CENSUS = "Cite the published table of all orbits on N qubits."
_KIND = "Draw in SVG or TikZ. Default: by the ending of --output, or else svg."


@with_source
def cite(
    source: Source,
    graph: options.GraphOrLabel = None,
    style: Annotated[CitationFormat, _STYLE] = CitationFormat.BIBTEX,
    software: Annotated[bool, typer.Option("--software", help="Cite this release.")] = False,
    census: Annotated[int | None, typer.Option(metavar="N", help=_CENSUS)] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """Print a citation of a graph's MER, or of its bounds if uncertified, and of the paper."""
    if software or census is not None:
        if graph or source.files or source.hx or (software and census is not None):
            raise InputError("give only one of a graph, --software and --census")
        print(cite_software(style) if census is None else cite_census(census, style))
        return
    given = graph_or_label(graph, source, say)
    with Status() as status, open_catalogue(database, server, status) as opened:
        text = opened.cite(
            given, style, time_limit=time_limit, threads=threads, report=status.report
        )
    print(text)
    print_bound_source(opened)


@with_source
def certificate(
    source: Source,
    graph: options.GraphOrLabel = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """Print an answer's certificate: JSON that `mer verify` checks with no database."""
    given = graph_or_label(graph, source, say)
    with Status() as status, open_catalogue(database, server, status) as opened:
        document = opened.certificate(
            given, time_limit=time_limit, threads=threads, report=status.report
        )
    print(json.dumps(document))
    print_bound_source(opened)
    if not document["certified"]:
        bounds = f"{document['lower_bound']} to {document['mer_edges']} edges"
        say(f"The orbit is open, so this vouches only for its bounds: {bounds}.")


@with_source
def draw(
    source: Source,
    graph: options.GraphOrLabel = None,
    output: options.OutputFile = None,
    kind: Annotated[str | None, typer.Option("--format", metavar="svg|tikz", help=_KIND)] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    threads: options.Threads = None,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """Draw a graph and its MER side by side."""
    from catalogue.render.drawing.pictures import FORMATS, picture  # Loads NumPy.

    kind = kind or ("svg" if output is None else options.PICTURES.get(output.suffix.lower()))
    if kind not in FORMATS:
        raise InputError(
            f"the pictures are SVG and TikZ. End the file's name in {', '.join(options.PICTURES)}, "
            "or give --format svg or --format tikz"
        )
    check_output_path(output, source.paths)
    given = graph_or_label(graph, source, say)
    with Status() as status, open_catalogue(database, server, status) as opened:
        entry = opened.lookup(given, time_limit=time_limit, threads=threads, report=status.report)
        text = picture(entry, kind)
    print_bound_source(opened)
    if output is None:
        print(text, end="")
        return
    with write_atomically(output) as draft:
        draft.write_text(text, encoding="utf-8")
    say(f"Wrote {output}.")
