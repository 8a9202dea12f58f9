import bz2
import gzip
import io
import json
import lzma

import networkx as nx
import numpy as np
import pytest

from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from tests.support import plain

HOUSE = nx.Graph([(0, 1), (0, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
HOUSE6 = plain.to_g6(HOUSE)
MATRIX = nx.to_numpy_array(HOUSE, nodelist=range(5), dtype=int)


def read(data, kind="auto"):
    stream = io.BufferedReader(io.BytesIO(data.encode() if isinstance(data, str) else data))
    notes = []
    return list(read_graphs(LineSource(stream, notes.append), InputFormat(kind), notes.append))


def graph6s(data, kind="auto"):
    return [e if isinstance(e, LineError) else e.graph.graph6 for e in read(data, kind)]


def saved(array, **options):
    np.savetxt(file := io.StringIO(), array, **options)
    return file.getvalue()


def edge_lines(template):
    return "".join(template.format(u=u, v=v, U=u + 1, V=v + 1) + "\n" for u, v in HOUSE.edges)


HOUSES = {
    "graph6": HOUSE6 + "\n",
    "header": ">>graph6<<" + HOUSE6,
    "sparse6": nx.to_sparse6_bytes(HOUSE).decode(),
    "commented graph6": f"# houses\n\n{HOUSE6}  # the first\n",
    "from 0": edge_lines("{u} {v}"),
    "from 1": edge_lines("{U}\t{V}"),
    "names": edge_lines("q{u},q{v}"),
    "dashes": edge_lines("{u}-{v}"),
    "pairs": edge_lines("({u}, {v})"),
    "csv edges": "source,target\n" + edge_lines("{u},{v}"),
    "weighted csv": "Source;Target;Weight\n" + edge_lines("{u};{v};0,5"),
    "write_edgelist": "\n".join(nx.generate_edgelist(HOUSE)),
    "EdgeView": repr(HOUSE.edges),
    "printed edges": str(HOUSE.edges),
    "edge data": str(HOUSE.edges(data=True)),
    "json": str([list(edge) for edge in HOUSE.edges]),
    "neighbours": str(nx.to_dict_of_lists(HOUSE)),
    "edge array": saved(list(HOUSE.edges)),
    "savetxt": saved(MATRIX),
    "csv matrix": saved(MATRIX, fmt="%d", delimiter=","),
    "packed matrix": saved(MATRIX, fmt="%d", delimiter=""),
    "printed array": str(MATRIX),
    "array repr": repr(MATRIX.astype(float)),
    "nested lists": str(MATRIX.tolist()),
    "named matrix": ",a,b,c,d,e\n"
    + "".join(
        f"{name},{','.join(map(str, row))}\n" for name, row in zip("abcde", MATRIX, strict=True)
    ),
    "rows out of order": ",a,b,c,d,e\nb,1,0,0,1,0\na,0,1,1,0,0\n"
    "c,1,0,0,1,1\ne,0,0,1,1,0\nd,0,1,1,0,1\n",
    "fenced": "```text\n" + edge_lines("{u} {v}") + "```\n",
    "printed table": "   source  target\n"
    + "".join(f"{i}  {u}  {v}\n" for i, (u, v) in enumerate(HOUSE.edges)),
    "untitled table": "   0  1\n"
    + "".join(f"{i}  {u}  {v}\n" for i, (u, v) in enumerate(HOUSE.edges)),
    "letters above names": "u,v\n" + edge_lines("Ann{u},Ann{v}"),
    "numbers above names": "0,1\n" + edge_lines("q{u},q{v}"),
    "links on a line": " ".join(edge_lines("{u}-{v}").split()),
    "semicolons": edge_lines("{u} {v};"),
    "tuples as names": edge_lines("((0, {u}), (0, {v}))"),
    "indented json": json.dumps(list(HOUSE.edges), indent=1),
    "graphml": "\n".join(nx.generate_graphml(HOUSE)),
    "table": f'name,graph6\n"a house, small",{HOUSE6}\n',
    "titled table": f"Results\n\nid;Graph6;note\n1;{HOUSE6};\n;;\n",
}
ENCODINGS = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-32")),
}


@pytest.mark.parametrize("form", HOUSES)
def test_every_format_in_every_encoding(form):
    for name, encode in ENCODINGS.items():
        assert graph6s(encode(HOUSES[form])) == [HOUSE6], name


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (HOUSES["from 0"], None),
        (HOUSES["from 1"], (1, 2, 3, 4, 5)),
        ("q10 q2\nq2 q1\n", ("q1", "q2", "q10")),
        (HOUSES["named matrix"], tuple("abcde")),
        ("Zoë,Ann\nAnn,José\n".encode("cp1252"), ("Ann", "José", "Zoë")),
        (str(nx.grid_2d_graph(1, 3).edges), ("(0, 0)", "(0, 1)", "(0, 2)")),
        ("x² y\ny x2\n", ("x2", "x²", "y")),
    ],
)
def test_vertex_names_are_kept(text, names):
    [entry] = read(text)
    assert entry.graph.names == names


@pytest.mark.parametrize("n", [28, 60])
def test_graph6_that_starts_with_a_bracket(n):
    text = plain.to_g6(nx.path_graph(n))
    assert graph6s(text) == [text]


def test_a_bad_line_takes_its_place_among_good_ones():
    first, bad, last = read("Bw\n\nD~\nBg\n")
    assert (first.line, bad.line, last.line) == (1, (3, "D~"), 4)


@pytest.mark.parametrize(
    "text", ["[(0, 1)]\n[(0, 1), (1\n[(0, 1)]\n", 'name,graph6\na,A_\n"b,Bw\nc,A_\n']
)
def test_an_unclosed_bracket_or_quote_spoils_only_its_line(text):
    first, bad, last = graph6s(text)
    assert (first, last) == ("A_", "A_")
    assert "never closed" in str(bad)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("0 1\n1 2\n\n2 3\n", "taken as one graph"),
    ],
)
def test_a_doubtful_reading_gets_a_note(text, doubt):
    notes = []
    source = LineSource(io.BufferedReader(io.BytesIO(text.encode())), notes.append)
    list(read_graphs(source, InputFormat.AUTO, notes.append))
    assert doubt in " ".join(notes)


def test_a_cut_archive_gives_its_whole_lines_and_then_an_error():
    texts = [plain.to_g6(nx.gnp_random_graph(12, 0.5, seed)) for seed in range(300)]
    *found, error = graph6s(gzip.compress("\n".join(texts).encode())[:-400])
    assert found
    assert found == texts[: len(found)]
    assert "cut short" in str(error)


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_damage_at_any_byte_of_an_archive_is_reported_or_harmless(packing):
    texts = [plain.to_g6(nx.gnp_random_graph(12, 0.5, seed)) for seed in range(8)]
    whole = packing.compress("".join(f"{text}\n" for text in texts).encode())
    for damaged in plain.damaged_copies(whole):
        found = graph6s(damaged)
        assert found == texts or any(isinstance(entry, LineError) for entry in found), damaged


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "found no graph"),
        ("0 1\n1 1\n", 2, "self-loop"),
        ("0 1\n2\n", 2, "two vertices"),
        ("0 1 2\n1 3\n3 4\n", 1, "as '0: 1 2'"),
        ("3 2\n0 1\n1 2\n", 1, "may count the vertices"),
        ("a -> b\n", 1, "directed"),
        ("a->b\n", 1, "directed"),
        ("e 1 2\ne 2 3\n", 1, "DIMACS"),
        ("from,to\na,b\nfrom,to\nc,d\n", 3, "second header"),
        ("source target\n7 1 2\n3 2 4\n", 2, "the header has 2"),
        ("# one\n0 1\n1 2\n# two\n0 1\n0 2\n", 5, "second graph"),
        ("0 1 0\n0 0 1\n0 1 0\n", 2, "not symmetric"),
        ("0 1 0\n1 0 1\n0 1 0\n0 1 0\n", 1, "not square"),
        (",a,b,c\na,0,1,0\nb,1,0,NA\nc,0,1,0\n", 3, "entry 3 is 'NA'"),
        (",a,b,c\na,0,1,0\nB,1,0,1\nc,0,1,0\n", 3, "no column is"),
        ("[(0, 1), (1, 2), ...]", 1, "cut short"),
        ("[(0, 1), (1, 2)", 1, "never closed"),
        ("[__import__('os')]\n[(0, 1)", 1, None),
        ("\n".join(nx.generate_graphml(nx.DiGraph(list(HOUSE.edges)))), 8, "directed"),
        (b"PK\3\4sheet", 1, "spreadsheet"),
        ("\n".join(f"{v} {v + 1}" for v in range(1100)), 1024, "limit"),
    ],
)
def test_bad_input_names_the_line_and_the_cause(text, line, cause):
    error = read(text)[0]
    assert isinstance(error, LineError)
    assert error.line.number == line
    assert cause is None or cause in str(error)


def test_a_named_format_settles_what_a_guess_cannot():
    assert graph6s("0 1 2\n1 3\n4\n", "adjlist") == ["Dq?"]
    assert graph6s("0 1 2\n1 2 3\n", "edges") == ["Bg"]
    grid = nx.grid_2d_graph(2, 3)
    assert graph6s("\n".join(nx.generate_adjlist(grid)), "adjlist") == [
        plain.to_g6(plain.numbered(grid))
    ]
    assert "put commas" in str(graph6s("New York Los Angeles\n", "edges")[0])
    assert graph6s("first,Bw\nsecond,Bg\n", "csv") == ["Bw", "Bg"]
