"""One device gives one chip in every form and encoding, and no circuit touches a dead part."""

import bz2
import gzip
import json
import lzma
import random

import networkx as nx
import pandas as pd
import pytest
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2

from catalogue import InputError, circuit
from catalogue.cli.chips import chip_from
from catalogue.formats.chips.reader import as_chip
from tests.support.sampling import some
from tests.unit.formats import chip_writers

ENCODINGS = {
    "utf-8": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cp1252": lambda text: text.encode("cp1252", "replace"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode("utf-32")),
}
SNAPSHOTS = [
    kind
    for kind in vars(fake_provider).values()
    if isinstance(kind, type) and issubclass(kind, FakeBackendV2) and kind.props_filename
]


def check_circuit(device, chip, seed):
    expected = {(u, v): error for u, v, error in device.list_rows() if error < 1}
    assert chip.graph.edges() == sorted(expected)
    assert not chip.coupler_errors or chip.coupler_errors == pytest.approx(expected)
    found = circuit(nx.gnp_random_graph(4, 0.7, seed), chip=chip, effort=5)
    pairs = [tuple(sorted(pair)) for layer in found.layers for pair in layer]
    assert pairs
    assert expected.keys() >= set(pairs)
    assert all(device.qubit_errors[qubit] < 1 for qubit in found.placement)


@pytest.mark.parametrize("form", chip_writers.OBJECTS)
def test_circuit_avoids_dead_parts_of_object(form):
    for seed in range(3):
        device = chip_writers.make_device(random.Random(f"{form} {seed}"))
        check_circuit(device, as_chip(chip_writers.OBJECTS[form](device)), seed)


@pytest.mark.parametrize("form", chip_writers.TEXTS)
def test_circuit_avoids_dead_parts_of_file_in_every_encoding(form, tmp_path):
    for seed, (name, encode) in enumerate(ENCODINGS.items()):
        device = chip_writers.make_device(random.Random(f"{form} {name}"))
        text, path = chip_writers.TEXTS[form](device), tmp_path / "chip"
        path.write_bytes(encode(text))
        chip = chip_from(str(path), [].append)
        assert chip == as_chip(path) == as_chip(text), name
        check_circuit(device, chip, seed % 3)


def to_calibration_table(properties):
    """As IBM's platform writes it, with each coupler in the row of its control."""
    rows = [{"Qubit": q, "Operational": "Yes"} for q in range(len(properties["qubits"]))]
    for row, parameters in zip(rows, properties["qubits"], strict=True):
        values = {parameter["name"]: parameter["value"] for parameter in parameters}
        row["Readout assignment error"] = values.get("readout_error")
        row["Operational"] = "Yes" if values.get("operational", 1) else "No"
    for gate in properties["gates"]:
        values = {parameter["name"]: parameter["value"] for parameter in gate["parameters"]}
        (control, *targets), title = gate["qubits"], f"{gate['gate'].upper()} error"
        if (error := values.get("gate_error")) is not None:
            entries = (
                [*filter(None, [rows[control].get(title)]), f"{targets[0]}:{error}"]
                if targets
                else []
            )
            rows[control][title] = ";".join(entries) or error
    return pd.DataFrame(rows).to_csv(index=False)


@pytest.mark.parametrize("kind", some(SNAPSHOTS), ids=lambda kind: kind.__name__)
@pytest.mark.filterwarnings("ignore:Properties of fake_")
def test_ibm_snapshot_gives_one_chip_in_every_form(kind):
    backend = kind()
    chip, properties = as_chip(backend), backend.properties().to_dict()
    assert as_chip(backend.target) == chip
    assert as_chip(backend.properties()) == chip
    assert as_chip(f"{backend.dirname}/{backend.props_filename}") == chip
    if backend.num_qubits > 1:
        assert as_chip(to_calibration_table(properties)) == chip
    configured = as_chip(backend.configuration())
    assert configured == as_chip(f"{backend.dirname}/{backend.conf_filename}")
    assert set(configured.graph.edges()) >= set(chip.graph.edges())
    for u, v in chip.graph.edges():
        name = next(
            name
            for name in ("cz", "cx", "ecr")
            if chip.oriented(u, v) in backend.target.get(name, ())
        )
        assert backend.target[name][chip.oriented(u, v)].error < 1


def test_simulator_keeps_its_coupling_map():
    chip = as_chip(AerSimulator(coupling_map=[[0, 1], [1, 0], [2, 1]]))
    assert (chip.graph.edges(), chip.one_way) == ([(0, 1), (1, 2)], {(2, 1)})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target,status\n0,1,up\n1,2,down\n", "'status' is unknown"),
        ("source,target,error,error\n0,1,1,0.1\n", "same title"),
        ("source,target,operational\n0,1,\n1,2,true\n", "operational is missing"),
        ("source,target,operational\n0,1,perhaps\n", "true or false"),
        ("source,target\n0,1,0.01\n1,2,1\n2,3,0.02\n", "the header has 2"),
        ("0 0.01 0\n0.01 0 1\n0 1 0\n", "line 1"),
        ("Graph[{1<->2,3<->2},EdgeWeight->{0.1,1}]\n", "'weight' is unknown"),
        ("source,target,error\n0,1,0.01\n\nqubit,error\n0,0.001\n2,1\n", "second table"),
        ("Qubit,T1\n0,120\n1,130\n", "holds no edges"),
        ("# dead qubits: 2\n0 1\n1 2\n", "names dead parts"),
        ("source,target,note\n0,1,dead\n", "'note' is unknown"),
        ("0 1 0.01\n1 2 1.0\n", "'weight' is unknown"),
        ('{"coupling_map": [[0, 1]], "errors": [1]}', "'errors' is unknown"),
        ("Qubit,CZ error,Status\n0,1:0.1,up\n1,0:0.1,down\n", "'status' is unknown"),
        ("Qubit,CZ error\n0,1:0.1;2:0.1\n1,0:0.1\n", "qubit 2 has no row"),
        (json.dumps({"quantum_architecture": {"qubit_connectivity": []}}), "IQM"),
        (json.dumps({"architecture": {}, "benchmarks": []}), "Rigetti"),
    ],
)
def test_chip_with_unknown_data_is_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        as_chip(text)


@pytest.mark.parametrize(
    "text",
    [
        "control_qubit,target_qubit,error,duration_ns\n1,0,NA,60\n1,2,1,60\n",
        "# control target\n1 0\n",
        "source,target,directed,operational\n1,0,True,Y\n1,2,True,N\n",
        "source,target,gate,error\n1,0,cx,0.01\n0,1,cx,1\n",
        "*vertices 3\n1 0\n2 1\n3 2 0.0 0.0 box operational false\n*arcs\n2 1 1.0\n2 3 1.0\n",
        "*vertices 3\n*arcs\n2 1 1.0 c Red\n2 3 1.0 error 1\n",
        "digraph { 0 [name=1]; 1 [name=0]; 0 -> 1 }",
    ],
)
def test_direction_and_dead_coupler_are_kept(text):
    chip = as_chip(text)
    assert (chip.graph.edges(), chip.one_way) == ([(0, 1)], {(1, 0)})


def test_qubits_keep_numbers_and_natural_order():
    assert as_chip("source,target\n4_1,4_2\n4_2,10_1\n").names == ("4_1", "4_2", "10_1")
    assert as_chip(nx.Graph([("Q10", "Q2"), ("Q2", "Q0")])).names == ("Q0", "Q2", "Q10")
    market = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"
    assert as_chip(market) == as_chip("path:3")


def test_existing_file_wins_over_graph6(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert chip_from("Bw", print) == as_chip("ring:3")
    (tmp_path / "Bw").write_text("0 1\n1 2\n")
    assert chip_from("Bw", print) == as_chip("path:3")
