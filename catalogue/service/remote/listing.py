"""A search on a server. Each entry has to fit the filter, and to come in its place in the order."""

from typing import Any

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.published import CONNECTED_ORBITS
from catalogue.service import wire
from catalogue.service.coverage import (
    QUICK_CENSUS,
    Coverage,
    advice_for_server,
    list_required_properties,
    sizes_asked,
)
from catalogue.service.description import SearchEntry
from catalogue.service.remote.checking import entry_from, require
from catalogue.service.remote.property_checks import check_properties
from catalogue.service.remote.server import Server
from catalogue.service.searching import FIRST_PAGE, Page, SearchQuery, SearchResult
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.storage.filters import Filter, Order
from catalogue.storage.records import label_of

_LARGEST_PAGE = 500


class RemoteSearch:
    """It fetches its first page at once, since that says whether the result is complete."""

    def __init__(self, server: Server, question: SearchQuery) -> None:
        self._server, self._question = server, question
        self._wanted, self._order = question.wanted, question.order
        self._query: dict[str, Any] = dict(self._wanted.switches) | {
            name: "..".join("" if end is None else str(end) for end in ends)
            for name, ends in self._wanted.ranges.items()
        }
        if unknown := server.lacks & {*self._wanted.properties, self._order.field}:
            raise server.build_version_error(f"search by {' or '.join(sorted(unknown))}")
        self._listed = 0
        # The last place in the order, and the graphs that were listed there.
        self._place: tuple[int, ...] = ()
        self._tied = set[str]()
        with server.answering():
            size = min(question.limit or FIRST_PAGE, FIRST_PAGE)
            self._first: Any = self._fetch(question.after, size)
            self._largest = max(wire.read(wire.Page[Any], self._first).complete_sizes, default=1)
            self._coverage = self._stated()

    def result(self) -> SearchResult:
        """With `complete` or `fill`, only if the server has nothing to add."""
        found, (low, high) = self._coverage, sizes_asked(self._wanted)
        complete, fill = self._question.complete, self._question.fill
        is_filled = high is None and self._largest >= max(low, QUICK_CENSUS) and not found.lacking
        # Nothing that can be stored decides a Schmidt measure whose bounds differ.
        is_filled |= "schmidt" in self._wanted.ranges and self._has_sizes() and not found.lacking
        is_described = list_required_properties(self._wanted, self._order) and not found.lacking
        if not found.complete and ((complete and not is_filled) or (fill and not is_described)):
            advice = " ".join(
                advice_for_server(self._wanted, self._order, self._largest, found.lacking)
            )
            raise InputError(
                f"a client cannot fill the server at {self._server.url}. {found.note} {advice} "
                "Leave out --complete and --fill to list what it has, or use a catalogue of your "
                "own"
            )
        return SearchResult(
            **found._asdict(),
            page=self._page,
            count=self._count,
            after=self._question.after,
            limit=self._question.limit,
        )

    def _fetch(self, cursor: str | None, size: int) -> Any:
        sort = "-" * self._order.descending + self._order.field
        paging = {"sort": sort, "after": cursor, "limit": min(int(size), _LARGEST_PAGE)}
        return self._server.transport.get("/search", self._query | paging)

    def _has_sizes(self) -> bool:
        low, high = sizes_asked(self._wanted)
        return high is not None and (high <= self._largest or high < low)

    def _stated(self) -> Coverage:
        stated = wire.read(wire.Coverage, self._first)
        require(
            not stated.complete or (self._has_sizes() and not stated.lacking),
            "it calls a result complete that lacks sizes or properties",
        )
        return Coverage(stated.complete, stated.lacking, stated.note)

    def _page(self, cursor: str | None, size: int) -> Page:
        with self._server.answering():
            body, self._first = self._first or self._fetch(cursor, size), None
            page = wire.read(wire.Page[Any], body)
            require(len(page.results) <= size, "a page is longer than was asked for")
            require(page.results or page.next is None, "a page before the last is empty")
            entries = [self._entry(result) for result in page.results]
            self._listed += len(entries)
            if page.next is None and self._question.after is None:
                self._check_total(self._listed)
            return Page(entries, page.next)

    def _count(self) -> int:
        with self._server.answering():
            body = self._server.transport.get("/search/count", self._query)
            self._check_total(count := wire.read(wire.Count, body).count)
            return count

    def _check_total(self, total: int) -> None:
        """The number of all orbits of a small size has been published."""
        low, high = sizes_asked(self._wanted)
        is_by_size = self._wanted.ranges.keys() == {"qubits"} and not self._wanted.switches
        if self._coverage.complete and is_by_size and high in CONNECTED_ORBITS:
            known = sum(CONNECTED_ORBITS.get(size, 1) for size in range(low, high + 1))
            require(total == known, f"it calls {total:,} orbits complete, and there are {known:,}")

    def _entry(self, body: object) -> SearchEntry:
        entry = entry_from(SearchEntry, body, None, self._server.url)
        check_properties(entry)
        require(
            entry.input == entry.mer and len(from_graph6(entry.mer).components()) == 1,
            "it lists a graph that is not the best of a connected orbit",
        )
        if entry.label is not None and entry.qubits <= GUARANTEED_QUBITS:
            is_hashed = label_of(entry.mer).name == entry.label
            require(is_hashed, f"the graph that it lists for {entry.label} does not hash to that")
        require(_fits(entry, self._wanted), "it lists an orbit that does not fit the search")
        if (place := _place(entry, self._order)) != self._place:
            require(place > self._place, "it lists the orbits in another order")
            self._place, self._tied = place, set()
        require(entry.mer not in self._tied, "it lists an orbit twice")
        self._tied.add(entry.mer)
        return entry


def _fits(entry: SearchEntry, wanted: Filter) -> bool:
    for name, (low, high) in wanted.ranges.items():
        for column in ("schmidt_lower", "schmidt_upper") if name == "schmidt" else (name,):
            value = getattr(entry, column)
            if value is None or value < (low or 0) or (high is not None and value > high):
                return False
    return all(getattr(entry, name) is value for name, value in wanted.switches.items())


def _place(entry: SearchEntry, order: Order) -> tuple[int, ...]:
    value, sign = getattr(entry, order.field), -1 if order.descending else 1
    return value is None, sign * (value or 0), sign * entry.qubits, sign * entry.mer_edges
