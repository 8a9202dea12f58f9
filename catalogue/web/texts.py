"""Graphs that are each given as one text, as in a URL or a batch, and the limits on them."""

import re
from collections.abc import Sequence

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.chip import Chip
from catalogue.core.states.names import is_name
from catalogue.formats.chips.reader import as_chip
from catalogue.formats.graph_like import as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.service.names import labels
from catalogue.service.wire import Limits

# A graph, or a label that is yet to be looked up, or why the text is neither.
Read = NamedGraph | str | InputError

_GRAPH6 = re.compile(r"[?-~]*")
_LABEL = re.compile(r"[0-9]{1,4}\.[0-9a-z.]{1,40}")


def is_plain(text: str) -> bool:
    """Whether it looks like graph6 or a label, which take next to no work to read.

    >>> [is_plain(text) for text in ("D~{", "5.4.tahtz1c55hfy", "gross", ":Fa@x^", "+XX,-ZZ")]
    [True, True, False, False, False]
    """
    text = text.strip()
    if _GRAPH6.fullmatch(text):  # A long one that is not graph6 could still be Pauli strings.
        return not is_name(text) and (len(text) < 320 or text[0] == "~")
    return _LABEL.fullmatch(text) is not None


def read_texts(texts: Sequence[str], limits: Limits) -> list[Read]:
    found: list[Read] = []
    for text in texts:
        try:
            name = text.strip()
            found.append(name if labels.is_label(name) else within(limits, as_named_graph(text)))
        except TooLargeError:
            raise
        except InputError as error:
            found.append(InputError(str(error)))
    return found


def read_chip(text: str, limits: Limits) -> Chip:
    try:
        chip = as_chip(text.encode(errors="replace"))  # A string could name a file of the server.
    except InputError as error:
        kind = TooLargeError if isinstance(error, TooLargeError) else InputError
        raise kind(f"chip: {error}") from None
    if (n := len(chip.graph)) > limits.qubits:
        raise TooLargeError(f"the chip has {n:,} qubits, and this server takes {limits.qubits:,}")
    return chip


def within(limits: Limits, graph: NamedGraph) -> NamedGraph:
    if (n := len(graph.graph)) > limits.qubits:
        raise TooLargeError(
            f"the graph has {n:,} vertices, and this server takes {limits.qubits:,}"
        )
    return graph


def check_count(limits: Limits, count: int) -> None:
    if count > limits.graphs:
        raise TooLargeError(f"this server takes up to {limits.graphs} graphs at once")
