"""What the API and the pages both read from a request."""

import inspect
from collections.abc import Callable, Coroutine
from typing import Annotated, Any, Literal

from fastapi import Depends, Query, Request, Response
from fastapi.dependencies.utils import get_flat_params
from fastapi.routing import APIRoute

from catalogue.core.ranges import ends, parse_range
from catalogue.service.classes import of_classes
from catalogue.storage.filters import CLASS, RANGES, SORTS, SWITCHES, Filter, Order
from catalogue.web.filter_names import check_names


def example(value: str) -> dict[str, Any]:
    """For `openapi_examples`, which is what the page /docs fills in."""
    return {value: {"value": value}}


_FORMS = "graph6, sparse6, a name such as ring:8, or a label, percent-encoded."
Graph6 = Annotated[str, Query(description=_FORMS, openapi_examples=example("D~{"))]
Names = Annotated[
    list[str] | None, Query(alias="name", description="Once for each vertex, if they have names.")
]
Gates = Annotated[
    str | None,
    Query(description="For a stabilizer state: its `local_cliffords`, as in `,H X,H`."),
]
Optimize = Annotated[
    Literal["edges", "gates", "depth"] | None,
    Query(description="For a circuit: the MER's edges, the fewest gates, or the fewest layers."),
]
ChipText = Annotated[
    str | None,
    Query(description="Only its couplers get gates: graph6, or a name such as grid:3x4."),
]
Placement = Annotated[
    Literal["free", "fixed"] | None,
    Query(description="`fixed` puts each vertex on the qubit of its name. Default: `free`."),
]
EmissionOrder = Annotated[
    Literal["free", "fixed"] | None,
    Query(
        description="For emitters: `fixed` emits vertex 0, 1, 2 and so on. The default is `free`."
    ),
]
_RANGE = "A number, or a range such as 8..10."
Range = Annotated[str | None, Query(description=_RANGE)]
_Qubits = Annotated[str | None, Query(description=_RANGE, openapi_examples=example("4..6"))]


def _search_parameters() -> inspect.Signature:
    def parameter(name: str, kind: Any) -> inspect.Parameter:
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind
        )

    ranges = (parameter(name, _Qubits if name == "qubits" else Range) for name in (*RANGES, CLASS))
    return inspect.Signature([*ranges, *(parameter(name, bool | None) for name in SWITCHES)])


def search_filter(**given: str | bool | None) -> Filter:
    """Ranges are text, and switches are true or false. What is empty or None is not asked for."""
    read: dict[str, Any] = {
        name: parse_range(name, value or None) if isinstance(value, str) else value
        for name, value in given.items()
    }
    numbers = ends(CLASS, read.pop(CLASS, None))
    return of_classes(Filter.of(**read), numbers)


def search_order(text: str | None) -> Order:
    if text and text.strip().removeprefix("-").replace("-", "_") == CLASS:
        return Order(CLASS, text.strip().startswith("-"))
    return Order.of(text)


search_filter.__signature__ = _search_parameters()  # type: ignore[attr-defined]


class StrictRoute(APIRoute):
    """A route that refuses the query parameters that it does not declare."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()
        names = [field.alias for field in get_flat_params(self.dependant)]
        known = [name for name in names if name not in self.param_convertors]
        if CLASS in known:  # The routes of a search can all be given the same query.
            known += ["sort", "after", "limit", "format"]

        async def handle_strictly(request: Request) -> Response:
            check_names(request.query_params.multi_items(), known)
            return await handler(request)

        return handle_strictly


FilterParameter = Annotated[Filter, Depends(search_filter)]
Sort = Annotated[
    str | None,
    Query(description=f"One of {', '.join(SORTS)}, {CLASS}. A minus in front gives falling order."),
]
