"""The graphs that a command was given, from its arguments and files, in order."""

import contextlib
import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from catalogue.cli.arguments import read_arguments
from catalogue.cli.source import Source
from catalogue.core.errors import CodeError, InputError
from catalogue.formats.check_matrices import css_checks
from catalogue.formats.code_states import choice_note, logical_state, no_code
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from catalogue.service.names import labels

_BATCH_SIZE = 256


class Item(NamedTuple):
    """A graph, a label, or the reason why there is none. An argument's `line` is its position."""

    source: str | None
    line: int
    text: str
    content: NamedGraph | str | InputError
    # Whether the next item can be had without waiting for the writer of a pipe.
    more_is_ready: bool = True

    @property
    def place(self) -> str:
        return (
            f"argument {self.line}" if self.source is None else f"{self.source}, line {self.line}"
        )


class Inputs:
    """Opens every file at once, so that a wrong path is reported before any work is done."""

    def __init__(
        self, arguments: Sequence[str] | None, source: Source, note: Callable[[str], None]
    ) -> None:
        paths, kind, self.logical, hx, hz = source
        if not arguments and not paths and hx is None:
            raise InputError("no graph was given. Give graph6 strings, or --file PATH")
        self._arguments, self._kind, self._note = arguments or (), kind, note
        with contextlib.ExitStack() as opened:
            self._files = [open_file(path, opened) for path in paths or ()]
            self._matrices = [open_file(path, opened) for path in (hx, hz) if path is not None]
            self._opened = opened.pop_all()

    def __iter__(self) -> Iterator[Item]:
        return self.items(all_are_codes=True)

    def items(self, *, all_are_codes: bool) -> Iterator[Item]:
        """With `--logical`, each code becomes its state. `all_are_codes` refuses the rest then."""
        for item in self._as_given():
            content, logical = item.content, self.logical
            if logical is None:
                if isinstance(content, CodeError):
                    content = content.advising("give --logical zero or --logical plus")
            elif isinstance(content, CodeError) or (
                isinstance(content, NamedGraph) and content.code
            ):
                content = logical_state(content, logical)
                self._note(f"{item.place}: {choice_note(content, logical)}")
            elif not isinstance(content, InputError):
                cause = f"--logical does not apply here: this is {no_code(content)}"
                if all_are_codes:
                    content = InputError(f"{cause}. Leave the option out")
                else:
                    self._note(f"{item.place}: {cause}")
            yield item if content is item.content else item._replace(content=content)

    def _as_given(self) -> Iterator[Item]:
        with self._opened:
            are_codes, reverse = self.logical is not None, self._kind is InputFormat.QISKIT
            for found in read_arguments(self._arguments, are_codes=are_codes, reverse=reverse):
                yield Item(None, *found)
            for name, stream in self._files:
                yield from self._read(name, stream)
            if self._matrices:
                names = " and ".join(name for name, _ in self._matrices)
                yield Item(names, 1, names, self._css_code())

    def _css_code(self) -> NamedGraph | InputError:
        from catalogue.formats.readers.states import css  # A graph in an argument needs no reader.

        try:
            hx, hz = (
                css.read_one(LineSource(stream, self._note), name)
                for name, (_, stream) in zip(("Hx", "Hz"), self._matrices, strict=True)
            )
            return NamedGraph.from_generators(css_checks(hx, hz))
        except InputError as error:
            return error

    def _read(self, name: str, stream: io.BufferedReader) -> Iterator[Item]:
        def note(message: str) -> None:
            self._note(f"{name}: {message}")

        source = LineSource(stream, note)
        for entry in read_graphs(source, self._kind, note, name):
            if isinstance(entry, LineError):
                line, text = entry.line
                content = text if labels.LABEL.fullmatch(text) else entry.code or entry
                yield Item(name, line, text, content, source.is_ready() and not source.has_ended)
            else:
                yield Item(name, entry.line, entry.graph.graph6, entry.graph, source.is_ready())


def graph_of(item: Item) -> NamedGraph:
    """The item's graph, for a command that has no database."""
    if isinstance(item.content, InputError):
        raise item.content
    if isinstance(item.content, str):
        raise InputError("this is a label, which this command cannot resolve. Give its graph")
    return item.content


def exactly(count: int, inputs: Inputs) -> list[NamedGraph]:
    """The graphs, for a command that takes one or two."""
    takes = f"this command takes {'one graph' if count == 1 else 'two graphs'}"
    graphs: list[NamedGraph] = []
    for item in inputs.items(all_are_codes=count == 1):
        try:
            graphs.append(graph_of(item))
        except InputError as error:
            raise InputError(f"{item.place}: {error}") from None
        if len(graphs) > count:
            raise InputError(f"{item.place}: {takes}, and here is one more")
    if len(graphs) < count:
        raise InputError(f"{takes}, and got {len(graphs)}")
    if inputs.logical and not any(graph.logical_operators is not None for graph in graphs):
        raise InputError("--logical needs a code, and neither input is one. Leave the option out")
    return graphs


def graph_or_label(
    arguments: Sequence[str] | None, source: Source, note: Callable[[str], None]
) -> NamedGraph | str:
    """For a command that takes one of either."""
    first, *others = islice(Inputs(arguments, source, note), 2)
    if isinstance(first.content, InputError):
        raise InputError(f"{first.place}: {first.content}")
    if others:
        raise InputError(f"{others[0].place}: this command takes one graph, and here is one more")
    return first.content


def open_file(path: str, opened: contextlib.ExitStack) -> tuple[str, io.BufferedReader]:
    if path == "-":
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        # A reader of our own: Python cannot exit cleanly while a thread waits on sys.stdin.
        return "standard input", open(sys.stdin.fileno(), "rb", closefd=False)
    try:
        return path, opened.enter_context(open(path, "rb"))  # noqa: PTH123
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def map_in_batches[T](
    items: Iterable[Item], compute: Callable[[list[Any]], Iterable[T]]
) -> Iterator[tuple[Item, T | InputError]]:
    """Yield each item with its result or its error. `compute` maps graphs to results in order."""
    for batch in _form_batches(items):
        while batch:  # A server may refuse one graph of a batch, for its size.
            try:
                if isinstance(batch[0].content, InputError):
                    raise batch[0].content
                for result in compute([item.content for item in batch]):
                    yield batch.pop(0), result
            except InputError as error:
                yield batch.pop(0), error


def _form_batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Group the graphs that can be read without waiting. A label or an error is a batch alone."""
    batch: list[Item] = []
    for item in items:
        is_graph = isinstance(item.content, NamedGraph)
        if batch and not is_graph:
            yield batch
            batch = []
        batch.append(item)
        if not is_graph or not item.more_is_ready or len(batch) == _BATCH_SIZE:
            yield batch
            batch = []
    if batch:
        yield batch
