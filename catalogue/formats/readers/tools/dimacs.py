"""Edges under a line that counts them: DIMACS, PACE's form of it, and the format of Graphs.jl."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.builder import GraphBuilder
from catalogue.formats.parsing.cells import number
from catalogue.formats.parsing.entries import Entry, Line, LineError, Note, Parsed
from catalogue.formats.parsing.head import Head

_PROBLEM = re.compile(r"p\s+(?P<kind>[a-z]+)\s+(?P<n>\d{1,18})\s+(?P<m>\d{1,18})")
_JULIA = re.compile(r"(?P<n>\d{1,18}),(?P<m>\d{1,18}),(?P<kind>[ud]),\w*(,\d+,\w+,\w+)?")
_EDGE = re.compile(r"(?:[ea]\s+)?(\d+)[\s,]+(\d+)(?:[\s,]+([-+.\de]+))?")
_IGNORED = re.compile(r"c(\s.*)?|n\s+\d+\s+\S+")
_UNDIRECTED = ("edge", "edges", "col", "tw", "td", "ds", "cep", "u")
_DIRECTED = ("d", "sp")


def recognises(head: Head) -> bool:
    texts = [text for text in head.texts if not _IGNORED.fullmatch(text)]
    if not texts:  # So far all are comments, which are no edges if they have several words.
        return any(len(text.split()) > 3 for text in head.texts)
    is_headless = all(re.fullmatch(r"e\s+\d+\s+\d+", text) for text in texts)
    return is_headless or bool(_match_header(texts[0]))


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    content = (ln for ln in lines if ln.is_content and not _IGNORED.fullmatch(ln.text.strip()))
    line = next(content, None)
    while (first := line) is not None:
        if not (header := _match_header(first.text)):
            raise LineError(first, "this seems to be DIMACS, without its line 'p edge N M'")
        if header["kind"] not in (*_UNDIRECTED, *_DIRECTED):
            raise LineError(first, f"this is DIMACS of the kind {header['kind']}, and no graph")
        builder = GraphBuilder(note, is_directed=header["kind"] in _DIRECTED)
        builder.add_numbered(int(header["n"]), 1, first)
        while (line := next(content, None)) and not _match_header(line.text):
            if not (edge := _EDGE.fullmatch(line.text.strip())):
                raise LineError(line, "this line of the counted edges is not an edge like 'e 1 2'")
            builder.join(edge[1], edge[2], line, number(edge[3] or ""))
        builder.check_edge_count(int(header["m"]), first)
        yield Parsed(first.number, builder.build(declared_order=True))


def _match_header(text: str) -> re.Match[str] | None:
    return _PROBLEM.fullmatch(text.strip()) or _JULIA.fullmatch(text.strip())
