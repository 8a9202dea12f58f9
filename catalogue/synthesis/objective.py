"""The interface through which the catalogue stores, checks and serves an objective's results."""

import hashlib
import importlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import inf
from pathlib import Path
from typing import Any, ClassVar

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.graph import MAX_VERTICES, Graph
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.states.clifford import Transform

# An objective's name and parameters.
Key = tuple[str, str]
_BY_NAME: dict[str, type[Objective[Any]]] = {}


class UnknownObjectiveError(InputError):
    """A later release may have stored or sent its results."""


@dataclass(frozen=True)
class Objective[W](ABC):
    """A cost that is the same for all members of an orbit. A *witness* shows that it can be met."""

    # As in "a circuit of 8 gates". The name is stored, and so never changes.
    name: ClassVar[str]
    noun: ClassVar[str]
    # Up to this size, `search` proves the minimum whatever the time limit.
    exact_qubits: ClassVar[int] = 0
    # Whether the witnesses of components make one for the whole. If not, `joined` gets only one.
    joins: ClassVar[bool] = True
    # Whatever else the cost depends on. One that takes any has to refuse all but one spelling.
    parameters: str = ""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _BY_NAME[cls.name] = cls

    def __post_init__(self) -> None:
        if self.parameters:
            raise InputError(f"the objective {self.name} takes no parameters")

    @abstractmethod
    def search(self, graph: Graph, effort: SolveOptions, known: Sequence[W]) -> Solution[W]:
        """Return the best witness found for a connected graph, which is no worse than `known`.

        An MER is the best input. Ctrl-C may raise `SearchInterrupt` with the result so far.
        """

    @abstractmethod
    def replay(self, graph: Graph, witness: W) -> int:
        """Return the cost of `witness`, or raise `InconsistencyError` if it is invalid."""

    @abstractmethod
    def pulled_back(self, witness: W, way: Transform) -> W:
        """Map a witness from the target of `way` to its source, which may have more qubits."""

    @abstractmethod
    def joined(self, witnesses: Sequence[W]) -> W:
        """Combine the components' witnesses, which use the numbering of the whole graph."""

    @abstractmethod
    def evident_bound(self, graph: Graph) -> int:
        """Return a lower bound that needs no search, for any graph."""

    @abstractmethod
    def derived_bound(self, graph: Graph) -> int:
        """For `mer verify`: at least the bound that `search` gives, from nothing that is stored."""

    @abstractmethod
    def read(self, text: str) -> W:
        """The inverse of `write`. Any other text raises `InconsistencyError`."""

    @abstractmethod
    def write(self, witness: W) -> str:
        """As it is stored and sent, in printable characters."""

    def search_whole(
        self, graph: Graph, mer_edges: int, effort: SolveOptions
    ) -> Solution[W] | None:
        """For a graph that is not connected, unless its components are to be solved apart."""
        return None

    def ceiling(self, mer_edges: int) -> float:
        """What `search` reaches in no time from a graph with so many edges."""
        return inf

    def get_max_qubits(self) -> int:
        """No connected graph with more has a witness."""
        return MAX_VERTICES

    def format_cost(self, cost: int) -> str:
        return f"{cost} {self.name}"

    @property
    def key(self) -> Key:
        return self.name, self.parameters

    def checked(self, graph: Graph, found: Solution[W]) -> Solution[W]:
        if (cost := self.replay(graph, found.witness)) != found.cost:
            raise InconsistencyError(f"a {self.noun} of {self.format_cost(found.cost)} has {cost}")
        if cost < found.lower_bound:
            raise InconsistencyError(
                f"a {self.noun} of {self.format_cost(cost)} beats the bound of {found.lower_bound}"
            )
        return found


def compute_key_digest(key: Key) -> bytes:
    """Return what identifies `key` in the database and in requests to a server."""
    return hashlib.sha256(" ".join(key).encode()).digest()[:16]


def get_objective(name: str, parameters: str = "") -> Objective[Any]:
    _import_all()
    if name not in _BY_NAME:
        raise UnknownObjectiveError(
            f"this release has no objective {name!r:.40}, and only {', '.join(sorted(_BY_NAME))}. "
            "If a later one wrote it, upgrade mer-catalogue"
        )
    return _BY_NAME[name](parameters)


@cache
def _import_all() -> None:
    """Import each subpackage's `objective.py`, which registers its objective."""
    for path in Path(__file__).parent.glob("*/objective.py"):
        importlib.import_module(f"{__package__}.{path.parent.name}.objective")
