"""Graphs that were pasted or uploaded in a form, in any format that files may have."""

import io
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import parse_qs

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.states.codes import Logical
from catalogue.core.states.names import is_name
from catalogue.formats.code_states import choice_note, logical_state, no_code
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from catalogue.service.names import labels
from catalogue.service.wire import Limits
from catalogue.web import texts
from catalogue.web.reader_processes import SHORT_BYTES
from catalogue.web.service import Service

# One word of graph6 up to this length, or a label, is read at once.
_PLAIN_BYTES = 320
_TYPED_CHARACTERS = 80


class Pasted(NamedTuple):
    line: int
    content: NamedGraph | InputError
    # The start of its line, if it has only one.
    typed: str
    # Whether that is a name which gives the same state by itself.
    is_name: bool


class Upload(NamedTuple):
    name: str
    content: bytes


class _Remembering(LineSource):
    """Keeps the start of each line that has content."""

    def __init__(self, content: bytes, note: Note) -> None:
        super().__init__(io.BufferedReader(io.BytesIO(content)), note)
        self.starts: dict[int, str] = {}

    def read_lines(self) -> Iterator[Line]:
        for line in super().read_lines():
            if line.is_content:
                self.starts[line.number] = line.text.strip()[:_TYPED_CHARACTERS]
            yield line

    def typed(self, firsts: list[int]) -> list[str]:
        """For entries that begin on these lines. It is empty for one that shares or exceeds it."""
        following = dict(pairwise([*self.starts, 0]))
        return [
            self.starts[line] if following.get(line) == after and firsts.count(line) == 1 else ""
            for line, after in pairwise([*firsts, 0])
        ]


async def form_input(
    service: Service, request: Request
) -> tuple[str, Upload | None, Logical | None]:
    """The form's text, its file if one was chosen, and the state that a code is to stand for."""
    if not request.headers.get("content-type", "").startswith("multipart/"):
        decode = partial(parse_qs, body := (await request.body()).decode(errors="replace"))
        if len(body) <= SHORT_BYTES:
            fields = decode()
        else:
            fields = await run_in_threadpool(service.readers.read, decode, len(body))
        return fields.get("graphs", [""])[0], None, _logical(fields.get("logical", [""])[0])
    async with request.form(max_files=1, max_fields=16) as form:
        text, file = form.get("graphs"), form.get("file")
        upload = None
        if isinstance(file, UploadFile) and file.filename:
            upload = Upload(file.filename, await file.read())
        return text if isinstance(text, str) else "", upload, _logical(form.get("logical"))


def _logical(choice: object) -> Logical | None:
    if choice and choice not in tuple(Logical):
        raise InputError("the state of a code has to be zero or plus")
    return Logical(str(choice)) if choice else None


def _chosen(found: Entry, logical: Logical | None, note: Note) -> Entry:
    """The state of a code in its place. With a choice, anything but a code is refused."""
    if isinstance(found, LineError):
        if found.code is None:
            return found
        if logical is None:
            return LineError.of(found.line, found.code.advising("choose its state in the form"))
        line, state = found.line.number, logical_state(found.code, logical)
    elif logical is None:
        return found
    elif found.graph.code is None:
        cause = f"this is {no_code(found.graph)}. Choose no logical state for it"
        return LineError(Line(found.line, ""), cause)
    else:
        line, state = found.line, logical_state(found.graph, logical)
    note(f"line {line}: {choice_note(state, logical)}")
    return Parsed(line, state)


def read_pasted(
    service: Service, given: Upload, logical: Logical | None = None
) -> tuple[list[Pasted], list[str]]:
    """The graphs, and the readers' notes."""
    work, size = partial(_read, given, logical, service.limits), len(given.content)
    is_plain = not given.name and size < _PLAIN_BYTES and texts.is_plain(given.content.decode())
    found, notes = work() if is_plain else service.readers.read(work, size)
    return [
        Pasted(line, _resolved(service, read), typed, not logical and is_name(typed))
        for line, read, typed in found
    ], notes


def _resolved(service: Service, read: texts.Read) -> NamedGraph | InputError:
    try:
        return service.resolved(read)
    except TooLargeError as error:
        return error


def _read(
    given: Upload, logical: Logical | None, limits: Limits
) -> tuple[list[tuple[int, texts.Read, str]], list[str]]:
    notes: list[str] = []
    graphs: list[tuple[int, texts.Read]] = []
    source = _Remembering(given.content, notes.append)
    for count, entry in enumerate(
        read_graphs(source, InputFormat.AUTO, notes.append, given.name), 1
    ):
        texts.check_count(limits, count)
        if isinstance(found := _chosen(entry, logical, notes.append), LineError):
            graphs.append((found.line.number, _label_or_cause(found, logical)))
        else:
            try:
                graphs.append((found.line, texts.within(limits, found.graph)))
            except TooLargeError as error:
                graphs.append((found.line, error))
    typed = source.typed([line for line, _ in graphs])
    return [(*graph, text) for graph, text in zip(graphs, typed, strict=True)], notes


def _label_or_cause(error: LineError, logical: Logical | None) -> str | InputError:
    try:
        if not labels.is_label(error.line.text):
            return InputError(str(error))  # A LineError cannot pass between processes.
    except InputError as mistyped:
        return mistyped
    if logical:
        return InputError(f"this is {no_code(error.line.text)}. Choose no logical state")
    return error.line.text
