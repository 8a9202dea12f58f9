import itertools
import math

import networkx as nx
import pytest
import stim
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, Pauli, Statevector

from catalogue import circuit
from catalogue.formats.parsing.entries import LineError
from tests.support import stabilizers
from tests.support.sampling import some
from tests.unit.formats.test_reader import read
from tests.unit.formats.test_states import state_of

GATES = "id h x y z s sdg sx sxdg cx cy cz swap rx ry rz p u1 u2 u3 u cp cu1 rxx ryy rzz"
GATES += " iswap ecr dcx r"
# Other vendors' names for Qiskit's gates.
ALIASES = {"i": "id", "si": "sdg", "v": "sx", "vi": "sxdg", "cnot": "cx", "phaseshift": "p"}
ALIASES |= {"cphaseshift": "cp", "xx": "rxx", "yy": "ryy", "zz": "rzz", "prx": "r"}
ALIASES |= {"U1q": "r", "Rz": "rz", "RZZ": "rzz"}


@pytest.mark.parametrize("name", [*GATES.split(), *ALIASES])
def test_each_gate_acts_as_qiskit_s_matrix_does(name):
    """On halves of Bell pairs, whose state then fixes the whole gate."""
    kind = get_standard_gate_name_mapping()[ALIASES.get(name, name)]
    n, turn = kind.num_qubits, math.pi if kind.name in ("cp", "cu1") else math.pi / 2
    choices = list(itertools.product((-1, 0, 1, 2), repeat=len(kind.params)))
    for turns in some(choices) if len(choices) > 4 else choices:
        pairs = QuantumCircuit(2 * n)
        pairs.h(range(n))
        pairs.cx(range(n), range(n, 2 * n))
        angles = [turn * count for count in turns]
        call = f"{name}({','.join(map(str, angles))})".removesuffix("()")
        [entry] = read(f"{qasm2.dumps(pairs)}\n{call} {','.join(f'q[{q}]' for q in range(n))};")
        vector = Statevector(pairs).evolve(Operator(kind.base_class(*angles)), list(range(n)))
        for generator in state_of(entry.graph):
            pauli = Pauli(generator[0] + generator[:0:-1].replace("_", "I"))
            assert vector.expectation_value(pauli) == pytest.approx(1), turns


@pytest.mark.parametrize(
    ("call", "same"),
    [
        ("xy(pi) q[0], q[1];", "ISWAP 0 1"),
        ("pswap(pi/2) q[0], q[1];", "ISWAP 0 1"),
        ("ms(0, 0) q[0], q[1];", "SQRT_XX 0 1"),
        ("cphaseshift00(pi) q[0], q[1];", "CZ 0 1\nZ 0 1"),
        ("cphaseshift01(pi) q[0], q[1];", "CZ 0 1\nZ 1"),
        ("cphaseshift10(pi) q[0], q[1];", "CZ 0 1\nZ 0"),
        ("def last(qubit a) -> bit { s a; return measure a; } last(q[0]);measure q;", "S 0"),
    ],
)
def test_a_call_on_halves_of_bell_pairs(call, same):
    [entry] = read(f"OPENQASM 3; qubit[4] q; h q[0:1]; cx q[0:1], q[2:3]; {call}")
    assert state_of(entry.graph) == stabilizers.canonical(f"H 0 1\nCX 0 2 1 3\n{same}")


def test_our_own_circuits_are_read_back():
    named = nx.relabel_nodes(nx.wheel_graph(5), {0: "a;}"})
    for given in (named, *map(stabilizers.random_circuit, range(20))):
        found = circuit(given)
        for language in ("qasm", "stim"):
            [entry] = read(found.text(language))
            assert state_of(entry.graph) == stabilizers.canonical(found.text())


PROGRAMS = [
    ("qubit[3] q; h q[(0 - 1) % 3];", "H 2"),
    ("qubit[1] q; h q; for int i in {0} for int j in [0:1] { s q; }", "H 0\nZ 0"),
    ("qreg a[1]; qreg b[2]; h a; CX a[0], b; /* x b; */ // x a;", "H 0\nCX 0 1 0 2"),
    ("OPENQASM 3; h $0; ctrl @ x $0, $2;", "H 0\nCX 0 2"),
    (
        "OPENQASM 3.0; const int n = 3; qubit[n] q; reset q; h q[0:2];"
        "for int i in [0:n-2] { cz q[i], q[i+1]; } s q[-1];",
        "H 0 1 2\nCZ 0 1 1 2\nS 2",
    ),
    (
        "qubit[2] q; gate g(t) a, b { rz(t / 2) a; h b; cz a, b; } h q;inv @ g(pi) q[1], q[0];",
        "H 0 1\nCZ 0 1\nH 0\nS_DAG 1",
    ),
    ("qreg q[2]; creg c[1]; h q; measure q[0] -> c[0]; barrier q; s q[1];", "H 0 1\nS 1"),
    ("OPENQASM 3; qubit[5] q; h q; cz q[0], q[5/2*2-1];", "H 0 1 2 3 4\nCZ 0 3"),
    ("OPENQASM 3; qubit q; h q; rz(1/2*pi) q;", "H 0"),
    ("OPENQASM 2; qreg q[1]; h q; rz(1/2*pi) q;", "H 0\nS 0"),
    ("OPENQASM 3; const float t = 1; qubit q; h q; rz(t/2*pi) q;", "H 0\nS 0"),
    ("OPENQASM 3; gate g(t) a { rz(t/2*pi) a; } qubit q; h q; g(1) q;", "H 0\nS 0"),
    (
        "qubit[4] q; h q[{0, 1, 3}]; for int i in {1, 3} { cz q[0], q[i]; }",
        "H 0 1 3\nCZ 0 1 0 3",
    ),
    (
        "qubit[2] q; const int i = 1; for int i in {0} { const int k = 0; } h q[i];",
        "H 1",
    ),
    (
        "OPENQASM 3;\n#pragma braket verbatim\nbox{\nh $1;\n}\npragma x; y {\ns $1;",
        "H 1\nS 1",
    ),
    ("OPENQASM 2; qreg qubit[2]; creg bit[2]; h qubit[1]; measure qubit -> bit;", "H 1"),
    (
        "OPENQASM 2; opaque delay(t) a; qreg q[2]; h q; delay(8) q[0]; ZZ q[0], q[1];",
        "H 0 1\nSQRT_ZZ 0 1",
    ),
    (
        "qreg q[2]; gate ecr a,b { rzx(pi/4) a,b; x a; rzx(-pi/4) a,b; } ecr q[0], q[1];",
        "SQRT_X 1\nX 0",
    ),
    ("qreg q[2]; gpi2(0) q[0]; gpi(pi/2) q[1];", "SQRT_X 0\nY 1"),
    ("qreg q[2]; ms(0, pi/2, pi/2) q[0], q[1];", "SPP X0*Y1"),
    ("qreg q[2]; Rxxyyzz(0, pi/2, 0) q[0], q[1];", "SQRT_YY 0 1"),
    ("/*\n//*/ qreg q[1];\n/* x q;\n//*/ h q;", "H 0"),
    ("H 0 1\nCZ 0 1\nMX 0\nS 1\nMR 1\nDETECTOR rec[-1]", "H 0 1\nCZ 0 1\nS 1"),
]


@pytest.mark.parametrize(("text", "same"), PROGRAMS)
def test_the_language(text, same):
    [entry] = read(text)
    assert state_of(entry.graph) == stabilizers.canonical(same)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("t q[0];", "not a known Clifford"),
        ("rz(1.5708) q[0];", "no Clifford gate at this angle"),
        ("rz(theta) q[0];", "not a constant"),
        ("ccx q[0], q[1], q[2];", "not a known Clifford"),
        ("measure q[0] -> c[0]; cz q[0], q[1];", "was measured"),
        ("if (c == 1) x q[0];", "a condition"),
        ("cz q[0], q[0];", "twice"),
        ("h q[3];", "outside q"),
        ("h r[0];", "not declared"),
        ("pow(2) @ s q[0];", "modifiers"),
        ('include "mine.inc";', "is not read"),
        ("gate f a { f a; } f q[0];", "recursion"),
        ("h q[0] h q[1];", "not a statement"),
        ("h q[0", "cut short"),
        ("for int i in [0:1] if (c == 1) { x q[0]; }", "a condition"),
        ("qreg r[2000];", "over the limit"),
        ("masure q[2] -> m[2];", "neither a measurement"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "noise"),
        ("/* h q;", "never closed"),
        ("const int n = 1; n = 2;", "another value"),
        ("const int n = 1; for int i in {0} { int n = 2; h q[n]; }", "not a constant"),
        ("const uint[1] n = 2;", "does not fit"),
        ("def f(qubit a) -> int { h a; return 1; } c[0] = 1 + f(q[0]);", "a call on its own"),
        ("gate g a { h q[0]; } g q[1];", "not declared"),
    ],
)
def test_what_may_prepare_no_stabilizer_state_is_refused_with_its_line(statement, cause):
    [error] = read(f"OPENQASM 2.0;\nqreg q[3];\ncreg c[3];\n\n{statement}")
    assert isinstance(error, LineError)
    assert (error.line.number, cause in str(error)) == (5, True), error


@pytest.mark.parametrize("text", ["qubit[3] q; h q[3/2];", "OPENQASM 3; qubit[3] q; h q[-3/2];"])
def test_a_division_on_which_programs_differ_is_refused(text):
    assert "programs differ" in str(*read(text))


def test_stim_s_own_openqasm_3():
    """It is read as stim means it, or refused because stim's definition is wrong."""
    for name, gate in stim.gate_data().items():
        if gate.is_unitary and not gate.takes_pauli_targets:
            program = f"RX 0 1\nRY 2\nCX 0 2 1 3\n{name} 0 1"
            measured = stim.Circuit(f"{program}\nMX 0\nMRY 1\nM !2 3\nDETECTOR rec[-1]")
            [entry] = read(measured.to_qasm(open_qasm_version=3))
            if isinstance(entry, Exception):
                assert f"stim's name for {name}," in str(entry)
            else:
                assert state_of(entry.graph) == stabilizers.canonical(program), name
