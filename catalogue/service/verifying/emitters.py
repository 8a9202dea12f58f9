"""Gives a claim about emitters its verdict. It names no MER, so it has no edges to check."""

from collections.abc import Mapping
from typing import Any

from catalogue.core.graphs.graph import Graph
from catalogue.proof.claims import Verdict, graph_in
from catalogue.proof.emission import checked_fields
from catalogue.service.verifying.ledger import Ledger, require

_BOUND = ("emitters_lower_bound", "emitters_certified")


def emitter_ledger(claim: Mapping[str, Any]) -> tuple[Verdict, Ledger]:
    """Its reason says what has been shown so far. A false claim raises `FalseClaimError`."""
    graph = Graph(tuple(rows := graph_in(claim, "input")))
    ledger = Ledger(claim, graph, graph, 0, 0, set())
    ledger.checked.update(ledger.states(*checked_fields(claim, rows)))
    ledger.open |= dict.fromkeys(ledger.states(*_BOUND), "the claim has no emitters_lower_bound")
    if ledger.states("emitters_lower_bound"):
        _check_free_bound(ledger)
    reason = f"the circuit makes the state from {claim['emitters']} emitter"
    reason += "s" * (claim["emitters"] != 1)
    if (bound := claim.get("emitters_lower_bound")) is not None and not ledger.open:
        which = "this" if claim["order_fixed"] else "any"
        reason += f", and at least {bound} {'is' if bound == 1 else 'are'} needed in {which} order"
    reason += ". Its gates are counted, and not proved to be the fewest"
    return Verdict(input=claim["input"], status="verified", reason=reason), ledger


def _check_free_bound(ledger: Ledger) -> None:
    from catalogue.orbits.widths.linear import EXACT_QUBITS, lower_bound  # Loads Numba.

    bound, proved = ledger.claim["emitters_lower_bound"], max(lower_bound(ledger.given), 1)
    is_exact = max(map(len, ledger.given.components())) <= EXACT_QUBITS
    fault = f"emitters_lower_bound says that {bound} emitters are needed, and {proved} suffice"
    require(bound <= proved or not is_exact, fault)
    for name in ledger.states(*_BOUND):
        if bound <= proved:
            ledger.confirm(name)
        else:
            ledger.open[name] = f"only {proved} emitters are proved to be needed"
