"""What the routes do, within limits that keep one request from holding up the others."""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import isqrt
from typing import Any

from catalogue.core.errors import InputError, MerError, NotStoredError, TooLargeError
from catalogue.core.graphs.chip import Chip
from catalogue.core.options import SECONDS_A_UNIT, SolveOptions
from catalogue.core.states.gates import parse_words
from catalogue.formats.named import NamedGraph
from catalogue.orbits.invariants.record import MEMBERS_REACH
from catalogue.service import certifying, describing, solutions
from catalogue.service.api import Catalogue
from catalogue.service.coverage import QUICK_CENSUS
from catalogue.service.description import Description
from catalogue.service.local import LocalBackend
from catalogue.service.resolver import Resolver, orbit_entry
from catalogue.service.searching import Page, page_of
from catalogue.service.solutions import CachedSolution
from catalogue.service.wire import Limits
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.campaign_status import CampaignStatus
from catalogue.storage.database import Database
from catalogue.storage.filters import Filter, Order
from catalogue.storage.records import Result
from catalogue.storage.tables import campaign_table, result_table, search_table, solution_table
from catalogue.synthesis.circuit import Circuit
from catalogue.synthesis.emitters import emitting
from catalogue.synthesis.emitters.emission import Emission
from catalogue.synthesis.emitters.objective import EMITTERS
from catalogue.synthesis.gates.objective import GATES
from catalogue.synthesis.objective import Objective, get_objective
from catalogue.synthesis.preparation import build_circuit
from catalogue.synthesis.request import CircuitRequest
from catalogue.web import texts
from catalogue.web.disconnect import check_client
from catalogue.web.origins import IS_CROSS_SITE, CrossSiteError
from catalogue.web.reader_processes import Readers
from catalogue.web.solver_processes import BusyError, Solvers, look_up, solve_again

# Up to these sizes an orbit key, and a canonical form, take milliseconds.
_QUICK_KEY, _QUICK_FORM = 20, 40
_PAGE_SECONDS = 2.0
_NOT_HELD = "this catalogue does not hold that graph, and is read-only"


class Service:
    def __init__(self, url: str | None, limits: Limits, *, read_only: bool = False) -> None:
        self._local = LocalBackend(url, read_only=read_only)
        # For cross-site requests. PostgreSQL itself refuses writes on its connections.
        self._read_only_local = self._local if read_only else LocalBackend(url, read_only=True)
        self.limits, self.read_only = limits, read_only
        self._url = url
        self._solvers = Solvers(limits.solvers, url, read_only=read_only)
        self.readers = Readers(limits.solvers)
        self._large = threading.Semaphore(limits.large)

    def close(self) -> None:
        self._solvers.close()
        self._local.close()
        self._read_only_local.close()

    @property
    def can_store(self) -> bool:
        """Whether the present request may change the catalogue."""
        return not (self.read_only or IS_CROSS_SITE.get())

    @property
    def local(self) -> LocalBackend:
        """The catalogue, with the rights of the present request."""
        return self._local if self.can_store else self._read_only_local

    @property
    def _database(self) -> Database:
        return self.local.database

    def read(self, given: Sequence[str]) -> list[texts.Read]:
        """graph6, sparse6, Pauli strings or names. Labels and orbit keys are left as they are."""
        texts.check_count(self.limits, len(given))
        work = partial(texts.read_texts, given, self.limits)
        if all(map(texts.is_plain, given)):
            return work()
        return self.readers.read(work, sum(map(len, given)))

    def resolved(self, found: texts.Read, *, fill: bool = True) -> NamedGraph | InputError:
        """With its graph in the place of a label."""
        try:
            return self._labelled(found, fill) if isinstance(found, str) else found
        except TooLargeError:
            raise
        except InputError as error:
            return error

    def _labelled(self, name: str, fill: bool) -> NamedGraph:
        try:
            return texts.within(self.limits, self.local.graph(name))
        except NotStoredError:
            largest = max(self.local.complete_sizes(), default=0)
            can_fill = largest < int(name.partition(".")[0]) <= QUICK_CENSUS
            if not (self.can_store and fill and can_fill):
                raise
            [entry] = self._solvers.ask(look_up, 0, [name], 0, True)  # It fills that size.
            return texts.within(self.limits, NamedGraph.from_text(entry.input))

    def graph(
        self,
        given: str,
        names: Sequence[str] | None = None,
        gates: str | None = None,
        *,
        fill: bool = True,
    ) -> NamedGraph:
        """From any text that `read` takes, and within the limit."""
        if isinstance(found := self.resolved(self.read([given])[0], fill=fill), InputError):
            raise found
        n = len(found.graph)
        if names and not len(names) == len(set(names)) == n:
            raise InputError(f"the graph has {n} vertices, and needs as many different names")
        if gates is not None:
            if found.cliffords is not None:
                raise InputError("`gates` go with a graph, and not with a stabilizer state")
            found = replace(found, cliffords=parse_words(gates, n))
        return replace(found, names=tuple(names)) if names else found

    def quick_graph(self, text: str) -> NamedGraph | None:
        """The graph, if it is connected and small, so that no work on it can take long."""
        if not (
            len(text) < _QUICK_FORM**2 // 12 and "?" <= text[:1] < "~" and texts.is_plain(text)
        ):
            return None
        found = self.graph(text)
        return found if len(found.graph.components()) == 1 else None

    def stored_as_given(self, graphs: Sequence[NamedGraph]) -> list[Entry]:
        """With no keys, so a new member of a stored orbit is a miss."""
        return list(self._resolver(0).entries(graphs))

    def entries(
        self, graphs: Sequence[NamedGraph], *, solve: bool = True, time_limit: float | None = None
    ) -> list[Entry]:
        """What is stored is answered here. An open orbit gets more work only with a time limit."""
        if not graphs:
            return []
        seconds = self._seconds(time_limit)
        with self.room_for(max(len(given.graph) for given in graphs)):
            found = list(self._resolver(_QUICK_KEY).entries(graphs))
        solve = solve and self.can_store

        def needs_a_solver(entry: Entry) -> bool:
            if entry.orbit is None:
                return solve or entry.qubits > _QUICK_KEY
            return solve and time_limit is not None and not entry.certified

        if wanted := [i for i, entry in enumerate(found) if needs_a_solver(entry)]:
            hard = [graphs[i] for i in wanted]
            better = self._solvers.ask(look_up, seconds, hard, seconds, solve)
            for i, entry in zip(wanted, better, strict=True):
                found[i] = entry
        return found

    def with_more_time(self, graph: NamedGraph, time_limit: float) -> Entry:
        seconds = self._seconds(time_limit)
        return self._solvers.ask(solve_again, seconds, self._url, graph, seconds)

    def orbit(self, number: int) -> Entry:
        """As a search shows it."""
        if (row := self._database.read(lambda db: search_table.row_of(db, number))) is None:
            raise NotStoredError(f"this catalogue has no orbit {number}")
        with self.room_for(len(row.orbit.roles)):
            return orbit_entry(row.orbit, row.label_graph)

    def stored_entry(self, graph: NamedGraph) -> Entry:
        [entry] = self.entries([graph])
        if entry.orbit is None:
            raise self._explain_missing_orbit()
        return entry

    def _explain_missing_orbit(self) -> MerError:
        is_cross_site = IS_CROSS_SITE.get() and not self.read_only
        return CrossSiteError() if is_cross_site else NotStoredError(_NOT_HELD)

    def certificate_of(self, graph: NamedGraph) -> certifying.Certificate:
        """Of a graph that `entries` has found."""
        with self.room_for(len(graph.graph), quick=_QUICK_KEY):
            return certifying.certificate(self._database, Resolver(self._database), graph)

    def history(self, graph: NamedGraph) -> list[list[Result]]:
        """For each orbit among the components of a graph that `entries` has found."""
        with self.room_for(len(graph.graph), quick=_QUICK_KEY):
            parts = Resolver(self._database).stored_components(graph.graph)
        ids = {part.orbit.id for part in parts}
        return list(self._database.read(lambda db: result_table.of_orbits(db, ids)).values())

    def description(
        self, graph: NamedGraph, *, solve: bool = True, time_limit: float | None = None
    ) -> Description:
        """Missing properties are computed in a solver. Stored ones get more time only if asked."""
        [entry] = self.entries([graph], solve=solve, time_limit=time_limit)
        with self.room_for(entry.qubits, quick=_QUICK_KEY):
            resolver = self._resolver(entry.qubits if entry.orbit else 0)
            [found] = describing.describe_batch(self._database, resolver, [graph], None)
        is_due = "rank_width" not in found.bounds or (time_limit and entry.qubits > MEMBERS_REACH)
        if not (solve and entry.orbit and is_due) or IS_CROSS_SITE.get():
            return found
        seconds = self._seconds(time_limit)
        return self._solvers.ask(Catalogue.describe, 2 * seconds, graph, time_limit=seconds)

    def kept[W](
        self, objective: Objective[W], graph: NamedGraph, entry: Entry
    ) -> CachedSolution[W] | None:
        """Of a graph that `entries` has found. Nothing is sought."""
        if entry.orbit is None:
            return None
        with self.room_for(entry.qubits, quick=_QUICK_KEY):
            parts = Resolver(self._database).stored_components(graph.graph)
            return solutions.kept(self._database, objective, graph.graph, parts)

    def find_parameters(self, graph: NamedGraph, key_digest: bytes) -> str | None:
        """Return the parameters of the graph's stored solution whose key has this digest."""
        [entry] = self.entries([graph], solve=False)
        if entry.orbit is None:
            return None
        with self.room_for(entry.qubits, quick=_QUICK_KEY):
            ids = [
                part.orbit.id for part in Resolver(self._database).stored_components(graph.graph)
            ]
        return self._database.read(lambda db: solution_table.find_parameters(db, ids, key_digest))

    def chip(self, text: str) -> Chip:
        """From graph6, a name or a list of couplers, and never from a file."""
        work = partial(texts.read_chip, text, self.limits)
        return work() if texts.is_plain(text) else self.readers.read(work, len(text))

    def objective(self, name: str, parameters: str) -> Objective[Any]:
        """Its parameters may be a graph6, of which it computes the canonical form."""
        if (qubits := isqrt(12 * len(parameters))) > self.limits.qubits + 6:
            raise TooLargeError(f"this server takes chips of up to {self.limits.qubits:,} qubits")
        with self.room_for(qubits):
            return get_objective(name, parameters)

    def circuit_for(
        self,
        graph: NamedGraph,
        optimize: str | None,
        time_limit: float | None = None,
        seed: int = 0,
        *,
        chip: Chip | None = None,
        placement: str | None = None,
        effort: int | None = None,
    ) -> Circuit:
        """A stored one is written out here, and gets more work only with a time limit or a seed."""
        seconds = self._seconds(time_limit)
        request = CircuitRequest.of(optimize, chip, placement, seconds, effort, seed)
        self._check_effort(effort)
        if request.site is not None:
            request.site.find_fixed_qubits(len(graph.graph), graph.names)
        is_sought = request.is_sought or effort is not None
        [entry] = self.entries([graph], solve=not is_sought, time_limit=time_limit)
        if entry.orbit is None and not self.can_store:
            raise self._explain_missing_orbit()
        kept = self._kept_circuit(graph, entry, request, time_limit or 0)
        if is_sought and (kept is None or (chip is not None and chip.coupler_errors)):
            options = {"optimize": optimize, "chip": chip, "placement": placement, "effort": effort}
            ask = partial(self._solvers.ask, Catalogue.circuit, seconds)
            return ask(graph, time_limit=seconds, seed=seed, **options)
        with self.room_for(entry.qubits if chip is None else len(chip.graph)):
            return build_circuit(entry, kept and (lambda *_: kept.found), request)

    def emission_for(
        self,
        graph: NamedGraph,
        order: str,
        emitters: int | None = None,
        time_limit: float | None = None,
        seed: int = 0,
        effort: int | None = None,
    ) -> Emission:
        """As for a circuit. Only a free order with the fewest emitters is stored."""
        seconds, emitter_options = (
            self._seconds(time_limit),
            emitting.EmitterOptions.of(order, emitters),
        )
        self._check_effort(effort)
        [entry] = self.entries([graph], solve=False)
        if entry.orbit is None and not self.can_store:
            raise self._explain_missing_orbit()
        kept = (
            self.kept(EMITTERS, graph, entry)
            if emitter_options == (False, None) and effort is None
            else None
        )
        if kept and not kept.is_due(EMITTERS, entry.qubits, time_limit or 0, seed):
            with self.room_for(entry.qubits):
                return emitting.in_free_order(
                    entry, lambda *_: kept.found, emitter_options, SolveOptions(time_limit=0)
                )
        options = {"order": order, "emitters": emitters, "seed": seed, "effort": effort}
        return self._solvers.ask(Catalogue.emitters, seconds, graph, time_limit=seconds, **options)

    def _check_effort(self, effort: int | None) -> None:
        if effort is not None and effort > (most := self.limits.time_limit / SECONDS_A_UNIT):
            raise TooLargeError(f"this server takes an effort of at most {most:.0f}")

    def _kept_circuit(
        self, graph: NamedGraph, entry: Entry, request: CircuitRequest, time_limit: float
    ) -> CachedSolution[Any] | None:
        """If one is stored for the request, and is due no more work."""
        if request.optimize != "gates" or request.effort.work_limit is not None:
            return None
        objective: Objective[Any] = GATES
        if (site := request.site) is not None:
            with self.room_for(len(site.chip.graph)):
                if (keyed := site.objective(graph.graph)) is None:
                    return None
            objective = keyed[0]
        kept = self.kept(objective, graph, entry)
        is_due = kept and kept.is_due(objective, entry.qubits, time_limit, request.effort.seed)
        return None if is_due else kept

    def page(self, wanted: Filter, order: Order, cursor: str | None, size: int) -> Page:
        """It ends early where the graphs are so large that it would take long."""
        rows = self.local.rows(wanted, order, cursor, size)
        with self.room_for(max((len(row.orbit.roles) for row in rows), default=0)):
            return page_of(rows, order, size, _PAGE_SECONDS)

    def tally(self, wanted: Filter | None = None) -> list[search_table.Count]:
        """The number of orbits, by qubits, edges and kind. It is quick at any size."""
        return self._database.read(lambda db: search_table.counts(db, wanted))

    def campaigns(self) -> list[CampaignStatus]:
        """Without their errors, which name the files of whoever ran them."""
        return self._database.read(lambda db: campaign_table.of_all(db, with_errors=False))

    def sizes(self) -> list[dict[str, Any]]:
        """What is stored at each number of qubits."""
        complete, sizes = self.local.complete_sizes(), dict[int, dict[str, Any]]()
        for qubits, _, certified, evidence, _, count in self.tally():
            empty = {"orbits": 0, "certified": 0, "evidence": {}, "complete": qubits in complete}
            size = sizes.setdefault(qubits, {"qubits": qubits, **empty})
            size["orbits"] += count
            if certified:
                size["certified"] += count
                size["evidence"][evidence] = size["evidence"].get(evidence, 0) + count
        return list(sizes.values())

    @contextlib.contextmanager
    def room_for(self, qubits: int, quick: int = _QUICK_FORM) -> Iterator[None]:
        """Work on a large graph can take seconds, so only a few requests may do it at once."""
        check_client()
        if qubits > quick and not self._large.acquire(blocking=False):
            raise BusyError("the server is busy with large graphs; try again soon")
        try:
            yield
        finally:
            if qubits > quick:
                self._large.release()

    def _seconds(self, time_limit: float | None) -> float:
        if time_limit is not None and time_limit > self.limits.time_limit:
            raise TooLargeError(f"this server solves for at most {self.limits.time_limit:g} s")
        return self.limits.time_limit if time_limit is None else time_limit

    def _resolver(self, largest_keyed: int) -> Resolver:
        return Resolver(self._database, largest_keyed=largest_keyed)
