"""Matrix Market: a graph's matrix, or a code's. QDistRnd writes a check X + iZ as complex entries.

SciPy's reader is not used, since Numba loads more slowly wherever SciPy is installed.
"""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.errors import InputError
from catalogue.formats.check_matrices import Rows, bit_rows, check_shape, symplectic_checks
from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.cells import Row, number
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.codes import bit_matrices, grouping, remarks

BANNER = re.compile(r"(?i)\s*%+MatrixMarket\b(.*)")
_COUNT = re.compile(r"[0-9]{1,18}")


def recognises(head: Head) -> bool:
    return any(BANNER.match(line.text) for line in head.lines)


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    matrix = _Market(lines)
    if matrix.height == matrix.width and not matrix.is_complex:
        builder = GraphBuilder(note, is_directed=not matrix.is_half)
        builder.add_numbered(matrix.height, 1, matrix.line)
        for line, i, j, [value] in matrix.entries():
            if value:
                builder.join(str(i), str(j), line, value)
        yield Parsed(matrix.line.number, builder.build(declared_order=True))
        return
    cause = f"the matrix is not square: its size is {matrix.height} x {matrix.width}"
    try:
        rows = matrix.bits("the matrix")
    except InputError as error:
        raise LineError(matrix.line, f"{error if matrix.is_complex else cause}") from None
    if matrix.is_complex and any("1" in row[matrix.width :] for row in rows):
        yield grouping.state(matrix.line, symplectic_checks(rows))
    elif matrix.is_complex or matrix.names_its_field:  # QDistRnd may interleave X and Z.
        advice = "Give a graph as a real matrix, and a code with --hx and --hz, or as X + iZ"
        yield LineError(matrix.line, f"this may be one half of a code, or both. {advice}")
    else:
        cells = [Row(matrix.line, list(row)) for row in rows]
        yield bit_matrices.as_checks(LineError(matrix.line, cause), cells, note)


def read_one(lines: Iterable[Line], name: str) -> Rows:
    if (matrix := _Market(lines)).is_complex:
        raise InputError(f"{name} has to be a real matrix. Give a code's X + iZ with --file")
    return matrix.bits(name)


class _Market:
    def __init__(self, lines: Iterable[Line]) -> None:
        self.names_its_field, self._rest = False, iter(lines)
        self.line = next(ln for ln in self._rest if ln.is_content or BANNER.match(ln.text))
        words = self.line.text.lower().split()[2:] if BANNER.match(self.line.text) else []
        if len(words) != 3 or words[2] not in ("general", "symmetric"):
            raise LineError(self.line, "only a matrix that is general or symmetric is read")
        self._is_dense, self.is_complex = words[0] == "array", words[1] == "complex"
        self.is_half = words[2] == "symmetric"
        line, size = next(self._rows(), (self.line, []))
        if len(size) != 3 - self._is_dense or not all(map(_COUNT.fullmatch, size)):
            raise LineError(line, "expected the numbers of rows, columns and entries")
        self.height, self.width = height, width = int(size[0]), int(size[1])
        if self.is_half and height != width:
            raise LineError(line, "the matrix is marked as symmetric, but is not square")
        every = height * (height + 1) // 2 if self.is_half else height * width
        self._stated = every if self._is_dense else int(size[2])

    def _rows(self) -> Iterator[tuple[Line, list[str]]]:
        for line in self._rest:
            if line.is_content:
                yield line, line.text.split()
            elif line.text:
                remarks.check_qubits(line)
                self.names_its_field |= "GF(2)" in line.text

    def entries(self) -> Iterator[tuple[Line, int, int, list[float]]]:
        """A dense matrix lists every value, column by column."""
        height, width, listed = self.height, self.width, 0
        places = ((i + 1, j + 1) for j in range(width) for i in range(j * self.is_half, height))
        for listed, (line, cells) in enumerate(self._rows(), 1):
            if listed > self._stated:
                raise LineError(line, f"this is one more entry than the {self._stated} announced")
            cells = [*map(str, next(places)), *cells] if self._is_dense else cells
            values = [value for value in map(number, cells[2:] or ["1"]) if value is not None]
            i, j = (int(c) if _COUNT.fullmatch(c) else 0 for c in [*cells, ""][:2])
            is_whole = len(values) == 1 + self.is_complex >= len(cells) - 2
            if not (is_whole and 0 < i <= height and 0 < j <= width):
                raise LineError(line, f"expected a place within {height} x {width}, and its value")
            yield line, i, j, values
        if listed < self._stated:
            cause = f"{self._stated} entries are announced, and {listed} follow"
            raise LineError(self.line, f"{cause}; the file may be cut short")

    def bits(self, name: str) -> Rows:
        """The imaginary parts follow the real ones in each row."""
        check_shape(self.height, width := self.width * (1 + self.is_complex), name)
        rows, seen = [[0.0] * width for _ in range(self.height)], set()
        for line, i, j, values in self.entries():
            for u, v in {(i, j), (j, i) if self.is_half else (i, j)}:
                if (u, v) in seen:
                    raise LineError(line, f"the entry {i} {j} of {name} is listed twice")
                seen.add((u, v))
                reduced = [value % 2 for value in values] if self.names_its_field else values
                rows[u - 1][v - 1 :: self.width] = reduced
        return bit_rows(rows, name)
