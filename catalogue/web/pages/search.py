"""The orbits that fit a search, as a table or as a gallery."""

from typing import Any

from fastapi.responses import HTMLResponse
from starlette.datastructures import QueryParams

from catalogue.core.errors import InputError
from catalogue.orbits.properties import PROPERTIES
from catalogue.storage.filters import CLASS, RANGES, SORTS, SWITCHES, Cursor, Filter, Order
from catalogue.storage.tables.search_table import Row
from catalogue.web.filter_names import FILTERS, check_names
from catalogue.web.pages.advice import advice
from catalogue.web.pages.rendering import page
from catalogue.web.parameters import search_filter, search_order
from catalogue.web.service import Service

_SIZES = {"search": 50, "gallery": 48}
_RANGES = (CLASS, *RANGES)
_TITLES = {"qubits": "Qubits", "mer_edges": "Edges", "schmidt": "Schmidt measure", CLASS: "Class"}
_TITLES |= {name: row.title for name, row in PROPERTIES.items()}
# The filters that the form shows at once, each with an example.
_COMMON = {"qubits": "8..10", "mer_edges": "12..", "distance": "3..", "min_depth": "..3"}
_COMMON |= {CLASS: "1..45"}
_USUAL_COLUMNS = ("distance", "min_depth", "orbit_size", CLASS)
# For each menu, its choices and what they ask for.
_MENUS = {
    "status": {"": None, "certified": True, "open": False},
    **{name: {"": None, "true": True, "false": False} for name in SWITCHES if name in PROPERTIES},
}


def search_page(service: Service, view: str, given: QueryParams) -> HTMLResponse:
    """`view` is "search" or "gallery". A bad question gets its form back, as it was filled in."""
    asked = {name: given.get(name, "").strip() for name in (*_RANGES, *_MENUS, "sort")}
    if certified := given.get("certified"):  # As the API spells it.
        asked["status"] = {"true": "certified", "false": "open"}.get(certified, certified)
    after = given.get("after") or None
    others = [name for name in _RANGES if name not in _COMMON]
    faults = {name: fault for name, text in asked.items() if (fault := _fault(name, text))}
    # Classes are numbered by qubits and then edges, so their order only settles the ties of that.
    order = search_order(asked["sort"] if asked["sort"] and "sort" not in faults else CLASS)
    form: dict[str, Any] = {
        "view": view,
        "asked": asked,
        "order": order,
        "faults": faults,
        "titles": _TITLES,
        "common": _COMMON,
        "others": others,
        "asks_more": any(asked[name] for name in (*others, "status")),
        "sorts": (*SORTS[:2], CLASS, *SORTS[2:]),
        "switches": [name for name in _MENUS if name in PROPERTIES],
    }
    try:
        check_names(given.multi_items(), [*FILTERS, *asked, "after", "start"])
        if not faults:
            results = _results(service, asked, order, after, _SIZES[view])
            start = _start(given.get("start", "")) if after else 1
            return page("search", **form, **results, start=start)
    except InputError as error:
        faults[""] = str(error)
    return page("search", 400, **form)


def _results(
    service: Service, asked: dict[str, str], order: Order, after: str | None, size: int
) -> dict[str, Any]:
    chosen = {name: choices[asked[name]] for name, choices in _MENUS.items()}
    chosen["certified"] = chosen.pop("status")
    wanted = search_filter(**{name: asked[name] for name in _RANGES}, **chosen)
    # Before the page, which a running census must not outdate.
    coverage = service.local.coverage(wanted, order)
    entries, cursor = service.page(wanted, order, after, size)
    concerned = ["qubits", "mer_edges", *wanted.properties]
    concerned += [CLASS] * (CLASS in wanted.ranges) + [order.field] * bool(asked["sort"])
    switches = {name: str(value).lower() for name, value in wanted.switches.items()}
    sort = "-" * order.descending + order.field
    return {
        "entries": entries,
        "count": service.local.count(wanted),
        "coverage": coverage,
        "advice": [] if coverage.complete else list(advice(service, wanted, order)),
        "after": after,
        "previous": after and _previous(service, wanted, order, after, size),
        "following": cursor,
        "size": size,
        "concerned": list(dict.fromkeys(concerned)),
        "columns": list(dict.fromkeys([*concerned, *_USUAL_COLUMNS])),
        "for_api": {name: asked[name] for name in _RANGES} | {"sort": sort} | switches,
    }


def _previous(service: Service, wanted: Filter, order: Order, after: str, size: int) -> str | None:
    """The `after` of the page before, from the reverse order. None if that is the first page."""
    back, place = order._replace(descending=not order.descending), Cursor.read(after, order)
    rows = service.local.rows(wanted, back, after, size)

    def with_values(found: list[Row]) -> list[Row]:
        return [row for row in found if row.cursor(order).value is not None]

    # Orbits without a value come last in both directions.
    if place and place.value is not None:
        rows = with_values(rows)
    elif order.has_values and len(rows) < size:
        rows += with_values(service.local.rows(wanted, back, None, size))
    return rows[size - 1].cursor(order).text(order) if len(rows) >= size else None


def _start(text: str) -> int | None:
    """The position of a page's first orbit, which the links carry from page to page."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 12 else None


def _fault(name: str, text: str) -> str | None:
    if name in _MENUS:
        known = " or ".join(filter(None, _MENUS[name]))
        return None if text in _MENUS[name] else f"{name} has to be {known}, not {text!r}"
    try:
        _ = search_order(text) if name == "sort" else search_filter(**{name: text})
    except InputError as error:
        return str(error).replace(name, _TITLES.get(name, name), 1)
    return None
