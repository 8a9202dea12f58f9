"""What consoles print and tables hold, beyond the plainest form of each format."""

import io

import pytest

from catalogue.cli.documents import read_documents
from catalogue.formats.parsing import lines
from catalogue.formats.parsing.entries import LineError
from tests.unit.formats.test_reader import graph6s, read
from tests.unit.formats.test_recognition import notes_on

TIMES = "\N{MULTIPLICATION SIGN}"
STAB = "\U0001d4ae\U0001d4c9\U0001d4b6\U0001d4b7"
DESTAB = "\U0001d49f\u212f\U0001d4c8" + STAB[1:]


@pytest.mark.parametrize(
    "text",
    [
        ">>> G.edges\nEdgeView([(0, 1), (1, 2)])\n",
        "In [3]: list(G.edges)\nOut[3]: [(0, 1), (1, 2)]\n",
        "In[1]:= EdgeList[g]\n\nOut[1]= {1 <-> 2, 2 <-> 3}",
        "julia> Stabilizer(g)\n+ XZ_\n+ ZXZ\n+ _ZX\n",
        "sage: thyme\nthyme: sage yarrow\nyarrow: thyme\n",
        f"{DESTAB}\u2501\n+ Z__\n+ _Z_\n+ __Z\n{STAB}\u2501\u2501\n+ XZ_\n+ ZXZ\n+ _ZX\n",
        "A [[3,0,2]] code:\nstored\nmatrix:\n[1 0 0|0 1 0]\n[0 1 0|1 0 1]\n[0 0 1|0 1 0]\nThe end",
        '{\n "stabilizer": ["+IZX", "+ZXZ", "+XZI"],\n "destabilizer": ["+IIZ", "+IZI", "+ZII"]\n}',
        "{0, 1, 0}\n{1, 0, 1}\n{0, 1, 0}\n",
        'Graph[{1 <-> 2, 2 <-> 3}, {VertexLabels -> {"Name"}}]',
        "Graph[{a, b, c}, {Null, {{1, 2}, {2, 3}}}]",
        "Graph[Range[3], {1 <-> 2, 2 <-> 3}]",
        "G = graph([1 2], [2 3]);\nplot(G)\n",
        "A =\n\n Columns 1 through 2\n\n 0 1\n 1 0\n 0 1\n\n Column 3\n\n 0\n 1\n 0\n",
        f"ans =\n\n  2{TIMES}2 table\n\n EndNodes  Weight\n ________  ______\n\n 1  2  5\n 2  3  7",
        "> e\n     from to\n[1,]    1  2\n[2,]    2  3\n",
        '3 x 3 sparse Matrix of class "dgCMatrix"\n\n[1,] . 1 .\n[2,] 1 . 1\n[3,] . 1 .\n',
        '3 x 3 sparse Matrix of class "dgCMatrix"\n  a b c\na . 1 .\nb 1 . 1\nc . 1 .\n',
        'structure(list(from = c(1, 2), to = c(2, 3)), class = "data.frame", '
        "row.names = c(NA, -2L))",
        '"","V1","V2"\n"1","Ann","Bob"\n"2","Bob","Eve"\n',
        ",source,target,weight\n0,0,1,5\n1,1,2,7\n",
        "id,source,target\ne0,0,1\ne1,1,2\n",
        "From To\n---- --\nAnn Bob\nBob Eve\n",
        'source,target\nEU,"NA"\n"NA",SA\n',
        "source,target,layer\na,b,0\nb,c,1\n",
        "# Directed graph\n# Nodes: 3 Edges: 4\n0 1\n1 0\n1 2\n2 1\n",
        '{\n "Bo": [\n  "Cy"\n ],\n "Cy": [\n  "Bo",\n  "Di"\n ],\n "Di": [\n  "Cy"\n ]\n}',
        "3\n  0 : 1;\n  1 : 0 2;\n  2 : 1;\n",
        "3\n010\n101\n010\n",
        "3 2\n0 1  1 2\n",
        "0 \uff11\n1 2\n",
        "source,target\na,\x1b[31mb\x1b[0m\nb,c\n",
        "1e+00,2e+00\n2e+00,3e+00\n",
    ],
)
def test_each_is_the_path_on_three_vertices(text):
    assert graph6s(text) == ["Bg"]


def test_quiet_showg_holds_several_graphs():
    assert graph6s("3 2\n0 1  1 2\n2 1\n0 1\n2 0\n\n") == ["Bg", "A_", "A?"]
    assert graph6s("3\n010\n101\n010\n2\n01\n10\n") == ["Bg", "A_"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target\n0,1\n2,NA\n", "missing value"),
        ("Ann,Bob\nBob,Eve\nEve,None\n", "missing value"),
        ("source,target\n0,1\n1,2\nTotal,2\n", "a total"),
        ('source,target\n0,"1,2"\n1,0\n2,0\n', "seems to be a list"),
        ("source,target,value\n0,1,1\n0,2,0\n1,2,1\n", "weight of 0"),
        ("source,target,weight\n0,1,2\n0,2,\n1,2,1\n", "weight is missing"),
        ("source,target,connected\n0,1,True\n1,2,False\n", "'connected' is False"),
        ("Source,Target,Type\n0,1,Directed\n", "'Type' is Directed"),
        ("% asym unweighted\n1 2\n", "directed"),
        ("% bip unweighted\n1 2\n2 3\n", "its own numbers"),
        ("# Nodes: 3 Edges: 3\n0 1\n1 2\n", "cut short"),
        ("# Nodes: 4 Edges: 2\n0 1\n1 2\n", "isolated vertices"),
        ("6 2\n1 2\n1 3\n", "isolated vertices"),
        ("4 3\n1 2 1\n2 3 1\n3 4 1\n", "count the vertices"),
        ("6 4\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", "count the vertices"),
        ("3 2\n2\n1 3\n2\n", "needs two vertices"),
        ("source,target\n0,1\n...,...\n8,9\n", "cut short"),
        ("Id,Label\n0,a\n1,b\n", "may be a title or header"),
        ("graph { a -- b } b -- c }", "damaged"),
        ("source,target\n#DIV/0!,2\n2,3\n", "missing value"),
        ("EndNodes_1,EndNodes_2\n", "no edges follow"),
        ("source,target\n0,1\n2,NA\nNA,3\n", "missing value"),
        ("x,y\n0,0.5\n1,1.5\n", "a measurement"),
        ("0.0 1.0 2.0\n1.0 2.0 3.0\n", "3 columns"),
        ("cz q0, q1\ncz q1, q2\n", "list of gates"),
        ("Ring graph\nAnn Bob\n", "may be a title"),
        ("0 1\n1 2\n2 O\n", "a title, a count"),
        ("XX,YY\nYY,ZZ\n", "Pauli strings"),
        ("H 0\nS 0\n", "a circuit or edges"),
        ("100 010\n010 101\n001 010\n", "check matrix"),
        ("[('XZ', 1), ('ZX', 1)]", "Pauli strings beside"),
        ("[('a', 1), ('b', 2), ('c', 1)]", "degree"),
        ("# Ann\nBob\nCy\n# Bob\nCy\n", "LGL"),
        (f"3{TIMES}1 table\nEndNodes\n________\n1 2\n2 3\n", "cut short"),
        (">>> a\n0 1\n>>> b\n1 2\n", "does not look like a vertex"),
    ],
)
def test_what_is_not_plainly_a_graph_is_refused(text, cause):
    [error] = read(text)
    assert isinstance(error, LineError)
    assert cause in str(error)


def test_announced_vertices_can_be_listed_as_advised():
    assert graph6s("# Nodes: 4 Edges: 2\n# isolated vertices: [3]\n0 1\n1 2\n") == ["Cg"]


def test_a_circuit_that_counts_from_one_gets_a_note():
    assert "qubit 0" in notes_on("H 1 2\nCZ 1 2\n")


def test_the_claims_after_a_line_that_is_too_long_are_read(monkeypatch):
    monkeypatch.setattr(lines, "MAX_CHARACTERS", 1 << 16)
    data = b'{"a": 1}\n' + b"A" * (1 << 18) + b'\n{"a": 2}\n'
    source = lines.LineSource(io.BufferedReader(io.BytesIO(data)), print)
    first, (number, error), last = read_documents(source.read_lines())
    assert (first, number, last) == ((1, {"a": 1}), 2, (3, {"a": 2}))
    assert "longer than any graph" in str(error)
