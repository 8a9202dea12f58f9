"""Checks what a certificate, or any answer, says of a graph, a sequence and a lower bound."""

import hashlib
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from numbers import Integral, Real
from typing import Any

from catalogue.core.errors import InputError
from catalogue.proof import bound, certificate
from catalogue.proof.graphs import Rows, after, bits, decode, edges, encode, induced

DEFAULT_TIME_LIMIT = 300.0
_NEEDED = ("input", "mer", "mer_edges", "lower_bound", "lc_sequence")
_REPLAYED = ("input", "qubits", "edges", "mer", "mer_edges", "lc_sequence")
_NAMED = ("named_lc_sequence", "named_mer_edges")
_LABELLED = ("label", "label_graph", "label_sequence", "label_order")
_MAX_CHARACTERS = 4 + 1024 * 1023 // 12


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`status` is "verified", "false" or "unchecked", and `reason` says what that rests on."""

    input: str
    status: str
    reason: str
    # What the checker has itself proved of the orbit.
    proved_bound: int = 0
    # A graph with fewer edges than the claimed bound, and the way to it from `input`.
    better: str | None = None
    better_edges: int | None = None
    better_sequence: list[int] | None = None
    # Unless the claim is false, each of its fields is in one of these: checked by code that is
    # separate from the solvers, computed again by the code that first computed it, or not checked.
    checked: list[str] = field(default_factory=list)
    recomputed: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        """Return `verified`, so that a false claim and an unchecked one are both false."""
        return self.verified

    @property
    def verified(self) -> bool:
        return self.status == "verified"

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self) | {"verified": self.verified}


def verify_edges(
    claim: Mapping[str, Any],
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    report: Callable[[str, float], None] = lambda _stage, _done: None,
) -> Verdict:
    """Replay a claim's sequence and derive its lower bound again, with no database and no solver.

    The verdict covers only the fields that it lists as `checked`. The search runs on all the cores
    that this process may use, or on at most `workers`.

    >>> claim = {"input": "Bw", "mer": "Bw", "mer_edges": 3, "lower_bound": 3, "lc_sequence": []}
    >>> verdict = verify_edges(claim)
    >>> verdict.status, verdict.better_edges, verdict.better_sequence
    ('false', 2, [0])
    """
    if not isinstance(time_limit, Real) or not 0 <= time_limit < math.inf:
        raise InputError(f"the time limit must be a finite number of seconds, not {time_limit!r}")
    workers = thread_count(workers)
    _check_form(claim)
    name, claimed = claim["input"], claim["lower_bound"]
    given, mer = graph_in(claim, "input"), graph_in(claim, "mer")
    if fault := _fault(claim, given, mer):
        return Verdict(input=name, status="false", reason=fault)

    start, way = (mer, claim["lc_sequence"]) if edges(mer) <= edges(given) else (given, [])
    parts, obstacle = bound.split(start, workers), None
    try:
        bound.settle(parts, claimed, bound.Clock(time_limit, report))
    except bound.Unfinished as error:
        obstacle = str(error)
    except MemoryError:
        obstacle = "the light stabilizers are too many"
    proved, sequence = sum(p.proved for p in parts), way + [v for p in parts for v in p.sequence]
    best = after(given, sequence)
    if edges(best) < claimed:
        return Verdict(
            input=name,
            status="false",
            reason=f"the bound is {claimed}, and a graph of the orbit has {edges(best)} edges",
            proved_bound=proved,
            better=encode(best),
            better_edges=edges(best),
            better_sequence=sequence,
        )
    if "format" in claim and claim.get("sha256") != certificate.digest(claim):
        reason = "the certificate was altered: its sha256 does not match"
        return Verdict(input=name, status="false", reason=reason, proved_bound=proved)
    status, reason = "verified", f"the sequence reaches {edges(mer)} edges, and "
    known = [*_REPLAYED, *_NAMED, *["format", "version", "sha256"] * ("format" in claim)]
    if proved < claimed:
        status = "unchecked"
        reason += f"the bound {claimed} is proved only up to {proved}: {obstacle}"
    else:
        reason += f"no graph of the orbit has under {claimed}"
        has_label = claim.get("label") is not None and "label_graph" in claim
        known += ["lower_bound", "certified", *_LABELLED * has_label]
    checked = [each for each in claim if each in known and claim[each] is not None]
    return Verdict(input=name, status=status, reason=reason, proved_bound=proved, checked=checked)


def fault_apart_from_bound(claim: Mapping[str, Any]) -> str | None:
    """What replaying alone shows to be wrong with a claim."""
    _check_form(claim)
    return _fault(claim, graph_in(claim, "input"), graph_in(claim, "mer"))


def thread_count(workers: int | None) -> int:
    """The cores that this process may use, or `workers` if that is fewer."""
    has_mask = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_mask else os.cpu_count() or 1
    if workers is None:
        return cores
    if isinstance(workers, bool) or not isinstance(workers, Integral) or workers < 1:
        raise InputError(f"workers must be a whole number from 1, not {workers!r:.40}")
    return min(int(workers), cores)


def _check_form(claim: Mapping[str, Any]) -> None:
    if not isinstance(claim, Mapping):
        raise InputError(f"expected a JSON object, not {type(claim).__name__}")
    if "format" in claim and claim["format"] != certificate.FORMAT:
        raise InputError(f"the format {claim['format']!r:.60} is not that of a certificate")
    if "format" in claim and claim.get("version") != certificate.VERSION:
        raise InputError(
            f"this release checks certificates of version {certificate.VERSION}, and this one has "
            f"{claim.get('version')!r:.20}. Upgrade mer-catalogue"
        )
    if missing := [name for name in _NEEDED if name not in claim]:
        raise InputError(f"there is no claim to check: {', '.join(missing)} missing")
    for name in ("mer_edges", "lower_bound"):
        if type(claim[name]) is not int or claim[name] < 0:
            raise InputError(f"{name} must be a whole number from 0, not {claim[name]!r:.40}")
    if not _is_numbers(claim["lc_sequence"]):
        raise InputError("lc_sequence must be a list of vertex numbers")


def is_same(given: object, value: object) -> bool:
    """As JSON values, among which 5.0 is 5, and true is not 1."""
    if isinstance(given, list | tuple) and isinstance(value, list | tuple):
        return len(given) == len(value) and all(map(is_same, given, value, strict=True))
    return isinstance(given, bool) == isinstance(value, bool) and given == value


def _is_numbers(values: object) -> bool:
    return isinstance(values, list) and all(type(value) is int for value in values)


def graph_in(claim: Mapping[str, Any], name: str) -> Rows:
    text = claim.get(name)
    if not isinstance(text, str) or len(text) > _MAX_CHARACTERS or (rows := decode(text)) is None:
        raise InputError(f"{name} must be the graph6 of up to 1,024 vertices, not {text!r:.60}")
    return rows


def _replayed(given: Rows, sequence: Any) -> Rows | None:
    is_valid = _is_numbers(sequence) and all(0 <= v < len(given) for v in sequence)
    return after(given, sequence) if is_valid else None


def _fault(claim: Mapping[str, Any], given: Rows, mer: Rows) -> str | None:
    """What is wrong with the claim, apart from its lower bound."""
    if _replayed(given, claim["lc_sequence"]) != mer:
        return "lc_sequence does not take input to mer"
    facts = {"qubits": len(given), "edges": edges(given), "mer_edges": edges(mer)}
    for name, value in (facts | {"certified": claim["lower_bound"] == edges(mer)}).items():
        if not is_same(claim.get(name, value), value):
            return f"{name} is given as {claim[name]!r:.40}, and is {value}"
    if fault := _naming_fault(claim, mer):
        return fault
    key = claim.get("orbit_key")
    if key is not None and not str(key).startswith(f"{len(mer)}.lc."):
        return f"the orbit key {key!r:.40} does not fit the qubits"
    if (label := claim.get("label")) is None:
        return None
    if claim["lower_bound"] < edges(mer) or not str(label).startswith(f"{len(mer)}.{edges(mer)}."):
        return f"the label {label!r:.40} does not fit the qubits and the bounds"
    return _label_fault(claim, given) if "format" in claim or "label_graph" in claim else None


def _naming_fault(claim: Mapping[str, Any], mer: Rows) -> str | None:
    names = claim.get("vertex_names")
    names = list(range(len(mer))) if names is None else names
    if not isinstance(names, list) or len(names) != len(mer):
        return "vertex_names does not give one name for each vertex"
    pairs = [(u, v) for u, row in enumerate(mer) for v in bits(row) if u < v]
    steps = [names[v] for v in claim["lc_sequence"]]
    if claim.get("named_lc_sequence", steps) != steps:
        return "named_lc_sequence is not lc_sequence in vertex_names"
    listed = claim.get("named_mer_edges")
    if listed is not None and _unordered(listed) != _unordered(
        [[names[u], names[v]] for u, v in pairs]
    ):
        return "named_mer_edges are not the edges of mer in vertex_names"
    return None


def _unordered(pairs: object) -> list[list[str]] | None:
    if isinstance(pairs, list) and all(isinstance(pair, list) for pair in pairs):
        return sorted(sorted(map(repr, pair)) for pair in pairs)
    return None


def _label_fault(claim: Mapping[str, Any], given: Rows) -> str | None:
    """A label is the hash of one MER, which has to lie in this orbit up to relabelling."""
    labelled, order = graph_in(claim, "label_graph"), claim.get("label_order")
    first_bits = int(hashlib.sha256(encode(labelled).encode()).hexdigest()[:15], 16)
    letters = ("0123456789abcdefghjkmnpqrstvwxyz"[first_bits >> s & 31] for s in range(55, -1, -5))
    if claim["label"] != f"{len(labelled)}.{edges(labelled)}.{''.join(letters)}":
        return "the label is not the hash of label_graph"
    reached = _replayed(given, claim.get("label_sequence"))
    is_order = _is_numbers(order) and sorted(order or []) == list(range(len(given)))
    if reached is None or not is_order or induced(reached, order or []) != labelled:
        return "label_sequence and label_order do not take input to label_graph"
    return None
