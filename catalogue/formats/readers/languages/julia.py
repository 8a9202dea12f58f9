"""What Julia displays of a matrix or a vector of edges, and Graphs.jl's lists of edges."""

import re
from collections.abc import Iterable, Iterator

from catalogue.formats.parsing.entries import Entry, Line, LineError, Note
from catalogue.formats.parsing.head import Head
from catalogue.formats.parsing.limits import GraphText
from catalogue.formats.readers.languages import python, values

_DISPLAY = re.compile(
    "(\\d{1,9})(?:\N{MULTIPLICATION SIGN}\\d+|-element) [\\w.]+(\\{.*\\}|\\(.*\\))?( with .*)?:"
)
_EDGE = re.compile(r"(?:Edge\s+)?\b(\d++)\s*+=>\s*(\d+)|Edge\((\d+),\s*(\d+)\)")
_LIST = re.compile(
    r"(?:\w+\s*=\s*)?(?:(?:Simple)?Graph(?:FromIterator)?\()?(Edge\.\()?(?:[\w.]*Edge\{\w+\})?"
    r"\[(?s:(.*))"
)
_PAIRS = re.compile(r"\b(\d++)(?: => |, )(\d+)")
_NO_GRAPH = "this seems to be Julia, but not a whole matrix or list of edges"


def recognises(head: Head) -> bool:
    listed = _LIST.match(head.opening)
    is_list = listed and (listed[1] or _EDGE.match(listed[2].lstrip()))
    return bool(is_list or _DISPLAY.fullmatch(head.first) or _EDGE.fullmatch(head.first))


def read(lines: Iterable[Line], note: Note) -> Iterator[Entry]:
    held = GraphText((line for line in lines if line.is_content), _PAIRS)
    line, texts = held.first, [line.text.strip() for line in held.lines]
    if display := _DISPLAY.fullmatch(texts[0]):
        texts = texts[1:]
        if len(texts) != int(display[1]):
            raise LineError(line, f"{display[1]} rows are announced, and {len(texts)} follow")
    if display and "-element" not in display[0]:
        cells = (text.replace("\N{DOT OPERATOR}", "0").split() for text in texts)
        code = ",".join(f"[{','.join(row)}]" for row in cells)
    elif not display and (listed := _LIST.fullmatch("\n".join(texts))):
        code = re.sub(r"\]\)*;?$", "", listed[2])
    else:
        code = ",".join(text.replace("Int64[", "[") for text in texts)
    code = _EDGE.sub(lambda edge: f"({edge[1] or edge[3]},{edge[2] or edge[4]})", code)
    try:
        value = python.value_of(GraphText([Line(line.number, f"[{code},]".replace(",,", ","))]))
    except LineError:
        raise LineError(line, _NO_GRAPH) from None
    yield values.graph_of(value, line, note)
