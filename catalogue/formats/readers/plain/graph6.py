"""graph6, sparse6 and the names of states, one graph a line."""

import re
from collections.abc import Iterable, Iterator

from catalogue.core.graphs.graph6 import is_graph6, without_header
from catalogue.core.states.names import is_name, resembles_name
from catalogue.formats.parsing.entries import Entry, Line, LongLine, Note, parse_graph6
from catalogue.formats.parsing.head import Head

_SEPARATOR = re.compile(r"[\s,;]+")
_OF_ANOTHER_FORMAT = re.compile(r"[01]+|\w+(--?|->)\w+|[^\N{EN DASH}]+\N{EN DASH}.+|#")


def recognises(head: Head) -> bool:
    """Some lines are valid graph6 or names, and the rows of numbers among them are few."""
    texts = [_text_of(line) for line in head.content]
    split = (_SEPARATOR.split(text) for text in texts if not is_name(text))
    rows = [cells for cells in split if len(cells) > 1]
    # Digits are never graph6, and a word that is a vertex elsewhere in the file is not a graph.
    names = {cell for cells in rows for cell in cells}
    graphs = sum(is_graph6(text) and text not in names for text in texts)
    if sum(map(is_name, texts)) > len(rows):  # A title such as "petersen" is not enough.
        return True
    return graphs > 0 and 2 * graphs >= sum(bool(re.search(r"\d", "".join(row))) for row in rows)


def has_one_word_a_line(head: Head) -> bool:
    """Then each is a damaged graph6 string or name, or a label, and gets an error of its own."""
    texts = [_text_of(line) for line in head.content]
    if any(map(_SEPARATOR.search, texts)):
        return False
    # Alone, "five-qubits" is a slip and not an edge.
    is_slip = len(texts) == 1 and resembles_name(texts[0])
    return is_slip or not all(map(_OF_ANOTHER_FORMAT.fullmatch, texts))


def read(lines: Iterable[Line], _note: Note) -> Iterator[Entry]:
    for line in lines:
        if line.is_content and (text := _text_of(line)):
            yield line.error() if isinstance(line, LongLine) else parse_graph6(line, text)


def _text_of(line: Line) -> str:
    """A line without its comment, and without what a spreadsheet adds to a single column."""
    text = re.split(r"\s#", without_header(line.text.strip()), maxsplit=1)[0].rstrip(",; \t")
    return text[1:-1] if len(text) > 2 and text[0] == text[-1] and text[0] in "\"'" else text
