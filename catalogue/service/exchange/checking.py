"""Checks the records of a snapshot or of the store. Lower bounds go to the checker in `proof`."""

from collections import defaultdict
from functools import partial

from catalogue.core.errors import FalseClaimError, InconsistencyError, InputError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.progress import Reporter, for_checker
from catalogue.core.states.clifford import reach, role_values
from catalogue.orbits.key_version import KEY_VERSIONS
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.published import CONNECTED_ORBITS
from catalogue.proof.claims import Verdict, verify_edges
from catalogue.service.names import labels
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.storage.records import (
    PROVISIONAL,
    CompleteSize,
    Label,
    LooseLabel,
    OrbitRecord,
    label_of,
)


class RecordChecker:
    """Raises `FalseClaimError` at a fault. With `trust`, only what can be replayed is checked."""

    def __init__(
        self,
        time_limit: float,
        report: Reporter,
        *,
        trust: bool = False,
        workers: int | None = None,
    ) -> None:
        self._verify = partial(
            verify_edges, time_limit=time_limit, workers=workers, report=for_checker(report)
        )
        self._trust = trust
        self._keys: dict[int, set[str]] = defaultdict(set)
        # By the graph behind a label, where checking it again could take long.
        self._verdicts: dict[str, Verdict] = {}
        self._largest_size = 1

    def orbit(self, orbit_record: OrbitRecord, known_bound: int = 0) -> Verdict:
        """Verified, unchecked or false. A bound up to `known_bound` has been proved before."""
        try:
            return self._orbit(orbit_record, known_bound)
        except (InputError, InconsistencyError) as error:
            raise FalseClaimError(str(error)) from None

    def _orbit(self, orbit_record: OrbitRecord, known_bound: int) -> Verdict:
        orbit = orbit_record.orbit
        anchor = from_graph6(orbit.anchor)
        _require(orbit.key_version in (PROVISIONAL, *KEY_VERSIONS), "its kind of key is unknown")
        is_sound = len(anchor.components()) == 1 and to_graph6(anchor) == orbit.anchor
        _require(is_sound, "its anchor is not a connected graph in graph6")
        mer, sequence = _replayed(anchor, orbit.roles, orbit.mer_edges)
        _require(to_graph6(mer) == orbit.mer, "its roles do not lead to its best graph")
        _require(orbit.lower_bound <= orbit.mer_edges, "its bounds cross")
        _check_history(anchor, orbit_record)
        _check_members(anchor, orbit_record)
        if orbit.label is not None:
            _check_hash(Label(orbit.label, orbit_record.label_graph or ""))
            fits = orbit.certified and orbit.label.startswith(f"{len(mer)}.{orbit.mer_edges}.")
            _require(fits, "its label does not fit its size and bounds")
        if self._trust or orbit.lower_bound <= known_bound:
            verdict = Verdict(input=orbit.anchor, status="verified", reason="taken as proved")
        else:
            claim = orbit._asdict() | {"input": orbit.anchor, "lc_sequence": sequence}
            verdict = self._verify(claim)
        if not self._trust and verdict.status != "false":
            self._check_names(anchor, mer, orbit_record)
            if orbit.label and orbit_record.label_graph and len(mer) > GUARANTEED_QUBITS:
                self._verdicts[orbit_record.label_graph] = verdict
        return verdict

    def _check_names(self, anchor: Graph, mer: Graph, orbit_record: OrbitRecord) -> None:
        orbit = orbit_record.orbit
        is_keyed = orbit.key_version != PROVISIONAL
        key = orbit_key(anchor, wide=is_keyed)  # An orbit with a wide key may be stored without.
        stated = (orbit.key_version, anchor) if is_keyed else None
        _require((key and (key.version, key.graph)) == stated, "its key is wrong")
        if len(anchor) in CONNECTED_ORBITS:
            self._keys[len(anchor)].add(orbit.anchor)
        if orbit.label is None:
            return
        if len(mer) <= GUARANTEED_QUBITS:
            is_own = labels.orbit_label(mer).name == orbit.label
        elif is_keyed:
            labelled = from_graph6(orbit_record.label_graph or "")
            theirs = orbit_key(labelled) if len(labelled.components()) == 1 else None
            is_own = theirs is not None and theirs.graph == anchor
        else:
            is_own = any(
                member.canonical == orbit_record.label_graph for member in orbit_record.members
            )
        _require(is_own, f"{orbit.label} is not the label of this orbit")

    def label(self, loose: LooseLabel) -> bool:
        """Whether its graph is shown to be an MER, which every label says."""
        try:
            for label in (loose.label, *(loose.parts or ())):
                _check_hash(label)
            if loose.parts is not None:
                made = labels.union_label([part.graph6 for part in loose.parts])
                _require(made == loose.label, f"{made.name} is the label of its components")
            return self._trust or all(map(self._is_minimal, set(loose.parts or [loose.label])))
        except (InputError, InconsistencyError) as error:
            raise FalseClaimError(str(error)) from None

    def _is_minimal(self, label: Label) -> bool:
        if label.graph6 not in self._verdicts:
            edges = from_graph6(label.graph6).edge_count
            claim = {"input": label.graph6, "mer": label.graph6, "lc_sequence": []}
            self._verdicts[label.graph6] = self._verify(
                claim | {"mer_edges": edges, "lower_bound": edges}
            )
        verdict = self._verdicts[label.graph6]
        _require(verdict.status != "false", f"{verdict.better} beats the graph of {label.name}")
        return verdict.verified

    def size(self, complete: CompleteSize) -> bool:
        """Whether the orbits so far show that it is complete: they number as many as there are."""
        self._largest_size += 1
        _require(complete.qubits == self._largest_size, "its complete sizes do not count up from 2")
        if self._trust or complete.qubits not in CONNECTED_ORBITS:
            return self._trust
        found, published = len(self._keys[complete.qubits]), CONNECTED_ORBITS[complete.qubits]
        _require(
            found == published == complete.orbits,
            f"{complete.qubits} qubits are called complete, with {found:,} of {published:,} orbits",
        )
        return True


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise FalseClaimError(fault)


def _replayed(anchor: Graph, roles: str, edges: int) -> tuple[Graph, list[int]]:
    _require(len(roles) == len(anchor), "its roles do not fit its anchor")
    graph, sequence = reach(anchor, role_values(roles))
    _require(
        graph.edge_count == edges, f"a graph said to have {edges} edges has {graph.edge_count}"
    )
    return graph, sequence


def _check_history(anchor: Graph, orbit_record: OrbitRecord) -> None:
    orbit, history = orbit_record.orbit, orbit_record.history
    for roles, edges in {result[:2] for result in history} - {(orbit.roles, orbit.mer_edges)}:
        _replayed(anchor, roles, edges)
    fewest = min((result.mer_edges for result in history), default=None)
    best = fewest, max((result.lower_bound for result in history), default=None)
    _require(
        best == (orbit.mer_edges, orbit.lower_bound), "its bounds are not the best of its history"
    )


def _check_members(anchor: Graph, orbit_record: OrbitRecord) -> None:
    for canonical, way in orbit_record.members:
        graph = from_graph6(canonical)
        fits = sorted(way.order) == list(range(len(anchor)))
        fits = fits and len(way.cliffords) == len(graph) == len(anchor)
        fits = fits and all(clifford < 6 for clifford in way.cliffords)
        _require(fits and way.joins(graph, anchor), f"{canonical:.60} does not lead to its anchor")
        _require(
            graph.edge_count >= orbit_record.orbit.mer_edges,
            f"{canonical:.60} beats its best graph",
        )


def _check_hash(label: Label) -> None:
    _require(
        label_of(to_graph6(from_graph6(label.graph6))) == label,
        f"{label.name:.40} is not the hash of its graph",
    )
