"""Named states, against NetworkX's graphs and stim's simulation."""

import networkx as nx
import pytest
import stim

from catalogue import InputError, circuit, repeater_centre, solve
from catalogue.core.errors import TooLargeError
from catalogue.core.graphs.graph6 import from_graph6, is_graph6
from catalogue.core.states.families import FAMILIES
from catalogue.core.states.names import parse_name
from catalogue.formats.graph_like import as_named_graph
from tests.support import plain
from tests.unit.formats.test_reader import graph6s, read

# The qubits, the logical qubits, and the weights of the checks.
CODES = {
    "five-qubit": (5, 1, {4}),
    "steane": (7, 1, {4}),
    "shor": (9, 1, {2, 6}),
    "golay": (23, 1, {8}),
    "surface:2": (4, 1, {2, 4}),
    "surface:3": (9, 1, {2, 4}),
    "surface:4": (16, 1, {2, 4}),
    "toric:2": (8, 2, {4}),
    "toric:3": (18, 2, {4}),
    "gross": (144, 12, {6}),
}


def prepared(name):
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(circuit(name, time_limit=0).text()))
    return simulator


def stabilizes(simulator, strings):
    return all(simulator.peek_observable_expectation(stim.PauliString(s)) == 1 for s in strings)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("path:1", nx.path_graph(1)),
        ("PATH:70", nx.path_graph(70)),
        (" Ring:007\n", nx.cycle_graph(7)),
        ("complete:6", nx.complete_graph(6)),
        ("ghz:5", nx.star_graph(4)),
        ("grid:3X4", nx.grid_2d_graph(3, 4)),
        ("grid:1x5", nx.path_graph(5)),
        ("grid:2,3,4", nx.grid_graph((4, 3, 2))),
        ("tree:3x3x3", nx.balanced_tree(3, 3)),
        ("tree:2,1", nx.Graph([(0, 1), (0, 2), (1, 3), (2, 4)])),
        ("Petersen", nx.petersen_graph()),
    ],
)
def test_graphs_have_the_documented_numbering(name, expected):
    expected = nx.convert_node_labels_to_integers(expected, ordering="sorted")
    assert as_named_graph(name).graph.edges() == sorted(tuple(sorted(e)) for e in expected.edges)


def test_a_repeater_is_the_state_that_fusions_are_planned_for():
    for n in (2, 4, 10):
        edges = [*from_graph6(repeater_centre(n)).edges(), *((v, n + v) for v in range(n))]
        assert as_named_graph(f"repeater:{n}").graph.edges() == sorted(edges)


def test_every_example_has_its_size_and_no_word_is_graph6():
    for word, family in FAMILIES.items():
        assert len(as_named_graph(family.example).graph) == parse_name(family.example).qubits
        assert not any(map(is_graph6, (word, word.upper())))
    assert solve("Golay{").qubits == 8


@pytest.mark.parametrize("name", CODES)
def test_the_circuit_prepares_the_logical_zero(name):
    code = parse_name(name).code()
    weights = {stim.PauliString(check).weight for check in code.checks}
    assert (len(code.checks[0]), len(code.logical_zs), weights) == CODES[name]
    generators = map(stim.PauliString, code.logical_zero())
    stim.Tableau.from_stabilizers(generators, allow_redundant=True)  # They fix a state.
    assert stabilizes(prepared(name), code.checks + code.logical_zs)


@pytest.mark.parametrize(
    ("name", "strings"),
    [
        ("ghz:4", "XXXX ZZ__ _ZZ_ __ZZ"),
        ("bell", "XX ZZ -YY"),
        ("hexacode", "Y__YXX _Y_XYX __YXXY X__XZZ _X_ZXZ __XZZX"),
        ("dodecacode", "XY_Y__Y__Y_Y YXY_Y__Y__Y_ Y_Y__Y__Y_YX"),
        ("five-qubit", "XZZX_ _XZZX X_XZZ ZX_XZ ZZZZZ"),
        ("steane", "___XXXX _XX__XX X_X_X_X ___ZZZZ _ZZ__ZZ Z_Z_Z_Z ZZZ____"),
        ("shor", "XXX______ ___XXX___ ______XXX Z_Z______ _______ZZ"),
        ("surface:3", "XX_XX____ _XX______ _ZZ_ZZ___ Z__Z_____ ______ZZZ"),
    ],
)
def test_states_as_textbooks_write_them(name, strings):
    assert stabilizes(prepared(name), strings.split())


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("rign:9", "nearest name is ring:9,"),
        ("cycle:2", "nearest name is ring:8,"),
        ("Stean", "nearest name is steane,"),
        ("grid3x5", "nearest name is grid:3x5,"),
        ("five_qubit code", "nearest name is five-qubit,"),
        ("EPR", "nearest name is bell,"),
        ("hexcode", "nearest name is hexacode,"),
        ("wheel:5", "`mer names` lists"),
        ("ring", "from 3 up"),
        ("ring:2", "from 3 up"),
        ("ring:\N{ARABIC-INDIC DIGIT FIVE}", "from 3 up"),
        ("grid:2x2x2x2", "two or three sides"),
        ("tree:2x0", "from 1 up"),
        ("repeater:3", "even number"),
        ("steane:7", "no number"),
        ("class:147", "from 1 to 146"),
        ("Dh:C", "outside graph6"),
        ("Dh", "too short"),
    ],
)
def test_errors(text, says):
    with pytest.raises(InputError, match=says):
        as_named_graph(text)


def test_sizes_are_refused_before_anything_is_built():
    within = ["complete:1024", "grid:32x32", "repeater:512", "surface:32", "tree:1023"]
    assert {parse_name(name).qubits for name in within} == {1024}
    over = ["complete:1025", "grid:5x5x41", "repeater:514", "surface:33", "toric:23", "tree:1024"]
    for name in [*over, "ring:" + "9" * 5000, "tree:" + "999999x" * 1000 + "1"]:
        with pytest.raises(TooLargeError, match="limit of 1,024"):
            parse_name(name)


@pytest.mark.parametrize(
    "names", [["tree:2,3"], ["five-qubit"], ["tree:2,1", "grid:2,2"], ["RING:5", "DhC", "steane"]]
)
def test_names_on_the_lines_of_a_file(names):
    assert graph6s("\n".join(names)) == [as_named_graph(name).graph6 for name in names]


def test_vertices_may_be_called_as_states_are():
    for text in ("steane shor\nshor golay\n", "star-1\nstar-2\n", "ring:3,ring:4\nring:4,ring:5\n"):
        [graph6] = graph6s(text)
        assert nx.is_isomorphic(plain.from_g6(graph6), nx.path_graph(3))
    [slip] = read("five-qubits\n")
    assert "nearest name is five-qubit," in str(slip)


@pytest.mark.parametrize("junk", ["None", "null", "nan", "True", "error", "foo", "undefined"])
def test_junk_gets_no_suggested_name(junk):
    with pytest.raises(InputError, match=r"neither graph6 nor the name of a state\. `mer names`"):
        parse_name(junk)
