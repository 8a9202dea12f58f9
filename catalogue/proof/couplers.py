"""Reads the chip of a claim, and checks that a circuit keeps to its living qubits and couplers."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from catalogue.core.errors import FalseClaimError
from catalogue.proof.claims import graph_in, is_same
from catalogue.proof.graphs import Rows

# A claim with any of these is about a chip, and has to have them all.
CHIP_FIELDS = ("chip", "chip_qubits", "dead_qubits", "placement", "placement_fixed")


def is_on_chip(claim: Mapping[str, Any]) -> bool:
    return any(claim.get(name) is not None for name in CHIP_FIELDS)


def checked_chip(claim: Mapping[str, Any], vertices: int) -> tuple[Rows, list[int]]:
    """The couplers, and the qubit of each vertex."""
    missing = [name for name in CHIP_FIELDS if claim.get(name) is None]
    require(not missing, f"a circuit on a chip needs {', '.join(missing)}")
    chip, placement, dead = graph_in(claim, "chip"), claim["placement"], claim["dead_qubits"]
    fault = f"chip_qubits is given as {claim['chip_qubits']!r:.40}, and is {len(chip)}"
    require(is_same(claim["chip_qubits"], len(chip)), fault)
    require(
        _are_qubits(dead, chip) and not any(chip[qubit] for qubit in dead),
        "dead_qubits does not list different qubits of the chip that have no couplers",
    )
    require(
        _are_qubits(placement, chip) and len(placement) == vertices and not {*dead} & {*placement},
        "placement does not give each vertex a living qubit of its own",
    )
    require(type(claim["placement_fixed"]) is bool, "placement_fixed is neither true nor false")
    names = claim.get("vertex_names") or range(vertices), claim.get("chip_names") or ()
    require(all(isinstance(each, Sequence) for each in names), "the names are not lists")
    # Release 0.2.0 put the vertices on the qubits in order, whatever their names.
    fixed = list(range(vertices)), find_named_qubits(*names)
    fault = "a fixed placement has each vertex on the qubit of its name"
    require(placement in fixed or not claim["placement_fixed"], fault)
    return chip, placement


def find_named_qubits(vertices: Sequence[Any], qubit_names: Sequence[Any]) -> list[int]:
    """Return the qubit on which a fixed placement puts each vertex, or -1 if the chip has none.

    Vertices that are not named like the qubits, or by numbers, go on the qubits in order.

    >>> find_named_qubits([1, 3], []), find_named_qubits(["a", "b"], [])
    ([1, 3], [0, 1])
    >>> find_named_qubits(["Q2", "Q9"], ["Q1", "Q2"]), find_named_qubits([2, 1], ["Q1", "Q2"])
    ([1, -1], [1, 0])
    """
    if [*vertices] == [*range(len(vertices))]:
        return [*vertices]
    keys = [*map(_normalize_name, vertices)]
    index = {_normalize_name(name): qubit for qubit, name in enumerate(qubit_names)}
    if all(map(str.isdecimal, keys)) and not any(map(str.isdecimal, index)):
        return [*map(int, keys)]
    if index.keys().isdisjoint(keys) and not all(map(str.isdecimal, keys)):
        return [*range(len(vertices))]
    return [index.get(key, -1) if len(index) == len(qubit_names) else -1 for key in keys]


def _normalize_name(name: Any) -> str:
    """`Q3`, `q(3)`, `03` and `3.0` all name the qubit 3."""
    text = str(name).replace(" ", "").lower()
    return re.sub(r"^(?:q|qubit)?[_(\[]?0*([0-9]{1,9})(?:\.0|[)\]])?$", r"\1", text)


def check_couplers(chip: Rows, pairs: list[list[int]]) -> None:
    for u, v in pairs:
        require(chip[u] >> v & 1, f"a gate acts on {u} and {v}, which no coupler joins")


def require(condition: object, fault: str) -> None:
    if not condition:
        raise FalseClaimError(fault)


def _are_qubits(values: Any, chip: Rows) -> bool:
    if not isinstance(values, list):
        return False
    return len({q for q in values if type(q) is int and 0 <= q < len(chip)}) == len(values)
