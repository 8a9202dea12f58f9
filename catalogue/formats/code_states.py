"""Turns a code into one of its states. Readers do not: they report a code as too few generators."""

import warnings
from dataclasses import replace
from typing import Any

from catalogue.core.errors import CodeError, InputError
from catalogue.core.states.codes import Logical, standard_code
from catalogue.formats.check_matrices import bit_rows, css_checks, symplectic_checks
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph

_MAX_SHOWN = 2000


def code_state(
    checks: GraphLike | None = None,
    logical: str = "zero",
    *,
    hx: Any = None,
    hz: Any = None,
    xz: Any = None,
) -> NamedGraph:
    """A code's logical "zero" or "plus", which every function takes in place of a graph.

    Give Pauli strings or a code's name as `checks`, or the matrices `hx` and `hz` of a CSS code, or
    the matrix [X|Z] as `xz`. The result's `logical_operators` are those that were chosen.

    >>> code_state(["ZZ_", "_ZZ", "Z_Z"], logical="plus").logical_operators
    ['+XXX']
    """
    if logical not in tuple(Logical):
        raise InputError(f"logical has to be 'zero' or 'plus', and not {logical!r}")
    if sum(given is not None for given in (checks, hx, xz)) != 1 or (hx is None) != (hz is None):
        raise InputError("give either the checks, or both hx and hz, or xz")
    if checks is None:
        strings = (
            css_checks(bit_rows(hx, "Hx"), bit_rows(hz, "Hz"))
            if xz is None
            else symplectic_checks(bit_rows(xz, "[X|Z]"))
        )
    elif _is_matrix(checks):
        raise InputError("a matrix has to be named: give hx and hz, or [X|Z] as xz")
    try:
        given = NamedGraph.from_generators(strings) if checks is None else as_named_graph(checks)
    except CodeError as error:
        return logical_state(error, Logical(logical))
    if given.code is not None:
        return logical_state(given, Logical(logical))
    if checks is not None:
        raise InputError(f"this is {no_code(given)}. Use it as it is, without code_state")
    warnings.warn("these checks leave no logical qubit, so they fix one state", stacklevel=2)
    return given


def logical_state(given: NamedGraph | CodeError, logical: Logical) -> NamedGraph:
    """For a named code, or for checks that are too few for a state."""
    code = standard_code(given.checks) if isinstance(given, CodeError) else given.code
    assert code is not None
    chosen = code.logical_zs if logical is Logical.ZERO else code.logical_xs
    state = NamedGraph.from_generators([*code.checks, *chosen])
    return replace(state, logical_operators=[f"+{string}" for string in chosen])


def no_code(given: NamedGraph | str) -> str:
    """What something is that has no logical state."""
    if isinstance(given, str):
        return "a label, and not a code"
    if given.cliffords is None:
        return "a graph, and not a code"
    return "one state already, with no logical qubit left"


def choice_note(state: NamedGraph, logical: Logical) -> str:
    chosen, n = state.logical_operators or [], len(state.graph)
    if not chosen:
        return f"these checks leave no logical qubit, so they fix one state of {n} qubits"
    shown = chosen[: max(1, _MAX_SHOWN // n)]
    more = f" and {len(chosen) - len(shown)} more" * (len(shown) < len(chosen))
    return (
        f"the logical {logical} of this [[{n},{len(chosen)}]] code is taken as the state of its "
        f"checks and the logical operator{'s' * (len(chosen) > 1)} {' '.join(shown)}{more} "
        "(qubit 0 on the left)"
    )


def _is_matrix(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return any(isinstance(row, list | tuple) or hasattr(row, "tolist") for row in given)
    return getattr(given, "ndim", 0) == 2
