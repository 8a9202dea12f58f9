"""Bytes to lines: compression, encodings and line ends are dealt with here and nowhere else."""

import bz2
import codecs
import contextlib
import functools
import gzip
import io
import lzma
import math
import re
import select
import string
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Self

from catalogue.formats.parsing import binary, budget
from catalogue.formats.parsing.entries import Line, LineError, LongLine, Note
from catalogue.formats.parsing.limits import MAX_CHARACTERS

_CHUNK = 1 << 20
# A text that is valid in several of these is in the first. UTF-16 and UTF-32 need their mark.
_ENCODINGS = ["utf_8", "utf_32", "utf_16", "cp1252"]
_DECOMPRESSORS: dict[bytes, Callable[[io.BufferedReader], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream),
    rb"\xfd7zXZ\0": lzma.LZMAFile,
    rb"BZh\d1AY": bz2.BZ2File,
}
# Marks that editors and pasting leave behind, and the spaces that stand in for plain ones.
_TIDY = {0xFEFF: None, 0x200B: None, 0x1A: None, 0xA0: " ", 0x202F: " "}
# The letters and digits of full width that East Asian keyboards type.
_TIDY |= {ord(c) + 0xFEE0: c for c in string.ascii_letters + string.digits}
_WORD = re.compile(r"[\w.+-]+|[,;(\[{<]")
# The steps for a line, and for one that follows another with no content.
_LINE_STEPS, _IDLE_STEPS = 4, 40
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class LineSource:
    """The lines of a file or pipe, read as they are needed."""

    def __init__(self, stream: io.BufferedReader, note: Note) -> None:
        self._stream = stream
        self.note = note
        self._waiting: deque[str] = deque()
        self._was_idle = False
        self._number = 0
        # Whether a last line without a line end has been given out.
        self.has_ended = False

    @classmethod
    def from_bytes(cls, content: bytes, note: Note) -> Self:
        return cls(io.BufferedReader(io.BytesIO(content)), note)

    def is_ready(self) -> bool:
        """Whether another line can be had without waiting for the writer of a pipe."""
        if self._waiting or self._stream.seekable():
            return True
        return bool(select.select([self._stream], [], [], 0)[0])

    def matches(self, start: bytes) -> bool:
        with self._explained():
            return re.match(start, self._opened[1]) is not None

    def read_bytes(self) -> bytes:
        """The whole file, in place of its lines."""
        with self._explained():
            stream, start = self._opened
            data = start + stream.read(budget.BYTES)
        budget.spend(0, len(data))
        return data

    def __iter__(self) -> Iterator[Line]:
        return without_long_ones(self.read_lines())

    def read_lines(self) -> Iterator[Line]:
        """A line that is too long comes as a `LongLine`, and its text is skipped."""
        pieces, size = list[str](), 0
        with self._explained():
            for text in self._decoded():
                budget.spend(len(_WORD.findall(text)), len(text))
                *finished, rest = text.split("\n")
                if finished:
                    finished[:1] = ["".join([*pieces, finished[0]])] * (size <= MAX_CHARACTERS)
                    pieces, size = [], 0
                    self._waiting.extend(finished)
                while self._waiting:
                    yield self._line(self._waiting.popleft())
                if rest and size <= MAX_CHARACTERS:
                    pieces.append(rest)
                    if (size := size + len(rest)) > MAX_CHARACTERS:
                        start, pieces = "".join(pieces[:40])[:40], []
                        yield LongLine(*self._line(start + "\N{HORIZONTAL ELLIPSIS}"))
        if pieces:
            self.has_ended = True
            yield self._line("".join(pieces))

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise self.error(f"the file is cut short or damaged here ({error})") from None

    def error(self, cause: str) -> LineError:
        return LineError(Line(self._number + 1, ""), cause)

    @functools.cached_property
    def _opened(self) -> tuple[io.BufferedIOBase, bytes]:
        """The stream without any compression, and its first bytes, which have been read."""
        start = self._stream.peek(6)
        found = (open_ for mark, open_ in _DECOMPRESSORS.items() if re.match(mark, start))
        stream = next(found, lambda plain: plain)(self._stream)
        return stream, stream.read1(_CHUNK)

    def _decoded(self) -> Iterator[str]:
        from charset_normalizer import from_bytes  # A graph in an argument does without it.

        stream, chunk = self._opened
        if kind := binary.kind_of(chunk):
            raise self.error(f"this is {kind}")
        # A long chunk may end within a character.
        sample = chunk[: chunk.rfind(b"\n") + 1] if len(chunk) >= 4096 and 0 not in chunk else chunk
        matches = from_bytes(sample, cp_isolation=_ENCODINGS, threshold=math.inf)
        encoding = min((each.encoding for each in matches), key=_ENCODINGS.index, default="utf_8")
        characters = codecs.getincrementaldecoder(encoding)("replace")
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        # A stray control character only spoils its line, but several at the start are no accident.
        if len(binary.CONTROL.findall(text := decoder.decode(chunk), 0, 1024)) > 2:
            raise self.error("this is binary data of an unknown kind, and not text")
        yield text
        while chunk and (chunk := stream.read1(_CHUNK)):
            yield decoder.decode(chunk)
        yield decoder.decode(b"", final=True)

    def _line(self, text: str) -> Line:
        self._number += 1
        if not (text.isascii() and text.isprintable()):
            text = _COLOUR.sub("", text).translate(_TIDY)
        is_idle = text.lstrip()[:1] in "#%/"
        budget.spend(_IDLE_STEPS if is_idle and self._was_idle else _LINE_STEPS)
        self._was_idle = is_idle
        return Line(self._number, text.rstrip())


def without_long_ones(lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        if isinstance(line, LongLine):
            raise line.error()
        yield line
