"""The JSON API. Its answers have the fields that the commands print."""

import json
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Response
from fastapi.concurrency import run_in_threadpool

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.version import __version__
from catalogue.formats.named import NamedGraph
from catalogue.formats.writing.graph_text import adjacency_matrix, edge_list
from catalogue.orbits.properties import PROPERTIES
from catalogue.render.citing.citations import CitationFormat, citation
from catalogue.render.drawing.pictures import picture
from catalogue.service import wire
from catalogue.service.certifying import Certificate
from catalogue.service.description import Description, SearchEntry
from catalogue.service.names import labels
from catalogue.service.wire import shape_of
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.filters import Filter, Order
from catalogue.synthesis.circuit import Circuit
from catalogue.synthesis.emitters.emission import Emission
from catalogue.web import public
from catalogue.web.batching import LookupBatcher
from catalogue.web.downloads import Download, listed
from catalogue.web.origins import IS_CROSS_SITE
from catalogue.web.parameters import (
    ChipText,
    EmissionOrder,
    FilterParameter,
    Gates,
    Graph6,
    Names,
    Optimize,
    Placement,
    Sort,
    StrictRoute,
    example,
    search_order,
)
from catalogue.web.service import Service

_REFUSALS = {
    "4XX": "400: bad input. 403: from another site. 404: not stored. 413: past a limit of size. "
    "429: too busy.",
    "503": "The database is out of reach, or a solver was stopped.",
}
_MEDIA = {
    "bibtex": "text/plain",
    "text": "text/plain",
    "tikz": "text/plain",
    "csl": "application/json",
    "svg": "image/svg+xml",
}
_EFFORT = "Work in place of seconds, for the same circuit anywhere. 1 is about a millisecond."
_Label = Annotated[str, Path(openapi_examples=example("5.4.tahtz1c55hfy"))]
_Objective = Annotated[str, Query(openapi_examples=example("gates"))]
_ANSWERS = wire.Results[shape_of(Entry) | wire.BadGraph]  # type: ignore[misc, valid-type]
_LISTING = wire.Listing[shape_of(SearchEntry)]  # type: ignore[misc, valid-type]
_EMISSION = shape_of(Emission, circuit=str, emitters_certified=bool)
_CIRCUIT = shape_of(Circuit, circuit=str, gate_count=int, gate_depth=int, gates_certified=bool)


def as_json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value) + "\n", status, media_type="application/json")


def routes(service: Service) -> APIRouter:
    api = APIRouter(
        prefix="/api/v1",
        route_class=StrictRoute,
        responses={k: {"model": wire.Refusal, "description": v} for k, v in _REFUSALS.items()},
    )

    batcher = LookupBatcher(service.stored_as_given)

    def certificate_for(graph: NamedGraph) -> Certificate:
        service.stored_entry(graph)
        return service.certificate_of(graph)

    @api.get("/lookup", response_model=shape_of(Entry))
    async def lookup(
        graph6: Graph6, solve: bool = True, time_limit: Annotated[wire.Seconds, Query()] = None
    ) -> Response:
        """The entry for a graph. One that is not stored is solved, if the server allows that."""

        def alone() -> Entry:
            return service.entries(
                [service.graph(graph6, fill=solve)], solve=solve, time_limit=time_limit
            )[0]

        # A batch runs with the rights of its first request.
        is_batched = time_limit is None and not IS_CROSS_SITE.get()
        quick = service.quick_graph(graph6) if is_batched else None
        entry = (quick and await batcher.stored(quick)) or await run_in_threadpool(alone)
        return as_json(entry.to_dict())

    @api.post("/lookup", response_model=_ANSWERS)
    def batch_lookup(batch: wire.Batch) -> Response:
        """The entries in order, with an error in the place of each bad graph."""
        results: dict[int, dict[str, Any]] = {}
        graphs: dict[int, NamedGraph] = {}
        for line, read in enumerate(service.read(batch.graphs), 1):
            if isinstance(graph := service.resolved(read, fill=batch.solve), InputError):
                results[line] = {"input": batch.graphs[line - 1], "line": line, "error": str(graph)}
            else:
                graphs[line] = graph
        found = service.entries([*graphs.values()], solve=batch.solve, time_limit=batch.time_limit)
        results |= {line: entry.to_dict() for line, entry in zip(graphs, found, strict=True)}
        return as_json({"results": [results[line] for line in sorted(results)]})

    @api.get("/entries/{label}", response_model=shape_of(Entry))
    def entry_by_label(label: _Label) -> Response:
        """The entry for the graph behind a citable label or an orbit key."""
        [entry] = service.entries([service.graph(labels.checked(label))], solve=False)
        return as_json(entry.to_dict())

    @api.get("/describe", response_model=shape_of(Description))
    def describe(
        graph6: Graph6, solve: bool = True, time_limit: Annotated[wire.Seconds, Query()] = None
    ) -> Response:
        """The entry for a graph, with its orbit's names and properties."""
        found = service.description(
            service.graph(graph6, fill=solve), solve=solve, time_limit=time_limit
        )
        return as_json(found.to_dict())

    @api.post("/describe", response_model=shape_of(Description))
    def describe_large(asked: wire.GraphToDescribe) -> Response:
        """The same, for a graph that is too long for a URL."""
        return describe(asked.graph6, asked.solve, asked.time_limit)

    def standing(wanted: Filter, order: Order) -> dict[str, Any]:
        complete, lacking, note = service.local.coverage(wanted, order)
        sizes = list(service.local.complete_sizes())
        return {"complete": complete, "lacking": lacking, "note": note, "complete_sizes": sizes}

    @api.get("/search", response_model=_LISTING)
    def search(
        wanted: FilterParameter,
        sort: Sort = None,
        after: str | None = None,
        limit: Annotated[int, Query(ge=1, le=500)] = 100,
    ) -> Response:
        """The stored connected orbits that fit. A page may be short."""
        order = search_order(sort)
        known = standing(wanted, order)  # Before the page, which a running census must not outdate.
        entries, cursor = service.page(wanted, order, after, limit)
        return as_json({"results": [entry.to_dict() for entry in entries], "next": cursor} | known)

    @api.get("/search/count", response_model=wire.Count)
    def count(wanted: FilterParameter) -> Response:
        """How many stored connected orbits fit."""
        return as_json(standing(wanted, Order()) | {"count": service.local.count(wanted)})

    @api.get("/search/download", response_class=Response)
    def listing(
        wanted: FilterParameter, sort: Sort = None, format: Literal["csv", "graph6"] = "csv"
    ) -> Response:
        """All that fit, as a file. The headers X-Complete and X-Lacking say if any are missing."""
        found = service.local.coverage(wanted, order := search_order(sort))
        name = "orbits.csv" if format == "csv" else "orbits.g6"
        headers = {
            "Content-Disposition": f'attachment; filename="{name}"',
            "X-Complete": json.dumps(found.complete),
            "X-Lacking": str(found.lacking),
        }
        return Download(listed(service, wanted, order, format), 200, headers, "text/plain")

    @api.get("/certificate", response_model=dict[str, Any])
    def certificate(graph6: Graph6, names: Names = None) -> Response:
        """What `mer verify` checks with no database."""
        return as_json(certificate_for(service.graph(graph6, names)).document)

    @api.post("/certificate", response_model=dict[str, Any])
    def certificate_of_large(asked: wire.GraphToCertify) -> Response:
        """The same, for a graph that is too long for a URL."""
        return certificate(asked.graph6, asked.names)

    @api.get("/citation", response_class=Response)
    def cite(graph6: Graph6, format: CitationFormat = CitationFormat.BIBTEX) -> Response:
        """The entry and the method's paper. An open result is cited as bounds."""
        entry, document = certificate_for(service.graph(graph6))
        text = citation(document, format, orbit_key=entry.orbit_key, site=public.URL.get())
        return Response(text + "\n", media_type=_MEDIA[format])

    @api.get("/drawing", response_class=Response)
    def draw(
        graph6: Graph6, names: Names = None, format: Literal["svg", "tikz"] = "svg"
    ) -> Response:
        """The graph and its MER, side by side."""
        entry = service.stored_entry(service.graph(graph6, names))
        with service.room_for(entry.qubits):
            return Response(picture(entry, format), media_type=_MEDIA[format])

    @api.get("/mer", response_class=Response)
    def mer(
        graph6: Graph6,
        names: Names = None,
        gates: Gates = None,
        format: Literal["edges", "matrix", "stim", "qasm"] = "edges",
        optimize: Optimize = None,
    ) -> Response:
        """The best graph as an edge list or a matrix, or a circuit that makes the input."""
        graph = service.graph(graph6, names, gates)
        if format == "stim" or format == "qasm":
            text = service.circuit_for(graph, optimize).text(format)
        elif optimize in ("gates", "depth"):
            raise InputError(f"optimize={optimize} gives a circuit. Add format=stim or format=qasm")
        else:
            entry = service.stored_entry(graph)
            write = edge_list if format == "edges" else adjacency_matrix
            with service.room_for(entry.qubits):
                text = write(from_graph6(entry.mer), entry.vertex_names)
        return Response(text.encode(errors="backslashreplace"), media_type="text/plain")

    @api.get("/circuit", response_model=_CIRCUIT)
    def circuit(
        graph6: Graph6,
        names: Names = None,
        gates: Gates = None,
        format: Literal["stim", "qasm"] = "stim",
        optimize: Optimize = None,
        time_limit: Annotated[wire.Seconds, Query()] = None,
        seed: Annotated[int, Query(ge=0, lt=1 << 63)] = 0,
        chip: ChipText = None,
        placement: Placement = None,
        effort: Annotated[int | None, Query(ge=0, description=_EFFORT)] = None,
    ) -> Response:
        """A circuit that makes the input, with its counts. One that is not stored is sought."""
        graph = service.graph(graph6, names, gates)
        on = None if chip is None else service.chip(chip)
        found = service.circuit_for(
            graph, optimize, time_limit, seed, chip=on, placement=placement, effort=effort
        )
        return as_json(found.to_dict() | {"circuit": found.text(format)})

    @api.get("/emitters", response_model=_EMISSION)
    def emitters(
        graph6: Graph6,
        names: Names = None,
        gates: Gates = None,
        format: Literal["stim", "qasm"] = "stim",
        order: EmissionOrder = None,
        emitters: Annotated[
            int | None, Query(ge=0, description="Allow so many, for fewer gates.")
        ] = None,
        time_limit: Annotated[wire.Seconds, Query()] = None,
        seed: Annotated[int, Query(ge=0, lt=1 << 63)] = 0,
        effort: Annotated[int | None, Query(ge=0, description=_EFFORT)] = None,
    ) -> Response:
        """How the fewest emitters make the input from photons. What is not stored is sought."""
        graph = service.graph(graph6, names, gates)
        found = service.emission_for(graph, order or "free", emitters, time_limit, seed, effort)
        return as_json(found.to_dict() | {"circuit": found.text(format)})

    @api.get("/solution", response_model=wire.StoredSolution)
    def solution(
        graph6: Graph6,
        objective: _Objective,
        parameters: str = "",
        digest: Annotated[wire.Digest, Query()] = None,
    ) -> Response:
        """An objective's stored witness, for a client to replay. Nothing is sought."""
        if digest is not None:
            graph = service.graph(graph6, fill=False)
            if (found := service.find_parameters(graph, bytes.fromhex(digest))) is None:
                return as_json({"input": graph.graph6, "witness": None, "effort": None})
            parameters = found
        minimized = service.objective(objective, parameters)
        [entry] = service.entries([graph := service.graph(graph6, fill=False)], solve=False)
        kept = service.kept(minimized, graph, entry)
        text = kept and minimized.write(kept.found.witness)
        return as_json({"input": entry.input, "witness": text, "effort": kept and kept.effort})

    @api.post("/solution", response_model=wire.StoredSolution)
    def solution_of_large(asked: wire.GraphAndObjective) -> Response:
        """The same, for a graph that is too long for a URL."""
        return solution(asked.graph6, asked.objective, asked.parameters, asked.digest)

    @api.get("/campaigns", response_model=wire.Results[dict[str, Any]])
    def campaigns() -> Response:
        """How far each campaign has come, oldest first."""
        return as_json({"results": [status.to_dict() for status in service.campaigns()]})

    @api.get("/status", response_model=wire.Status)
    def status() -> Response:
        """This server's limits, and what it holds at each size."""
        fields = {"version": __version__, "read_only": service.read_only}
        fields |= {"limits": service.limits.model_dump(), "sizes": service.sizes()}
        return as_json(fields | {"properties": list(PROPERTIES), "url": public.URL.get()})

    return api
