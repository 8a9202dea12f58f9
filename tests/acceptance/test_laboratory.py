"""Stabilizer states, circuits and fusion plans at the command line."""

import json

import networkx as nx
import pytest
from qiskit import qasm2

from tests.support import plain, stabilizers
from tests.support.fusion_plans import cost_of

PROGRAM = "H 0\nCX 0 1 0 2\nZ 0\n"


def test_every_command_that_takes_a_graph_takes_a_state(mer, tmp_path):
    (path := tmp_path / "ghz.stim").write_text(PROGRAM)
    for given in (["-XXX,ZZI,IZZ"], ["-XXX", "ZZI", "+_ZZ"], ["--file", path]):
        fields = json.loads(mer("lookup", "--json", *given).stdout)
        assert stabilizers.state_of(fields) == stabilizers.canonical(PROGRAM)
    assert "your state" in mer("solve", "--file", "-", stdin=PROGRAM).stdout
    assert mer("equivalent", "-XXX", "ZZI", "IZZ", "Bw").returncode == 0
    assert len(mer("orbit", "--file", path).stdout.split()) == 2
    assert fields["label"] in mer("cite", "-XXX", "ZZI", "IZZ").stdout
    assert mer("verify", "-", stdin=mer("certificate", "--file", path).stdout).returncode == 0
    assert mer("verify", "-", stdin=json.dumps(fields)).returncode == 0


def test_circuits(mer, tmp_path):
    done = mer("circuit", "D~{")
    wanted = stabilizers.canonical(stabilizers.graph_circuit(nx.complete_graph(5)))
    assert stabilizers.canonical(done.stdout) == wanted
    assert "CZ count: 10 -> 4 (certified MER). CZ depth: 5 -> 4." in done.stderr
    fields = json.loads(mer("circuit", "--json", "-o", tmp_path / "a.qasm", "D~{").stdout)
    assert qasm2.load(tmp_path / "a.qasm").count_ops()["cz"] == fields["cz_count"] == 4
    assert fields["circuit"] == mer("circuit", "--format", "qasm", "D~{").stdout
    # The second has the first one's graph, and is answered from the catalogue.
    for sign, program in (("+", PROGRAM + "Z 0"), ("-", PROGRAM)):
        found = mer("circuit", f"{sign}XXX,ZZI,IZZ").stdout
        assert stabilizers.canonical(found) == stabilizers.canonical(program)


def test_fusion_plans(mer, tmp_path):
    plan, plot = tmp_path / "plan.jsonl", tmp_path / "costs.png"
    given = ["grgs", "--repeater", 8, "--ebits", 2, "--tries", 4]
    done = mer(*given, "--json", "--plan", plan, "--plot", plot)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line["p_success"] for line in lines] == [0.1, 0.2, 0.3, 0.4, 0.5]
    for line, stored in zip(lines, map(json.loads, plan.read_text().splitlines()), strict=True):
        assert line["mer_edges"] == plain.from_g6(line["mer"]).number_of_edges()
        for prefix, side in (("", stored), ("direct_", stored["direct"])):
            costs = line[f"{prefix}resource_states"], line[f"{prefix}fusions"]
            assert cost_of(side) == pytest.approx(costs)
    assert plot.read_bytes().startswith(b"\x89PNG")
    table = mer("grgs", "C~", "-p", 0.5, "--tries", 10).stdout.splitlines()
    assert table[1].split() == ["0.5", "40", "40", "1", "26", "26"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["circuit", "XX", "ZI"], "1 (XX) and 2 (ZI) do not commute"),
        (["circuit", "Bw", "Bg", "-o", "both.stim"], "one"),
        (["circuit", "Bw", "-o", "/no/such/folder/a.stim"], "there is no directory"),
        (["grgs"], "either a central graph"),
        (["grgs", "C~", "--repeater", 4], "either a central graph"),
        (["grgs", "C~", "-p", 50], "at most 1"),
        (["grgs", "C~", "--plot", "costs.doc"], ".png"),
    ],
)
def test_errors_name_the_cause(mer, arguments, message):
    done = mer(*arguments)
    assert (done.returncode, done.stdout, message in done.stderr) == (2, "", True), done.stderr
