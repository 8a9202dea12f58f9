"""Gives a claim its verdict, in which each field is either checked or named as not checked."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from catalogue.core.errors import FalseClaimError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.properties import INVARIANTS
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS
from catalogue.proof.claims import DEFAULT_TIME_LIMIT, Verdict, verify_edges
from catalogue.proof.couplers import CHIP_FIELDS, is_on_chip
from catalogue.service.verifying.ledger import Ledger

_WEIGHTS = ("input_weight", "weight", "weight_lower_bound", "weight_certified")
_CIRCUIT = ("layers", "gates", "gates_before", "circuit", "cz_count", "cz_depth", "gate_depth")
_COUNTS = ("gate_count", "gates_certified", "gate_lower_bound")
_OF_EDGES = ("edges", "mer_edges", "lower_bound", "certified")
_EMITTERS = ("emitters", "emitters_lower_bound", "emitters_certified", "emitter_gates")
_NAMES = ("canonical", "label", "orbit_key", "class_number", "names")
_PROPERTIES = (*INVARIANTS, "weight_enumerator", "rank_indices", "bounds")
_WITNESSES = ("shallowest", "bipartite", "mers", *WITNESS_FIELDS.values())


def verify(
    claim: Mapping[str, Any],
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    report: Callable[[str, float], None] = lambda _stage, _done: None,
) -> Verdict:
    """Check a certificate, or what `--json` prints for an answer, a description, a circuit or
    emitters.

    It needs no database. The lower bound is derived again without the solvers, on all the cores
    that this process may use, or on at most `workers`.

    >>> claim = {"input": "Bw", "mer": "Bo", "mer_edges": 2, "lower_bound": 2, "lc_sequence": [0]}
    >>> verdict = verify(claim | {"distance": 2, "colour": "blue"})
    >>> verdict.status, verdict.recomputed, verdict.not_checked
    ('verified', ['distance'], ['colour'])
    >>> verify(claim | {"distance": 3}).reason
    'distance is given as 3, and is 2'
    """
    began = time.monotonic()
    if isinstance(claim, Mapping) and "mer" not in claim and {*claim} & {*_EMITTERS}:
        return _of_emitters(claim)
    verdict = verify_edges(claim, time_limit=time_limit, workers=workers, report=report)
    if verdict.status == "false":
        return verdict
    graphs = from_graph6(claim["input"]), from_graph6(claim["mer"])
    ledger = Ledger(claim, *graphs, verdict.proved_bound, began + time_limit, {*verdict.checked})
    try:
        _check_the_rest(ledger)
    except FalseClaimError as fault:
        return replace(verdict, status="false", reason=str(fault), checked=[])
    return _accounted(verdict, ledger)


def _of_emitters(claim: Mapping[str, Any]) -> Verdict:
    from catalogue.service.verifying.emitters import emitter_ledger  # Loads stim.

    try:
        verdict, ledger = emitter_ledger(claim)
    except FalseClaimError as fault:
        return Verdict(input=claim["input"], status="false", reason=str(fault))
    others = (
        *_OF_EDGES,
        *_WEIGHTS,
        *_COUNTS,
        *_CIRCUIT,
        *CHIP_FIELDS,
        *_NAMES,
        *_PROPERTIES,
        *_WITNESSES,
    )
    stated = [name for name in ledger.states(*others) if name != "circuit"]
    ledger.open |= dict.fromkeys(stated, "a claim about emitters is checked for nothing else")
    return _accounted(verdict, ledger)


def _check_the_rest(ledger: Ledger) -> None:
    """Each module is loaded only for a claim that needs it, which a certificate does not."""
    ledger.open |= dict.fromkeys(ledger.states(*_WEIGHTS), "the claim does not hold the weights")
    ledger.open |= dict.fromkeys(
        ledger.states(*_EMITTERS), "verify `mer emitters --json` by itself"
    )
    if len(ledger.states("layers", "gates")) < 2:
        own = (*CHIP_FIELDS, *_COUNTS) if is_on_chip(ledger.claim) else ()
        missing = ledger.states(*_CIRCUIT, *own)
        ledger.open |= dict.fromkeys(missing, "a circuit needs layers and gates")
    else:
        from catalogue.proof.circuits import checked_fields

        rows = list(ledger.given.rows), list(ledger.mer.rows)
        ledger.checked.update(ledger.states(*checked_fields(ledger.claim, *rows)))
    if ledger.states("input_cz_depth"):
        from catalogue.service.verifying.gates import check_depth

        check_depth(ledger)
    if ledger.states(*_COUNTS) and "chip" in ledger.checked:
        from catalogue.service.verifying.chips import check_chip_bound

        check_chip_bound(ledger)
    elif ledger.states(*_COUNTS) and not is_on_chip(ledger.claim):
        from catalogue.service.verifying.gates import check_gates

        check_gates(ledger)
    if ledger.states(*_NAMES):
        from catalogue.service.verifying.names import check_names

        check_names(ledger)
    if wanted := ledger.states(*_PROPERTIES, *_WITNESSES):
        from catalogue.service.verifying.properties import check_properties

        ledger.open |= dict.fromkeys(wanted, "not derived again in the time, or out of reach")
        check_properties(ledger)


def _accounted(verdict: Verdict, ledger: Ledger) -> Verdict:
    checked = [name for name in ledger.claim if name in ledger.checked]
    recomputed = [name for name in ledger.claim if name in ledger.recomputed]
    rest = [str(name) for name in ledger.claim if name not in {*checked, *recomputed}]
    sentences = [verdict.reason]
    if "layers" in checked:
        where = " on its chip, and its bound is for that chip" if "chip" in checked else ""
        where += " with that placement alone" * (ledger.claim.get("placement_fixed") is True)
        sentences.append(f"The circuit prepares the state{where}")
    for cause in dict.fromkeys(ledger.open.values()):
        names = ", ".join(name for name in rest if ledger.open.get(name) == cause)
        sentences.append(f"Not confirmed ({cause}): {names}")
    if recomputed:
        sentences.append(f"Computed again, but not by separate code: {', '.join(recomputed)}")
    if rest:
        sentences.append(f"Not checked: {', '.join(rest)}")
    return replace(
        verdict,
        status="unchecked" if ledger.open else verdict.status,
        reason=". ".join(sentences),
        checked=checked,
        recomputed=recomputed,
        not_checked=rest,
    )
