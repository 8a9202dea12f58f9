"""The options `--weights` and `--default-weight`."""

import contextlib
from collections.abc import Callable
from typing import Any

from catalogue.cli.inputs import open_file
from catalogue.core.errors import InputError
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource


class WeightsOption:
    """Reads the file at once, so that a fault in it is reported before any work is done."""

    def __init__(
        self, path: str | None, default: float | None, note: Callable[[str], None]
    ) -> None:
        self._default, self._note = default, note
        self._noted = default is not None
        self._weights = None
        if path is None:
            if default is not None:
                raise InputError("--default-weight needs --weights")
            return
        from catalogue.formats.readers.weights import read_weights  # Loads NumPy.

        with contextlib.ExitStack() as opened:
            self._name, stream = open_file(path, opened)
            try:
                with budget.for_one_graph():
                    self._weights = read_weights(LineSource(stream, self._say), self._say)
            except LineError as error:
                raise InputError(f"{self._name}, line {error.line.number}: {error}") from None

    def for_graph(self, graph: NamedGraph) -> Any:
        """The matrix in the graph's order, or None without the option."""
        if self._weights is None:
            return None
        default = 1 if self._default is None else self._default
        matrix, unlisted = self._weights.for_graph(graph, default)
        if unlisted and not self._noted:
            self._noted = True
            self._say(f"{unlisted} pairs are not listed, and weigh 1; see --default-weight")
        return matrix

    def _say(self, message: str) -> None:
        self._note(f"{self._name}: {message}")
