"""Tables of edges, Pauli strings and checks, and the text around them."""

import csv
import io
import random
from itertools import pairwise

import pandas as pd
import pytest

from catalogue.core.graphs.graph import Graph
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs
from catalogue.formats.writing.graph_text import adjacency_matrix, edge_list
from tests.support import plain, stabilizers
from tests.support.sampling import many
from tests.unit.formats.test_reader import graph6s, read
from tests.unit.formats.test_states import state_of

NAMES = ["ion #{}", "q{}", "site {}; top", "a{}, left", 'q"{}"', "Zoë's {}", "n {} # 2"]
NOTES = ["", "ok", "fused; weak", "twice\nweak, redo", '5" apart', "a\n\n# b\nc,d", "#3", "x\ty"]
# A state that no mirror, change of sign or exchange of X and Z leaves as it is.
STATE, SIGNS = ["XZZ", "ZXI", "ZIY"], [1, -1, 1]
WANTED = stabilizers.canonical("H 0 1 2\nCZ 0 1 0 2\nZ 1\nS 2")
SIGNED = ["+XZZ", "-ZXI", "+ZIY"]


def written(rows, **dialect):
    csv.writer(out := io.StringIO(), **dialect).writerows(rows)
    return out.getvalue()


def edges_of(entry):
    name = entry.graph.name_of
    return {frozenset((str(name(u)), str(name(v)))) for u, v in entry.graph.graph.edges()}


def notes_on(text):
    notes = []
    source = LineSource(io.BufferedReader(io.BytesIO(text.encode())), notes.append)
    list(read_graphs(source, InputFormat.AUTO, notes.append))
    return " ".join(notes)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_whatever_csv_writes_comes_back(delimiter, quoting):
    for seed in many(240):
        rng, graph = random.Random(seed), plain.random_graph(seed, 3, 8)
        name, order = rng.choice(NAMES).format, rng.choice([(0, 1, 2), (2, 0, 1), (0, 1)])
        rows = [(name(u), name(v), rng.choice(NOTES)) for u, v in graph.edges]
        if rows and not (order[0] and any(row[2] == "#3" for row in rows)):
            table = [[row[i] for i in order] for row in [("source", "target", "note"), *rows]]
            [entry] = read(text := written(table, delimiter=delimiter, quoting=quoting))
            assert not isinstance(entry, LineError), (text, entry)
            assert edges_of(entry) == {frozenset(row[:2]) for row in rows}, text


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target\nhub,ion #1\nhub,ion #2\n", "hub|ion #1 + hub|ion #2"),
        ("0,1 #first\n1,2  # second, weak\n", "0|1 + 1|2"),
        ("a,b # first\nb,c\n", "a|b + b|c"),
        ("source,target\na b\nb c\n", "a|b + b|c"),
        ("source target weight\n0 1 0,5\n1 2 1,5\n", "0|1 + 1|2"),
        ("source target weight\n0,1,2\n1,2,3\n", "0|1 + 1|2"),
        ("0 1\n1,2\n2\t3\n", "0|1 + 1|2 + 2|3"),
        ("#,source,target\n1,2,1\n2,3,1\n", "1|2 + 1|3"),
        ("# id,source,target\n1,2,1\n2,3,1\n", "1|2 + 1|3"),
        ('source,target\n"\'=1+1",b\n', "=1+1|b"),
        ("source,target,note\na,b,|00> here\nb,c,XZ\n", "a|b + b|c"),
        ("a -> b\nb -> a\n", "a|b"),
        ("note,source,target\nsee # above,a,b\nok,b,c\n", "a|b + b|c"),
        ('source target\n"(0, 0)" "(0, 1)"\n', "(0, 0)|(0, 1)"),
        ("0 1 #a,b\n1 2 #c,d\n", "0|1 + 1|2"),
        ("source,target\na,b\n# weak, redo\n#c,a\nb,c\n", "a|b + b|c"),
    ],
)
def test_a_typed_table(text, edges):
    [entry] = read(text)
    assert edges_of(entry) == {frozenset(edge.split("|")) for edge in edges.split(" + ")}


def frame(**columns):
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    "text",
    [
        frame(stabilizer=SIGNED).to_csv(),
        frame(name=["K1", "K2", "K3"], pauli=SIGNED).to_csv(index=False, quoting=csv.QUOTE_ALL),
        frame(pauli=STATE, sign=SIGNS, weight=[3, 2, 2]).to_csv(sep=";"),
        frame(coeff=[complex(sign) for sign in SIGNS], string=STATE).to_csv(index=False),
        frame(pauli=SIGNED, note=["a; b", "c\nd", "# e"]).to_csv(sep="\t", index=False),
        frame(destabilizer=["ZII", "IZI", "IIZ"], stabilizer=SIGNED).to_csv(index=False),
        frame(pauli=STATE, sign=SIGNS).to_string(),
        "Run 7\n\n" + frame(pauli=SIGNED).to_csv(),
        "Z | X\n011|100\n-100|010\n101|001\n",
        "# H = [Hz | Hx]\n[0 1 1|1 0 0]\n-[1 0 0|0 1 0]\n[1 0 1|0 0 1]\n",
        "100|011  # X1 Z2 Z3\n-010|100  # Z1 X2\n001|101  # first Z, then X and Z\n",
        "# Z checks first, then X checks\n100|011\n-010|100\n001|101\n",
        frame(stabilizer=SIGNED, type=["X", "Z", "Z"]).to_csv(index=False),
        frame(type=["X", "Z", "Z"], stabilizer=SIGNED).to_csv(index=False),
        "pauli,note,sign\nXZZ,,1\nZXI,see # above,-1\nZIY,,1\n",
        "x1 x2 x3 | z1 z2 z3\n100|011\n-010|100\n001|101\n",
    ],
)
def test_a_table_of_generators(text):
    [entry] = read(text)
    assert state_of(entry.graph) == WANTED


def test_a_table_in_qiskit_s_order():
    [entry] = read(frame(pauli=["ZZX", "-IXZ", "YIZ"]).to_csv(), "qiskit")
    assert state_of(entry.graph) == WANTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target\nion 1,ion 2\nion 3\n", "two vertices"),
        ('source,target,note\na,b,"weak\nb,c,ok\nc,d,"strong\n', "never closed"),
        ("source,target\nq1,#2\n#2,q3\n", "a comment or a row"),
        ("a,b #first\nb,c\n", "hold a comment"),
        ("source target weight\nion 1,ion 2,0.5\n", "seems to be a list"),
        ("source,target,value\na,b,0\n", "weight of 0"),
        (frame(pauli=STATE, phase=[0, 2, 0]).to_csv(), "may hold signs"),
        (frame(pauli=STATE, phase=[1, 1, 1]).to_csv(index=False), "may hold signs"),
        (frame(pauli=STATE, measured=[0.9, -0.8, 0.9]).to_csv(), "may hold signs"),
        (frame(pauli=STATE, a=SIGNS, b=SIGNS).to_csv(), "may hold signs"),
        (frame(code=["a", "a", "b"], pauli=STATE).to_csv(), "part the strings"),
        (frame(kind=["check", "check", "logical"], pauli=STATE).to_csv(), "part the strings"),
        (frame(destabilizer=STATE).to_csv(), "nor a title"),
        ("name,pauli\na,XZ?\nb,ZXI\nc,ZIY\n", "nor a title"),
        ("pauli,sign\nXZ,1\nZX,(1)\n", "may hold signs"),
        ("XXXX\nZZZZ\n#N/A\n", "no Pauli string"),
        ("Hx\n1,1\nHz\n1,1\n#REF!,1\n", "only 0 and 1"),
        ("0,XZ\n1,ZX\n", "index or signs"),
        ("colour,source,target\n#ff0000,a,b\nred,b,c\n", "a comment or a row"),
        ("colour from to\nred b c\n#ff0000 a b\n", "a comment or a row"),
        ("0,1,4,\n1,3,5,weak\n2,5,7,redo\n", "columns"),
        ("pauli,name\nXXI,a\nZZI,b\nIZ?,c\n", "title or header"),
        ("pauli,name\nXXI,a\nZZI,b\nZ,c\n", "title or header"),
        ("source,target,,source,target\n0,1,,0,2\n1,2,,2,3\n", "keep two"),
        ("qubit1,qubit2,qubit3\n0,1,2\n1,2,3\n", "keep two"),
        ("from,to,coupling\n0,1,0\n1,2,3\n", "weight of 0"),
        ("XZ  # little-endian\nZY\n", "on the right"),
        ("pauli (q2 q1 q0),name\nXXI,a\nZZI,b\nIIZ,c\n", "on the right"),
        ("note,pauli\nok,XXXX\n# redo,ZZII\nok,IIZZ\n", "a comment or a row"),
        ("id,pauli\n#1,XXXX\n#2,ZZZZ\n", "a comment or a row"),
        ("source,target,weight\n0,1,2\n1,2 # weak, redo\n", "hold a comment"),
        ("a,b // first\nb,c\n", "hold a comment"),
        ("source,target,note,weight\na,b,see # above,0\n", "weight of 0"),
        ("source,target,weight\na,b,FALSE\nb,c,TRUE\n", "weight of 0"),
        ("source,target,edge\na,b,0\nb,c,1\n", "'edge' is 0"),
        ("graph { a -- b [w=2, weight=0] }", "weight of 0"),
        ('{"edges": [{"source": 0, "target": 1, "attributes": {"weight": 0}}]}', "weight of 0"),
        (
            '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b">'
            '<data key="weight">0</data><data key="value">3</data></edge></graph></graphml>',
            "weight of 0",
        ),
        ('{"nodes": [0, 1, 2], "edges": [[0, 1]], "links": [[1, 2]]}', "keep one"),
        (frame(pauli=STATE, value=[0, 1, 0]).to_csv(), "may hold signs"),
        (frame(pauli=STATE, syndrome=[1, 1, 1]).to_csv(), "may hold signs"),
        (frame(pauli=STATE, flipped=[False, True, False]).to_csv(), "may hold signs"),
        (frame(pauli=STATE, s=["+", "\N{EN DASH}", "+"]).to_csv(), "may hold signs"),
        ("pauli,s\nXX,0\nZZ,1\n", "may hold signs"),
        (frame(pauli=["XX", "ZZ"], on=[[0, 1], [1, 2]]).to_csv(), "or qubits"),
        (frame(name=["g1", "g2", "ZL"], pauli=STATE).to_csv(), "part the strings"),
        ("name,pauli\nA,XXXX\nA,ZZII\nB,IIZZ\nB,XXXX\n", "part the strings"),
        ("Stabilizers\n- XZ\n- ZX\n", "bullets"),
        ("1 - XZ\n2 - ZX\n", "bullets"),
        ("10|00\n00|01\n# columns: Z | X\n", "may not be X and then Z"),
        ("10|00  # Z | X\n00|01\n", "may not be X and then Z"),
        ("# Z part first\n10|00\n00|01\n", "may not be X and then Z"),
        ("Z bits, X bits\n10|00\n00|01\n", "may not be X and then Z"),
        ("# interleaved\n1 0 1 0 0 0\n0 0 1 0 1 0\n", "may not be X and then Z"),
        ("generators:\n- XZ\n- ZX\n", "YAML"),
        ("- XZ\n- ZX\n", "bullets"),
        ("- X0*Z1\n- Z0*X1\n", "bullets"),
        ("- 10|01\n- 01|10\n", "bullets"),
        ("# little-endian\nXZ\nZY\n", "on the right"),
        ("# the Z part first, then X\n10|01\n01|10\n", "may not be X and then Z"),
        ("x1 z1 | x2 z2\n10|01\n01|10\n", "may not be X and then Z"),
        ("[[2,0]] code over GF(3^2)\n[1 0|0 1]\n[0 1|1 0]\n", "qudits"),
        ("# two qutrits\nXX\nZZ\n", "qudits"),
        ("[1 w]\n[w 1]\n", "GF(4)"),
        ("[cirq.DensePauliString('XZ', coefficient=(1+0j))]", "Cirq"),
    ],
)
def test_what_may_mean_something_else_is_refused(text, cause):
    [error] = read(text)
    assert cause in str(error)


def test_dashes_are_signs_beside_a_plus_or_if_the_format_is_named():
    for text, kind in (("- XZ\n- ZX\n", "paulis"), ("-XZ\n-ZX\n", "auto")):
        assert read(text, kind)[0].graph.cliffords == [["Z"], ["Z"]]
    assert read("- XZ\n+ ZX\n")[0].graph.cliffords == [["Z"], []]


@pytest.mark.parametrize("line", ["# graph6", "Graph 17: failed", "graph6", "id,g6", "# graphs"])
@pytest.mark.parametrize("first", ["Bw", "ring:3", ">>graph6<<Bw"])
def test_no_line_in_a_list_drops_the_graphs_above_it(first, line):
    found = graph6s(f"{first}\nBg\n{line}\nCh\nA_\n")
    assert [each for each in found if isinstance(each, str)] == ["Bw", "Bg", "Ch", "A_"]
    assert len(found) == 4 + (line[0] != "#")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Results\nid,graph6\n1,Bw\n", "line 1 is taken as a title"),
        ("Graph 1: failed\nBw\n", "line 1 is taken as a title"),
        ("Our generators\nXZ\nZX\n", "line 1 is taken as a title"),
        (">>> G.edges\n[(0, 1)]\n", "before line 2 are taken as a console's"),
        ("My code\nHx\n1 1\nHz\n1 1\n", "taken as a title"),
        ('{"name": "Bell", "checks": ["XX", "ZZ"]}', "fields name are passed over"),
        ("OPENQASM 3;\npragma mine\nqubit q;\n", "pragmas are passed over"),
    ],
)
def test_what_is_skipped_is_named(text, note):
    assert note in notes_on(text)


@pytest.mark.parametrize("write", [edge_list, adjacency_matrix])
def test_names_that_look_like_formulas_come_back_from_our_own_tables(write):
    names = ["=1+1", "'a", "@b", "-c", "+d"]
    [entry] = read(write(Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4)]), names))
    assert edges_of(entry) == set(map(frozenset, pairwise(names)))
