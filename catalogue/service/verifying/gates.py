"""Checks a claim's numbers of gates against the table of the fewest gates, or the rank-width."""

from catalogue.core.graphs.layers import layers_of
from catalogue.proof.claims import is_same
from catalogue.service.verifying.ledger import Ledger, require
from catalogue.synthesis.gates.objective import GATES

_BEYOND = f"above {GATES.exact_qubits} qubits, no bound on gates is derived beyond the rank-width's"


def check_gates(ledger: Ledger) -> None:
    for name in ledger.states("gate_count", "gate_lower_bound"):
        require(type(ledger.claim[name]) is int, f"{name} is not a whole number")
    if ledger.states("gate_lower_bound"):
        # Beside a circuit, the checker has seen that `gates_certified` follows from this bound.
        also = ledger.states("gates_certified") if "layers" in ledger.checked else []
        _check_bound(ledger, ledger.claim["gate_lower_bound"], "gate_lower_bound", *also)
    if ledger.states("gate_count"):
        _check_count(ledger, ledger.claim["gate_count"])
    if ledger.states("gates_certified") and ledger.claim["gates_certified"] is not False:
        count = ledger.claim.get("gate_count")
        is_sound = ledger.claim["gates_certified"] is True and type(count) is int
        require(is_sound, "gates_certified is neither false, nor true beside a gate_count")
        _check_bound(ledger, ledger.claim["gate_count"], "gates_certified")
        if "gate_count" in ledger.open:
            ledger.recomputed.discard("gates_certified")
            ledger.open["gates_certified"] = ledger.open["gate_count"]


def _check_bound(ledger: Ledger, bound: int, *names: str) -> None:
    """That no circuit has fewer gates than `bound`."""
    proved, is_exact = GATES.derived_bound(ledger.given), len(ledger.given) <= GATES.exact_qubits
    enough = proved if is_exact else ledger.mer.edge_count
    require(bound <= enough, f"{names[0]} says that {bound} gates are needed, and {enough} suffice")
    for name in names:
        if bound <= proved:
            ledger.confirm(name)
        else:
            ledger.open[name] = _BEYOND


def _check_count(ledger: Ledger, count: int) -> None:
    """Of a circuit that the claim does not hold. A count above the fewest is only a weak one."""
    least = GATES.derived_bound(ledger.given)
    require(count >= least, f"gate_count is given as {count}, and {least} gates are needed")
    enough = least if len(ledger.given) <= GATES.exact_qubits else ledger.mer.edge_count
    if count == least == enough:
        ledger.confirm("gate_count")
    elif count < enough:
        ledger.open["gate_count"] = "its circuit is missing; verify `mer circuit --json` for that"


def check_depth(ledger: Ledger) -> None:
    """By Vizing's theorem, the edges take as many layers as the largest degree, or one more."""
    stated = ledger.claim["input_cz_depth"]
    degree = max(map(int.bit_count, ledger.given.rows), default=0)
    is_near = is_same(stated, degree) or is_same(stated, degree + 1)
    require(
        is_near, f"input_cz_depth is given as {stated!r:.40}, and the largest degree is {degree}"
    )
    if stated == len(layers_of(ledger.given)):
        ledger.confirm("input_cz_depth")
