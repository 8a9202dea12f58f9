import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
import stim
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.library import GraphStateGate
from qiskit.quantum_info import Clifford, PauliList, StabilizerState, Statevector

from catalogue import InputError, solve
from catalogue.formats.graph_like import as_named_graph
from tests.support import plain, stabilizers
from tests.unit.formats import writers
from tests.unit.formats.test_states import state_of


@pytest.mark.parametrize("seed", range(12))
def test_graphs_of_other_libraries(seed):
    graph = plain.random_graph(seed, 1, 12)
    array = writers.matrix(graph)
    for given in (
        *(array, array > 0, 1.0 * array, array.tolist(), list(array), pd.DataFrame(array)),
        *(scipy.sparse.csr_matrix(array), scipy.sparse.dok_array(array)),
        *(writers.in_igraph(graph), writers.in_rustworkx(graph)),
    ):
        assert as_named_graph(given).graph6 == plain.to_g6(graph), type(given)


def test_lists_of_edges_keep_their_names():
    graph = nx.Graph([("a", (1, 2)), ((1, 2), 7), (7, "a"), (7, "7")])
    for edges in (list(graph.edges), graph.edges, graph.edges(data=True), iter(graph.edges)):
        answer = solve(edges)
        assert nx.utils.graphs_equal(plain.replay(graph, answer.lc_sequence), answer.mer_graph())
    path = [(1, 2), (2, 3)]
    for edges in (np.array(path), set(path), pd.DataFrame(path, columns=["source", "target"])):
        assert (solve(edges).input, solve(edges).vertex_names) == ("Bg", (1, 2, 3))


def test_igraph_s_names_and_rustworkx_s_indices_are_kept():
    assert solve(writers.in_igraph(nx.path_graph(2), names=True)).vertex_names == ("q0", "q1")
    (holed := writers.in_rustworkx(nx.path_graph(4))).remove_node(1)
    assert solve(holed).mer_edge_list() == [(2, 3)]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.filterwarnings("ignore:no qubit has an H")
def test_qiskit_s_circuits_and_states(seed):
    program = stabilizers.random_circuit(seed)
    theirs = writers.in_qiskit(program)
    paulis = PauliList(Clifford(theirs).to_labels(mode="S"))
    (boxed := QuantumCircuit(theirs.num_qubits)).append(Clifford(theirs), boxed.qubits)
    for given in (theirs, boxed, Clifford(theirs), StabilizerState(theirs), paulis, list(paulis)):
        assert state_of(as_named_graph(given)) == stabilizers.canonical(program), type(given)


def test_a_qiskit_circuit_with_registers_and_measurements():
    theirs = QuantumCircuit(QuantumRegister(1, "z"), QuantumRegister(3, "a"))
    theirs.append(GraphStateGate(writers.matrix(nx.path_graph(3))), [0, 1, 2])
    with pytest.warns(UserWarning, match="final measurements are dropped"):
        assert as_named_graph(theirs.measure_all(inplace=False)).graph6 == "Cg"


def nearly_clifford():
    (theirs := QuantumCircuit(1)).rz(1e-5, 0)
    return theirs


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]]), "not symmetric"),
        (np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]), "0 and 1 only"),
        (np.eye(3), "self-loop"),
        (np.array([[0, 1, 2, 3], [1, 2, 3, 4]]), "not an edge"),
        (np.array([[0.5, 1], [1, 2], [2, 3]]), "not an edge"),
        (np.zeros((2, 2, 2)), "not ndarray"),
        (scipy.sparse.csr_array((10**6, 10**6)), "over the limit"),
        ([(0, 1), (1, 1)], "self-loop"),
        ([(0, 5, 0)], "weight of 0"),
        ([(v, v + 1) for v in range(2000)], "over the limit"),
        (igraph.Graph([(0, 1)], directed=True), "directed"),
        (igraph.Graph([(0, 1), (0, 1)]), "parallel"),
        (rustworkx.generators.directed_path_graph(2), "directed"),
        (pd.DataFrame({"x": [0, 1], "y": [1, 2]}), "same labels"),
        (Statevector([1, 0]), "not a Statevector"),
        (nearly_clifford(), "no Clifford gate"),
    ],
)
def test_what_is_no_graph_state_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        solve(given)


def test_a_bare_gate_acts_on_zeros():
    graph = nx.bull_graph()
    found = as_named_graph(GraphStateGate(writers.matrix(graph)))
    assert (found.graph6, found.cliffords) == (plain.to_g6(graph), [[]] * 5)


@pytest.mark.filterwarnings("ignore:this circuit is transpiled")
@pytest.mark.parametrize("spare", [None, 0, 3])
def test_a_transpiled_circuit_gives_its_original_s_state(spare):
    for seed in range(4):
        program = stabilizers.graph_circuit(nx.gnp_random_graph(5, 0.6, seed))
        program += stim.Circuit("S 0\nSWAP 0 3\nH 1\nSWAP 3 4")
        line = None if spare is None else [[q, q + 1] for q in range(4 + spare)]
        gates = ["cz", "h", "s", "sdg", "x", "z", "swap"]
        options = {"coupling_map": line, "basis_gates": gates, "seed_transpiler": seed}
        routed = transpile(writers.in_qiskit(program), optimization_level=2, **options)
        assert state_of(as_named_graph(routed)) == stabilizers.canonical(program)


def test_final_measurements_of_stim_s_are_dropped_with_a_warning():
    with pytest.warns(UserWarning, match="final measurements"):
        assert solve(stim.Circuit("H 0 1\nCZ 0 1\nM 0 1")).input == "A_"
