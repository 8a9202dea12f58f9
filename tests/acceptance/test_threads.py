"""`--threads` and `threads=`."""

import pytest

from catalogue import InputError, erdos_renyi
from catalogue.core.machine import limit_parallelism, usable_cores
from catalogue.solvers import portfolio


@pytest.mark.parametrize(
    "command", ["solve Bw", "lookup Bw", "describe Bw", "circuit Bw", "minor Bw A_"]
)
def test_commands_take_a_number_of_threads(mer, command):
    assert mer(*command.split(), "--threads", "2").returncode == 0
    refused = mer(*command.split(), "--threads", "0")
    assert refused.returncode == 2
    assert "--threads" in refused.stderr


@pytest.mark.parametrize("name", ["lookup", "describe", "circuit", "certificate", "cite"])
def test_the_catalogue_hands_its_threads_to_the_solver(catalogue, name, monkeypatch):
    seen, run = [], portfolio.run
    monkeypatch.setattr(portfolio, "run", lambda s, given: (seen.append(given), run(s, given)))
    getattr(catalogue, name)(erdos_renyi(17, 0.5), threads=5)
    assert [given.threads for given in seen] == [5]
    with pytest.raises(InputError, match="threads must be"):
        getattr(catalogue, name)("Bw", threads=0)


@pytest.mark.parametrize(
    "command",
    [
        "circuit golay --optimize gates --time-limit 0.2",
        "circuit steane --chip grid:3x4 --time-limit 0.2",
        "emitters grid:3x4 --time-limit 0.2",
        "solve --method ilp ring:5",
    ],
)
def test_a_million_threads_are_capped(command, mer):
    assert mer(*command.split(), "--threads", 1_000_000).returncode == 0


def test_result_records_the_capped_thread_count(catalogue, sql):
    catalogue.lookup(erdos_renyi(17, 0.5), threads=1_000_000)
    [(parameters,)] = sql("SELECT parameters FROM result")
    assert parameters["threads"] == limit_parallelism(1_000_000) == 4 * usable_cores()
