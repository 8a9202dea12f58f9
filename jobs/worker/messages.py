"""What drivers and workers send each other. Workers never see the database.

A job has up to two stages. The first finds the orbits of its input. The driver lets it claim those
that are unsettled and that no other job of the campaign has claimed. The second solves them.
A campaign with branches then adds jobs that each search one branch of an orbit that is still open.
A job for an objective has one stage, since its orbit is stored already. So has a job of a census by
the default method, since no other job finds its orbits.
"""

import hashlib
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from catalogue.service.orbit_solver import OrbitRef
from catalogue.solvers.search.branch import Branch
from catalogue.solvers.settings import Settings
from catalogue.storage.records import CensusRows, Member, NewResult, Orbit, SolutionRecord
from catalogue.synthesis.objective import Objective

# A key version and an anchor.
Key = tuple[int, str]


class CampaignSpec(NamedTuple):
    """What holds for all of a campaign's jobs."""

    campaign: str
    settings: Settings
    time_limit: float
    # If it has branches: the time limit of the first attempt on an orbit that can be split.
    before_a_split: float | None = None
    # What its jobs minimise, if that is not the edges.
    objective: Objective[Any] | None = None
    # Whether a job's input is a root of a census, and not a graph to be solved.
    extends_roots: bool = False
    # Whether workers run the method of the settings, and with a fresh seed for each orbit.
    runs_methods: bool = True
    seeds_afresh: bool = False

    def fresh_seed(self, anchor: str) -> int:
        """For an orbit that others have worked on, so that their search is not repeated."""
        fresh = hashlib.sha256(f"{self.campaign} {self.settings.seed} {anchor}".encode())
        return int.from_bytes(fresh.digest()[:8]) >> 1


class Task(NamedTuple):
    """One stage of a leased job. `refs` is None in the first."""

    position: int
    lease: str
    attempts: int
    input: str
    refs: list[OrbitRef] | None
    branch: Branch | None = None
    # An orbit that is to get a better solution, and the one that it has.
    improves: tuple[Orbit, SolutionRecord | None] | None = None


class FoundOrbit(NamedTuple):
    """An orbit that the first stage found; from a graph, with that member and its own bounds."""

    key: Key
    member: Member | None = None
    bounds: NewResult | None = None


class CensusPart(NamedTuple):
    """What descends from one root: how many connected orbits, their mass, and any rows."""

    orbits: int
    mass: int
    rows: Sequence[CensusRows]


class Ending(Enum):
    FOUND = auto()
    SOLVED = auto()
    # The worker is still at it.
    PARTIAL = auto()
    # Handed back, through no fault of the job.
    RETURNED = auto()
    ERROR = auto()


class Outcome(NamedTuple):
    position: int
    lease: str
    ending: Ending
    new_results: Sequence[NewResult] = ()
    found_orbits: Sequence[FoundOrbit] = ()
    error: str | None = None
    # An orbit, and how far one of its branches has come.
    searched: tuple[Key, Branch] | None = None
    solutions: Sequence[tuple[Key, SolutionRecord]] = ()
    census: CensusPart | None = None


class Report(NamedTuple):
    """A worker's news, and how many more tasks it would like."""

    outcomes: list[Outcome]
    room: int
