"""Pajek's networks. NetworkX's reader is not used, since it passes over what it does not know."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile

from catalogue.formats.parsing.builder import GraphBuilder, labels_or_ids
from catalogue.formats.parsing.cells import number
from catalogue.formats.parsing.entries import NO_LINE, Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import match_opening
from catalogue.formats.parsing.limits import check_vertices

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty")
_OF_EDGES = ("*edges", "*edgeslist")
_OF_ARCS = ("*arcs", "*arcslist", "*matrix")
recognises = match_opening(r"(?i)\*(network\b.*\n\*)?vertices\s+\d")


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    first, section, row, names, builder = NO_LINE, "", 0, dict[str, str](), GraphBuilder(note)
    attributes = dict[str, dict[str, str]]()

    def check_vertex(word: str) -> str:
        if word not in names:
            raise LineError(line, f"{word!r:.40} is no vertex's number, from 1 to {len(names)}")
        return word

    for line in (line for line in lines if line.is_content):
        words, row = [quoted or bare for quoted, bare in _WORD.findall(line.text)], row + 1
        if words[0].startswith("*"):
            if section == "*vertices":
                builder.description.first_index = int(labels_or_ids(names) is not names)
                for index, name in (names := labels_or_ids(names)).items():
                    builder.declare(name, line, attributes.get(index, {}))
            section, row, count = words[0].lower(), 0, "".join(words[1:2])
            builder.is_directed = section in _OF_ARCS
            if section == "*vertices" and not names and re.fullmatch("[0-9]{1,18}", count):
                check_vertices(int(count), first := line)
                names = dict.fromkeys(map(str, range(1, int(count) + 1)), "")
            elif section not in ((*_OF_EDGES, *_OF_ARCS) if names else ("*network",)):
                raise LineError(line, f"expected Pajek's vertices and edges, got {section:.40}")
        elif section == "*vertices":
            names[check_vertex(words[0])] = "".join(words[1:2])
            attributes[words[0]] = _read_attributes(words[2:])
        else:
            own = {} if section.endswith(("list", "matrix")) else _read_attributes(words[2:])
            for *ends, weight in _pairs(section, words, row, len(names), line):
                u, v = (names[check_vertex(end)] for end in ends)
                builder.join(u, v, line, own | {"weight": weight})
    if section == "*vertices" or (section == "*matrix" and row != len(names)):
        raise LineError(first, "the edges of these vertices are missing; the file may be cut short")
    yield Parsed(first.number, builder.build(declared_order=True))


def _read_attributes(words: list[str]) -> dict[str, str]:
    """After the numbers and the shape come names and values. Pajek's own only draw."""
    words = [*dropwhile(lambda word: number(word) is not None or word in _SHAPES, words)]
    pairs = zip(words[::2], words[1::2], strict=False)
    return {name: value for name, value in pairs if not re.fullmatch(r"..?|._fact|l?phi|fos", name)}


def _pairs(
    section: str, words: list[str], row: int, n: int, line: Line
) -> list[tuple[str, str, float | None]]:
    if section.endswith("list"):
        return [(words[0], other, None) for other in words[1:]]
    if section == "*matrix":
        values = [number(word) for word in words]
        if len(values) != n or None in values:
            raise LineError(line, f"a row of this matrix has {n} numbers")
        return [(str(row), str(column), value) for column, value in enumerate(values, 1) if value]
    if len(words) < 2:
        raise LineError(line, "an edge needs two vertices")
    return [(words[0], words[1], number("".join(words[2:3])))]
