"""Panels as SVG, with attributes only, so that they need no style sheet."""

import math
from collections.abc import Callable, Sequence
from html import escape

from catalogue.core.graphs.graph import Graph
from catalogue.render.drawing.layout import layout
from catalogue.render.drawing.orbit import OrbitScene
from catalogue.render.drawing.scene import COLOURS, Line, Panel, edge_count, reach_of

_UNIT, _CAPTION = 180, 36
ANCHORS = {-1: "end", 0: "middle", 1: "start"}
_INK, _MARKED, _MER = f"#{COLOURS['ink']}", "#FDE68A", "#BBF7D0"


def side_by_side(panels: Sequence[Panel]) -> str:
    width, height = (round(2 * _UNIT * half) for half in reach_of(panels))
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for i, panel in enumerate(panels):
        middle = (i + 0.5) * width
        parts += [
            f'<g transform="translate({middle} {height / 2})">{_drawn(panel)}</g>',
            f'<text x="{middle}" y="{height + 18}" text-anchor="middle" font-size="18" '
            f'fill="{_INK}">{escape(panel.caption)}</text>',
        ]
    box = 0, 0, len(panels) * width, height + _CAPTION
    return document(box, "; ".join(panel.caption for panel in panels), "\n".join(parts))


def apart(panels: Sequence[Panel]) -> list[str]:
    """Pictures of one size, for a page, which shows the captions itself."""
    box = _centred(*reach_of(panels)) if panels else (0, 0, 0, 0)
    return [document(box, panel.caption, _drawn(panel)) for panel in panels]


def thumbnail(graph: Graph, title: str) -> str:
    """A square picture with dots for vertices."""
    return document(_centred(1.2, 1.2), title, _dotted(graph))


def orbit(scene: OrbitScene, link: Callable[[str], str]) -> str:
    """Each member links to what `link` makes of its graph6."""
    panel, radius = scene.panel, scene.panel.layout.radius * _UNIT
    parts = [_edges(panel, 1.4)]
    for i, place in enumerate(panel.layout.places.tolist()):
        member, is_mer = scene.members[i], i in scene.mers
        title = f"{scene.labels[i]}: {edge_count(member.edge_count)}{', an MER' * is_mer}"
        parts.append(
            f'<a href="{escape(link(scene.labels[i]))}" class="member{" mer" * is_mer}">'
            f"<title>{escape(title)}</title>"
            f'<circle {_centre(place)} r="{radius:.1f}" fill="{_MER if is_mer else "white"}" '
            f'stroke="{_INK}" stroke-width="{2.6 if i == 0 else 0.7}"/>'
        )
        if scene.is_pictured:
            scale = 0.8 * panel.layout.radius / abs(layout(member).places).max(initial=1)
            moved = f"translate({_point(place)}) scale({scale:.3f})"
            parts.append(f'<g transform="{moved}">{_dotted(member)}</g>')
        parts.append("</a>")
    body = "\n".join([*parts, *_labels(panel)])
    return document(_centred(*panel.reach()), panel.caption, body, role="group")


def _centred(across: float, down: float) -> tuple[int, int, int, int]:
    x, y = round(_UNIT * across), round(_UNIT * down)
    return -x, -y, 2 * x, 2 * y


def document(box: tuple[int, int, int, int], title: str, body: str, role: str = "img") -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{" ".join(map(str, box))}" '
        f'width="{box[2]}" height="{box[3]}" role="{role}" font-family="sans-serif">\n'
        f"<title>{escape(title)}</title>\n{body}\n</svg>\n"
    )


def _drawn(panel: Panel) -> str:
    parts = [_edges(panel, min(2, 16 / math.sqrt(panel.graph.edge_count + 1)))]
    radius = panel.layout.radius * _UNIT
    for v, place in enumerate(panel.layout.places.tolist()):
        parts.append(
            f'<circle {_centre(place)} r="{radius:.1f}" stroke="{_INK}" '
            f'stroke-width="{radius / 12:.2f}" fill="{_MARKED if v == panel.marked else "white"}">'
            f"<title>{escape(panel.names[v])}</title></circle>"
        )
    return "\n".join([*parts, *_labels(panel)])


def _dotted(graph: Graph) -> str:
    placed = layout(graph)
    radius = placed.radius * _UNIT
    dots = (
        f'<circle {_centre(place)} r="{0.9 * radius:.1f}"/>' for place in placed.places.tolist()
    )
    lines = _edges(Panel("", graph, placed), min(radius / 3, 28 / math.sqrt(graph.edge_count + 1)))
    return f'{lines}<g fill="{_INK}">{"".join(dots)}</g>'


def _edges(panel: Panel, stroke: float) -> str:
    least = min(0.8, panel.layout.radius * _UNIT / 3)
    return "\n".join(
        f'<path class="{kind}" d="{"".join(map(_path, lines))}" fill="none" '
        f'stroke="#{COLOURS[kind]}" '
        f'stroke-width="{max(stroke, least) if kind == "kept" else stroke:.2f}"/>'
        for kind, lines in panel.lines().items()
        if lines
    )


def _labels(panel: Panel) -> list[str]:
    font = panel.font * _UNIT
    return [
        f'<text x="{place.real * _UNIT:.1f}" y="{place.imag * _UNIT + 0.35 * font:.1f}" '
        f'text-anchor="{ANCHORS[side]}" font-size="{font:.1f}" fill="{_INK}" '
        f'pointer-events="none">{escape(text)}</text>'
        for text, place, side in panel.labels()
    ]


def _path(line: Line) -> str:
    way = "L" if line.control is None else f"Q{_point(line.control)} "
    return f"M{_point(line.start)}{way}{_point(line.stop)}"


def _point(place: complex) -> str:
    return f"{place.real * _UNIT:z.1f} {place.imag * _UNIT:z.1f}"


def _centre(place: complex) -> str:
    return f'cx="{place.real * _UNIT:z.1f}" cy="{place.imag * _UNIT:z.1f}"'
