"""A chip, with the vertices on their qubits and the couplers that a circuit uses."""

import cmath
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from catalogue.core.graphs.chip import Chip, Pair
from catalogue.core.graphs.graph import Graph, members
from catalogue.formats.writing.printable import printable
from catalogue.render.drawing.figure import Disc, Figure, Strokes, Text
from catalogue.render.drawing.lattices import chip_layout
from catalogue.render.drawing.layout import Layout
from catalogue.render.drawing.scene import COLOURS, Line
from catalogue.render.drawing.short_names import short_names

_FORMATS = {"svg": Figure.svg, "tikz": Figure.tikz}
_INK, _GREY, _PALE, _WHITE = COLOURS["ink"], COLOURS["kept"], "C3C8D0", "FFFFFF"
_USED, _DEAD, _CROSS = COLOURS["added"], COLOURS["removed"], "x"
# The fill, the outline, and the words in the legend.
_QUBITS = {
    "vertex": ("BFE0F5", _INK, "holds a vertex"),
    "helper": ("FDE68A", _INK, "spare, and helps"),
    "spare": (_WHITE, _GREY, "spare, and idle"),
    "dead": (_DEAD, _DEAD, "dead"),
}
_LONGEST_NAME = 8
_FONT, _ROW, _THINNEST = 0.052, 0.1, 0.0025
# Where a qubit's own name may stand, in radii.
_CORNERS = (0.75 - 1.2j, -0.75 - 1.2j, 0.75 + 1.2j, -0.75 + 1.2j)


def chip_picture(
    chip: Chip,
    placement: Sequence[int],
    layers: Iterable[Iterable[Sequence[int]]],
    vertex_names: Sequence[Hashable] | None,
    kind: str,
) -> str:
    """`kind` is "svg" or "tikz". A vertex's name is inside its qubit, and the qubit's is beside."""
    pairs = [[(min(pair), max(pair)) for pair in layer] for layer in layers]
    uses = Counter(pair for layer in pairs for pair in layer)
    n = len(chip.graph)
    placed = chip_layout(Graph.from_edges(n, [*chip.graph.edges(), *chip.broken]))
    names = [printable(str(name)) for name in vertex_names or range(len(placement))]
    held = dict(zip(placement, names, strict=True))
    states = dict.fromkeys(range(n), "spare") | dict.fromkeys(chip.dead, "dead")
    states |= {q: "helper" for pair in uses for q in pair} | dict.fromkeys(held, "vertex")
    title = (
        f"{_counted(uses.total(), 'gate')} in {_counted(len(pairs), 'layer')}, on "
        f"{len(uses):,} of {_counted(chip.graph.edge_count, 'coupler')}"
    )
    down = max(abs(place.imag) for place in [*placed.places.tolist(), *_middles(placed)])
    margin = 0.06 + 2.6 * placed.radius
    corner = complex(1 + max(margin, 0.2 if placed.controls else 0.14), down + margin)
    unit = min(max(11 / placed.radius, 250), 800)
    figure = Figure(title, -corner, 2 * corner + 4j * _ROW, unit)
    _add_couplers(figure, chip, placed, uses)
    _add_qubits(figure, chip, placed, states, held)
    _add_legend(figure, corner.imag, {*states.values()}, max(uses.values(), default=0) > 1)
    return _FORMATS[kind](figure)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _middle(line: Line) -> complex:
    straight = (line.start + line.stop) / 2
    return straight if line.control is None else (straight + line.control) / 2


def _middles(placed: Layout) -> list[complex]:
    at = placed.places.tolist()
    return [_middle(Line(at[u], at[v], control)) for (u, v), control in placed.controls.items()]


def _add_couplers(figure: Figure, chip: Chip, placed: Layout, uses: Counter[Pair]) -> None:
    at, radius = placed.places.tolist(), placed.radius

    def lines(pairs: Iterable[Pair]) -> list[Line]:
        return [Line(at[u], at[v], placed.controls.get((u, v))) for u, v in pairs]

    idle = (pair for pair in chip.graph.edges() if pair not in uses)
    figure.strokes += [
        Strokes("broken", lines(sorted(chip.broken)), _DEAD, radius / 10, is_dashed=True),
        Strokes("idle", lines(idle), _PALE, max(radius / 7, _THINNEST)),
        Strokes("used", lines(sorted(uses)), _USED, max(radius / 2.8, 3 * _THINNEST)),
    ]
    repeated = sorted(pair for pair in uses if uses[pair] > 1)
    for pair, line in zip(repeated, lines(repeated), strict=True):
        figure.discs.append(Disc("count", _middle(line), 0.52 * radius, _USED, _USED))
        figure.texts.append(_inside(str(uses[pair]), _middle(line), 0.62 * radius, _WHITE))


def _add_qubits(
    figure: Figure, chip: Chip, placed: Layout, states: dict[int, str], held: dict[int, str]
) -> None:
    names = [printable(str(name)) for name in chip.names or range(len(chip.graph))]
    short = short_names(names, _LONGEST_NAME)
    vertices = dict(zip(held, short_names(list(held.values()), _LONGEST_NAME), strict=True))
    at, radius = placed.places.tolist(), placed.radius
    for q, place in enumerate(at):
        name = names[q]
        fill, outline, words = _QUBITS[states[q]]
        title = f"Qubit {name}: {f'vertex {held[q]}' if q in held else words}"
        figure.discs.append(Disc(states[q], place, radius, fill, outline, title))
        corner = _free_corner([at[u] - place for u in members(chip.graph.rows[q])])
        beside = _inside(short[q], place + corner * radius, 1.3 * radius, _GREY)
        side = 1 if corner.real > 0 else -1
        figure.texts.append(beside._replace(size=min(beside.size, 0.62 * radius), side=side))
        if q in held:
            figure.texts.append(_inside(vertices[q], place, radius, _INK))
        elif q in chip.dead:
            figure.texts.append(_inside(_CROSS, place, radius, _WHITE))


def _free_corner(ways: list[complex]) -> complex:
    """The first that no coupler runs through, or else the one that is furthest from them."""

    def room(corner: complex) -> float:
        return min([0.55, *(abs(cmath.phase(way / corner)) for way in ways)])

    return max(_CORNERS, key=room)


def _inside(text: str, place: complex, radius: float, colour: str) -> Text:
    """As large as a disc has room for."""
    return Text(text, place, radius * min(1.15, 2.7 / max(len(text), 1)), colour)


def _add_legend(figure: Figure, top: float, states: set[str], has_counts: bool) -> None:
    figure.texts.append(Text(figure.title, 1j * (top + 0.3 * _ROW), 1.25 * _FONT))
    shown = [(state, *look) for state, look in _QUBITS.items() if state in states]
    widths = [_FONT * (3 + 0.53 * len(words)) for *_, words in shown]
    place = complex(_FONT - sum(widths) / 2, top + 1.5 * _ROW)
    for (state, fill, outline, words), width in zip(shown, widths, strict=True):
        figure.discs.append(Disc("legend", place, 0.55 * _FONT, fill, outline))
        figure.texts.append(Text(words, place + _FONT, _FONT, side=1))
        if state == "dead":
            figure.texts.append(_inside(_CROSS, place, 0.55 * _FONT, _WHITE))
        place += width
    notes = ["Vertices are named inside the qubits, and the chip's qubits beside them."]
    notes += ["A thick coupler has one gate, or as many as its number says."] * has_counts
    for row, note in enumerate(notes):
        figure.texts.append(Text(note, 1j * (top + (2.5 + 0.75 * row) * _ROW), 0.9 * _FONT, _GREY))
