"""Each column, field and attribute is used, is known to be harmless, or is refused by name."""

import json

import networkx as nx
import pandas as pd
import pytest

from catalogue import InputError, solve
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.reader import InputFormat, read_graphs


def read_file(text, name="", input_format="auto"):
    source = LineSource.from_bytes(text if isinstance(text, bytes) else text.encode(), [].append)
    [entry] = read_graphs(source, InputFormat(input_format), [].append, name)
    return entry


def get_edges(text, *arguments):
    named = read_file(text, *arguments).graph
    return {frozenset(map(named.name_of, edge)) for edge in named.graph.edges()}


def to_graphix_json(**flags):
    graph = nx.path_graph(2)
    for vertex in graph:
        graph.nodes[vertex].update({"sign": False, "loop": False, "hollow": False} | flags)
    return json.dumps(nx.node_link_data(graph))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target\nsource,a\na,target\n", [("source", "a"), ("a", "target")]),
        ("Alice\N{EN DASH}Bob\nBob\N{EN DASH}Mary Ann\n", [("Alice", "Bob"), ("Bob", "Mary Ann")]),
        ("target,Remarks,source\n1,check; again,0\n2,,1\n", [(0, 1), (1, 2)]),
        ("source,target\n0,1.0\n1,2E+00\n", [(0, 1), (1, 2)]),
        ('[{"source": 0, "target": 1, "note": "a"}]', [(0, 1)]),
        ("graph { graph [overlap=false]; a [fixedsize=true, team=red]; a -- b }", [("a", "b")]),
        ("source,target,length\n0,1,0\n", [(0, 1)]),
        (to_graphix_json(), [(0, 1)]),
    ],
)
def test_harmless_data_leave_edges_unchanged(text, edges):
    assert get_edges(text) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target,fused\n0,1,1\n1,2,0\n", "'fused' is 0"),
        ("source,target,gate\n0,1,cz\n1,2,cx\n", "'gate' is cx"),
        ("a,b\nc,ion # a\n", "may be a name, or hold a comment"),
        ("source,target\nAnn,Bob\nbob,Eve\n", "'Bob' and 'bob' may be one vertex or two"),
        ("source,target\n0,1,5\n1,2,7\n2,3,9\n", "the header has 2"),
        ("source,target,trial\n0,1,1\n1,2,2\n", "'trial' is 1"),
        ("source,target,gate_type\n0,1,iswap\n", "'gate_type' is iswap"),
        ('{"nodes": [0, 1], "edges": [[0, 1]], "vops": {"0": 6}}', "'vops'"),
        (to_graphix_json(state="0"), "'state' is 0"),
        ("graph { a [erased=true]; a -- b }", "'erased' is true"),
        ('{"nodes": [0, 1], "edges": [[0, 1]], "outputs": [1]}', "'outputs' is [1]"),
        ("xx zz\n", "lower case"),
        (to_graphix_json(hollow=True), "'hollow' is True"),
        ("graph { a [vop=H]; a -- b }", "'vop' is H"),
        ('{"dimension": 3, "nodes": [0, 1], "edges": [[0, 1]]}', "'dimension' is 3"),
        ('{"dimension": 3, "stabilizers": ["XX", "ZZ"]}', "'dimension' may change"),
        ("H 0\nCX 0 1\nM 0\n", "qubit 0 is measured, and qubit 1"),
        ("qubit[2] q; h q[0]; cx q[0], q[1]; measure q[1];", "qubit 1 is measured, and qubit 0"),
        ("0 1\n1 2\n".encode("utf-16-le"), "binary data"),
    ],
)
def test_data_that_may_change_state_are_refused_by_name(text, cause):
    error = read_file(text)
    assert isinstance(error, LineError)
    assert cause in str(error)


def test_objects_follow_rules_of_files():
    graph = nx.path_graph(3)
    graph.nodes[1]["hollow"] = True
    frame = pd.DataFrame({"source": [0, 1], "target": [1, 2], "fused": [1, 0]})
    for given, name in ((graph, "hollow"), (frame, "fused")):
        with pytest.raises(InputError, match=name):
            solve(given)


def test_named_format_wins_over_extension_and_extension_over_content():
    assert read_file("0 1 2\n").args[0].startswith("found 3 columns")
    assert len(get_edges("0 1 2\n", "star.adjlist.gz")) == 2
    assert len(get_edges("0 1 2\n", "star.adjlist", "edges")) == 1
    assert read_file("H 0\nS 0\n", "plus.stim").graph.cliffords == [["S"]]
    assert "ends in .graphml" in str(read_file("0 1\n", "edges.graphml"))
