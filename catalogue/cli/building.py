"""What `mer circuit` and `mer emitters` share: they build each state, and write what they made."""

import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli import options
from catalogue.cli.inputs import Inputs, Item, map_in_batches
from catalogue.cli.terminal.output import Output
from catalogue.cli.terminal.status import Status, say
from catalogue.core.errors import InputError
from catalogue.formats.graph_like import GraphLike
from catalogue.formats.writing.files import write_atomically
from catalogue.formats.writing.printable import printable

if TYPE_CHECKING:
    from catalogue.synthesis.circuit import Circuit
    from catalogue.synthesis.emitters.emission import Emission

_LANGUAGE = "Write stim or OpenQASM. Default: by the ending of --output, or else stim."


class _Language(StrEnum):
    STIM = "stim"
    QASM = "qasm"


Language = Annotated[
    _Language | None, typer.Option("--format", metavar="stim|qasm", help=_LANGUAGE)
]


class Building:
    """It looks for a second state only when that matters, so that JSON answers a pipe at once."""

    def __init__(
        self, inputs: Inputs, language: str | None, output: Path | None, *, as_json: bool
    ) -> None:
        self._rest, self._output, self._as_json = iter(inputs), output, as_json
        self._pending, self._item_count = deque([first := next(self._rest)]), 1
        if isinstance(first.content, InputError) and self._is_single():
            raise InputError(f"{first.place}: {first.content}")
        if output is not None and not self._is_single():
            raise InputError(
                "--output takes one state. For several, send what --json prints to a file"
            )
        self._ending = "" if output is None else output.suffix.lower()
        if self._ending in (".png", ".pdf", ".jpg"):
            raise InputError("--output writes a circuit, or a picture as .svg or .tex")
        self._language = language or ("qasm" if self._ending == ".qasm" else "stim")

    def run[Made: ("Circuit", "Emission")](
        self,
        status: Status,
        make: Callable[[list[GraphLike]], Iterable[Made]],
        summary: Callable[[Made], str],
        picture: Callable[[Made, str], str] | None,
    ) -> Output:
        batch, output = Output(status, as_json=self._as_json), self._output
        kind = options.PICTURES.get(self._ending) if picture else None
        for item, found in map_in_batches(self._iterate_items(), make):
            if isinstance(found, InputError):
                if self._is_single():
                    raise found
                batch.error(item, found)
                continue
            text = found.text(self._language)
            title = "" if self._as_json or self._is_single() else printable(item.place)
            if output is not None:
                with write_atomically(output) as draft:
                    draft.write_text(picture(found, kind) if picture and kind else text, "utf-8")
            with status.result():
                if self._as_json:
                    print(json.dumps(found.to_dict() | {"circuit": text}), flush=True)
                elif title:
                    print(
                        f"{'#' if self._language == 'stim' else '//'} {title}\n{text}", flush=True
                    )
                elif output is None or kind:
                    print(text, end="", flush=True)
                say(
                    f"{title}: " * bool(title) + summary(found) + f" Wrote {output}." * bool(output)
                )
        return batch

    def _iterate_items(self) -> Iterator[Item]:
        while self._pending or self._read_item():
            yield self._pending.popleft()

    def _read_item(self) -> bool:
        if (item := next(self._rest, None)) is not None:
            self._pending.append(item)
            self._item_count += 1
        return item is not None

    def _is_single(self) -> bool:
        return self._item_count == 1 and not self._read_item()
