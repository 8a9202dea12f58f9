"""MATLAB's and Julia's matrices, such as [0 1; 1 0], and MATLAB's graph(A) and graph(s, t)."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from catalogue.formats.parsing.cells import number
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed, attempted
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import LARGE_NUMBERS, GraphText
from catalogue.formats.readers.languages import syntax, values

_NUMBERS = r"(?:[-+\d.e\s,;]|true|false)"
_MARK = re.compile(
    r"(?:\w+\s*=\s*)?(?:(?:SimpleGraph|Graph|sparse|logical)\()?(?:[A-Z]\w+)?"
    rf"\[\s*[\dtf][\w. ,\t]*(?:;|\n){_NUMBERS}*(?:\]|\Z)"
    r"|(?:\w+\s*=\s*\[[\d ,.\n]*\];?\s*)*(?:\w+\s*=\s*)?(?:di)?graph\([\[\w](?!\w*\()"
)
_MATRIX = re.compile(rf"(?:[A-Z]\w+)?\[({_NUMBERS}*)\]")
_STATEMENT = re.compile(r"\s*(?:(\w+)\s*=\s*)?((?>(?:[^;\[\]]++|\[[^\[\]]*+\])+))\s*(?:;|\Z)")
_CALL = re.compile(r"(\w+)\((.*)\)", re.DOTALL)
_ARGUMENT = re.compile(r"(?:[^,\[\]()]|\[[^\[\]]*\]|\([^()]*\))+")
_PAIRS = re.compile(rf"(?:^|;)\s*(\d+)[ ,]+(\d+)(?=;|$)|{LARGE_NUMBERS.pattern}")
_SHOWS = re.compile(r"(plot|disp)\(.*\)|figure|clc|clear( all)?|close all")
_NO_GRAPH = "this seems to be MATLAB or Julia, but not a matrix, graph(A) or graph(s, t)"


def recognises(head: Head) -> bool:
    return _MARK.match(re.sub(r"%.*|\.\.\.\n", "", head.opening)) is not None


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    """Each call of `graph` is one graph. In a file without any, each matrix is."""
    variables: dict[str, Any] = {}
    matrices: list[tuple[Line, Any]] = []
    calls: list[tuple[Line, str, list[Any]]] = []
    whole = GraphText(lines, _PAIRS).lines
    for line in (line for line in whole if line.text.strip() == "%{"):
        raise LineError(line, "a block of comments is not read; remove it")
    for held in syntax.statements(whole):
        line, text = held.first, re.sub(r"%.*|\.\.\.\n", "", held.code).strip()
        if _STATEMENT.sub("", text).strip("; \n"):
            raise LineError(line, _NO_GRAPH)
        for name, code in _STATEMENT.findall(text):
            if _SHOWS.fullmatch(code.strip()):
                continue
            call = _CALL.fullmatch(code.strip())
            if call and call[1] in ("graph", "digraph", "Graph", "SimpleGraph"):
                arguments = _ARGUMENT.findall(call[2])
                calls.append((line, call[1], [_value(each, variables, line) for each in arguments]))
            else:
                variables[name] = _value(code, variables, line)
                matrices.append((line, variables[name]))
    for line, name, arguments in calls:
        yield attempted(_called, name, arguments, line, note)
    for line, rows in () if calls else matrices:
        yield attempted(values.graph_of, rows, line, note)


def _value(code: str, variables: dict[str, Any], line: Line) -> list[list[float]]:
    code = code.strip()
    if (call := _CALL.fullmatch(code)) and call[1] in ("sparse", "logical"):
        code = call[2].strip()
    if code in variables:
        return variables[code]  # type: ignore[no-any-return]
    if not (found := _MATRIX.fullmatch(f"[{code}]" if code.isdecimal() else code)):
        raise LineError(line, _NO_GRAPH)
    text = found[1].replace("true", "1").replace("false", "0").replace(",", " ")
    rows = [
        [number(cell) for cell in row.split()] for row in re.split("[;\n]", text) if row.strip()
    ]
    if any(None in row or len(row) != len(rows[0]) for row in rows):
        raise LineError(line, "the rows of this matrix are not all numbers, or differ in length")
    return [[int(x) if x.is_integer() else x for x in row if x is not None] for row in rows]


def _called(name: str, arguments: list[Any], line: Line, note: Note) -> Parsed:
    if len(arguments) == 1:
        n = len(arguments[0])
        return values.from_matrix(arguments[0], range(1, n + 1), line, note)
    flat = [[x for row in rows for x in row] for rows in arguments]
    sources, targets, weights, count = [*flat, [], [], [], []][:4]
    ends = [*sources, *targets, *count]
    is_sound = len(sources) == len(targets) and len(weights) in (0, len(sources)) and len(flat) < 5
    if not (ends and is_sound and len(count) < 2 and all(type(v) is int and v > 0 for v in ends)):
        raise LineError(line, _NO_GRAPH)
    edges = list(zip(sources, targets, weights or [1] * len(sources), strict=True))
    vertices = range(1, (count[0] if count else max(ends)) + 1)
    return values.from_edges(edges, line, note, vertices, is_directed=name == "digraph")
