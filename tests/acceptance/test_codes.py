"""Codes, through the commands."""

import json

import pytest
import typer

from catalogue.cli.main import app
from tests.support.codes import is_the_state_of, random_code


@pytest.mark.parametrize(
    ("seed", "is_css", "logical"),
    [(0, True, "zero"), (5, True, "plus"), (6, False, "zero"), (11, False, "plus")],
)
def test_the_circuit_prepares_the_stated_state(mer, seed, is_css, logical):
    checks, k = random_code(seed, css=is_css)
    given, text = (checks, None) if seed % 2 else (["--file", "-"], "\n".join(checks))
    run = mer("circuit", "--json", "--logical", logical, *given, stdin=text)
    found = json.loads(run.stdout)
    assert len(found["logical_operators"]) == k
    assert " ".join(found["logical_operators"]) in run.stderr
    assert is_the_state_of(found["circuit"], checks + found["logical_operators"])


def test_matrices_and_qiskits_order(mer, tmp_path):
    (hx := tmp_path / "hx.txt").write_text("1 1 1 0\n")
    (hz := tmp_path / "hz.txt").write_text("1 1 0 0\n0 1 1 1\n")
    matrices = ["--hx", str(hx), "--hz", str(hz)]
    for given in (matrices, ["--input-format", "qiskit", "IXXX,IIZZ,ZZZI"]):
        found = json.loads(mer("circuit", "--json", "--logical", "plus", *given).stdout)
        assert is_the_state_of(found["circuit"], ["XXX_", "ZZ__", "_ZZZ", "__XX"])
    assert "--logical zero or --logical plus" in mer("solve", *matrices).stderr


def test_the_option_is_never_ignored(mer):
    run = mer("solve", "--json", "--logical", "plus", "steane", "Bw", "XX,ZZ")
    steane, graph, state = map(json.loads, run.stdout.splitlines())
    assert (steane["logical_operators"], run.returncode) == (["+XXXXXXX"], 2)
    assert all("--logical does not apply" in found["error"] for found in (graph, state))
    assert mer("equivalent", "--logical", "zero", "five-qubit", "ring:5").returncode == 0
    for command in (["equivalent", "Bw", "Bg"], ["grgs", "--repeater", "4"]):
        assert "--logical needs a code" in mer(*command, "--logical", "zero").stderr


def test_every_command_that_takes_a_graph_takes_a_code():
    commands = typer.main.get_command(app).commands
    for name, command in {**commands, **commands["campaign"].commands}.items():
        options = {parameter.name for parameter in command.params}
        takes_graph = bool(options & {"graph", "graphs"}) or name == "run"
        assert ({"logical", "hx", "hz"} <= options) == takes_graph, name
