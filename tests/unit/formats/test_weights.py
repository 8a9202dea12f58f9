import io
import math
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from catalogue import InputError, solve, write_mps
from catalogue.formats.graph_like import as_named_graph
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.weights import read_weights

TRIANGLE = [[0, 2.5, -1], [2.5, 0, 4], [-1, 4, 0]]


def test_a_matrix_for_nodes_out_of_order_gets_a_warning():
    with pytest.warns(UserWarning, match="rising order"):
        assert solve(nx.Graph([(1, 0), (0, 2)]), weights=TRIANGLE).input_weight == 1.5


def test_a_data_frame_is_read_by_its_labels():
    frame = pd.DataFrame(TRIANGLE, index=list("abc"), columns=list("abc"))
    assert (
        solve(nx.path_graph("abc"), weights=frame.loc[list("cab"), list("bac")]).input_weight == 6.5
    )


def test_weights_by_name_and_from_a_networkx_graph():
    graph = nx.Graph([("a", "b", {"weight": 9}), ("b", "c"), ("c", "a", {"weight": 0.5})])
    for weights in (graph, {("b", "a"): 9, ("a", "c"): 0.5}):
        answer = solve(graph, weights=weights, default_weight=1)
        assert (answer.weight, answer.mer_edge_list()) == (1.5, [("a", "c"), ("b", "c")])
    assert solve(graph, weights={("a", "b"): 1}, default_weight=-1).weight == -2


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([[0, 1, 2], [1, 0, 3], [2, 4, 0]], "not symmetric: row 2, column 3"),
        ({(0, 1): 1, (1, 0): 2}, "not symmetric"),
        (np.ones((4, 4)), "4 x 4, and the graph has 3"),
        (np.ones((3, 2)), "not square"),
        ([[0, 1], [1]], "square matrix"),
        (np.full((3, 3), math.nan), "not a finite number"),
        ({(0, 1): math.inf}, "not a finite number"),
        ({(0, 1): "2"}, "not a finite number"),
        ({(0, 1): 1e200}, "beyond the limit"),
        ({(0, 3): 1}, "the vertex 3"),
        (nx.Graph([(0, 1, {"cost": 2})]), "attribute 'weight'"),
        ({0: 1}, "not a pair"),
        (np.ones((3, 3), dtype=complex), "real numbers"),
        ("weights.txt", "square matrix"),
    ],
)
def test_bad_weights_name_their_cause(weights, cause):
    with pytest.raises(InputError, match=cause):
        solve("Bw", weights=weights)


def read(text, graph="Bw"):
    source = LineSource(io.BufferedReader(io.BytesIO(text.encode("utf-16"))), print)
    return read_weights(source, print).for_graph(as_named_graph(graph), 4)[0].tolist()


def saved(array):
    np.savetxt(file := io.StringIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        saved(TRIANGLE),
        "0;2,5;-1\n2,5;0;4\n-1;4;0\n",
        "Costs\n\n0,2.5,-1\n2.5,0,4\n-1,4,0\n",
        ",0,1,2\n0,0,2.5,-1\n1,2.5,0,4\n2,-1,4,0\n",
        str(TRIANGLE),
        str(np.array(TRIANGLE)),
        "0 1 2.5\n0 2 -1\n1 2 4\n",
        "0 1 2.5\n2 0 -1\n",
        saved([(0, 1, 2.5), (0, 2, -1), (1, 2, 4), (2, 1, 4)]),
        "source,target,weight\n0,1,2.5\n0,2,-1\n1,2,4\n",
        "0 1 {'weight': 2.5}\n0 2 {'weight': -1}\n",
        "[(0, 1, 2.5), (0, 2, {'weight': -1})]",
        "{(0, 1): 2.5, (0, 2): -1}",
        "0,1,2\n0,2.5,-1\n2.5,0,4\n-1,4,0\n",
        ",source,target,cost\n0,0,1,2.5\n1,0,2,-1\n",
        "0 1 {'weight': np.float64(2.5)}\n0 2 {'weight': np.int64(-1)}\n",
    ],
)
def test_files_of_weights(text):
    assert read(text) == TRIANGLE


@pytest.mark.parametrize("text", [",c,a,b\nc,0,-1,4\na,-1,0,2.5\nb,4,2.5,0\n", "a b 2.5\nc a -1\n"])
def test_files_of_weights_by_name(text):
    assert read(text, nx.complete_graph("abc")) == TRIANGLE


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no weights"),
        ("0 1 2\n1 0 3\n2 4 0\n", 1, "not symmetric"),
        ("0 1 2\n1 0 nan\n2 nan 0\n", 2, "not a finite number"),
        ("0,1,2\n1,2,inf\n", 2, "not a finite number"),
        ("0 1 2\n1 2 1e999\n", 2, "not a finite number"),
        ("0 1 2\n1 2 3\n0 2 1\n1 0 5\n", 4, "not symmetric"),
        ("0 1\n1 2\n0 2\n", 1, "weight is missing"),
        ("0\t1\t900\n0\t2\t1,500\n", 2, "thousands"),
        ("0;1;1.500\n0;2;4,25\n", 2, "thousands"),
        ("0 1 2 3\n1 0 2 3\n", 1, "not square"),
        ("0 1 2\n1 2 0\n2 0 1\n", 1, "a matrix or three edges"),
    ],
)
def test_bad_files_of_weights(text, line, cause):
    with pytest.raises(LineError, match=cause) as caught:
        read(text)
    assert caught.value.line.number == line


def make_fibre_network():
    return nx.Graph([(v, v + 1, {"weight": 100 + v}) for v in range(3)])


@pytest.mark.parametrize("convert", [nx.Graph, nx.to_scipy_sparse_array])
def test_network_that_omits_pairs_needs_default_weight(convert, tmp_path):
    weights = convert(make_fibre_network())
    for call in (solve, partial(write_mps, path=tmp_path / "model.mps")):
        with pytest.raises(InputError, match=r"omits 3 of the 6 pairs.*default_weight"):
            call("path:4", weights=weights)
    answer = solve("path:4", weights=weights, default_weight=1000)
    assert (answer.weight, answer.weight_certified) == (303, True)


def test_network_with_an_unweighted_edge_or_a_missing_vertex_needs_default_weight():
    network = nx.complete_graph(3)
    nx.set_edge_attributes(network, 7, "weight")
    assert solve("Bw", weights=network).weight == 14
    with pytest.raises(InputError, match="omits 3 of the 6 pairs"):
        solve("path:4", weights=network)
    del network.edges[0, 1]["weight"]
    with pytest.raises(InputError, match="omits 1 of the 3 pairs"):
        solve("Bw", weights=network)
