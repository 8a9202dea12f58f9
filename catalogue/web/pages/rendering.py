"""Fills the templates, and gives them their links and pictures."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.version import __version__
from catalogue.formats.writing.printable import printable
from catalogue.orbits.properties import COSTS
from catalogue.render.drawing import svg
from catalogue.render.drawing.short_names import short_names
from catalogue.service.coverage import QUICK_CENSUS
from catalogue.solvers.answers.answer import Entry
from catalogue.web.public import site_path

# Where a page shows many pictures, it draws graphs up to this size.
MAX_DRAWN = 24
# In a list of edges, which repeats it many times.
_LONGEST_NAME = 80
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'self'"
)


def page(template: str, status: int = 200, **values: Any) -> HTMLResponse:
    html = _TEMPLATES.get_template(f"{template}.html").render(**values)
    return HTMLResponse(html, status, {"Content-Security-Policy": _POLICY})


def link(path: str, **parameters: object) -> str:
    """Every address in a page comes from here. Empty parameters are left out."""
    query = urlencode({name: v for name, v in parameters.items() if v not in ("", None)})
    return site_path() + (f"{path}?{query}" if query else path)


def data_url(media: str, text: str) -> str:
    """A download that is part of the page."""
    return f"data:{media}," + quote(text, safe="[],;")


def _fields(entry: Entry, **more: str) -> list[tuple[str, str]]:
    """What asks for this entry again, with its names and its gates."""
    names = [("name", str(name)) for name in entry.vertex_names or ()]
    if entry.local_cliffords:
        more["gates"] = ",".join(map(" ".join, entry.local_cliffords))
    return [("graph6", entry.input), *names, *more.items()]


def _query(entry: Entry, **more: str) -> str:
    return urlencode(_fields(entry, **more), errors="backslashreplace")


def _thumbnail(graph6: str) -> str:
    return Markup(svg.thumbnail(from_graph6(graph6), graph6))


def _edges(graph6: str, names: Sequence[str] = ()) -> list[tuple[str, str]]:
    graph = from_graph6(graph6)
    own = short_names(names or [*map(str, range(len(graph)))], _LONGEST_NAME)
    return [(own[u], own[v]) for u, v in graph.edges()]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("catalogue.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"version": __version__, "quick_census": QUICK_CENSUS, "costs": COSTS}
_TEMPLATES.globals |= {"query": _query, "fields": _fields, "link": link, "thumbnail": _thumbnail}
_TEMPLATES.globals |= {"most_drawn": MAX_DRAWN}
_TEMPLATES.filters |= {"number": "{:,}".format, "counted": _counted, "edges": _edges}
_TEMPLATES.filters |= {"printable": lambda text: printable(str(text))}
