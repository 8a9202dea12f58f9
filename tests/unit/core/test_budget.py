"""A budget ends at its limit, and a search ends when more time is of no use."""

import pytest

from catalogue import circuit, emitters
from catalogue.core.budget import Budget
from catalogue.core.kernels import clock
from catalogue.core.options import SolveOptions


def test_time_limit_follows_clock(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(clock, "now", lambda: now[0])
    budget = Budget(SolveOptions(time_limit=4))
    now[0] += 1
    assert (budget.get_fraction_used(), budget.split(0.5).time_limit) == (0.25, 1.5)
    assert not budget.is_exhausted()
    now[0] += 3
    assert budget.is_interrupted()


def test_work_limit_ignores_clock_but_not_cancellation():
    budget = Budget(SolveOptions(time_limit=0, work_limit=10))
    budget.spend(10)
    assert (budget.is_exhausted(), budget.is_interrupted()) == (True, False)
    budget.cancel()
    assert budget.is_interrupted()


@pytest.mark.parametrize("chip", [None, "complete:9"])
def test_depth_search_stops_at_logarithmic_depth_of_ghz_state(chip):
    reports, qubit_count = [], 100 if chip is None else 9
    options = {"optimize": "depth", "chip": chip, "report": reports.append}
    found = circuit(f"ghz:{qubit_count}", effort=100_000, **options)
    assert (found.gate_count, found.gate_depth) == (qubit_count - 1, (qubit_count - 1).bit_length())
    assert all(report.done < 0.01 for report in reports if report.best is not None)


def test_emitter_search_stops_early_with_few_gates():
    reports = []
    found = emitters("ring:30", effort=100_000, report=reports.append)
    assert (found.emitters, found.emitter_gates) == (2, 2)
    assert 0 < max(report.done or 0 for report in reports) < 0.01
