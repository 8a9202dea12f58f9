"""The ILP works where MOSEK cannot be imported."""

import json
from functools import partial

import pytest

from tests.support import plain


@pytest.fixture
def solve(mer, tmp_path):
    (tmp_path / "mosek.py").write_text("raise ModuleNotFoundError(\"No module named 'mosek'\")")
    return partial(mer, "solve", "--method", "ilp", "--time-limit", 600, PYTHONPATH=tmp_path)


def test_highs_is_the_default(solve):
    fields = json.loads(solve("--json", "ring:5").stdout)
    plain.check_answer(fields)
    assert (fields["mer_edges"], fields["certified"]) == (5, True)
    assert "HiGHS" in fields["evidence"]


def test_asking_for_mosek_names_the_way_out(solve):
    done = solve("--solver", "mosek", "ring:5")
    assert (done.returncode, done.stdout) == (2, "")
    assert "MOSEK cannot be loaded (No module named 'mosek'). Use --solver highs" in done.stderr
