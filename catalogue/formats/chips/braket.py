"""Chips as the device capabilities of Amazon Braket describe them."""

import json
from collections.abc import Mapping
from typing import Any

from catalogue.core.graphs.chip import Chip
from catalogue.formats.chips.assembly import Arc, assemble_chip, list_all_pairs, parse_rate
from catalogue.formats.chips.attributes import refuse_field


def convert_capabilities(given: Mapping[str, Any]) -> Chip:
    """The rates are those under `standardized`, which a provider's own fields only repeat."""
    paradigm, standardized = given["paradigm"], given.get("standardized") or {}
    if {"specs", "properties"} & {*(given.get("provider") or ())} and not standardized:
        raise refuse_field("provider")
    graph = paradigm["connectivity"]["connectivityGraph"]
    couplers = {frozenset((int(u), int(v))) for u in graph for v in graph[u]}
    if paradigm["connectivity"]["fullyConnected"] and not couplers:
        couplers = {*map(frozenset, list_all_pairs(paradigm["qubitCount"]))}
    qubit_errors: list[tuple[int, float | None]] = [(int(qubit), None) for qubit in graph]
    for qubit, properties in (standardized.get("oneQubitProperties") or {}).items():
        for entry in properties.get("oneQubitFidelity") or ():
            kind, rate = entry["fidelityType"]["name"], parse_rate(entry["fidelity"], "fidelity")
            if not kind.startswith("READOUT") or (kind == "READOUT" and rate == 1):
                qubit_errors.append((int(qubit), rate))
    arcs = []
    for key, properties in (standardized.get("twoQubitProperties") or {}).items():
        u, v = map(int, key.split("-"))
        for entry in properties["twoQubitGateFidelity"] if {u, v} in couplers else ():
            rate, direction = parse_rate(entry["fidelity"], "fidelity"), entry.get("direction")
            ends = [(direction["control"], direction["target"])] if direction else [(u, v), (v, u)]
            arcs += [Arc(int(a), int(b), rate, entry["gateName"]) for a, b in ends]
    for u, v in map(sorted, couplers - {frozenset(arc[:2]) for arc in arcs}):
        if f'"{u}-{v}"' in json.dumps(given.get("provider")):
            raise refuse_field("provider")
        arcs += [Arc(u, v), Arc(v, u)]
    return assemble_chip(qubit_errors, arcs)
