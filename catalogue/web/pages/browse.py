"""What the catalogue holds: its sizes, their histograms by edges, and the smallest orbits."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from fastapi.responses import HTMLResponse

from catalogue.census import published
from catalogue.census.summary import CensusSummary
from catalogue.storage.filters import CLASS, Filter, Order
from catalogue.web.pages.rendering import MAX_DRAWN, page
from catalogue.web.service import Service

_MAX_HISTOGRAMS, _MAX_BARS, _GALLERY = 16, 24, 18


class Bar(NamedTuple):
    """The orbits whose best graphs have from `low` to `high` edges."""

    low: int
    high: int
    orbits: int


@dataclass
class Size:
    qubits: int
    is_complete: bool
    certified: int = 0
    described: int = 0
    by_edges: Counter[int] = field(default_factory=Counter)

    @property
    def orbits(self) -> int:
        return self.by_edges.total()

    def bars(self) -> list[Bar]:
        """Of equal width, and with none left out.

        >>> Size(9, False, by_edges=Counter({8: 3, 10: 1})).bars()[1:]
        [Bar(low=9, high=9, orbits=0), Bar(low=10, high=10, orbits=1)]
        """
        least, most = min(self.by_edges), max(self.by_edges)
        width, counts = (most - least) // _MAX_BARS + 1, Counter[int]()
        for edges, count in self.by_edges.items():
            counts[edges - (edges - least) % width] += count
        return [Bar(low, low + width - 1, counts[low]) for low in range(least, most + 1, width)]


@cache
def _censuses() -> list[CensusSummary]:
    return [published.published_census(qubits) for qubits in published.sizes() if qubits > 1]


def browse_page(service: Service) -> HTMLResponse:
    # Read before the counts, which a running census must not outdate. One qubit has one orbit.
    complete, sizes = {1, *service.local.complete_sizes()}, dict[int, Size]()
    for kind in service.tally():
        size = sizes.setdefault(kind.qubits, Size(kind.qubits, kind.qubits in complete))
        size.by_edges[kind.mer_edges] += kind.orbits
        size.certified += kind.orbits * kind.certified
        size.described += kind.orbits * ("two_colourable" not in kind.missing)
    varied = [size for size in sizes.values() if len(size.by_edges) > 1]
    fullest = sorted(varied, key=lambda size: (not size.is_complete, -size.orbits))
    small = Filter.of(qubits=(2, MAX_DRAWN))
    return page(
        "browse",
        sizes=list(sizes.values()),
        histograms=sorted(fullest[:_MAX_HISTOGRAMS], key=lambda size: size.qubits),
        censuses=_censuses(),
        counted=[Size(c.qubits, True, by_edges=Counter(c.by_mer_edges)) for c in _censuses()[-3:]],
        largest=max(complete),
        entries=service.page(small, Order(CLASS), None, _GALLERY).entries,
    )
