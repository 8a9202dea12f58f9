"""The orbits of a search, as a file for other tools."""

import io
import logging
import time
from collections.abc import Iterator

from fastapi.responses import StreamingResponse
from starlette.types import Send

from catalogue.core.errors import MerError
from catalogue.service.exchange import listings
from catalogue.storage.filters import Filter, Order
from catalogue.web.service import Service
from catalogue.web.solver_processes import BusyError

_PAGE, _PAUSE_SECONDS = 500, 0.2
_CUT_SHORT = b"ERROR: this download was cut short and is not complete. Download it again.\n"


class Download(StreamingResponse):
    """If it fails midway, its connection is closed before the last chunk, which clients notice.

    A file that is kept all the same says so in its last line, as does one that came by HTTP/1.0.
    """

    async def stream_response(self, send: Send) -> None:
        try:
            await super().stream_response(send)
        except MerError as error:
            logging.getLogger("uvicorn.error").error("A download was cut short: %s", error)
            await send({"type": "http.response.body", "body": _CUT_SHORT, "more_body": True})


def listed(service: Service, wanted: Filter, order: Order, format: str) -> Iterator[str]:
    """A page at a time, so that neither memory nor a connection is held for the whole."""
    cursor = None
    while True:
        try:
            entries, following = service.page(wanted, order, cursor, _PAGE)
        except BusyError:  # It is too late to refuse.
            time.sleep(_PAUSE_SECONDS)
            continue
        if format == "csv":
            listings.write_csv(
                entries, out := io.StringIO(), with_properties=True, with_header=cursor is None
            )
        else:
            listings.write_graph6(entries, out := io.StringIO())
        yield out.getvalue()
        if (cursor := following) is None:
            return
