"""A chip keeps its own numbers, directions and error rates, in whichever form it comes."""

import json
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from qiskit import QuantumCircuit
from qiskit.circuit import Measure
from qiskit.circuit.library import CXGate, CZGate, SXGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties, Target

from catalogue.cli.chips import chip_from
from catalogue.core.errors import InputError, TooLargeError
from catalogue.formats.chips.reader import as_chip

PAIRS = [(2, 1), (2, 4), (4, 2), (4, 5)]
EDGES, ONE_WAY = [(1, 2), (2, 4), (4, 5)], {(2, 1), (4, 5)}


def from_file(tmp_path, text):
    (tmp_path / "chip").write_text(text)
    return chip_from(str(tmp_path / "chip"), lambda _: None)


@pytest.mark.parametrize("d", [1, 3, 5, 7, 19])
def test_a_heavy_hexagon_is_numbered_as_in_qiskit(d):
    assert as_chip(f"heavy-hex:{d}") == as_chip(CouplingMap.from_heavy_hex(d))


@pytest.mark.parametrize(
    "given",
    [
        PAIRS,
        np.array(PAIRS),
        np.array(PAIRS, dtype=float),
        set(PAIRS),
        nx.DiGraph(PAIRS),
        nx.DiGraph(PAIRS).edges,
        nx.relabel_nodes(nx.DiGraph(PAIRS), str),
        CouplingMap(PAIRS).get_edges(),
        {"coupling_map": PAIRS},
        json.dumps({"coupling_map": PAIRS}, indent=1),
        json.dumps(PAIRS, indent=1),
        str(CouplingMap(PAIRS)),
        repr(CouplingMap(PAIRS)),
        str(CouplingMap(PAIRS).get_edges()),
    ],
)
def test_couplers_keep_their_numbers_and_directions(given, tmp_path):
    chip = as_chip(given)
    assert (chip.graph.edges(), chip.one_way, chip.names) == (EDGES, ONE_WAY, None)
    assert chip.alive() == [1, 2, 4, 5]
    assert [chip.oriented(*pair) for pair in [(1, 2), (2, 1), (4, 2)]] == [(2, 1), (2, 1), (4, 2)]
    if isinstance(given, str):
        assert from_file(tmp_path, given) == chip == chip_from(given, lambda _: None)


def test_a_listed_qubit_without_a_coupler_is_alive():
    directed = rx.PyDiGraph()
    directed.extend_from_edge_list(PAIRS)
    for given in (directed, CouplingMap(PAIRS), {"n_qubits": 6, "coupling_map": PAIRS}):
        chip = as_chip(given)
        assert (chip.graph.edges(), chip.one_way, chip.alive()) == (EDGES, ONE_WAY, [*range(6)])


def test_undirected_graphs_keep_their_numbers_or_names(tmp_path):
    for chip in (as_chip(nx.Graph(EDGES)), from_file(tmp_path, "1 2\n4 2\n4 5\n")):
        assert (chip.graph.edges(), chip.dead, chip.one_way) == (EDGES, {0, 3}, set())
    named = from_file(tmp_path, "source,target\nq10,q2\nq2,q1\n")
    assert (named.names, named.graph.edges()) == (("q1", "q2", "q10"), [(0, 1), (1, 2)])
    assert as_chip("Bg") == as_chip("path:3") == as_chip(nx.to_numpy_array(nx.path_graph(3)))
    assert as_chip([(0, 1, 0), (1, 0, 1), (0, 1, 0)]) == as_chip("path:3")


def test_a_target_loses_what_is_dead():
    def rates(given):
        return {on: InstructionProperties(error=error) for on, error in given.items()}

    target = Target(num_qubits=7)
    target.add_instruction(SXGate(), rates({(0,): 0.001, (1,): None, (4,): 1.0}))
    target.add_instruction(Measure(), rates({(0,): 0.3, (5,): 1.0, (6,): 0.1}))
    arcs = {(0, 1): 1.0, (1, 0): 0.02, (1, 2): 0.03, (2, 3): 1.0, (3, 4): 0.01, (3, 5): 0.01}
    target.add_instruction(CXGate(), rates(arcs))
    target.add_instruction(CZGate(), rates({(2, 1): 0.01}))
    chip, one_way = as_chip(target), {(1, 0), (2, 1)}  # Where there is a CZ, its direction holds.
    assert (chip.graph.edges(), chip.dead, chip.one_way) == ([(0, 1), (1, 2)], {4, 5, 6}, one_way)
    assert (chip.coupler_errors, chip.qubit_errors) == ({(0, 1): 0.02, (1, 2): 0.01}, {0: 0.001})
    assert chip.broken == {(2, 3), (3, 4), (3, 5)}


def test_a_target_without_couplers_has_all_pairs():
    assert as_chip(Target.from_configuration(["cz", "sx"], 4)) == as_chip("complete:4")


def test_a_backend_loses_what_it_calls_faulty():
    backend = GenericBackendV2(4, coupling_map=[[0, 1], [1, 2], [3, 2]], seed=0)
    assert as_chip(backend).coupler_errors[2, 3] == backend.target["cx"][3, 2].error
    backend.properties = lambda: SimpleNamespace(
        faulty_qubits=lambda: [0], faulty_gates=lambda: [SimpleNamespace(gate="cx", qubits=[3, 2])]
    )
    assert (as_chip(backend).graph.edges(), as_chip(backend).dead) == ([(1, 2)], {0})


def test_the_properties_of_a_backend_give_rates():
    def stated(**values):
        return [{"name": name, "value": value} for name, value in values.items()]

    gates = {
        (0,): stated(gate_error=0.001),
        (1, 0): stated(gate_error=0.01),
        (1, 2): stated(gate_error=0.01, operational=0),
        (2, 3): stated(gate_error=0.01),
    }
    properties = {
        "backend_name": "small",
        "qubits": [stated(T1=90), [], [], stated(operational=0)],
        "gates": [{"qubits": on, "parameters": given} for on, given in gates.items()],
    }
    chip = as_chip(json.dumps(properties))
    assert (chip.graph.edges(), chip.dead, chip.one_way) == ([(0, 1)], {3}, {(1, 0)})
    assert (chip.coupler_errors, chip.qubit_errors) == ({(0, 1): 0.01}, {0: 0.001})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        *((state, "a chip is a graph") for state in ("ghz:4", "steane", "XZ,ZX", ["XXXX", "ZZZZ"])),
        (QuantumCircuit(2), "not a QuantumCircuit"),
        ([(0, 1), (1, 1)], "self-loop at vertex 1"),
        ([], "no qubits"),
        (CouplingMap(), "no qubits"),
        ("heavy-hex:4", "odd number"),
        ({"coupling_map": [[0, 1, 2]]}, "as IBM writes"),
        (nx.Graph([(0, 1, {"error": 2})]), "must be from 0 to 1"),
        ([(0, 1, 0.01), (1, 2, 1.0)], "'weight' is unknown"),
    ],
)
def test_what_is_no_chip_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        as_chip(given)


def test_the_limit_is_on_the_highest_number():
    assert len(as_chip([(0, 1023)]).graph) == 1024
    for given in ([(0, 1024)], [(0, 10**20)], "heavy-hex:21"):
        with pytest.raises(TooLargeError):
            as_chip(given)


def test_the_option_names_its_cause(tmp_path):
    for text, cause in [("Bg\nBw\n", "line 2: a chip is one graph"), ("XXXX\nZZZZ\n", "a code")]:
        with pytest.raises(InputError, match=cause):
            from_file(tmp_path, text)
    with pytest.raises(InputError, match="--chip: cannot read"):
        chip_from(str(tmp_path / "missing"), print)
    with pytest.raises(InputError, match="nearest name is heavy-hex:3"):
        chip_from("heavyhex:3", print)
    notes = []
    chip_from(str(PAIRS), notes.append)
    assert notes == ["--chip: these qubits are dead or not listed, and are left out: 0, 3"]


def test_the_option_says_what_it_leaves_out_of_a_file_and_how_it_numbers_names(tmp_path):
    def notes_on(text):
        (tmp_path / "chip").write_text(text)
        chip_from(str(tmp_path / "chip"), (notes := []).append)
        return notes

    assert notes_on("q0 q1\nq1 q3\n")[-1].endswith("from 0 in this order: q0, q1, q3")
    assert notes_on("Bg\n") == notes_on("[[0, 1], [2, 1]]") == []


def test_a_table_gives_rates_and_directions():
    rows = "1,0,0.01\n1,2,1.0\n\n2,3,\n"
    chip = as_chip("control,target,error\n" + rows)
    assert (sorted(chip.one_way), chip.coupler_errors) == ([(1, 0), (2, 3)], {(0, 1): 0.01})
    chip = as_chip(("Source,Target,Error\r\n" + rows).replace(",", ";"))
    assert (chip.graph.edges(), chip.one_way) == ([(0, 1), (2, 3)], frozenset())
    with pytest.raises(InputError, match="from 0 to 1, got 'high'"):
        as_chip("control,target,error\n" + rows + "3,4,high")
