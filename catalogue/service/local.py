"""The backend that answers from a database, and solves and stores what that lacks."""

from collections.abc import Iterable, Iterator

from catalogue.core.options import Solution, SolveOptions
from catalogue.core.progress import Reporter, ignore_progress
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.service import certifying, classes, naming
from catalogue.service.backend import LookupOptions, batches
from catalogue.service.backfill import Filler
from catalogue.service.coverage import Coverage, coverage
from catalogue.service.description import Description
from catalogue.service.names import labels
from catalogue.service.resolver import Resolver
from catalogue.service.searching import SearchQuery, SearchResult, page_of
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.filters import Cursor, Filter, Order
from catalogue.storage.server import migrate
from catalogue.storage.tables import census_table, search_table
from catalogue.synthesis.objective import Objective

_BATCH_GRAPHS = 256


class LocalBackend:
    url: str | None = None
    public_url: str | None = None

    def __init__(
        self, url: str | None, *, read_only: bool, report: Reporter = ignore_progress
    ) -> None:
        """`report` is told how far a census or a filling of properties has come."""
        self.database, self._report = migrate.open_database(url, read_only=read_only), report

    def close(self) -> None:
        self.database.close()

    def graph(self, given: GraphLike, *, fill: bool = False) -> NamedGraph:
        """The graph that a caller means, who may have given its label or its orbit key."""
        if not (isinstance(given, str) and labels.is_label(name := given.strip())):
            return as_named_graph(given)
        may_fill = fill and not self.database.read_only
        return naming.graph_named(self.database, name, self._filler() if may_fill else None)

    def lookup_entries(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Entry]:
        for batch in self._read_batches(graphs, options):
            yield from self._resolver(options).entries(batch)

    def describe_graphs(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Description]:
        from catalogue.service.describing import describe_batch  # A lookup needs none of it.

        seconds = options.time_limit if options.solve else None
        for batch in self._read_batches(graphs, options):
            yield from describe_batch(self.database, self._resolver(options), batch, seconds)

    def _read_batches(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[list[NamedGraph]]:
        def read(given: GraphLike) -> tuple[NamedGraph, int, int]:
            return (found := self.graph(given, fill=options.solve)), len(found.graph), 0

        return batches(graphs, read, _BATCH_GRAPHS)

    def get_certificate(self, graph: GraphLike, options: LookupOptions) -> certifying.Certificate:
        given = self.graph(graph, fill=options.solve)
        return certifying.certificate(self.database, self._resolver(options), given)

    def get_solution[W](
        self, objective: Objective[W], entry: Entry, effort: SolveOptions, limit: float
    ) -> Solution[W]:
        from catalogue.service import solutions

        return solutions.get_solution(self.database, objective, entry, effort, limit)

    def search_orbits(self, query: SearchQuery) -> SearchResult:
        wanted, order = query.wanted, query.order
        Cursor.read(query.after, order)
        if query.complete:
            self._filler().complete(wanted, order)
        if query.fill:
            self._filler().properties(wanted)
            self._filler().costs(wanted, order)
        return SearchResult(
            **self.coverage(wanted, order)._asdict(),
            page=lambda cursor, size: page_of(self.rows(wanted, order, cursor, size), order, size),
            count=lambda: self.count(wanted),
            after=query.after,
            limit=query.limit,
        )

    def rows(
        self, wanted: Filter, order: Order, cursor: str | None, size: int
    ) -> list[search_table.Row]:
        """Those of a page, and one more if there is a next page."""
        after = Cursor.read(cursor, order)
        return self.database.write(lambda db: classes.page(db, wanted, order, after, size + 1))

    def coverage(self, wanted: Filter, order: Order) -> Coverage:
        return self.database.read(lambda connection: coverage(connection, wanted, order))

    def count(self, wanted: Filter) -> int:
        return self.database.read(lambda connection: classes.count(connection, wanted))

    def complete_sizes(self) -> dict[int, int]:
        return self.database.read(census_table.complete_sizes)

    def _filler(self) -> Filler:
        return Filler(self.database, self._report)

    def _resolver(self, options: LookupOptions) -> Resolver:
        return Resolver(self.database, **vars(options))
