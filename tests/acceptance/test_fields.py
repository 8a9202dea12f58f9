"""No field of a claim passes in silence: an edit makes it false, or the field is named."""

import copy
import json

import networkx as nx
import pytest

from catalogue import circuit, solve, verify
from catalogue.proof.certificate import sealed
from catalogue.proof.couplers import CHIP_FIELDS
from tests.support import plain
from tests.support.clocks import TIMEOUT

NAMED = "a b\nb c\nc a\nc d\nd e\n"
UNION = plain.to_g6(nx.disjoint_union_all([nx.cycle_graph(5), *[nx.complete_graph(3)] * 2]))
PROVENANCE = {"method", "evidence", "seconds", "orbit", "cached", "provisional", "provenance"}
GIVEN = {"vertex_names", "local_cliffords", "logical_operators", "optimize"}
# These hold or fail as a whole, so a changed one can be as true as the first.
WITNESSES = {"lc_sequence", "label_sequence", "label_order", "local_cliffords"}
# The circuit and its bound are checked for whatever chip these describe.
WITNESSES |= {"chip", "dead_qubits", "placement_fixed"}


def edits(value):
    """Values that each differ in one place."""
    if isinstance(value, bool):
        yield from (not value, int(value))
    elif isinstance(value, int | float):
        yield from (value + 1, value - 1, str(value))
    elif isinstance(value, str):
        yield value[:-1] + ("1" if value[-1:] == "0" else "0")
        yield value.replace("CZ", "CX", 1).replace("cz", "cx", 1) + "?"
    elif isinstance(value, list | dict):
        places = list(value) if isinstance(value, dict) else range(len(value))
        for place in {*places[:1], *places[-1:]} if isinstance(value, list) else places:
            for inner in edits(value[place]):
                (changed := copy.copy(value))[place] = inner
                yield changed
        yield value | {"more": 1} if isinstance(value, dict) else [*value, *(value[-1:] or ["H"])]
    else:
        yield from (1, True)


def check_each_edit(claim):
    for name in [*claim, "new"]:
        for value in [*edits(claim.get(name)), None]:
            edited = claim | {name: value}
            if "format" in claim and name not in ("format", "version", "sha256"):
                edited = sealed(edited)  # As a forger would.
            try:
                verdict = verify(edited, time_limit=TIMEOUT)
            except ValueError:  # It is no claim any more.
                continue
            if verdict.status != "false" and not (name in WITNESSES and name in verdict.checked):
                assert name in verdict.not_checked, (name, value, verdict.reason)
                assert name in verdict.reason.partition("Not checked: ")[2].split(", ")


@pytest.mark.parametrize(
    "command",
    [
        "solve --json --file -",
        "lookup --json steane --logical plus",
        f"lookup --json {UNION}",
        "certificate --file -",
        "describe --json steane",
        "describe --json --file -",
        f"describe --json {UNION}",
        "search --json --qubits 6 --gate-count 7 --complete",
        "circuit --json --file -",
        "circuit --json steane --optimize gates",
        "circuit --json --format qasm --optimize depth -- -XZ_Y,+ZXZ_,-_ZY_,+Z__X",
        "circuit --json ring:5 --chip path:5 --effort 5",
        "circuit --json --file - --chip grid:3x3 --placement fixed --effort 5",
        "circuit --json --format qasm --chip [[1,2],[3,2],[3,9],[9,4],[7,8]] -- -XZ_,+ZXZ,-_ZY",
    ],
)
def test_each_command_s_output_is_verified_and_no_edit_passes(command, mer):
    text = mer(*command.split(), stdin=NAMED).stdout
    run = mer("verify", "--json", "-", stdin=text)
    claim, verdict = json.loads(text), json.loads(run.stdout)
    assert (run.returncode, verdict["status"]) == (0, "verified"), verdict["reason"]
    assert sorted(verdict["checked"] + verdict["recomputed"] + verdict["not_checked"]) == sorted(
        claim
    )
    assert {
        name for name in verdict["not_checked"] if claim[name] is not None
    } <= PROVENANCE | GIVEN
    check_each_edit(claim)


@pytest.mark.parametrize("seed", range(12))
def test_any_description_is_verified(seed, catalogue):
    graph = plain.random_graph(seed, 0, 11)
    catalogue.circuit(graph, optimize="gates", time_limit=0)
    claim = catalogue.describe(graph).to_dict()
    assert verify(claim | {"gate_count": None, "gates_certified": None}).verified
    assert verify(claim).status != "false"


def test_weights_are_never_verified():
    verdict = verify(solve("Bw", weights={(0, 1): 5}).to_dict())
    assert verdict.status == "unchecked"
    assert {"weight", "weight_certified"} < set(verdict.not_checked)


def test_what_is_out_of_reach_is_not_verified(catalogue):
    claim = catalogue.describe("ring:30").to_dict()
    assert verify(claim).verified
    assert verify(claim | {"gate_count": 30, "gates_certified": True}).verified
    grid = solve("grid:4x4").to_dict()
    for whole, change in (
        (claim, {"orbit_size": 7}),
        (grid, {"gate_count": 22}),
        (grid, {"gate_count": 24, "gates_certified": True}),
    ):
        verdict = verify(whole | change)
        assert verdict.status == "unchecked"
        assert change.keys() <= set(verdict.not_checked)
    for change in (
        {"distance": 4},
        {"gate_count": 29},
        {"gate_count": 31, "gates_certified": True},
    ):
        assert verify(claim | change).status == "false"


def test_a_large_circuit_is_verified_only_up_to_the_bound_that_is_derived():
    claim = circuit("ring:12", optimize="gates", time_limit=0).to_dict()
    assert (claim["gate_lower_bound"], claim["gates_certified"]) == (12, True)
    assert verify(claim).verified
    claim = circuit("grid:4x4", optimize="gates", time_limit=0).to_dict()
    assert verify(claim).verified
    verdict = verify(claim | {"gate_lower_bound": claim["gate_count"], "gates_certified": True})
    assert verdict.status == "unchecked"
    assert {"gate_lower_bound", "gates_certified"} < set(verdict.not_checked)


def test_a_longer_circuit_is_not_certified():
    claim = circuit("ring:5", optimize="gates").to_dict()
    claim["layers"] = [[(0, 1)], [(0, 1)], *claim["layers"]]
    claim["gates_before"] = [*[[[]] * 5] * 2, *claim["gates_before"]]
    claim |= dict.fromkeys(("cz_count", "gate_count", "gate_lower_bound"), 7)
    claim |= dict.fromkeys(("cz_depth", "gate_depth"), len(claim["layers"]))
    assert verify(claim).reason == "gate_lower_bound says that 7 gates are needed, and 5 suffice"


@pytest.fixture(scope="module")
def on_line():
    """The ring takes 5 gates with any pairs, and more on a line."""
    return circuit("ring:5", chip="path:5", placement="fixed", effort=20).to_dict()


def certified_at(claim):
    return claim | {"gate_lower_bound": claim["gate_count"], "gates_certified": True}


def test_a_chip_s_circuit_and_one_for_any_pairs_do_not_pass_for_each_other(on_line):
    chip = {name: on_line[name] for name in CHIP_FIELDS}
    assert "on its chip" in verify(on_line).reason
    bare = {name: value for name, value in certified_at(on_line).items() if name not in chip}
    assert "and 5 suffice" in verify(bare).reason
    for name in chip:
        assert verify(on_line | {name: None}).reason == f"a circuit on a chip needs {name}"
    any_pairs = circuit("ring:5", optimize="gates").to_dict()
    assert "which no coupler joins" in verify(any_pairs | chip).reason
    counts_alone = {name: any_pairs[name] for name in any_pairs.keys() - {"layers", "gates"}}
    verdict = verify(counts_alone | chip)
    assert verdict.status == "unchecked"
    assert {"gate_count", "gates_certified", "chip"} < set(verdict.not_checked)


def test_a_bound_holds_only_for_its_chip_and_its_placement():
    state = plain.to_g6(nx.compose(nx.empty_graph(5), nx.Graph([(0, 4), (1, 2), (2, 3)])))
    claim = circuit(state, chip="path:5", placement="fixed", effort=20).to_dict()
    assert claim["gate_lower_bound"] > 3
    assert verify(claim).verified
    assert "with that placement alone" in verify(claim).reason
    assert "placement alone" not in verify(circuit(state, chip="path:5").to_dict()).reason
    for change in ({"placement_fixed": False}, {"chip": plain.to_g6(nx.cycle_graph(5))}):
        assert "and 3 suffice" in verify(claim | change).reason


def test_a_bound_on_a_large_chip_is_not_taken_on_trust():
    claim = circuit("ring:5", chip="path:12", effort=0).to_dict()
    claim["layers"] = [[(0, 1)], [(0, 1)], *claim["layers"]]
    claim["gates_before"] = [*[[[]] * 12] * 2, *claim["gates_before"]]
    for qubit in {0, 1} - {q for layer in claim["layers"][2:] for pair in layer for q in pair}:
        claim["gates"][qubit] = ["H"]
    claim |= dict.fromkeys(("cz_count", "gate_count"), claim["cz_count"] + 2)
    claim |= dict.fromkeys(("cz_depth", "gate_depth"), len(claim["layers"]))
    assert verify(claim | {"gates_certified": False}).verified
    verdict = verify(certified_at(claim))
    assert verdict.status == "unchecked"
    assert {"gate_lower_bound", "gates_certified"} < set(verdict.not_checked)


def test_spare_qubits_have_to_end_in_zero_and_idle_ones_get_no_gate():
    claim = circuit("A_", chip=[(0, 2), (2, 1), (1, 3)], placement="fixed", effort=5).to_dict()
    for qubit, fault in ((2, "a spare qubit does not end in |0>"), (3, "a qubit has gates, and")):
        gates = [word + ["X"] * (q == qubit) for q, word in enumerate(claim["gates"])]
        assert verify(claim | {"gates": gates}).reason.startswith(fault)
