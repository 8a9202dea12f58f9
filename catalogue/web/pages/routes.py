"""The addresses of the pages."""

import contextlib
from functools import partial
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Path, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from catalogue.core.errors import InputError, NotStoredError, StoreError, TooLargeError
from catalogue.core.states.codes import Logical
from catalogue.formats.named import NamedGraph
from catalogue.service.coverage import QUICK_CENSUS
from catalogue.service.names import labels
from catalogue.solvers.answers.answer import Entry
from catalogue.web.form_input import Pasted, Upload, form_input, read_pasted
from catalogue.web.pages.brief import hardest_page, oversized_page, published_page
from catalogue.web.pages.browse import browse_page
from catalogue.web.pages.circuits import Asked
from catalogue.web.pages.entry import entry_page
from catalogue.web.pages.rendering import page
from catalogue.web.pages.search import search_page
from catalogue.web.parameters import Gates, Graph6, Names
from catalogue.web.service import Service


class _Row(NamedTuple):
    pasted: Pasted
    entry: Entry | None


def routes(service: Service) -> APIRouter:
    pages = APIRouter(include_in_schema=False)

    def home(
        status: int = 200,
        error: str = "",
        *,
        text: str = "",
        logical: str | None = None,
        lost: str = "",
    ) -> HTMLResponse:
        largest = QUICK_CENSUS
        with contextlib.suppress(StoreError):  # The form needs no database.
            largest = max(service.local.complete_sizes(), default=1)
        form = {"text": text, "error": error, "logical": logical, "lost": lost}
        return page("home", status, **form, service=service, largest=largest)

    def pasted_page(text: str, upload: Upload | None, logical: Logical | None) -> HTMLResponse:
        if upload and text.strip():
            raise InputError("give either text or a file, and not both")
        pasted, notes = read_pasted(service, upload or Upload("", text.encode()), logical)
        if len(pasted) == 1:
            line, content, typed, _ = pasted[0]
            if isinstance(content, InputError):
                kind = TooLargeError if isinstance(content, TooLargeError) else InputError
                raise kind(f"line {line}: {content}")
            return entry_page(service, content, Asked(), notes, typed)
        graphs = [each.content for each in pasted if isinstance(each.content, NamedGraph)]
        found = iter(service.entries(graphs))
        rows = [_Row(p, None if isinstance(p.content, InputError) else next(found)) for p in pasted]
        return page("results", rows=rows, notes=notes)

    @pages.get("/")
    def index() -> HTMLResponse:
        return home()

    @pages.post("/lookup")
    async def paste(request: Request) -> HTMLResponse:
        """Any refusal is shown by `request.state.form`."""
        request.state.form = partial(home, lost="Your browser's Back button leads to your text.")
        text, upload, logical = await form_input(service, request)
        lost = "Your browser needs the file to be chosen again." if upload else ""
        request.state.form = partial(home, text=text, logical=logical, lost=lost)
        return await run_in_threadpool(pasted_page, text, upload, logical)

    @pages.get("/lookup")
    def lookup(
        asked: Annotated[Asked, Depends()],
        graph6: Graph6 = "",
        names: Names = None,
        gates: Gates = None,
    ) -> HTMLResponse:
        if not graph6:
            return home()
        return entry_page(service, service.graph(graph6, names, gates), asked, typed=graph6)

    @pages.get("/entries/{label}")
    def entry(label: str, asked: Annotated[Asked, Depends()]) -> HTMLResponse:
        try:
            graph = service.graph(labels.checked(label))
        except NotStoredError:
            if (found := published_page(label)) is None:
                raise
            return found
        except TooLargeError:
            [stored] = service.entries([service.local.graph(label)], solve=False)
            if stored.orbit is None:
                raise
            return oversized_page(stored, service.limits.qubits)
        return entry_page(service, graph, asked)

    @pages.get("/orbits/{number}")
    def orbit(
        number: Annotated[int, Path(ge=0, lt=1 << 63)], asked: Annotated[Asked, Depends()]
    ) -> HTMLResponse:
        """For one without a label, whose graph may be too long for an address."""
        if (stored := service.orbit(number)).qubits > service.limits.qubits:
            return oversized_page(stored, service.limits.qubits)
        return entry_page(service, NamedGraph.from_text(stored.input), asked)

    @pages.get("/hardest/{qubits}")
    def hardest(qubits: int) -> HTMLResponse:
        return hardest_page(qubits)

    @pages.get("/browse")
    def browse() -> HTMLResponse:
        return browse_page(service)

    @pages.get("/search")
    def search(request: Request) -> HTMLResponse:
        return search_page(service, "search", request.query_params)

    @pages.get("/gallery")
    def gallery(request: Request) -> HTMLResponse:
        return search_page(service, "gallery", request.query_params)

    @pages.get("/campaigns")
    def campaigns() -> HTMLResponse:
        return page("campaigns", campaigns=service.campaigns()[::-1])

    @pages.get("/about")
    def about() -> HTMLResponse:
        return page("about", sizes=service.sizes(), service=service)

    return pages
