"""Checks the bound of a circuit on a chip, for which the bounds for any pairs say too little."""

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.service.verifying.ledger import Ledger, require
from catalogue.synthesis.chips.bounds.bounds import TABLE_QUBITS, proved_bound


def check_chip_bound(ledger: Ledger) -> None:
    """The checker has confirmed the chip, the count, and what follows from the stated bound."""
    claim = ledger.claim
    if not ledger.states("gate_lower_bound"):
        cause = "the claim has no gate_lower_bound"
        ledger.open |= dict.fromkeys(ledger.states("gates_certified"), cause)
        return
    whole = from_graph6(claim["chip"])
    alive = sorted({*range(len(whole))} - {*claim["dead_qubits"]})
    fixed = [*map(alive.index, claim["placement"])] if claim["placement_fixed"] else None
    proved = proved_bound(ledger.mer, chip := whole.induced(alive), fixed)
    bound = claim["gate_lower_bound"]
    fault = f"gate_lower_bound says that {bound} gates are needed, and {proved} suffice there"
    require(bound <= proved or len(chip) > TABLE_QUBITS, fault)
    for name in ledger.states("gate_lower_bound", "gates_certified"):
        if bound <= proved:
            ledger.confirm(name)
        else:
            ledger.open[name] = f"only {proved} gates are proved to be needed on this chip"
