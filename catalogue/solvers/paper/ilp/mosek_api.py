"""The MOSEK back end, through its Optimizer API.

A floating licence has a few tokens for all its users, so one is held only while MOSEK solves.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any

import mosek

from catalogue.core.errors import SolverError
from catalogue.solvers.paper.ilp.program import LicenceError, Program, Run

_LICENCE_ERRORS = range(1000, 1029)
_SERVER_ERRORS = (
    mosek.rescode.err_license_server,
    mosek.rescode.err_license_cannot_connect,
    mosek.rescode.err_license_moseklm_daemon,
)
# How a run may end with its bound intact.
_SOUND_ENDINGS = (mosek.rescode.ok, mosek.rescode.trm_max_time, mosek.rescode.trm_user_callback)


def name() -> str:
    return "MOSEK " + ".".join(map(str, mosek.Env.getversion()))


def licence_fault() -> str | None:
    """Why MOSEK cannot solve here, or None if it has a licence, whose tokens may all be in use."""
    try:
        return _lasting_fault()
    except mosek.Error as error:
        return _explained(error)


@functools.cache
def _lasting_fault() -> str | None:
    """A licence server may come back, so its failure is raised, and is not remembered."""
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)
            environment.checkinlicense(mosek.feature.pts)
    except mosek.Error as error:
        if error.errno in _SERVER_ERRORS:
            raise
        if error.errno != mosek.rescode.err_license_max:
            return _explained(error)
    return None


def build_task(program: Program) -> Any:
    count, rows = len(program.names), len(program.row_lower)
    task = mosek.Task()
    # Otherwise the process keeps its token until it ends.
    task.putintparam(mosek.iparam.cache_license, mosek.onoffkey.off)
    task.appendvars(count)
    task.appendcons(rows)
    task.putobjsense(mosek.objsense.minimize)
    task.putcslice(0, count, program.objective)
    keys = [_bound_key(0, upper) for upper in program.upper]
    task.putvarboundslice(0, count, keys, [0.0] * count, program.upper)
    whole = [column for column, integral in enumerate(program.integral) if integral]
    task.putvartypelist(whole, [mosek.variabletype.type_int] * len(whole))
    starts = program.starts
    task.putarowslice(0, rows, starts[:-1], starts[1:], program.columns, program.values)
    keys = list(map(_bound_key, program.row_lower, program.row_upper, strict=True))
    task.putconboundslice(0, rows, keys, program.row_lower, program.row_upper)
    task.putxx(mosek.soltype.itg, program.start)
    task.putintparam(mosek.iparam.mio_construct_sol, mosek.onoffkey.on)
    task.putdouparam(mosek.dparam.mio_tol_rel_gap, 0.0)
    return task


def solve(program: Program, run: Run) -> None:
    def on_progress(code: Any, floats: Sequence[float], integers: Sequence[int], _: Any) -> int:
        if code in (mosek.callbackcode.im_mio, mosek.callbackcode.new_int_mio):
            if integers[mosek.iinfitem.mio_obj_bound_defined]:
                run.bound = floats[mosek.dinfitem.mio_obj_bound]
            if code == mosek.callbackcode.new_int_mio:
                run.values = list(task.getxx(mosek.soltype.itg))
        return int(run.stop.is_set())

    try:
        with build_task(program) as task:
            task.putdouparam(mosek.dparam.optimizer_max_time, run.seconds)
            task.putintparam(mosek.iparam.num_threads, run.threads)
            task.putintparam(mosek.iparam.mio_seed, run.seed % 2**31)
            task.set_InfoCallback(on_progress)
            if (ending := task.optimize()) not in _SOUND_ENDINGS:
                raise SolverError(f"MOSEK ended with {ending}")
            found = (mosek.solsta.integer_optimal, mosek.solsta.prim_feas)
            if task.solutiondef(mosek.soltype.itg) and task.getsolsta(mosek.soltype.itg) in found:
                run.values = list(task.getxx(mosek.soltype.itg))
            if task.getintinf(mosek.iinfitem.mio_obj_bound_defined):
                run.bound = task.getdouinf(mosek.dinfitem.mio_obj_bound)
    except mosek.Error as error:
        kind = LicenceError if int(error.errno) in _LICENCE_ERRORS else SolverError
        raise kind(_explained(error)) from error


def _bound_key(lower: float, upper: float) -> Any:
    if lower == upper:
        return mosek.boundkey.fx
    if lower == -math.inf:
        return mosek.boundkey.up
    return mosek.boundkey.lo if upper == math.inf else mosek.boundkey.ra


def _explained(error: Any) -> str:
    if int(error.errno) not in _LICENCE_ERRORS:
        return f"MOSEK failed: {error}"
    if error.errno == mosek.rescode.err_license_max:
        return (
            f"all tokens of MOSEK's licence are in use ({error.errno}). Try again later or with "
            "fewer workers, or leave out --solver, so that HiGHS steps in when no token is free"
        )
    if error.errno in _SERVER_ERRORS:
        return (
            f"MOSEK's licence server does not answer ({error.errno}). Check the server that the "
            "licence file or MOSEKLM_LICENSE_FILE names, or use --solver highs"
        )
    return (
        f"MOSEK has no usable licence ({error.errno}). Academic and trial licences are free at "
        "https://www.mosek.com/license/request/; save the file as ~/mosek/mosek.lic, or name it "
        "in MOSEKLM_LICENSE_FILE. Or use --solver highs, which needs none"
    )
