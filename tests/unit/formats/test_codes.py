"""Codes as input: their logical states, and where a code starts and ends."""

import io
import json
import random

import numpy as np
import pytest
import stim

from catalogue import InputError, circuit, code_state, solve
from catalogue.cli.arguments import read_arguments
from catalogue.core.errors import CodeError
from catalogue.core.states.names import parse_name
from catalogue.formats.graph_like import as_named_graph
from catalogue.formats.parsing.entries import LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.states import css
from tests.support.codes import is_the_state_of, mixed, random_code
from tests.unit.formats.test_reader import read, saved

FIVE = ["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"]
OTHER_FIVE = ["YZZY_", "_YZZY", "Y_YZZ", "ZY_YZ"]
HX, HZ = np.array([[1, 1, 1, 1]]), np.array([[1, 1, 0, 0], [0, 0, 1, 1]])
FOUR = ["XXXX", "ZZ__", "__ZZ"]
MATRIX = "[1 1 1 1|0 0 0 0]\n[0 0 0 0|1 1 0 0]\n[0 0 0 0|0 0 1 1]\n"
RULER, LOGICAL_X, LOGICAL_Z = "[-------|-------]\n", "[1 1 0 0|0 0 0 0]\n", "[0 0 0 0|1 0 1 0]\n"


def outcome(found):
    """A code's checks, "state", or "error"."""
    code = found.code if isinstance(found, LineError) else found
    if isinstance(code, CodeError):
        return [check.lstrip("+").replace("I", "_") for check in code.checks]
    return "error" if isinstance(found, InputError) else "state"


@pytest.mark.parametrize("is_css", [True, False])
def test_the_circuit_prepares_the_state_of_the_checks_and_the_stated_operators(is_css):
    for seed in range(60):
        checks, k = random_code(seed, css=is_css)
        zero, plus = (code_state(checks, logical) for logical in ("zero", "plus"))
        for state, logical, letter in ((zero, "zero", "Z"), (plus, "plus", "X")):
            found = circuit(state)
            assert len(found.logical_operators) == k
            assert is_the_state_of(found.text(), checks + found.logical_operators)
            assert code_state(mixed(checks, random.Random(seed)), logical) == state
            assert not is_css or set("".join(found.logical_operators)) <= {"+", "_", letter}
        zs, xs = ([stim.PauliString(s) for s in state.logical_operators] for state in (zero, plus))
        assert [[not z.commutes(x) for x in xs] for z in zs] == np.eye(k, dtype=bool).tolist()


@pytest.mark.parametrize("name", ["five-qubit", "steane", "shor", "surface:4", "toric:3", "gross"])
def test_a_named_code_has_the_states_of_its_checks(name):
    checks = parse_name(name).code().checks
    own = ("plus", "zero") if name == "shor" else ("zero", "plus")
    for logical, of_checks in zip(("zero", "plus"), own, strict=True):
        named, given = code_state(name, logical), code_state(checks, of_checks)
        assert (named.graph, named.cliffords) == (given.graph, given.cliffords)
    assert code_state(name).cliffords == as_named_graph(name).cliffords


def test_only_a_chosen_state_adds_a_field():
    assert solve(code_state(FIVE)).to_dict()["logical_operators"] == ["+ZZZZZ"]
    assert circuit(code_state(FIVE, "plus")).to_dict()["logical_operators"] == ["+XXXXX"]
    for given in ("steane", "XX,ZZ,-YY", "Bw"):
        assert "logical_operators" not in solve(given).to_dict() | circuit(given).to_dict()


def test_matrices_in_python():
    xz = np.block([[HX, 0 * HX], [0 * HZ, HZ]])
    assert code_state(hx=HX, hz=HZ.tolist()) == code_state(xz=xz) == code_state(FOUR)
    assert code_state(hx=[], hz=HZ.astype(bool)) == code_state(FOUR[1:])
    with pytest.warns(UserWarning, match="no logical qubit"):
        assert code_state(hx=[[1, 1]], hz=[[1, 1]]) == as_named_graph("XX,ZZ")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"checks": HX}, "has to be named"),
        ({"checks": "Bw"}, "a graph, and not a code"),
        ({"checks": "XX,ZZ"}, "one state already"),
        ({"checks": FIVE, "logical": "one"}, "'zero' or 'plus'"),
        ({"checks": "ZZ_,_ZZ,-Z_Z"}, r"1 \(ZZ_\), 2 \(_ZZ\) and 3 \(-Z_Z\).* -1"),
        ({"checks": "ZZ_,ZZ_,ZZ_,ZZ_,ZZ_,X__"}, "1 .* and 6 .* do not commute"),
        ({"hx": HX}, "both hx and hz"),
        ({"hx": HX, "hz": HZ.T}, "4 columns and Hz has 2"),
        ({"hx": HX, "hz": 2 * HZ}, "row 1 of Hz has the entry 2"),
        ({"hx": HX, "hz": [[1, 1, 0, 0], [1, 0, 0, 0]]}, "row 1 of Hx and row 2 of Hz"),
        ({"xz": [[1, 0, 1]]}, "two columns for each qubit"),
    ],
)
def test_errors_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        code_state(**given)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(FOUR),
        "\n\n".join(FOUR),
        "# X\nXXXX\n# Z\nZZII\nIIZZ\n",
        "XXXX\n\nZZII\nIIZZ\n",
        "xs = ['XXXX']\nzs = ['ZZII', 'IIZZ']\n",
        json.dumps(FOUR, indent=1),
        "PauliList(['XXXX', 'IIZZ', 'ZZII'])",
        "X0*X1*X2*X3\n\nZ0*Z1\nZ2*Z3\n",
        MATRIX,
        MATRIX.replace("\n", "\n" + RULER, 1),
        f"A code:\n{MATRIX}{RULER}{LOGICAL_X}{LOGICAL_Z}last modified: today\n",
        f"{MATRIX}\nLogical operators:\n{LOGICAL_X}{LOGICAL_Z}",
        "Hx\n1111\nHz\n1100\n0011\n",
        "H_Z:\n1,1,0,0\n0,0,1,1\n\nH_X:\n1,1,1,1\n",
        saved(HX, header="Hx") + saved(HZ, header="Hz"),
        f"Hx =\n{HX}\nHz =\n{HZ.astype(float)}\n",
        f"hx = np.{HX.astype('uint8')!r}\nhz = {HZ.astype(bool)!r}\n",
        "X checks (1 x 4):\n[[1 1 1\n  1]]\nZ checks (2 x 4):\n[1 1 0 0]\n[0 0 1 1]\n",
        "Hx = [1 1 1 1];\nHz = [1 1 0 0; 0 0 1 1];\n",
        json.dumps({"hz": HZ.tolist(), "hx": HX.tolist()}),
        json.dumps({"Hx": HX.tolist(), "Hz": HZ.tolist()}, indent=2),
    ],
)
def test_each_is_the_same_code(text):
    assert list(map(outcome, read(text))) == [FOUR]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("XXXX,ZZZZ", [["XXXX", "ZZZZ"]]),
        ("ZZ_\n_ZZ\nZ_Z\n\nXXX\n", ["state"]),
        ("Z0*Z1\nZ1*Z2\nZ0*Z2\n\nX0*X1*X2\n", ["state"]),
        ("ZZ__\n__ZZ\nZZZZ\nZZ__\n\nXXXX\n", [["ZZ__", "__ZZ", "ZZZZ", "ZZ__", "XXXX"]]),
        ("\n".join([*FOUR, "", *FIVE, "", *OTHER_FIVE, "", *FIVE]), [FOUR, FIVE, OTHER_FIVE, FIVE]),
        (f"{FIVE}\n{OTHER_FIVE}\n+XX,+ZZ\n", [FIVE, OTHER_FIVE, "state"]),
        ("\n".join([*FIVE[:2], "", *FIVE[2:]]), ["error"]),
        (f"{FIVE[:2]}\n{FIVE[1:]}\n", ["error"]),
        ("XXXX\nXX__\n\nZZ__\n_ZZ_\n", ["error"]),
        ("XXXX\nXX__\n\nZZ_\n__ZZ\n", ["error", "error"]),
        ("# A\nXXXX\nZZZZ\n# B\nXX__\nZZZZ\n", ["error"]),
        ("# A\nX0*X1*X2\nZ0*Z1\n# B\nZ1*Z2*Z3\nZ0*Z1\n", ["error"]),
        ("XX\n\nZZ\n\n-YY\n", ["state", "error"]),
        ("steane\nring:4\nXXXX\nZZZZ\n", ["state", "state", "error", "error"]),
        ("Z0\n\nZ1*Z2\nZ2*Z3\n", ["error"]),
        (MATRIX + RULER + LOGICAL_Z, ["state"]),
        (MATRIX.replace("\n", "\n" + RULER, 1) + RULER + LOGICAL_X + LOGICAL_Z, ["error"]),
        (LOGICAL_X + LOGICAL_Z + RULER + MATRIX, ["error"]),
        ("ZZ_\n" * 2049 + "XXX\n", ["error"]),
        ("# Hx\n0 1\n1 0\n", ["error"]),
        ("# Hx\n0 1\n1 0\n\n# Hz\n0 1\n1 0\n", ["error"]),
        ("Hx\n1111\nHz\n1100\n# Lz\n1010\n", ["error"]),
        ("Hx\n1111\nHz\n1100\nLz\n1010\n", ["error"]),
        ("Hx\n1111\nHz\n1100\nHx\n1111\nHz\n0011\n", ["error"]),
        ("1111\nHx\n1111\nHz\n1100\n", ["error"]),
        (f"Hx = []\nHz = {np.ones((40, 40), int)}", ["error"]),
    ],
)
def test_a_file_is_neither_merged_nor_split(text, expected):
    assert list(map(outcome, read(text))) == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (" ".join(FIVE), [FIVE]),
        (", ".join(FIVE), [FIVE]),
        (" ".join([*FIVE[:2] * 3, *FIVE]), [[*FIVE[:2] * 3, *FIVE]]),
        ("XX ZZ XX ZZ", ["state", "state"]),
        (f"{','.join(FIVE)} {','.join(FOUR)}", [FIVE, FOUR]),
        ("XZZX_ _XZZX X_XZ ZX_XZ", ["error"]),
        ("XZZX_ _XZQX X_XZZ ZX_XZ", ["error"] * 3),
        ("XZZX_,_XZZX, X_XZZ,ZX_XZ", ["error"] * 2),
        ("XXXX,XX__ ZZ__,__ZZ", ["error"] * 2),
        ("IXXXXXXX_ ZZZ______", [["_XXXXXXX_", "ZZZ______"]]),
    ],
)
def test_arguments_are_neither_merged_nor_split(words, expected):
    found = read_arguments(words.split(), are_codes=True, reverse=False)
    assert [outcome(content) for _, _, content in found] == expected


def one_matrix(data):
    data = data.encode() if isinstance(data, str) else data
    return css.read_one(LineSource(io.BufferedReader(io.BytesIO(data)), print), "Hz")


def test_a_matrix_in_a_file_of_its_own():
    np.save(binary := io.BytesIO(), HZ)
    market = "%%MatrixMarket matrix coordinate pattern general\n%\n2 4 4\n1 1\n1 2\n2 3\n2 4\n"
    dense = "%%MatrixMarket matrix array integer general\n2 4\n" + "\n".join("10100101")
    for data in (binary.getvalue(), market, dense, saved(HZ), f"H = {HZ!r}", f"Hz\n{HZ}"):
        assert one_matrix(data) == ["1100", "0011"]
    for data in (f"Hx\n{HZ}", market[:-4], market.replace("2 3", "1 1"), "", "1100\n\n0011"):
        with pytest.raises(InputError):
            one_matrix(data)


def test_damage_never_raises():
    rng = random.Random(0)
    texts = [f"Hx = {HX!r}\nHz\n{HZ}", MATRIX + RULER + LOGICAL_X + LOGICAL_Z, "\n\n".join(FIVE)]
    for _ in range(1500):
        text = list(rng.choice([*texts, "X0*X1*X2\n\nZ0*Z1, Z1*Z2\n"]))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text[at : at + rng.randrange(3)] = rng.choice("\n\n ,;()[]|#-+i01XZ_")
        assert read("".join(text))
