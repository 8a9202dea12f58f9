"""The options of every command that takes a graph, beside its arguments. `Inputs` applies them."""

from functools import partial
from typing import Annotated, Any, NamedTuple

import typer

from catalogue.cli.options import grouped
from catalogue.core.errors import InputError
from catalogue.core.states.codes import Logical
from catalogue.formats.reader import InputFormat

_FILE = "Read from a file, such as an edge list, a matrix or a circuit; - is standard input."
_FORMATS = f"Say what the file holds, if that is not detected: {', '.join(InputFormat)}."
_LOGICAL = "Take a code's checks or name to mean this logical state."
_HX = "Read the X checks of a CSS code as a matrix, in place of a graph."
_code = partial(typer.Option, metavar="PATH", rich_help_panel="Stabilizer codes")


class Source(NamedTuple):
    files: Annotated[list[str] | None, typer.Option("--file", "-f", metavar="PATH", help=_FILE)] = (
        None
    )
    input_format: Annotated[InputFormat, typer.Option(metavar="FORMAT", help=_FORMATS)] = (
        InputFormat.AUTO
    )
    logical: Annotated[Logical | None, _code(metavar="zero|plus", help=_LOGICAL)] = None
    hx: Annotated[str | None, _code(help=_HX)] = None
    hz: Annotated[str | None, _code(help="Read the Z checks that go with --hx.")] = None

    @property
    def paths(self) -> list[str]:
        """The files that these options name."""
        return [*(self.files or ()), *filter(None, (self.hx, self.hz))]


def _source(given: dict[str, Any]) -> Source:
    source = Source(*map(given.pop, Source._fields))
    if (source.hx is None) != (source.hz is None):
        raise InputError("--hx and --hz go together. For no checks, give a file that holds []")
    has_input = source.hx or source.files or given.get("graph") or given.get("graphs")
    if source.logical and not has_input:
        raise InputError("--logical needs a code: its checks, its name, or --hx and --hz")
    return source


_OPTIONS = {name: (hint, getattr(Source(), name)) for name, hint in Source.__annotations__.items()}
with_source = grouped("source", _OPTIONS, _source)
