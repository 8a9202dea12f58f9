import json
import random

import networkx as nx
import pytest
import stim

from catalogue.formats.parsing.entries import LineError
from tests.support import plain, stabilizers
from tests.unit.formats.test_reader import read

STATE = ["+XXX", "-ZZ_", "+_ZZ"]


PROGRAM = "H 0\nCX 0 1 0 2\nX 0\n"


def state_of(named):
    return stabilizers.state_of({"input": named.graph6, "local_cliffords": named.cliffords})


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("\n".join(STATE), "auto"),
        ("# GHZ\nXXX  # first\n-ZZI\nIZZ\n", "auto"),
        ("XXX\n\n-ZZI\n\nIZZ\n", "auto"),
        ("XXX, \N{MINUS SIGN}ZZI, IZZ", "auto"),
        (json.dumps(STATE, indent=2), "auto"),
        (repr([stim.PauliString(generator) for generator in STATE]), "auto"),
        ("['+XXX', '-IZZ', '+ZZI']", "qiskit"),
        (PROGRAM, "auto"),
        ("H 0\nCX 0 1\nCX 0 2\nX 0\n".encode("utf-16"), "auto"),
        ("QUBIT_COORDS(0, 1) 0\nRX 0\nTICK\nREPEAT 3 {\n  cnot 0 1 0 2 # fan\n}\nX 0", "auto"),
    ],
)
def test_files(text, kind):
    [entry] = read(text, kind)
    assert state_of(entry.graph) == stabilizers.canonical(PROGRAM)


def test_a_file_holds_many_states_and_a_bad_one_spoils_no_other():
    first, bad, last = read("+XX\n+ZZ\n\n+XX\n+Z_\n\n+XXX,+ZZ_,+_ZZ\n")
    assert (len(first.graph.graph), len(last.graph.graph)) == (2, 3)
    assert isinstance(bad, LineError)
    assert (bad.line.number, "do not commute" in str(bad)) == (4, True)


def test_a_bad_line_of_a_circuit_is_named():
    [error] = read("H 0\nCX 0 1\nT 1\nCX 1 2\n")
    assert (error.line.number, "'T'" in str(error)) == (3, True)


def test_what_would_crash_stim_is_refused():
    nested = "REPEAT 1 {\n" * 100_000 + "H 0\n" + "}\n" * 100_000
    for text in ("H[a", "H 0\nCX[a 0 1", nested, "H \xe9", "SPP X0*Z0"):
        [error] = read(text, "stim")
        assert isinstance(error, LineError)


def test_damage_never_raises():
    rng = random.Random(0)
    for _ in range(2000):
        text = list(
            rng.choice(["\n".join(STATE), "RX[a] 0\nREPEAT 2 {\nSPP !X0*Z1\n}\n" + PROGRAM])
        )
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text[at : at + rng.randrange(3)] = rng.choice("\0\n ()[]{}*!#-+\\i019MRXZ\xe9")
        assert read("".join(text), rng.choice(["auto", "stim", "paulis", "qiskit"]))


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("X Y\nY Z\n", nx.path_graph(3)),
        ("X Y\n", nx.path_graph(2)),
        ("source,target\nXX,YY\nYY,ZZ\n", nx.path_graph(3)),
        ("source target\nH 0\nS 0\n", nx.path_graph(3)),
        ("IXXXXXXX_\n", plain.from_g6("IXXXXXXX_")),
    ],
)
def test_graphs_that_resemble_states_stay_graphs(text, graph):
    [entry] = read(text)
    assert entry.graph.cliffords is None
    assert nx.is_isomorphic(plain.from_g6(entry.graph.graph6), graph)
