"""The kinds of campaign. Each says where its jobs come from, and how workers go about them.

Programs make one and hand it to `run_campaign`. So their fields are public, and their methods not.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from sqlalchemy import Connection

from catalogue.core.errors import InputError
from catalogue.core.validation import check_integer
from catalogue.formats.chips.reader import ChipLike, as_chip
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.service.coverage import LARGEST_CENSUS
from catalogue.solvers.settings import Settings
from catalogue.storage.database import Database
from catalogue.storage.server.packing import pack_indexes
from catalogue.storage.tables import census_table
from catalogue.storage.tables.campaign_table import Campaign, awaits_branches
from catalogue.synthesis.chips.objective import ChipGates, objective_for
from catalogue.synthesis.emitters.objective import EMITTERS
from catalogue.synthesis.gates.objective import GATES
from catalogue.synthesis.objective import Objective, get_objective
from jobs.queue import campaigns, census_planning, planning
from jobs.queue.job_table import Input
from jobs.worker.messages import CampaignSpec


@dataclass(frozen=True)
class Kind:
    """It is stored under the name of its class, with its fields."""

    named: ClassVar[dict[str, type[Kind]]] = {}

    def __init_subclass__(cls) -> None:
        Kind.named[cls.__name__.lower()] = cls

    def stored(self) -> dict[str, Any]:
        return {"kind": type(self).__name__.lower(), **asdict(self)}

    def goal(self) -> Objective[Any] | None:
        """What it minimises, if that is not the edges."""
        return None

    def check(self, options: dict[str, Any]) -> None:
        """Refuse the options that it has no use for."""

    def adapt(self, spec: CampaignSpec) -> CampaignSpec:
        """For its workers."""
        return spec

    def inputs(self) -> Iterator[Input] | None:
        """The stream to feed to the queue, if there is one."""
        return None

    def queue(self, connection: Connection, stored: Campaign) -> None:
        """Add the next jobs that come from the catalogue, and seal the campaign with the last."""

    def extend(self, connection: Connection, stored: Campaign, *, repeat: bool) -> int:
        """Queue the work that has come up since the campaign was sealed, and return its job count.

        `repeat` is true if the time limit was raised, so that finished jobs may give more.
        """
        return 0

    def sizes(self) -> tuple[int, int] | None:
        """Those of its orbits, if it takes all that are stored and not just those of its input."""
        return None

    def tidy(self, database: Database, certified: int) -> None:
        """After the run that has finished it."""

    def advance(self, connection: Connection, name: str) -> Campaign:
        """Queue the next jobs, once the earlier ones are all done. Until then it locks nothing.

        The campaign is returned as it was then, so that one with no pending job has none to come.
        """
        stored = campaigns.find(connection, name)
        if stored.done + stored.failed < stored.total:
            return stored
        stored = campaigns.find(connection, name, lock=True)
        if (
            awaits_branches(stored)
            and stored.sealed
            and stored.done + stored.failed == stored.total
        ):
            planning.queue_branches(connection, stored, self.sizes())
        if stored.done == stored.total and stored.sealed:
            campaigns.release_claims(connection, stored)
        elif stored.done == stored.total:
            self.queue(connection, stored)
        return campaigns.find(connection, name)


@dataclass(frozen=True)
class Graphs(Kind):
    """Any iterable of graphs. It is known by its jobs, so that it is lost when its run ends."""

    given: Iterable[GraphLike | Input] | None = None

    def stored(self) -> dict[str, Any]:
        return {"kind": "graphs"}

    def inputs(self) -> Iterator[Input] | None:
        return None if self.given is None else map(_as_input, self.given)


@dataclass(frozen=True)
class Random(Kind):
    """`count` graphs of the model `er` or `bd`, with the seeds from `seed` up."""

    model: str
    qubits: int
    count: int = 100
    p: float | None = None
    max_degree: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("qubits", "count", "seed"):
            _validate_field(self, name, 0, (1 << 63) - 1)
        next(self.inputs(), None)  # Refuses bad parameters before a campaign has them.

    def inputs(self) -> Iterator[Input]:
        from catalogue.core.graphs.models import generator  # Loads NetworkX.

        draw = generator(self.model, self.qubits, p=self.p, max_degree=self.max_degree)
        return (Input(draw(self.seed + index)) for index in range(self.count))


@dataclass(frozen=True)
class Census(Kind):
    """Every connected orbit on 2 to `qubits` qubits."""

    qubits: int

    def __post_init__(self) -> None:
        _validate_field(self, "qubits", 2, LARGEST_CENSUS)

    def check(self, options: dict[str, Any]) -> None:
        if "branches" in options:
            raise InputError("a census has no use for branches, since its orbits are small")

    def adapt(self, spec: CampaignSpec) -> CampaignSpec:
        return spec._replace(extends_roots=True, runs_methods=spec.settings.method != "auto")

    def queue(self, connection: Connection, stored: Campaign) -> None:
        campaigns.release_claims(connection, stored)  # No later job meets these orbits.
        census_planning.close_size(connection, stored)
        largest = max(census_table.complete_sizes(connection), default=1)
        # An earlier census, by a weaker method, may have left some open.
        if stored.level is None and (
            count := planning.queue_open(connection, stored, (2, min(largest, self.qubits)))
        ):
            campaigns.update(connection, stored, level=0, level_orbits=0, level_mass=0, total=count)
        elif largest >= self.qubits:
            campaigns.update(connection, stored, sealed=True)
        else:
            census_planning.queue_size(connection, stored, largest + 1)

    def tidy(self, database: Database, certified: int) -> None:
        pack_indexes(database, certified)


@dataclass(frozen=True)
class _StoredOrbits(Kind):
    min_qubits: int = 1
    max_qubits: int = 1024

    def __post_init__(self) -> None:
        _validate_field(self, "min_qubits", 0, 1024)
        _validate_field(self, "max_qubits", self.min_qubits, 1024)

    def sizes(self) -> tuple[int, int]:
        return self.min_qubits, self.max_qubits

    def queue(self, connection: Connection, stored: Campaign) -> None:
        self.extend(connection, stored, repeat=False)
        campaigns.update(connection, stored, sealed=True)

    def extend(self, connection: Connection, stored: Campaign, *, repeat: bool) -> int:
        if count := self._queue_orbits(connection, stored, repeat=repeat):
            campaigns.update(connection, stored, total=stored.total + count, branch_jobs=None)
        return count

    def _queue_orbits(self, connection: Connection, stored: Campaign, *, repeat: bool) -> int:
        raise NotImplementedError


@dataclass(frozen=True)
class Tighten(_StoredOrbits):
    """The orbits that are open when the campaign is run, within a range of qubits."""

    def adapt(self, spec: CampaignSpec) -> CampaignSpec:
        return spec._replace(seeds_afresh=True)

    def _queue_orbits(self, connection: Connection, stored: Campaign, *, repeat: bool) -> int:
        return planning.queue_open(connection, stored, self.sizes(), repeat=repeat)


@dataclass(frozen=True)
class _Improving(_StoredOrbits):
    def goal(self) -> Objective[Any]:
        raise NotImplementedError

    def sizes(self) -> tuple[int, int]:
        return self.min_qubits, min(self.max_qubits, self.goal().get_max_qubits())

    def check(self, options: dict[str, Any]) -> None:
        usual, goal = vars(Settings()), self.goal()
        if unused := [k for k, value in options.items() if k != "seed" and value != usual.get(k)]:
            raise InputError(
                f"a campaign for {goal.noun}s has no use for {' or '.join(unused)}, since each "
                f"worker runs the search for {goal.name} on one thread. Leave that out"
            )

    def adapt(self, spec: CampaignSpec) -> CampaignSpec:
        return spec._replace(objective=self.goal(), runs_methods=False)

    def _queue_orbits(self, connection: Connection, stored: Campaign, *, repeat: bool) -> int:
        key = self.goal().key
        return planning.queue_unproved(connection, stored, self.sizes(), key, repeat=repeat)


@dataclass(frozen=True)
class Circuits(_Improving):
    """The orbits whose circuit is missing or not proved minimal, within a range of qubits.

    With a `chip`, it is their circuit on that chip, and orbits that do not fit are left out.
    """

    # It is kept as the graph6 of its canonical form.
    chip: ChipLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.chip is not None:
            chip = as_chip(self.chip)
            if (keyed := objective_for(chip.graph.induced(chip.alive()))) is None:
                raise InputError("nauty gives up on this chip, so no circuit can be kept for it")
            object.__setattr__(self, "chip", keyed[0].parameters)

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in super().stored().items() if value is not None}

    def goal(self) -> Objective[Any]:
        return GATES if self.chip is None else ChipGates(str(self.chip))


@dataclass(frozen=True, kw_only=True)
class Improve(Circuits):
    """The same for any objective."""

    objective: str
    parameters: str = ""

    def goal(self) -> Objective[Any]:
        return get_objective(self.objective, self.parameters)


@dataclass(frozen=True)
class Emitters(_Improving):
    """The orbits whose protocol for emitters is missing or may have a better one."""

    def goal(self) -> Objective[Any]:
        return EMITTERS


type Source = "Kind | Iterable[GraphLike | Input]"


def kind_of(source: Source) -> Kind:
    if isinstance(source, Kind):
        return source
    is_one_graph = isinstance(source, str | bytes) or hasattr(source, "adj")
    if is_one_graph or not isinstance(source, Iterable):
        raise InputError(
            "a source is a Census, Tighten, Circuits, Emitters or Random, or an iterable of graphs"
        )
    return Graphs(source)


def restored(stored: dict[str, Any]) -> Kind:
    fields = dict(stored)
    if (name := fields.pop("kind")) not in Kind.named:
        raise InputError(f"this release has no campaigns of the kind {name}. Upgrade mer-catalogue")
    return Kind.named[name](**fields)


def _as_input(given: GraphLike | Input) -> Input:
    if isinstance(given, Input):
        return given
    try:
        return Input(as_named_graph(given).graph6)
    except InputError as error:
        return Input(str(given), str(error))


def _validate_field(source: object, name: str, minimum: int, maximum: int) -> None:
    object.__setattr__(source, name, check_integer(name, getattr(source, name), minimum, maximum))
