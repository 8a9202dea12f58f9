"""What goes into the store and comes out of it.

Each orbit has an *anchor*: a member that never changes. Stored graphs keep the way to the anchor,
and the orbit keeps the way from the anchor to its best graph, so that neither outdates the other.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import Solution
from catalogue.core.states.clifford import Transform, role_values
from catalogue.core.version import __version__
from catalogue.synthesis.objective import Key, get_objective

# The key version of an orbit whose key is out of reach. Its anchor is the first member that came.
PROVISIONAL = 0
# The method and the evidence of the orbits that a census solves in bulk.
CENSUS_METHOD = "search"
# For labels and orbit keys: Crockford's base 32, which has no letter that reads as a digit.
ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
HASH_LENGTH = 12

_DIGIT_VALUES = bytes.maketrans(b"012345", bytes(range(6)))


class Orbit(NamedTuple):
    """A row of the table `orbit`."""

    id: int
    key_version: int
    anchor: str
    # For each vertex of the anchor, the Pauli that plays Z in `mer`.
    roles: str
    mer: str
    mer_edges: int
    lower_bound: int
    method: str
    evidence: str
    # The longest time limit that has been spent on it, in seconds.
    effort: float
    label: str | None

    @property
    def certified(self) -> bool:
        return self.lower_bound == self.mer_edges

    @property
    def digest(self) -> bytes:
        """What later writes name it by. After a restore, its id may be another orbit's."""
        return orbit_digest(self.key_version, self.anchor)

    @property
    def role_values(self) -> bytes:
        return role_values(self.roles)


class Member(NamedTuple):
    """A graph in canonical form, and the way from that graph to its orbit's anchor."""

    canonical: str
    to_anchor: Transform


class StoredMember(NamedTuple):
    """A stored graph: its orbit, and the way from its canonical form to the orbit's anchor."""

    orbit: Orbit
    to_anchor: Transform


class Label(NamedTuple):
    """A citable label, and the graph that it is a hash of."""

    name: str
    graph6: str


@dataclass(frozen=True, kw_only=True)
class NewResult:
    """Bounds on the orbit of `anchor`, and where they come from. Once stored, it is a `Result`."""

    key_version: int
    anchor: str
    roles: Sequence[int]
    mer_edges: int
    lower_bound: int
    method: str
    evidence: str
    # Only if the bounds meet.
    label: Label | None = None
    # Only for a provisional orbit: its best graph, by which it may merge with another.
    best: Member | None = None
    effort: float = 0.0
    seconds: float = 0.0
    parameters: Mapping[str, object] = field(default_factory=dict)
    seed: int | None = None
    solver: str | None = None
    campaign: str | None = None
    # Other than these only if it was imported.
    version: str = __version__
    created_at: str | None = None


class CensusRows(NamedTuple):
    """Certified orbits that have a key. Each text has a value for each, with spaces in between."""

    digests: str
    anchors: str
    roles: str
    # Each is the MER behind its orbit's label, though not in canonical form.
    mers: str
    edges: str
    label_hashes: str
    # For them all.
    seconds: float

    @classmethod
    def joined(cls, parts: Sequence[CensusRows]) -> CensusRows:
        *texts, seconds = zip(*parts, strict=True)
        return cls._make([*map(" ".join, texts), sum(seconds)])

    @property
    def seconds_each(self) -> float:
        return self.seconds / (self.edges.count(" ") + 1)


class Result(NamedTuple):
    """A row of the table `result`."""

    roles: str
    mer_edges: int
    lower_bound: int
    method: str
    evidence: str
    parameters: dict[str, Any]
    seed: int | None
    solver: str | None
    version: str
    seconds: float
    campaign: str | None
    # In ISO 8601, and UTC.
    created_at: str


class SolutionRecord(NamedTuple):
    """A row of the table `solution`: an orbit's best witness for one objective, on its anchor."""

    objective: str
    parameters: str
    witness: str
    cost: int
    lower_bound: int
    # The longest time limit that has been spent on it, in seconds.
    effort: float
    # Where the witness comes from.
    seed: int = 0
    campaign: str | None = None
    version: str = __version__

    @property
    def key(self) -> Key:
        return self.objective, self.parameters

    @property
    def certified(self) -> bool:
        return self.lower_bound == self.cost

    def found(self) -> Solution[Any]:
        return Solution(get_objective(*self.key).read(self.witness), self.cost, self.lower_bound)

    def replay(self, anchor: str) -> None:
        get_objective(*self.key).checked(from_graph6(anchor), self.found())

    def moved(self, way: Transform) -> SolutionRecord:
        """From the source of a transform to its target."""
        objective = get_objective(*self.key)
        witness = objective.pulled_back(self.found().witness, way.inverse())
        return self._replace(witness=objective.write(witness))


class OrbitRecord(NamedTuple):
    """All that is stored about an orbit."""

    orbit: Orbit
    label_graph: str | None
    history: list[Result]
    members: list[Member]
    solutions: list[SolutionRecord]


class LooseLabel(NamedTuple):
    """A label that no orbit carries: a disconnected graph's, with its parts, or an imported one."""

    label: Label
    parts: list[Label] | None


class CompleteSize(NamedTuple):
    """A row of the table `census`."""

    qubits: int
    orbits: int
    campaign: str


Record = OrbitRecord | LooseLabel | CompleteSize


def label_of(graph6: str) -> Label:
    """The label whose hash is of this very string: the first 60 bits of its SHA-256.

    >>> label_of("BW").name
    '3.2.rt8f2569jw93'
    """
    graph, bits = from_graph6(graph6), hash_of(graph6)
    digits = (ALPHABET[bits >> 5 * i & 31] for i in reversed(range(HASH_LENGTH)))
    return Label(f"{len(graph)}.{graph.edge_count}.{''.join(digits)}", graph6)


def hash_of(graph6: str) -> int:
    return int.from_bytes(hashlib.sha256(graph6.encode()).digest()) >> 256 - 5 * HASH_LENGTH


def digest(text: str) -> bytes:
    """What stands for a string of any length in an index."""
    return hashlib.sha256(text.encode()).digest()[:16]


def orbit_digest(key_version: int, anchor: str) -> bytes:
    return digest(f"{key_version} {anchor}")


def stored_transform(relabelling: Sequence[int], cliffords: str) -> Transform:
    return Transform(relabelling, cliffords.encode().translate(_DIGIT_VALUES))


def transform_columns(transform: Transform) -> dict[str, object]:
    digits = "".join(map(str, transform.cliffords))
    return {"relabelling": list(transform.order), "cliffords": digits}
