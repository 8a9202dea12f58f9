"""Refuses a list of pairs that has a second reading."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from catalogue.core.graphs.graph import MAX_VERTICES
from catalogue.formats.parsing.cells import QUOTE, RowLike, number
from catalogue.formats.parsing.description import DIRECTED, Edge
from catalogue.formats.parsing.entries import ISOLATED, Line, LineError
from catalogue.formats.readers.plain.header import ADD_HEADER, resembles

BOTH_READINGS = "these pairs may be edges, or the two neighbours of each vertex in turn"
BESIDE_PAULIS = (
    "this seems to be Pauli strings beside another column, or in lower case. Keep only the "
    "strings, in upper case and each with its sign"
)
_LIST_ISOLATED = f"List vertices without edges on a line such as '{ISOLATED}[3, 4]'"
_MISSING = re.compile(r"<?NA>?|[Nn]/[Aa]|nan|NaN|-?[Ii]nf|None|NULL|null|[-?]|#(N/A|[A-Z/0]+[!?])")
_NAME = re.compile(
    r"(?!.*--)(?:\([^()]*\)|\w\[[\w, ]*\]|_\{[\w, ]*\}|[^][(){}<>=*|\\^%!?,;\"])+(?<!:)"
)
PAULI_STRING = re.compile(r"(?i)[+-]?[IXYZ_]{2,}")
# What SNAP and KONECT say in a comment.
STATEMENT = re.compile(r"% *(bip|asym) +\w+$|# *Directed graph\b|# *Nodes: (\d+),? Edges: (\d+)")


def check_names(edges: Sequence[Edge]) -> None:
    """An unquoted name may not hold a comment, or stand for a missing value, a total or a list."""
    lines = {str(name): edge.line for edge in edges for name in edge[:2]}
    plain = {str(name) for edge in edges if "#" not in edge.line.text for name in edge[:2]}
    spellings = dict[str, str]()
    for name, line in lines.items():
        parts = re.split(r"[\s,;|]+", name.strip("[]{}"))
        if len(parts) > 1 and all(part in lines or part.isdecimal() for part in parts):
            raise LineError(line, f"{name!r:.40} seems to be a list; give each edge its own row")
        if f'"{name}"' in line.text or f"'{name}'" in line.text:
            continue
        if name[1:] and (other := spellings.setdefault(name.casefold().rstrip("."), name)) != name:
            cause = f"{other!r:.40} and {name!r:.40} may be one vertex or two"
            raise LineError(line, f"{cause}. Spell them alike, or put one in double quotes")
        is_total = re.fullmatch(r"(?i)(grand )?total:?|sum:?", name) and line is edges[-1].line
        if _MISSING.fullmatch(name) or is_total:
            cause = f"{name} seems to mark a missing value or a total. If it is a vertex, put it in"
            raise LineError(line, f"{cause} double quotes, or else remove it. {_LIST_ISOLATED}")
        is_cut = "#" in line.text and re.search(rf"[,;] ?{re.escape(name)}\s+#", line.text)
        is_known = number(name) is not None or (is_cut and resembles(name, plain))
        if (is_cut and not is_known) or re.search(r"\s(#\s*+\D|%|//)|^\d+ .*#", name):
            raise LineError(line, f"{name!r:.40} may be a name, or hold a comment. {QUOTE}")


def check_comments(comments: Sequence[Line], edges: Sequence[Edge], vertex_count: int) -> None:
    """A comment may be a row whose first name starts with its mark, or say what kind follows."""
    pairs = {edge[:2] for edge in edges}
    marks = {str(name)[:1] for pair in pairs for name in pair}
    for line in comments:
        if isinstance(line, RowLike) and (line.text[0] in marks or len(edges) == 1):
            raise line.error()
        if not (stated := STATEMENT.match(line.text)):
            continue
        if stated[2]:
            counts = len(edges), len(set(map(frozenset, pairs)))
            if stated[2] != str(vertex_count) or stated[3] not in map(str, counts):
                cause = f"{vertex_count} vertices and {len(edges)} edges follow, which differs"
                raise LineError(line, f"{cause}; the file may be cut short. {_LIST_ISOLATED}")
        elif stated[1] == "bip":
            if {u for u, _ in pairs} & {v for _, v in pairs}:
                raise LineError(line, "each side of this graph has its own numbers; rename them")
        elif pairs != {pair[::-1] for pair in pairs}:
            raise LineError(line, f"{DIRECTED}. If the directions mean nothing, remove this mark")


def check_undeclared(edges: Sequence[Edge]) -> None:
    """Without a header that names the ends, all cells have to be plain names of one kind."""
    pairs = [(str(edge.u), str(edge.v)) for edge in edges]
    uses = Counter(name for pair in pairs for name in pair)
    if any(all(map(PAULI_STRING.fullmatch, column)) for column in zip(*pairs, strict=True)):
        raise LineError(edges[0].line, f"{BESIDE_PAULIS}. {ADD_HEADER}")
    numbers = {name for name in uses if number(name) is not None}
    for (u, v), edge in zip(pairs, edges, strict=True):
        for name, other in ((u, v), (v, u)):
            if name not in numbers and other in numbers and (uses[name] == 1 or " " in name):
                cause = "this seems to be a title, a count or a table of names and values"
            elif name in numbers and "." in name and (number(name) or 0) % 1:
                cause = f"{name} seems to be a measurement, and not a vertex"
            elif not (name in numbers or _NAME.fullmatch(name) or f'"{name}"' in edge.line.text):
                cause = f"{name!r:.40} does not look like a vertex, so this is in no known format"
            elif re.fullmatch(r"\d+(\s+|\s*-\s*)\d+", name):
                cause = "this may be several edges; put one on a line"
            else:
                continue
            raise LineError(edge.line, f"{cause}. {ADD_HEADER}")
    if all(name.isdecimal() and len(name) < 10 for name in uses):
        _check_numbers(pairs, edges[0].line)


def _check_numbers(pairs: list[tuple[str, str]], line: Line) -> None:
    (first, second), *rest = numbered = [[int(u), int(v)] for u, v in pairs]
    names = {vertex for pair in rest for vertex in pair}
    counts = len(rest), len(set(map(frozenset, rest)))
    orders = [(first, second)] + [(second, first)] * (first > second + 1 and second in names)
    if rest and any(m in counts and max(len(names), *names) <= n for n, m in orders):
        cause = "this may count the vertices and edges; if so, remove it"
        raise LineError(line, f"{cause}. {_LIST_ISOLATED}. {ADD_HEADER}")
    if are_also_neighbours(numbered):
        raise LineError(line, f"{BOTH_READINGS}. {ADD_HEADER}")
    if len(pairs) > 1 and all(len(h) == len(pairs) and not h.strip("01") for p in pairs for h in p):
        cause = "this may be a check matrix [X|Z]; if so, put a | between the halves"
        raise LineError(line, f"{cause}. {ADD_HEADER}")


def are_also_neighbours(pairs: Sequence[Any]) -> bool:
    """Whether they give one graph as edges, and another as the neighbours of vertices in turn."""
    if (first := first_of_neighbours(pairs)) is None or any(len(pair) != 2 for pair in pairs):
        return False
    as_neighbours = {frozenset((u, v)) for u, pair in enumerate(pairs, first) for v in pair}
    return as_neighbours != set(map(frozenset, pairs))


def first_of_neighbours(lists: Sequence[Any]) -> int | None:
    """The first vertex, 0 or 1, if these are symmetric lists of each vertex's neighbours."""
    if len(lists) > MAX_VERTICES or not all(isinstance(row, list) for row in lists):
        return None
    if not all(type(v) is int for row in lists for v in row):
        return None
    for first in (0, 1):
        arcs = [(u, v) for u, row in enumerate(lists, first) for v in row if u != v]
        if len(set(arcs)) == sum(map(len, lists)) and set(arcs) == {arc[::-1] for arc in arcs}:
            return first
    return None
