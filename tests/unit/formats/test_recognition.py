"""Texts that resemble another format, and what a refusal says that they seem to be."""

import io
import pickle

import networkx as nx
import numpy as np
import pytest

from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from tests.unit.formats import writers
from tests.unit.formats.test_reader import HOUSE, HOUSE6, graph6s, read


def notes_on(text):
    notes = []
    source = LineSource(io.BufferedReader(io.BytesIO(text.encode())), notes.append)
    assert not isinstance(next(read_graphs(source, InputFormat.AUTO, notes.append)), LineError)
    return " ".join(notes)


def yed(*arrows):
    nodes = "".join(
        f'<node id="n{v}"><data key="g"><y:ShapeNode><y:NodeLabel>{name}<y:LabelModel/>'
        "</y:NodeLabel></y:ShapeNode></data></node>"
        for v, name in enumerate("cab")
    )
    edges = "".join(
        f'<edge source="n{v}" target="n{v + 1}"><y:Arrows source="none" target="{arrow}"/></edge>'
        for v, arrow in enumerate(arrows)
    )
    return f'<graphml xmlns:y="y"><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "seems"),
    [
        (b"MATLAB 5.0 MAT-file, Platform: posix\n\0\1", "MATLAB .mat"),
        (pickle.dumps([(0, 1)], protocol=2), "pickle"),
        (np.arange(40, dtype=np.uint8).tobytes(), "binary data"),
        ("source,target\na,b\nb,c\0\n", "binary data"),
        ("import networkx\nG.add_edge(0, 1)\n", "a program"),
        ("<html><p>0 1</p></html>", "web page"),
        ("Graph with 7 nodes and 11 edges", "summary"),
        ('0,"[(0, 1), (1, 2)]",17\n', "lists of edges"),
        ("Statevector([0.7, 0, 0, 0.7])", "amplitudes"),
        ("Edge[1, 2]\nEdge[2, 3]\n", "does not look like a vertex"),
        ("Ann 31\nBob 27\nEve 31\n", "table of names and values"),
        ("qubit,degree\n0,1\n1,2\n2,1\n", "holds no edges"),
        ("0.5 XXX\n-2 ZZI\n3 IZZ\n", "Pauli strings beside"),
        ("qubits 3\n0 1\n1 2\n2 3\n", "a title, a count"),
        ("Upper,Lower\nAnn,Bob\nBob,Eve\n", "title or header"),
        ("1 3\n0 2\n1 3\n0 2\n", "two neighbours of each vertex"),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "two neighbours of each vertex"),
        ("nodes: 7\nedges: 11\n", "of properties"),
        ("0: 1 2\n1: 0\n2: 1\n", "directed edges"),
        ("graph,source,target\n1,a,b\n2,b,c\n", "'graph' is 1"),
        ("1 0 0 1\n0 1 1 0\n", "check matrix"),
        ("H 0\nH 1\nH 2\n", "circuit or edges"),
        ("1 0\n2 1\n3 2\n#\n1 3\n", "TGF"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "cut short"),
        ("p cnf 2 1\n1 2 0\n", "no graph"),
        ("Graph 1, order 3.\n0 : 1;\n1 : 0 2;\n", "not a whole graph"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n", "directed"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n", "cut short"),
        ("*Vertices 2\n*Arcs\n1 2\n", "directed"),
        ("digraph { a -> b }", "directed"),
        ("graph { a -- b; b -- a }", "parallel"),
        ("graph { a -- b [style=invis] }", "invisible"),
        ("graph { a -- b } and more", "damaged"),
        ("{1 -> 2, 2 -> 3}", "directed"),
        ("make_graph(c(1,2, 2,3))", "directed"),
        ("G = digraph([1 2], [2 3])", "directed"),
        ('{"directed": true, "nodes": [0, 1], "links": [[0, 1]]}', "directed"),
        ('{"qubits": 5, "edges": [[0, 1]]}', 'no list of "nodes"'),
        (yed("none", "standard"), "directed"),
        (
            '<graphml><key id="p" attr.name="phase"/><key id="e" attr.name="edge type"/>'
            "<graph/></graphml>",
            "ZX diagram",
        ),
    ],
)
def test_a_refusal_says_what_the_file_seems_to_be(text, seems):
    [error] = read(text)
    assert isinstance(error, LineError)
    assert seems in str(error)
    assert "--input-format" not in str(error)


@pytest.mark.parametrize(
    ("text", "graph6", "names"),
    [
        ("atom,partner\n1,2\n2,3\n", "Bg", (1, 2, 3)),
        ("My graph\n\n0 1\n1 2\n", "Bg", None),
        ("EndNodes_1,EndNodes_2\nAnn,Bob\nBob,Eve\n", "Bg", ("Ann", "Bob", "Eve")),
        ("a b\nc d\nd e\n", "D`C", tuple("abcde")),
        ("a1 a2\nb1 b2\nb2 b3\n", "D`C", ("a1", "a2", "b1", "b2", "b3")),
        ("hub 1\nhub 2\n", "BW", ("1", "2", "hub")),
        ("q[0] q[1]\nq[1] q[2]\n", "Bg", ("q[0]", "q[1]", "q[2]")),
        ("n:0: n:1\nn:1: n:0, n:2\nn:2: n:1\n", "Bg", ("n:0", "n:1", "n:2")),
        ("[{0, 1}]", "A_", None),
        ("X1 Z1\nX2 Z1\n", "BW", ("X1", "X2", "Z1")),
        ("Zo\u00eb,Ann\nZoe\u0308,Bob\n", "BW", ("Ann", "Bob", "Zo\u00eb")),
        ('[["Zo\\u00eb", "Ann"], ["Zoe\\u0308", "Bob"]]', "BW", ("Ann", "Bob", "Zo\u00eb")),
        (yed("none", "none"), "Bg", tuple("cab")),
        (writers.WHOLE["named igraph graphml"](nx.path_graph(3)), "Bg", ("q0", "q1", "q2")),
        ('graph { a:n -- {b "c d"}; subgraph s { e } }', "Co", ("a", "b", "c d", "e")),
        ("digraph { edge [dir=none]; a -> b -> c }", "Bg", tuple("abc")),
        (
            '{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}',
            "A_",
            ("b", "a"),
        ),
        ("7\t3\t(2,2,1)\t(0-1)(1-2)\t-\n", "Bg", None),
    ],
)
def test_what_resembles_something_else_is_read_rightly(text, graph6, names):
    [entry] = read(text)
    assert (entry.graph.graph6, entry.graph.names) == (graph6, names)


@pytest.mark.parametrize(
    ("text", "edited"),
    [
        ("0 1 5\n1 2 7\n", "source target weight\n0 1 5\n1 2 7\n"),
        ("1 0 2\n", "1: 0 2\n0: 1\n2: 1\n"),
        ("a=b c\nc d\n", "source,target\na=b c\nc d\n"),
        ("H 0\nH 1\n", "source,target\n0,H\nH,x\n"),
    ],
)
def test_the_edit_that_an_error_advises_works(text, edited):
    assert isinstance(read(text)[0], LineError)
    assert graph6s(edited) == ["Bg"]


@pytest.mark.parametrize("named", ["edges", "adjlist", "matrix"])
def test_named_graph_format_accepts_syntax_of_other_tools(named):
    for form in ("dot", "dimacs", "matrix market", "matlab matrix", "mathematica graph", "r print"):
        assert graph6s(writers.WHOLE[form](HOUSE), named) == [HOUSE6], form


@pytest.mark.parametrize(
    "form", ["house of graphs", "dimacs", "dot", "mathematica graph", "r igraph"]
)
def test_a_file_holds_several_graphs(form):
    text = "\n\n".join(map(writers.WHOLE[form], (HOUSE, nx.path_graph(3))))
    assert graph6s(text) == [HOUSE6, "Bg"]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ('Ann,"bob"\nBob,Ann\n', "'bob' and 'Bob' are taken as two vertices"),
        ("Var1,Var2\n1,2\n", "line 1 are taken as a title or header"),
        ("CZ 0 1\nCZ 1 2\n", "no qubit has an H"),
        ("OPENQASM 2.0;\nqreg q[2];\ncz q[0],q[1];", "no qubit has an H"),
        ("qubit[2] q; h q; bit[2] c = measure q;", "final measurements are dropped"),
        ("X1*Z2\nZ1*X2\n", "count from 1"),
    ],
)
def test_what_was_assumed_gets_a_note(text, note):
    assert note in notes_on(text)
