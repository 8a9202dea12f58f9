"""Builds a chip from the qubits, couplers and error rates that an input lists."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import permutations
from typing import Any, NamedTuple

from catalogue.core.errors import InputError, TooLargeError
from catalogue.core.graphs.chip import Chip, Pair
from catalogue.core.graphs.graph import MAX_VERTICES, Graph
from catalogue.formats.parsing.builder import get_natural_key
from catalogue.formats.parsing.cells import number

# A circuit's CZ runs as the first of these that its coupler has. "" is a gate with no name.
_CZ_GATES = ("cz", "cx", "cnot", "ecr", "")


class Arc(NamedTuple):
    """A two-qubit gate that a chip offers, with its error rate if that is known."""

    control: Hashable
    target: Hashable
    error: float | None = None
    gate: str = ""


def assemble_chip(qubit_errors: Iterable[tuple[Any, float | None]], arcs: Iterable[Arc]) -> Chip:
    """A qubit has the worst of its rates. An error of 1 marks a qubit or an arc as dead.

    >>> chip = assemble_chip([], [Arc(1, 2, 0.01), Arc(2, 1, 1.0), Arc(2, 4)])
    >>> chip.graph.edges(), sorted(chip.dead), sorted(chip.one_way), chip.coupler_errors
    ([(1, 2), (2, 4)], [0, 3], [(1, 2), (2, 4)], {(1, 2): 0.01})
    """
    arcs = list(arcs)
    stated = dict(sorted(qubit_errors, key=lambda q: -1 if q[1] is None else q[1]))
    listed = {*stated, *(end for arc in arcs for end in arc[:2])}
    matches = {name: re.fullmatch(r"([0-9]{1,30})(\.0)?", str(name)) for name in listed}
    index = {name: int(match[1]) for name, match in matches.items() if match}
    names = None
    if len({*index.values()}) < len(listed):
        names = tuple(sorted(listed, key=lambda name: get_natural_key(str(name))))
        index = {name: qubit for qubit, name in enumerate(names)}
    size = check_qubit_count(max(index.values(), default=-1) + 1)
    rates = {index[name]: rate for name, rate in stated.items() if rate is not None}
    dead = {*range(size)} - {qubit for qubit in index.values() if rates.get(qubit, 0) < 1}
    couplers = defaultdict[Pair, list[Arc]](list)
    for arc in arcs:
        if (u := index[arc.control]) == (v := index[arc.target]):
            raise InputError(f"a coupler joins the chip's qubit {arc.control} to itself")
        couplers[min(u, v), max(u, v)].append(Arc(u, v, arc.error, arc.gate.lower()))
    has_cz = any(arc.gate.lower() in _CZ_GATES for arc in arcs)
    usable, coupler_errors = set[Any](), dict[Pair, float]()
    for pair, offered in couplers.items():
        gate = next((gate for gate in _CZ_GATES if any(a.gate == gate for a in offered)), None)
        own = [arc for arc in offered if (arc.gate == gate or not has_cz) and dead.isdisjoint(pair)]
        # A direction that is listed twice has the worse rate, and a coupler its better direction's.
        worst = {arc[:2]: arc.error for arc in sorted(own, key=lambda arc: arc.error or 0)}
        usable.update(ends for ends, error in worst.items() if error != 1)
        if errors := [error for error in worst.values() if error is not None and error < 1]:
            coupler_errors[pair] = min(errors)
    graph = Graph.from_edges(size, usable)
    return Chip(
        graph,
        frozenset(dead),
        names,
        frozenset((u, v) for u, v in usable if (v, u) not in usable),
        coupler_errors,
        {qubit: rate for qubit, rate in rates.items() if qubit not in dead},
        frozenset((u, v) for u, v in couplers if not graph.rows[u] >> v & 1),
    )


def check_qubit_count(count: int) -> int:
    if count < 1:
        raise InputError("the chip has no qubits")
    if count > MAX_VERTICES:
        limit = f"the limit is {MAX_VERTICES:,} qubits, counted from 0"
        raise TooLargeError(f"the chip has a qubit with the number {count - 1:,}, and {limit}")
    return count


def list_all_pairs(qubit_count: int) -> list[Pair]:
    return list(permutations(range(check_qubit_count(qubit_count)), 2))


def parse_rate(value: Any, kind: str = "error rate") -> float | None:
    """Return the error rate from a number or a cell, which may be empty or a percentage."""
    if (text := str(value).strip()) in ("", "None", "nan", "NaN", "NA", "#N/A"):
        return None
    rate = number(text.removesuffix("%").strip())
    if rate is None or not 0 <= (rate := rate / (100 if text.endswith("%") else 1)) <= 1:
        raise InputError(f"each {kind} must be from 0 to 1, got {value!r:.40}")
    return round(1 - rate, 15) if kind == "fidelity" else rate
