"""McKay's graph6 and sparse6 formats, read strictly: a damaged string never yields a graph.

Both pack six bits a character, as base64 does with another alphabet, so `binascii` does the work.
"""

import binascii
import re
from collections.abc import Sequence

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, check_size

_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_TO_BASE64 = bytes.maketrans(bytes(range(63, 127)), _BASE64)
_FROM_BASE64 = bytes.maketrans(_BASE64, bytes(range(63, 127)))
_FOREIGN = re.compile(r"[^?-~]")
_HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")


def to_graph6(graph: Graph, order: Sequence[int] | None = None) -> str:
    """The graph6 string, with `order[i]` as vertex i if an order is given.

    >>> to_graph6(Graph.from_edges(3, [(0, 1), (1, 2)]))
    'Bg'
    """
    matrix = graph.matrix(order)
    n = len(matrix)
    size = chr(63 + n) if n < 63 else "~" + _pack(f"{n:018b}")
    return size + _pack("".join([line[:v] for v, line in enumerate(matrix)]))


def from_graph6(text: str) -> Graph:
    """Read one graph6 or sparse6 string, with or without its header.

    >>> from_graph6("Bg").edges()
    [(0, 1), (1, 2)]
    """
    text = without_header(text.strip())
    if not text:
        raise InputError("the graph6 string is empty; the graph with no vertices is '?'")
    if text[0] == "&":
        raise InputError("this is digraph6, a directed graph; graph states are undirected")
    if text[0] == ";":
        raise InputError("incremental sparse6 is not supported; convert it with nauty's copyg")
    if text[0] == ":":
        _check_characters(text, "sparse6", start=1)
        return _from_sparse6(text[1:])
    _check_characters(text, "graph6", start=0)
    n, body = _split_size(text)
    pairs = n * (n - 1) // 2
    _check_length(text, n, expected=len(text) - len(body) + (pairs + 5) // 6)
    bits = _unpack(body)
    if "1" in bits[pairs:]:
        raise InputError(
            f"non-zero padding bits in the last character {text[-1]!r}; "
            "the string is damaged, or is not graph6"
        )
    lower = [bits[v * (v - 1) // 2 : v * (v + 1) // 2].ljust(n, "0") for v in range(n)]
    square = "".join(lower)[::-1]
    last = n - 1
    return Graph(tuple([int(square[last - v :: n], 2) | int(lower[v][::-1], 2) for v in range(n)]))


def without_header(text: str) -> str:
    """Drop the optional header, such as `>>graph6<<`, that may open a file."""
    return text.partition("<<")[2].lstrip() if text.startswith(_HEADERS) else text


def is_graph6(text: str) -> bool:
    """Whether `from_graph6` accepts the text."""
    try:
        from_graph6(text)
    except InputError:
        return False
    return True


def _pack(bits: str) -> str:
    padded = bits + "0" * (-len(bits) % 24)
    data = int(padded or "0", 2).to_bytes(len(padded) // 8)
    return binascii.b2a_base64(data)[: (len(bits) + 5) // 6].translate(_FROM_BASE64).decode()


def _unpack(text: str) -> str:
    data = binascii.a2b_base64(text.encode().translate(_TO_BASE64) + b"A" * (-len(text) % 4))
    return bin(int.from_bytes(b"\1" + data))[3 : 3 + 6 * len(text)]


def _check_characters(text: str, name: str, start: int) -> None:
    foreign = _FOREIGN.search(text, start)
    if foreign is None:
        return
    if text.endswith(("...", "\N{HORIZONTAL ELLIPSIS}")):
        raise InputError(
            f"the {name} string is cut short: it ends in an ellipsis, as in a narrow table column. "
            "Copy the whole string"
        )
    hint = ""
    if foreign.group() in "\a\b\f\n\r\t\v":
        hint = ". A string literal may have turned a backslash into an escape; use a raw string"
    elif foreign.group() in "'\"":
        hint = ". Leave out the quotes"
    raise InputError(
        f"character {foreign.group()!r} at position {foreign.start() + 1} is outside {name}, "
        f"which uses only the characters from '?' to '~'{hint}"
    )


def _split_size(text: str) -> tuple[int, str]:
    """The number of vertices, and the characters that follow it."""
    if text and text[0] != "~":
        return ord(text[0]) - 63, text[1:]
    start, end, least = (2, 8, 258048) if text.startswith("~~") else (1, 4, 63)
    if len(text) < end:
        raise InputError("the string is cut short inside its number of vertices")
    n = int(_unpack(text[start:end]), 2)
    check_size(n)
    if n < least:
        raise InputError(f"the size {n} is written in a long form that is kept for larger graphs")
    return n, text[end:]


def _check_length(text: str, n: int, expected: int) -> None:
    if len(text) == expected:
        return
    if len(text) < expected:
        fault = "short"
        hint = "It may be cut short, or a shell or string literal may have lost a backslash"
    elif "\\\\" in text:
        fault, hint = "long", "A backslash may have been doubled, as Python and JSON print it"
    else:
        fault, hint = "long", "Two graphs may have run together, or this is not graph6"
    raise InputError(
        f"too {fault}: a graph on {n} vertices takes {expected} characters, found {len(text)}. "
        + hint
    )


def _from_sparse6(text: str) -> Graph:
    n, body = _split_size(text)
    width = max(n - 1, 0).bit_length()
    bits = _unpack(body)
    rows = [0] * n
    v = used = 0
    for at in range(0, len(bits) - width, width + 1):
        v += bits[at] == "1"
        x = int(bits[at + 1 : at + 1 + width] or "0", 2)
        if x >= n or v >= n:
            break
        if x > v:
            v = x
            continue
        if x == v:
            raise InputError(f"self-loop at vertex {v}; a graph state has none")
        if rows[v] >> x & 1:
            raise InputError(f"the edge {x}-{v} is repeated; a graph state has no multiple edges")
        rows[v] |= 1 << x
        rows[x] |= 1 << v
        used = at + width + 1
    # Less than one character follows the last edge: ones, after at most one zero.
    padding = bits[used:]
    if len(padding) > 5 or "0" in padding[1:]:
        raise InputError(
            f"the sparse6 string does not end as one on {n} vertices should; "
            "it may be cut short, or a backslash may be lost or doubled"
        )
    return Graph(tuple(rows))
