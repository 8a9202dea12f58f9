"""Where a `Catalogue` gets its answers: from a database, or from somebody's server."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

from catalogue.core.errors import InputError
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.progress import Reporter
from catalogue.formats.graph_like import GraphLike
from catalogue.service.certifying import Certificate
from catalogue.service.description import Description
from catalogue.service.searching import SearchQuery, SearchResult
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.settings import DEFAULT_TIME_LIMIT, check_threads, check_time_limit
from catalogue.synthesis.objective import Objective

# The keys of large graphs take long, so a batch ends once its matrices have so many cells.
_BATCH_MATRIX_CELLS = 1 << 17


@dataclass(frozen=True)
class LookupOptions:
    """What may be done for a graph whose answer is not stored, or is open."""

    time_limit: float = DEFAULT_TIME_LIMIT
    solve: bool = True
    report: Reporter | None = None
    # None means one for each core.
    threads: int | None = None

    def __post_init__(self) -> None:
        check_time_limit(self.time_limit)
        check_threads(self.threads)


class Backend(Protocol):
    """The source of a `Catalogue`'s results: `LocalBackend` or `HttpBackend`."""

    # The server that supplies the lower bounds, or None for a database.
    url: str | None
    # The address that citations should state, if the server has one.
    public_url: str | None

    def lookup_entries(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Entry]:
        """Yield each graph's entry in order. An invalid graph raises after those before it."""

    def describe_graphs(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Description]:
        """Yield each graph's entry with the properties of its orbit, in order."""

    def get_certificate(self, graph: GraphLike, options: LookupOptions) -> Certificate:
        """Return the certificate of the graph's entry."""

    def get_solution[W](
        self, objective: Objective[W], entry: Entry, effort: SolveOptions, limit: float
    ) -> Solution[W]:
        """Return the best witness for the entry's input, from the store or from a new search.

        The search is repeated if the time limit `limit` is longer than any that the orbit has had.
        """

    def search_orbits(self, query: SearchQuery) -> SearchResult:
        """Return the stored connected orbits that match `query`."""

    def complete_sizes(self) -> dict[int, int]:
        """Return the number of orbits for each number of qubits that a census has completed."""

    def close(self) -> None:
        """Close the connections."""


def batches[T](
    graphs: Iterable[GraphLike],
    read: Callable[[GraphLike], tuple[T, int, int]],
    max_count: int,
    max_bytes: int = 0,
) -> Iterator[list[T]]:
    """`read` also gives a graph's qubits and bytes. A bad one comes after the batch before it."""
    batch: list[T] = []
    cells = length = 0
    for graph in graphs:
        try:
            found, qubits, more = read(graph)
        except InputError:
            if batch:
                yield batch
            raise
        if batch and length + more > max_bytes:
            yield batch
            batch, cells, length = [], 0, 0
        batch.append(found)
        cells, length = cells + qubits**2, length + more
        if len(batch) == max_count or cells > _BATCH_MATRIX_CELLS:
            yield batch
            batch, cells, length = [], 0, 0
    if batch:
        yield batch
