"""Strokes, discs and texts, as SVG or TikZ. Lengths are as in a layout, and y points down."""

from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from catalogue.formats.writing.latex import typewriter
from catalogue.render.drawing import svg, tikz
from catalogue.render.drawing.scene import COLOURS, Line


class Strokes(NamedTuple):
    kind: str
    lines: list[Line]
    colour: str
    width: float
    is_dashed: bool = False


class Disc(NamedTuple):
    kind: str
    place: complex
    radius: float
    fill: str
    outline: str
    title: str = ""


class Text(NamedTuple):
    text: str
    place: complex
    size: float
    colour: str = COLOURS["ink"]
    # Of the place, on which the text lies: -1 left, 0 centred, 1 right.
    side: int = 0


@dataclass
class Figure:
    """The texts lie on the discs, and those on the strokes. A `kind` is a class in SVG."""

    title: str
    top_left: complex
    size: complex
    pixels_a_unit: float
    strokes: list[Strokes] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def svg(self) -> str:
        unit = self.pixels_a_unit

        def point(place: complex, form: str = "{:z.1f} {:z.1f}") -> str:
            moved = (place - self.top_left) * unit
            return form.format(moved.real, moved.imag)

        def path(line: Line) -> str:
            way = "L" if line.control is None else f"Q{point(line.control)} "
            return f"M{point(line.start)}{way}{point(line.stop)}"

        centre, anchor = 'cx="{:.1f}" cy="{:.1f}"', 'x="{:.1f}" y="{:.1f}"'
        parts = ['<rect width="100%" height="100%" fill="white"/>']
        parts += [
            f'<path class="{kind}" d="{"".join(map(path, lines))}" fill="none" stroke="#{colour}" '
            f'stroke-width="{width * unit:.2f}"'
            + f' stroke-dasharray="{2 * width * unit:.2f}"' * is_dashed
            + "/>"
            for kind, lines, colour, width, is_dashed in self.strokes
            if lines
        ]
        parts += [
            f'<circle class="{kind}" {point(place, centre)} r="{radius * unit:.2f}" fill="#{fill}" '
            f'stroke="#{outline}" stroke-width="{radius * unit / 10:.2f}">'
            f"{f'<title>{escape(title)}</title>' if title else ''}</circle>"
            for kind, place, radius, fill, outline, title in self.discs
        ]
        parts += [
            f'<text {point(place + 0.35j * size, anchor)} text-anchor="{svg.ANCHORS[side]}" '
            f'font-size="{size * unit:.2f}" fill="#{colour}" pointer-events="none">'
            f"{escape(text)}</text>"
            for text, place, size, colour, side in self.texts
        ]
        box = 0, 0, round(self.size.real * unit), round(self.size.imag * unit)
        return svg.document(box, self.title, "\n".join(parts))

    def tikz(self) -> str:
        unit = tikz.WIDTH_CM / self.size.real
        points = unit * tikz.POINTS_A_CM
        colours = {item.colour for items in (self.strokes, self.texts) for item in items}
        colours |= {colour for disc in self.discs for colour in (disc.fill, disc.outline)}
        parts = [f"\\begin{{tikzpicture}}[x={unit:.3f}cm, y=-{unit:.3f}cm, inner sep=0]"]
        parts += [f"\\definecolor{{mer{code}}}{{HTML}}{{{code}}}" for code in sorted(colours)]
        parts += [
            f"\\draw[mer{colour}, line width={width * points:.3f}pt"
            + f", dash pattern=on {2 * width * points:.3f}pt off {2 * width * points:.3f}pt"
            * is_dashed
            + f"] {tikz.path(line)};"
            for _, lines, colour, width, is_dashed in self.strokes
            for line in lines
        ]
        parts += [
            f"\\draw[mer{outline}, fill=mer{fill}, line width={radius * points / 10:.3f}pt] "
            f"{tikz.point(place)} circle ({radius:.4f});"
            for _, place, radius, fill, outline, _ in self.discs
        ]
        parts += [
            f"\\node[mer{colour}, scale={max(size * points / 10, 0.02):.3f}, "
            f"anchor={tikz.ANCHORS[side]}] at {tikz.point(place)} {{{typewriter(text)}}};"
            for text, place, size, colour, side in self.texts
        ]
        return "\n".join([*parts, "\\end{tikzpicture}", ""])
