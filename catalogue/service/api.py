"""The catalogue, as programs use it."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Self

from catalogue.core.errors import InputError
from catalogue.core.progress import Reporter, ignore_progress
from catalogue.core.ranges import Range
from catalogue.formats.graph_like import GraphLike
from catalogue.render.citing import citations
from catalogue.service.backend import Backend, LookupOptions
from catalogue.service.description import Description
from catalogue.service.local import LocalBackend
from catalogue.service.names import labels
from catalogue.service.remote.address import is_server_url
from catalogue.service.searching import SearchQuery, SearchResult
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT
from catalogue.storage.filters import Filter, Order

if TYPE_CHECKING:
    from catalogue.formats.chips.reader import ChipLike
    from catalogue.synthesis.circuit import Circuit
    from catalogue.synthesis.emitters.emission import Emission


class Catalogue:
    """Looks up minimum edge representatives, and stores those that it has to compute.

    `database` is a PostgreSQL URL. Without one, MER_DATABASE_URL is used, and without that an
    embedded server in MER_HOME, which starts by itself. Threads may share one catalogue.
    With `read_only`, nothing is solved and nothing is stored. `progress` is told how far a
    census or a filling of properties has come.

    With an http:// or https:// URL, the answers come from that `mer serve`, and `server` is the URL
    without its credentials. Each LC sequence is replayed here, but a lower bound is the server's
    word until `verify` checks it. Notes on the server go to `say`, or else are warnings.

    >>> with Catalogue() as catalogue:
    ...     entry = catalogue.lookup("D~{")  # the complete graph on five vertices
    ...     distance = catalogue.describe("steane").distance
    ...     found = catalogue.search(qubits=5, complete=True)
    ...     edges = [each.mer_edges for each in found]
    >>> entry.edges, entry.mer_edges, entry.certified, distance, edges, found.complete
    (10, 4, True, 3, [4, 4, 4, 5], True)
    """

    def __init__(
        self,
        database: str | None = None,
        *,
        read_only: bool = False,
        report: Reporter = ignore_progress,
        say: Callable[[str], None] | None = None,
    ) -> None:
        self._backend: Backend
        if database is not None and is_server_url(database):
            from catalogue.service.remote import client, server  # Loads HTTPX.

            self._backend = client.HttpBackend(
                server.Server(database, report, say), read_only=read_only
            )
        else:
            self._backend = LocalBackend(database, read_only=read_only, report=report)

    @property
    def server(self) -> str | None:
        """The server that supplies the lower bounds, or None for a database."""
        return self._backend.url

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections. An embedded server keeps running, for the next user."""
        self._backend.close()

    def lookup(
        self,
        graph: GraphLike,
        *,
        time_limit: float = DEFAULT_TIME_LIMIT,
        solve: bool = True,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> Entry:
        """The entry for graph6, sparse6, a name, a NetworkX graph, a label or an orbit key.

        An orbit that is not stored is solved and stored, unless `solve` is false. An open one is
        worked on again if `time_limit` is longer than any that it has had. Long work uses
        `threads` threads, or by default one for each core.
        """
        [entry] = self.lookup_many(
            [graph], time_limit=time_limit, solve=solve, threads=threads, report=report
        )
        return entry

    def lookup_many(
        self,
        graphs: Iterable[GraphLike],
        *,
        time_limit: float = DEFAULT_TIME_LIMIT,
        solve: bool = True,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> Iterator[Entry]:
        """As `lookup` for each graph in order, in batches. The time limit is for each graph.

        A bad graph raises its error after those before it have been answered.
        """
        if isinstance(graphs, str | bytes):
            raise InputError("lookup_many takes a list of graphs; for one graph, use lookup")
        return self._backend.lookup_entries(
            graphs, LookupOptions(time_limit, solve, report, threads)
        )

    def describe(
        self,
        graph: GraphLike,
        *,
        time_limit: float = DEFAULT_TIME_LIMIT,
        solve: bool = True,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> Description:
        """What `lookup` finds, with the orbit's names and properties.

        Those that are not stored are computed and stored, unless `solve` is false. Up to 16 qubits
        in a component all are found, and above that they get a `time_limit` of their own.
        """
        options = LookupOptions(time_limit, solve, report, threads)
        [description] = self._backend.describe_graphs([graph], options)
        return description

    def describe_many(
        self,
        graphs: Iterable[GraphLike],
        *,
        time_limit: float = DEFAULT_TIME_LIMIT,
        solve: bool = True,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> Iterator[Description]:
        """As `describe` for each graph in order, in batches as `lookup_many` makes them."""
        if isinstance(graphs, str | bytes):
            raise InputError("describe_many takes a list of graphs; for one graph, use describe")
        options = LookupOptions(time_limit, solve, report, threads)
        return self._backend.describe_graphs(graphs, options)

    def search(
        self,
        *,
        qubits: Range = None,
        mer_edges: Range = None,
        certified: bool | None = None,
        sort: str | None = None,
        complete: bool = False,
        fill: bool = False,
        after: str | None = None,
        limit: int | None = None,
        **properties: "Range | bool",
    ) -> SearchResult:
        """The stored connected orbits, each shown as its best graph.

        A pair such as `qubits=(8, 10)` includes both ends, and any property can be filtered on, as
        in `distance=(3, None)`. The order is by qubits and then edges, unless `sort` names a field,
        with a minus in front for falling order. `complete` first stores what the question needs, up
        to 10 qubits. `fill` only computes the missing properties of the orbits that are stored.
        """
        wanted = Filter.of(qubits=qubits, mer_edges=mer_edges, certified=certified, **properties)
        return self._backend.search_orbits(
            SearchQuery(wanted, Order.of(sort), after, limit, complete, fill)
        )

    def circuit(
        self,
        graph: GraphLike,
        *,
        optimize: str | None = None,
        chip: "ChipLike | None" = None,
        placement: str | None = None,
        time_limit: float = DEFAULT_TIME_LIMIT,
        effort: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> "Circuit":
        """A circuit for the state, with the MER's "edges", the fewest "gates" or the least "depth".

        Each orbit's circuit with the fewest gates is stored. It is sought again only with a longer
        `time_limit` than it has had, or with a seed other than 0. The same goes for each `chip`,
        if the state is connected and the `placement` is not "fixed". With an `effort`, which is as
        in the function `circuit`, the catalogue only resolves a label.
        """
        [found] = self.circuit_many(
            [graph],
            optimize=optimize,
            chip=chip,
            placement=placement,
            time_limit=time_limit,
            effort=effort,
            seed=seed,
            threads=threads,
            report=report,
        )
        return found

    def circuit_many(
        self,
        graphs: Iterable[GraphLike],
        *,
        optimize: str | None = None,
        chip: "ChipLike | None" = None,
        placement: str | None = None,
        time_limit: float = DEFAULT_TIME_LIMIT,
        effort: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> "Iterator[Circuit]":
        """As `circuit` for each graph in order. Circuits from the MER's edges come in batches."""
        from catalogue.synthesis import preparation  # Loads stim.
        from catalogue.synthesis.mer_phase import answered
        from catalogue.synthesis.request import CircuitRequest

        if isinstance(graphs, str | bytes):
            raise InputError("circuit_many takes a list of graphs; for one graph, use circuit")
        request = CircuitRequest.of(
            optimize, chip, placement, time_limit, effort, seed, threads, report
        )
        limit = request.effort.time_limit

        def search_circuit(graph: GraphLike) -> "Circuit":
            if effort is not None:
                return preparation.synthesize_uncached(self._without_label(graph), request)
            look_up = partial(self._look_up_within, graph, threads, report)
            entry, left = answered(look_up, request.effort)
            search = partial(self._backend.get_solution, limit=limit)
            return preparation.build_circuit(entry, search, request._replace(effort=left))

        if request.is_sought or effort is not None:
            return map(search_circuit, graphs)
        entries = self.lookup_many(graphs, time_limit=limit, threads=threads, report=report)
        return (preparation.build_circuit(entry, None, request) for entry in entries)

    def emitters(
        self,
        graph: GraphLike,
        *,
        order: str = "free",
        emitters: int | None = None,
        time_limit: float = DEFAULT_TIME_LIMIT,
        effort: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> "Emission":
        """How the fewest emitters make the state from photons, as in the function `emitters`.

        With a free order, each connected orbit's best protocol is stored, as circuits are.
        """
        from catalogue.synthesis.emitters import emitting  # Loads stim.
        from catalogue.synthesis.mer_phase import answered, build_options

        emitter_options = emitting.EmitterOptions.of(order, emitters)
        budget = build_options(time_limit, effort, seed, threads, report)
        if effort is not None or emitter_options.is_fixed:
            return emitting.synthesize_uncached(self._without_label(graph), emitter_options, budget)
        entry, left = answered(partial(self._look_up_within, graph, threads, report), budget)
        limit = budget.time_limit * emitter_options.first_share
        return emitting.in_free_order(
            entry, partial(self._backend.get_solution, limit=limit), emitter_options, left
        )

    def _look_up_within(
        self, graph: GraphLike, threads: int | None, report: Reporter | None, seconds: float
    ) -> Entry:
        return self.lookup(graph, time_limit=seconds, threads=threads, report=report)

    def _without_label(self, graph: GraphLike) -> GraphLike:
        is_label = isinstance(graph, str) and labels.is_label(graph.strip())
        return self.lookup(graph, time_limit=0).input if is_label else graph

    def certificate(
        self,
        graph: GraphLike,
        *,
        time_limit: float = DEFAULT_TIME_LIMIT,
        solve: bool = True,
        threads: int | None = None,
        report: Reporter | None = None,
    ) -> dict[str, Any]:
        """What `lookup` finds, as a JSON object that `verify` can check with no database."""
        work = LookupOptions(time_limit, solve, report, threads)
        return self._backend.get_certificate(graph, work).document

    def cite(self, graph: GraphLike, format: str = "bibtex", **options: Any) -> str:
        """A citation as "bibtex", "csl" or "text". The options are those of `lookup`."""
        entry, document = self._backend.get_certificate(graph, LookupOptions(**options))
        site = self._backend.public_url
        return citations.citation(document, format, orbit_key=entry.orbit_key, site=site)

    def complete_sizes(self) -> dict[int, int]:
        """The numbers of qubits at which every connected orbit is stored, each with their count."""
        return self._backend.complete_sizes()
