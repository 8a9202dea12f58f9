"""What a first run compiles, shows and counts."""

import itertools
import random
import subprocess
import sys
from types import SimpleNamespace

import numba
import pytest

from catalogue.cli import background_compilation
from catalogue.cli.terminal.status import Status
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock, compiling, jit
from catalogue.core.processes import Worker
from catalogue.core.progress import Progress
from catalogue.core.states.clifford import Transform
from catalogue.synthesis.gates import basis_kernel, beam, graph_kernel
from catalogue.synthesis.gates.starts import Start

NOTICE = "Compiling kernels for this machine; later runs reuse them.\n"
REAL_NOW = clock.now


@pytest.fixture
def first_run(monkeypatch):
    monkeypatch.setattr(compiling, "_count", 0)


def compile_one(meanwhile=lambda: None, fails=False):
    """A kernel that passes constants and a counter to a helper, and calls back as it is typed."""

    @jit.primitive
    def watched(_typing):
        meanwhile()
        assert not fails
        return numba.int64(), lambda context, *_: context.get_constant(numba.int64, 0)

    @jit.helper
    def double(number):
        return 2 * number

    def total(count):
        done = result = 0
        while done < count:
            result += double(done)
            done += 1
        return result + double(3) + double(4) + watched()

    total.__module__ = "catalogue.solvers.walk.walk_kernel"
    assert numba.njit(total)(3) == 20
    return double


def test_a_helper_is_compiled_once_and_python_gets_one_notice(first_run, capsys):
    assert [compile_one().signatures for _ in "ab"] == [[(numba.int64,)]] * 2
    assert capsys.readouterr() == ("", NOTICE)


def test_the_status_line_shows_the_kernel_and_then_the_work_again(first_run, capsys):
    lines = []
    with Status() as status:
        status.report(Progress("walking", None))
        for _ in "ab":
            compile_one(lambda: lines.append(status._line()))
        lines.append(status._line())
    stages = list(dict.fromkeys(line.partition(", ")[2] for line in lines))
    assert stages == ["compiling kernel 1 (walk)", "compiling kernel 2 (walk)", "walking"]
    said = capsys.readouterr()
    assert (said.out, said.err.count(NOTICE)) == ("", 1)


def test_the_clock_stands_still_during_compiling_and_runs_after_a_failure(monkeypatch):
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    monkeypatch.setattr(clock, "_state", clock._state)
    readings = []
    with pytest.raises(AssertionError):
        compile_one(lambda: readings.extend(REAL_NOW() for _ in range(100)), fails=True)
    assert len(set(readings)) == 1
    assert [REAL_NOW() - readings[0] for _ in "ab"] == pytest.approx([1, 2])
    assert compiling.stage() is None


def test_the_kernels_that_are_loaded_ahead_are_those_that_a_search_uses():
    beam.load_kernels(backwards=True)
    kernels = graph_kernel.expand, basis_kernel.expand
    assert [len(each.signatures) for each in kernels] == [1, 1]
    graph = Graph.from_edges(70, [(v, v + 1) for v in range(69)])
    start = Start(graph, Transform.relabelling(range(70)))
    for origin in (graph, start.basis("one side", random.Random(0), bool)[0]):
        beam.Beam(origin, 3, 0.5, 1 << 61, layered=True).run(lambda steps: steps < 2)
    assert [len(each.signatures) for each in kernels] == [1, 1]


@pytest.mark.parametrize(("cores", "is_cold"), [(2, True), (2, False), (1, True)])
def test_a_second_process_runs_only_with_a_spare_core_and_a_cold_cache(
    cores, is_cold, first_run, monkeypatch
):
    events = []
    monkeypatch.setattr(background_compilation, "usable_cores", lambda: cores)
    monkeypatch.setattr(Worker, "begin", lambda *_: events.append("begun"))
    monkeypatch.setattr(Worker, "end", lambda _: events.append("ended"))
    with background_compilation.compiling_gates_ahead(lambda _: events.append("said")):
        for _ in range(2 * is_cold):
            compile_one()
    assert events == ["said"] * is_cold + ["begun", "ended"] * (is_cold and cores > 1)


def test_the_second_process_s_work_succeeds_in_silence():
    script = "from catalogue.cli.background_compilation import _compile; _compile()"
    script = f"import os; os.nice = print; {script}"  # A busy machine would starve it.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "19\n", "")


@pytest.mark.parametrize(
    ("changed_module", "is_invalidated"),
    [
        ("catalogue.synthesis.gates.beam_states", True),
        ("catalogue.core.states.clifford", True),
        ("catalogue.core.kernels.bits", True),
        ("catalogue.cli.main", False),
    ],
)
def test_kernel_cache_depends_on_imported_modules(changed_module, is_invalidated, monkeypatch):
    read_source, compute_digest = jit._read_source, jit._compute_source_digest.__wrapped__
    before = compute_digest(graph_kernel.__name__)
    assert graph_kernel.expand.py_func.__qualname__.endswith(before)
    monkeypatch.setattr(
        jit, "_read_source", lambda name: read_source(name) + b"#" * (name == changed_module)
    )
    assert (compute_digest(graph_kernel.__name__) != before) == is_invalidated
