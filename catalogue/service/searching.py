"""The result of a search, which is fetched a page at a time."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from catalogue.core.validation import check_integer
from catalogue.service.description import SearchEntry
from catalogue.service.resolver import orbit_entry
from catalogue.storage.filters import CLASS, Filter, Order
from catalogue.storage.tables.search_table import Row

FIRST_PAGE, _PAGE = 100, 1000


@dataclass(frozen=True)
class SearchQuery:
    """The arguments of `Catalogue.search`."""

    wanted: Filter
    order: Order
    after: str | None = None
    limit: int | None = None
    complete: bool = False
    fill: bool = False

    def __post_init__(self) -> None:
        if self.limit is not None:
            check_integer("limit", self.limit, 1, inf)


class Page(NamedTuple):
    entries: list[SearchEntry]
    # What asks for the next page, if there is one.
    cursor: str | None


class SearchResult(Iterator[SearchEntry]):
    """An iterator of entries, which also says whether they are all that there are.

    `complete` is true if every connected orbit that fits is among them. `lacking` counts the stored
    orbits for which a property of the filter or the order is not known. `note` says
    both in words. After a `limit`, `next` is what `after` takes to go on.
    """

    def __init__(
        self,
        *,
        complete: bool,
        lacking: int,
        note: str,
        page: Callable[[str | None, int], Page],
        count: Callable[[], int],
        after: str | None = None,
        limit: int | None = None,
    ) -> None:
        self.complete, self.lacking, self.note = complete, lacking, note
        self.next: str | None = None
        self._count = count
        self._entries = self._pages(page, after, inf if limit is None else limit)

    def __next__(self) -> SearchEntry:
        return next(self._entries)

    def __bool__(self) -> bool:
        """Return whether any stored orbit fits. This does not advance the iterator."""
        return self.count() > 0

    def count(self) -> int:
        """How many orbits fit, on all pages."""
        return self._count()

    def _pages(
        self, page: Callable[[str | None, int], Page], cursor: str | None, left: float
    ) -> Iterator[SearchEntry]:
        size = FIRST_PAGE
        while left:
            entries, cursor = page(cursor, int(min(size, left)))
            yield from entries
            size, left = _PAGE, left - len(entries) if cursor else 0
        self.next = cursor


def page_of(rows: list[Row], order: Order, size: int, seconds: float = inf) -> Page:
    """From up to one row more than the size. It ends early after so many seconds."""
    from catalogue.service.names import orbit_names  # A lookup needs no names.

    entries: list[SearchEntry] = []
    end = time.monotonic() + seconds
    for row in rows:
        if entries and (len(entries) == size or time.monotonic() > end):
            return Page(entries, rows[len(entries) - 1].cursor(order).text(order))
        entry = orbit_entry(row.orbit, row.label_graph)
        properties: dict[str, Any] = row.properties | {CLASS: orbit_names.class_number(entry)}
        entries.append(SearchEntry(**vars(entry), **properties))
    return Page(entries, None)
