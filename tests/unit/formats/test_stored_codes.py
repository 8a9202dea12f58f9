"""Codes in the files that hold them: archives, records, sheets, alists and Matrix Market."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from catalogue import InputError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.states import css
from tests.unit.formats.test_codes import outcome
from tests.unit.formats.test_reader import HOUSE6, MATRIX, graph6s, read
from tests.unit.formats.writers import saved

HX = np.array([[1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 1]])
HZ = np.array([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1]])
CSS = ["XXXX__", "__XXXX", "ZZ____", "__ZZ__", "____ZZ"]
XZ, MIXED = np.array([[1, 0, 1, 0, 1, 1], [0, 1, 0, 1, 0, 0]]), ["XZY", "ZX_"]


def npz(**arrays):
    return saved(lambda file: np.savez_compressed(file, **arrays))


def sparse(matrix, kind="csr"):
    return saved(
        lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_array(matrix).asformat(kind))
    )


def market(matrix, comment=""):
    matrix = scipy.sparse.coo_array(matrix)
    return saved(lambda file: scipy.io.mmwrite(file, matrix, comment, symmetry="general"))


def alist(matrix, *, padded=True):
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
    most = [max(map(len, side)) for side in sides]
    lines = [matrix.shape[::-1], most, *([*map(len, side)] for side in sides)]
    for side, width in zip(sides, most, strict=True):
        lines += [ones + [0] * (width - len(ones)) * padded for ones in side]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def sheet(matrix, **options):
    return pd.DataFrame(matrix).to_csv(**options)


def record(**fields):
    return json.dumps(fields, indent=1, default=np.ndarray.tolist)


def supports(matrix, first):
    return [np.flatnonzero(row) + first for row in matrix]


def half(data, name="Hz"):
    data = data.encode() if isinstance(data, str) else data
    return css.read_one(LineSource(io.BufferedReader(io.BytesIO(data)), print), name)


BARE = {"header": False, "index": False}
WHOLE = {
    "npz": (npz(Hz=HZ, Hx=HX), CSS),
    "npz with more": (npz(h_x=HX > 0, h_z=HZ, lx=HX, n=6, k=1, name="six"), CSS),
    "record": (record(name="six", n=6, k=1, d=2, hx=HX, hz=HZ, logical_x=HX), CSS),
    "nested record": (record(code={"n": 6, "checks": {"X": HX, "Z": HZ}}, by="us"), CSS),
    "supports": (record(n=6, x_checks=supports(HX, 0), z_checks=supports(HZ, 0)), CSS),
    "supports from 1": (record(n=6, Hx=supports(HX, 1), Hz=supports(HZ, 1)), CSS),
    "strings": (record(n=3, stabilizers=MIXED, logicals=["ZZZ"]), MIXED),
    "one string": (record(n=3, k=1, H=" ".join(MIXED)), MIXED),
    "a list of records": (f"[{record(n=3, h=XZ)}]", MIXED),
    "sheet": (f"Hx,,,,,\n{sheet(HX, **BARE)},,,,,\nHz,,,,,\n{sheet(HZ, **BARE)}", CSS),
    "European sheet": (f'"Hx";;\n{sheet(HX, sep=";")}"Hz";;\n{sheet(HZ, sep=";")}', CSS),
    "named in the corner": (sheet(HX, index_label="Hx") + sheet(HZ, index_label="Hz"), CSS),
    "named in each row": (
        pd.DataFrame(np.vstack([HX, HZ]), ["Hx"] * 2 + ["Hz"] * 3).to_csv(header=False),
        CSS,
    ),
    "complex": (market(XZ[:, :3] + 1j * XZ[:, 3:], " Field: GF(2)"), MIXED),
    "complex with signs": (market(XZ[:, :3] - 1j * XZ[:, 3:], " Field: GF(2)"), MIXED),
    "npy": (saved(lambda file: np.save(file, XZ)), MIXED),
    "sparse": (sparse(XZ), MIXED),
    "real": (market(XZ), MIXED),
    "rows": (sheet(XZ, **BARE), MIXED),
    "numbered rows": (sheet(XZ), MIXED),
    "titled rows": (sheet(XZ, header=["x1", "x2", "x3", "z1", "z2", "z3"], index=False), MIXED),
    "printed": (str(XZ), MIXED),
    "literal": (str(XZ.tolist()), MIXED),
}


@pytest.mark.parametrize("form", WHOLE)
def test_a_code_in_one_file(form):
    data, checks = WHOLE[form]
    assert [*map(outcome, read(data))] == [checks]


HALVES = {
    **{kind: sparse(HZ, kind) for kind in ("csr", "csc", "coo")},
    "blocks": sparse(scipy.sparse.csr_array(HZ).tobsr((1, 2)), "bsr"),
    "alone": npz(arr_0=HZ),
    "named": npz(Hx=HX, Hz=HZ),
    "alist": alist(HZ),
    "pandas": sheet(HZ),
    "R": '"","V1","V2","V3","V4","V5","V6"\n"1",1,1,0,0,0,0\n"2",0,0,1,1,0,0\n"3",0,0,0,0,1,1\n',
    "GF(2)": market(HZ, " Field: GF(2)"),
}


@pytest.mark.parametrize("form", HALVES)
def test_one_half(form):
    assert half(HALVES[form]) == ["110000", "001100", "000011"]


def test_an_alist_with_an_empty_column_and_no_padding():
    assert half(alist(np.array([[1, 0, 1, 1], [0, 0, 1, 0]]), padded=False)) == ["1011", "0010"]


def test_a_graph_in_an_archive():
    assert graph6s(sparse(MATRIX)) == graph6s(npz(adjacency=MATRIX)) == [HOUSE6]


REFUSED = {
    "named Hx and Hz": npz(arr_0=HX, arr_1=HZ),
    "is missing": npz(Hx=HX),
    "toarray": npz(Hx=np.array(None), Hz=HZ),
    "tocsr": sparse(MATRIX, "dia"),
    "k is given as 2": record(k=2, hx=HX, hz=HZ),
    "n is given as 6": record(n=6, h=XZ),
    "'signs' may change": record(stabilizers=MIXED, signs=[1, -1]),
    "'q' may change": record(q=3, hx=HX, hz=HZ),
    "'meta.q' may change": record(meta={"q": 3}, hx=HX, hz=HZ),
    "'coeffs' may change": record(stabilizers=MIXED, coeffs=[1, -1]),
    "'checkSigns' may change": record(stabilizers=MIXED, checkSigns=[1, -1]),
    "'y_checks' may change": record(hx=HX, hz=HZ, y_checks=HX),
    "the columns may not be X": record(h=XZ, layout="[Z|X]"),
    "'note' may change": record(stabilizers=MIXED, note="little-endian"),
    "several codes": record(a={"hx": HX, "hz": HZ}, b={"hx": HZ, "hz": HX}),
    "only 0 and 1": record(n=9, hx=[[1, 2]], hz=[[1, 2]]),
    "YAML": "n: 3\nh:\n  - [1, 0, 1, 0, 1, 1]\n",
    "an alist": alist(HZ),
    "qudits": market(XZ[:, :3] + 1j * XZ[:, 3:], " Field: GF(5)"),
    "one half of a code, or both": market(XZ, " Field: GF(2)"),
    "may not be X and then Z": f"# [Z|X]\n{sheet(XZ, **BARE)}",
    "not square": sheet(XZ, header=["z1", "z2", "z3", "x1", "x2", "x3"], index=False),
    "do not commute": sheet(HZ[::-1] ^ HX[0], **BARE),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_may_be_another_code_is_refused(cause):
    [error] = read(REFUSED[cause])
    assert (cause in str(error), error.code) == (True, None), error


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (alist(HZ.T), "may list the rows"),
        (alist(HZ)[:-4], "disagree"),
        (alist(HZ).replace("5 6\n", "4 6\n"), "disagree"),
        (market(HZ, " Field: GF(3)"), "qudits"),
        (npz(Hx=HX), "under that name"),
        (sheet(HZ, header=list("102345")), "columns' numbers"),
        ("-,1,1\n+,1,1\n", "only 0 and 1"),
        ("X1,1,1\nX2,1,1\n", "only 0 and 1"),
    ],
    ids=range(8),
)
def test_a_doubtful_half_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        half(data)
