"""Circuits of emitters, with no catalogue."""

import itertools
import re
from xml.etree import ElementTree

import cirq
import networkx as nx
import openqasm3
import pytest
import qiskit.qasm3
import stim
from cirq.contrib.qasm_import import circuit_from_qasm

from catalogue import InputError, emitters, solve, verify
from catalogue.render.drawing.emitters import emission_picture
from tests.support import plain, plain_gates, stabilizers
from tests.support.emitters import check_emission
from tests.support.sampling import many, some

FIVE_QUBIT = ["+XZZX_", "-_XZZX", "+X_XZZ", "+ZX_XZ", "-ZZZZZ"]


@pytest.mark.parametrize("order", ["free", "fixed"])
@pytest.mark.parametrize("seed", many(60))
def test_each_circuit_keeps_to_the_model_and_makes_its_state(seed, order):
    apart = nx.disjoint_union(plain.random_graph(seed, 1, 8), nx.gnp_random_graph(8, 0.25, seed))
    state = [
        stabilizers.random_circuit(seed, 12),
        stabilizers.graph_circuit(plain.scrambled(apart, seed)) + stim.Circuit("H 0 3\nY 5\nS 6"),
        stim.Tableau.from_stabilizers([*map(stim.PauliString, FIVE_QUBIT)]).to_circuit(),
    ][min(seed % 7 // 3, 2)]
    more = [None, 9][seed % 2]
    found = emitters(
        stabilizers.mixed_generators(state, seed), order=order, emitters=more, effort=10
    )
    check_emission(fields := found.to_dict(), state)
    assert found.emitters_certified or more
    assert order == "free" or found.order == sorted(found.order)
    assert verify(fields).verified
    assert verify(fields | {"circuit": found.text("qasm")}).verified


@pytest.mark.parametrize("seed", range(8))
def test_the_emitters_are_the_largest_rank_of_a_start_in_the_best_order(seed):
    graph = plain.connected_graph(seed, 5, 7)

    def width(order):
        return max(plain_gates.cut_rank(graph, frozenset(order[:i])) for i in range(len(order)))

    assert emitters(graph, order="fixed", effort=0).emitters == width(sorted(graph))
    assert emitters(graph, effort=0).emitters == min(map(width, itertools.permutations(graph)))


def test_an_isolated_photon_needs_an_emitter_that_is_free():
    assert [emitters(g, order="fixed", effort=0).emitters for g in ("?", "B?", "B_", "BO")] == [
        0,
        1,
        1,
        2,
    ]
    assert emitters("BO", effort=0).emitters == 1


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("repeater:6", (2, 4)),
        ("repeater:30", (2, 28)),
        ("ring:12", (2, 2)),
        ("grid:4x4", (4, 8)),
        ("ghz:200", (1, 0)),
    ],
)
def test_known_counts_are_met_from_a_scrambled_member(name, most):
    member = plain.scrambled(plain.from_g6(solve(name, time_limit=0).input), 1, 40)
    found = emitters(member, effort=1500)
    assert (found.emitters, found.emitter_gates) <= most
    assert found.emitters_certified


def test_more_emitters_than_the_beam_takes_still_get_a_circuit():
    graph = plain.numbered(nx.grid_2d_graph(3, 70))
    found = emitters(graph, order="fixed", effort=5)
    assert found.emitters == found.emitters_lower_bound == 70
    check_emission(found.to_dict(), stabilizers.graph_circuit(graph), runs=2)


def test_more_emitters_save_gates_and_too_few_are_refused():
    found = [emitters(r"Kxbz]\Kr\CW~", order="fixed", emitters=k, effort=60) for k in (None, 12)]
    assert [(x.emitters_lower_bound, x.emitter_gates, x.emitters_certified) for x in found] == [
        (5, 10, True),
        (5, 9, False),
    ]
    with pytest.raises(InputError, match="takes at least 2 in any order"):
        emitters("ring:8", emitters=1)
    with pytest.raises(InputError, match="at least 6 in this order"):
        emitters("repeater:6", order="fixed", emitters=5)
    with pytest.raises(InputError, match="the best order found takes"):
        emitters(nx.gnp_random_graph(50, 0.5, 1), emitters=10, effort=0)
    for bad in ({"order": "best"}, {"emitters": -1}, {"emitters": 2.0}):
        with pytest.raises(InputError, match=r"Choose free or fixed|must be an integer"):
            emitters("A_", **bad)


def test_too_few_emitters_are_refused_before_the_search(monkeypatch):
    monkeypatch.setattr("catalogue.synthesis.emitters.objective.Emitters.search", None)
    with pytest.raises(InputError, match="takes at least 4 in any order"):
        emitters("grid:4x4", emitters=3, effort=0)


@pytest.mark.parametrize("order", ["free", "fixed"])
def test_an_effort_gives_one_circuit_on_any_clock_and_any_threads(order, monkeypatch):
    graph, found = nx.gnp_random_graph(22, 0.2, 1), []
    for threads, step in ((1, 1e-6), (3, 1e3)):
        monkeypatch.setattr("catalogue.core.kernels.clock.now", itertools.count(0, step).__next__)
        found.append(emitters(graph, order=order, effort=100, seed=4, threads=threads))
    assert found[0] == found[1]


def test_the_qasm_is_openqasm_3_with_a_correction_for_each_measurement():
    found = emitters([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("e", "a")], effort=5)
    kinds = [type(each).__name__ for each in openqasm3.parse(found.text("qasm")).statements]
    counts = [
        kinds.count(kind)
        for kind in ("QuantumMeasurementStatement", "BranchingStatement", "QuantumReset")
    ]
    assert counts == [found.to_stim().num_measurements] * 3
    assert found.text().endswith('# The photons, from 0, are ["a", "b", "c", "d", "e"]\n')


def test_the_picture_has_a_line_for_each_emitter_and_photon():
    found = emitters("repeater:4", effort=20)
    root = ElementTree.fromstring(emission_picture(found.operations, found.order, 2, None, "svg"))
    lines = {each.get("class"): each.get("d").count("M") for each in root.findall(".//{*}path")}
    assert (lines["emitter"], lines["photon"], lines["gate"] - 1) == (2, 8, found.emitter_gates)


@pytest.fixture(scope="module")
def claim():
    return emitters("repeater:4", order="fixed", effort=20).to_dict()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"emitters": 3}, "more than 3 emitters"),
        ({"emitters": 5}, "emitters is given as 5, and is 4"),
        ({"emitter_gates": 0}, "emitter_gates is given as 0"),
        ({"order": [1, 0, 2, 3, 4, 5, 6, 7]}, "order is given as"),
        ({"order_fixed": False}, "4 emitters are needed, and 2 suffice"),
        ({"order_fixed": None}, "needs order_fixed"),
        ({"emitters_lower_bound": 3}, "emitters_certified does not fit"),
        ({"input": "G?????"}, "does not always make the state"),
        ({"local_cliffords": [["Z"]] + [[]] * 7}, "does not always make the state"),
    ],
)
def test_a_false_field_is_refused(change, fault, claim):
    assert fault in verify(claim | change).reason


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ("", "CZ 0 1\nCZ 0 1", "not its emission"),
        ("", "CX 8 0", "not its emission"),
        ("H 0\nH 0", "", "before its emission"),
        ("", "M 0", "measured or reset"),
        ("", "SWAP 8 9", "outside the model"),
        ("", "REPEAT 2 {\nH 8\n}", "a loop or noise"),
        ("", "I[R_X(theta=0.3*pi)] 0", "has a tag"),
        ("CZ rec[-1] 8", "", "before its measurement"),
        ("", "Z 0", "does not always"),
    ],
)
def test_a_circuit_outside_the_model_is_refused(before, after, fault, claim):
    assert fault in verify(claim | {"circuit": f"{before}\n{claim['circuit']}{after}"}).reason


def test_a_missing_correction_is_refused_whatever_the_outcome(claim):
    lines = claim["circuit"].splitlines()
    lines.remove(next(line for line in lines if "rec" in line))
    assert not any(verify(claim | {"circuit": "\n".join(lines)}).verified for _ in range(20))


def test_a_verdict_on_one_emitter_is_in_the_singular():
    reason = verify(emitters("ghz:3", effort=0).to_dict()).reason
    assert "from 1 emitter, and at least 1 is needed" in reason


def test_a_verdict_covers_no_more_than_was_checked(claim):
    assert verify(claim | {"certified": True}).status == "unchecked"
    assert verify(solve("A_").to_dict() | {"emitters_certified": True}).status == "unchecked"
    large = emitters(nx.gnp_random_graph(50, 0.5, 1), effort=0).to_dict()
    assert verify(large).verified
    raised = {"emitters_lower_bound": large["emitters"], "emitters_certified": True}
    assert verify(large | raised).status == "unchecked"


def test_little_work_beats_the_published_gates(reference):
    rows = some(row for row in reference("emitters.tsv") if 15 <= int(row["qubits"]) <= 40)
    for row in rows:
        found = emitters(row["graph6"], order="fixed", effort=30)
        assert found.emitters == int(row["emitters"])
        assert found.emitter_gates <= int(row["published_gates"])


def convert_qiskit_circuit(text):
    """Return the instructions as Qiskit reads them, each as (name, qubits, condition register)."""
    circuit = qiskit.qasm3.loads(text)
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "if_else":
            (register, value), [body] = step.operation.condition, step.operation.blocks[0].data
            assert value == 1
            yield body.name, qubits, register.name
        else:
            registers = [circuit.find_bit(bit).registers[0][0].name for bit in step.clbits]
            yield step.name, qubits, next(iter(registers), None)


@pytest.mark.parametrize("state", ["ring:5", "steane", "repeater:4", "@"])
def test_qasm_prepares_the_state_in_qiskit_and_cirq(state):
    emission = emitters(state, effort=5)
    size, text = emission.qubits + emission.emitters, emission.text("qasm")
    reference = stim.TableauSimulator()
    reference.do(emission.to_stim())
    expected = reference.state_vector(endian="big")
    qubits = [cirq.NamedQubit(f"q_{index}") for index in range(size)]
    for seed in range(4):
        result = cirq.Simulator(seed=seed).simulate(circuit_from_qasm(text), qubit_order=qubits)
        assert cirq.equal_up_to_global_phase(result.final_state_vector, expected, atol=1e-5)

        simulator, outcomes = stim.TableauSimulator(seed=seed), {None: True}
        for name, targets, register in convert_qiskit_circuit(text):
            if name == "measure":
                outcomes[register] = simulator.measure(*targets)
            elif outcomes[register]:
                getattr(simulator, {"sdg": "s_dag"}.get(name, name))(*targets)
        assert simulator.canonical_stabilizers() == reference.canonical_stabilizers()


def test_verify_takes_the_single_register_qasm_of_release_0_2_0():
    emission = emitters("ring:5", effort=5)
    count, text = emission.to_stim().num_measurements, emission.text("qasm")
    text = re.sub(r"(bit\[1\] c\d+;\n)+", f"bit[{count}] c;\n", text)
    text = re.sub(r"c(\d+)(\[0\]| == 1)", r"c[\1]", text)
    assert "if (c[0]) z" in text
    assert verify(emission.to_dict() | {"circuit": text})
    inverted = emission.text("qasm").replace("== 1", "== 0")
    assert verify(emission.to_dict() | {"circuit": inverted}).status == "false"
