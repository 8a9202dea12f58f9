"""The page of one graph: its answer, and its orbit's properties."""

from collections.abc import Sequence
from typing import NamedTuple

from fastapi.responses import HTMLResponse
from markupsafe import Markup

from catalogue.core.errors import SolverError, TooLargeError
from catalogue.core.graphs.canonical import canonical_now
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.formats.named import NamedGraph
from catalogue.render.citing.citations import citation, cited_graph
from catalogue.render.drawing import svg
from catalogue.render.drawing.layout import layout
from catalogue.render.drawing.orbit import orbit_scene
from catalogue.render.drawing.scene import Panel, Scene
from catalogue.service.description import Description, Member
from catalogue.service.property_text import property_rows
from catalogue.solvers.answers.answer import Entry
from catalogue.web import public
from catalogue.web.pages.brief import published_page
from catalogue.web.pages.circuits import Asked, from_emitters, on_chip, sought, with_stored
from catalogue.web.pages.rendering import MAX_DRAWN, data_url, link, page
from catalogue.web.service import Service
from catalogue.web.solver_processes import BusyError

_MAX_MERS_SHOWN = 12


class Figure(NamedTuple):
    caption: str
    # Empty if the graph is too large.
    picture: str


class Witness(NamedTuple):
    """A member, and what it is an example of."""

    titles: list[str]
    member: Member
    picture: str


def entry_page(
    service: Service, graph: NamedGraph, asked: Asked, notes: Sequence[str] = (), typed: str = ""
) -> HTMLResponse:
    """`typed` is the text that the graph was given as, if that was one line."""
    [stored] = service.entries([graph])
    if stored.orbit is None:
        can_solve = not service.read_only
        return published_page(stored.input) or page(
            "missing", 404, entry=stored, can_solve=can_solve
        )
    outcome = _with_more_time(service, graph, stored, asked.time_limit)
    # First, since they may improve the entry.
    circuits = sought(service, graph, None if asked.chip else asked.optimize)
    placed = on_chip(service, graph, asked)
    entry = _described(service, graph)
    certificate = service.certificate_of(graph).document
    with service.room_for(entry.qubits):
        scene, orbit = Scene(entry), orbit_scene(graph.graph)
        sides = _figures(scene.before_and_after())
        if entry.qubits <= MAX_DRAWN:
            steps = _figures(scene.steps())
        else:
            steps = [Figure(caption, "") for caption in scene.step_captions()]
    return page(
        "entry",
        entry=entry,
        notes=notes,
        typed="" if entry.input.startswith(typed.strip()) else typed.strip(),
        outcome=outcome,
        graph_file=data_url("text/plain", entry.input + "\n"),
        sides=sides,
        steps=steps,
        read_only=service.read_only,
        circuits=with_stored(service, graph, entry, circuits),
        asked=asked,
        placed=placed,
        emitted=from_emitters(service, graph, asked),
        time_limit=service.limits.time_limit,
        properties=property_rows(entry),
        witnesses=_witnesses(entry, scene.names),
        names=scene.names,
        mers_shown=min(len(entry.mers or ()), _MAX_MERS_SHOWN),
        orbit=orbit,
        orbit_picture=orbit and Markup(svg.orbit(orbit, lambda g: link("/lookup", graph6=g))),
        histories=service.history(graph),
        cited_graph=cited_graph(certificate),
        citations={
            style: citation(certificate, style, orbit_key=entry.orbit_key, site=public.URL.get())
            for style in ("text", "bibtex")
        },
    )


def _with_more_time(
    service: Service, graph: NamedGraph, before: Entry, seconds: float | None
) -> str:
    """What came of it. The page is shown even if it is refused."""
    if not seconds or before.certified or not service.can_store:
        return ""
    try:
        after = service.with_more_time(graph, seconds)
    except (BusyError, SolverError, TooLargeError) as error:
        return f"It got no more time: {error}."
    if (after.lower_bound, after.mer_edges) == (before.lower_bound, before.mer_edges):
        return f"Another {seconds:g} s changed neither bound."
    return (
        f"Another {seconds:g} s narrowed the gap. The bounds had been {before.lower_bound:,} and "
        f"{before.mer_edges:,}."
    )


def _described(service: Service, graph: NamedGraph) -> Description:
    """A stored answer is shown even if no solver can compute its properties now."""
    try:
        return service.description(graph, solve=service.can_store)
    except BusyError, SolverError:
        return service.description(graph, solve=False)


def _figures(panels: list[Panel]) -> list[Figure]:
    pictures = zip(panels, svg.apart(panels), strict=True)
    return [Figure(panel.caption, Markup(picture)) for panel, picture in pictures]


def _witnesses(entry: Description, names: list[str]) -> list[Witness]:
    """Isomorphic ones share a place."""
    mers = entry.mers or []
    titled: list[tuple[str, Member]] = [
        (f"MER {i} of {len(mers):,}" if len(mers) > 1 else "The only MER", mer)
        for i, mer in enumerate(mers[:_MAX_MERS_SHOWN], 1)
    ]
    if entry.shallowest:
        title = "Shallowest known" if entry.min_depth is None else "Shallowest"
        titled.append((title, entry.shallowest))
    if entry.bipartite:
        titled.append(("Bipartite", entry.bipartite))
    found: dict[str, Witness] = {}
    for title, member in titled:
        kind, picture = member["graph6"], ""
        if entry.qubits <= MAX_DRAWN:
            graph = from_graph6(member["graph6"])
            [(_, picture)] = _figures([Panel(member["graph6"], graph, layout(graph), names)])
            kind = canonical_now(graph).graph6
        found.setdefault(kind, Witness([], member, picture)).titles.append(title)
    return list(found.values())
