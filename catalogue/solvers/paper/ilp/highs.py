"""The HiGHS back end, which needs no licence."""

from pathlib import Path
from typing import Any

import highspy

from catalogue.core.errors import SolverError
from catalogue.solvers.paper.ilp.program import Program, Run

_OPTIONS: dict[str, bool | int | float | str] = {
    "mip_rel_gap": 0.0,
    # The cuts make the relaxation so tight that these cost more time than they save.
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}
_STATUS = highspy.HighsModelStatus
_SOUND_ENDINGS = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt)


def name() -> str:
    return f"HiGHS {highspy.Highs().version()}"  # type: ignore[no-untyped-call]


def solve(program: Program, run: Run) -> None:
    highs = _loaded(program)
    limits = {"time_limit": run.seconds, "threads": run.threads, "random_seed": run.seed % 2**31}
    for option, value in (_OPTIONS | limits).items():
        _check(highs.setOptionValue(option, value), f"set {option}")
    start = highspy.HighsSolution()
    start.col_value = program.start
    _check(highs.setSolution(start), "take the warm start")

    def on_solution(event: Any) -> None:
        run.values = list(event.data_out.mip_solution)

    def on_pause(event: Any) -> None:
        run.bound = event.data_out.mip_dual_bound
        event.interrupt(run.stop.is_set())

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_pause)
    _check(highs.run(), "solve the model")
    if (status := highs.getModelStatus()) not in _SOUND_ENDINGS:
        raise SolverError(f"HiGHS ended with the status {highs.modelStatusToString(status)!r}")
    info = highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        run.values = highs.getSolution().col_value
    run.bound = info.mip_dual_bound


def write_mps(program: Program, path: Path) -> None:
    """`path` has to end in .mps, which is how HiGHS picks the format."""
    _check(_loaded(program).writeModel(str(path)), f"write {path}")


def _loaded(program: Program) -> Any:
    model = highspy.HighsLp()
    model.model_name_ = "EDM-ILP"
    model.num_col_, model.num_row_ = len(program.names), len(program.row_lower)
    model.col_names_, model.col_cost_ = program.names, program.objective
    model.col_lower_, model.col_upper_ = [0.0] * len(program.names), program.upper
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger if i else kinds.kContinuous for i in program.integral]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = program.starts, program.columns, program.values
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    _check(highs.passModel(model), "load the model")
    return highs


def _check(status: Any, doing: str) -> None:
    """HiGHS returns its errors, and does not raise them."""
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {doing}")
