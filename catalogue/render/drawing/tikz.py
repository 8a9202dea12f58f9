"""Panels as a TikZ picture, for \\input into a document that uses the package tikz."""

import math
from collections.abc import Sequence

from catalogue.formats.writing.latex import typewriter
from catalogue.render.drawing.scene import COLOURS, Line, Panel, reach_of

# The whole picture fits the text of an article.
WIDTH_CM, POINTS_A_CM = 12, 28.45
ANCHORS = {-1: "east", 0: "center", 1: "west"}


def side_by_side(panels: Sequence[Panel]) -> str:
    width, height = reach_of(panels)
    unit = WIDTH_CM / (2 * width * len(panels))
    lines = [f"\\begin{{tikzpicture}}[x={unit:.3f}cm, y=-{unit:.3f}cm, inner sep=0]"]
    lines += [f"\\definecolor{{mer{name}}}{{HTML}}{{{code}}}" for name, code in COLOURS.items()]
    for i, panel in enumerate(panels):
        lines.append(f"\\begin{{scope}}[shift={{({2 * width * i:.3f},0)}}]")
        lines += _drawn(panel, scale=panel.font * unit * POINTS_A_CM / 10)
        lines.append(f"\\node[font=\\small] at (0,{height + 0.1:.3f}) {{{panel.caption}}};")
        lines.append("\\end{scope}")
    return "\n".join([*lines, "\\end{tikzpicture}", ""])


def _drawn(panel: Panel, scale: float) -> list[str]:
    stroke = min(0.7, 5 / math.sqrt(panel.graph.edge_count + 1))
    lines = [
        f"\\draw[mer{kind}, line width={stroke:.2f}pt] {path(line)};"
        for kind, of_kind in panel.lines().items()
        for line in of_kind
    ]
    lines += [
        f"\\draw[merink, fill=white] {point(place)} circle ({panel.layout.radius:.4f});"
        for place in panel.layout.places.tolist()
    ]
    return lines + [
        f"\\node[merink, scale={scale:.2f}, anchor={ANCHORS[side]}] at {point(place)} "
        f"{{{typewriter(text)}}};"
        for text, place, side in panel.labels()
    ]


def path(line: Line) -> str:
    if line.control is None:
        return f"{point(line.start)} -- {point(line.stop)}"
    # TikZ has cubic curves only. These control points give the same parabola.
    first, second = (point((end + 2 * line.control) / 3) for end in (line.start, line.stop))
    return f"{point(line.start)} .. controls {first} and {second} .. {point(line.stop)}"


def point(place: complex) -> str:
    return f"({place.real:z.4f},{place.imag:z.4f})"
