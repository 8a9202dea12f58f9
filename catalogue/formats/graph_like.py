"""Whatever a program may pass as a graph or a state."""

from collections.abc import Iterable, Sized

from catalogue.core.errors import CodeError
from catalogue.formats.foreign import Foreign
from catalogue.formats.named import NamedGraph

# The items of an iterable are edges, rows of a matrix, or Pauli strings; see `objects.py`.
type GraphLike = str | bytes | NamedGraph | Iterable[Sized] | Foreign


def as_named_graph(given: GraphLike) -> NamedGraph:
    """Accept any text that `from_text` does, or any object that `objects.py` knows."""
    if isinstance(given, NamedGraph):
        return given
    if isinstance(given, bytes):
        given = given.decode("latin-1")
    try:
        if isinstance(given, str):
            return NamedGraph.from_text(given)
        from catalogue.formats.objects import from_object  # A lookup by graph6 does without it.

        return from_object(given)
    except CodeError as error:
        raise error.advising("use code_state(checks, logical='zero') or 'plus'") from None
