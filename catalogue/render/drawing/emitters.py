"""An emission in time, with a line for each emitter and photon. Single-qubit gates are left out."""

from collections.abc import Hashable, Iterable, Sequence

from catalogue.formats.writing.printable import printable
from catalogue.render.drawing.figure import Disc, Figure, Strokes, Text
from catalogue.render.drawing.scene import COLOURS, Line
from catalogue.render.drawing.short_names import short_names

_INK, _GREY, _BLUE, _RED, _WHITE = (
    COLOURS["ink"],
    COLOURS["kept"],
    COLOURS["added"],
    COLOURS["removed"],
    "FFFFFF",
)
_LONGEST_NAME, _FONT, _LEGEND_WIDTH = 12, 0.5, 17


def emission_picture(
    operations: Iterable[tuple[str, tuple[int, ...]]],
    order: Sequence[int],
    emitters: int,
    vertex_names: Sequence[Hashable] | None,
    kind: str,
) -> str:
    """`kind` is "svg" or "tikz". The emitters are on top, and the photons below in their order."""
    n, steps = len(order), [step for step in operations if len(step[1]) == 2]
    rows = {n + e: float(e) for e in range(emitters)} | {
        v: emitters + 0.5 + i for i, v in enumerate(order)
    }
    end, bottom = len(steps) + 1, emitters + n + 1
    gates = sum(name == "CZ" for name, _ in steps)
    title = f"{n:,} photons from {emitters} emitters, with {gates:,} gates between those"
    figure = Figure(title, -5.5 - 1j, complex(max(end + 6, _LEGEND_WIDTH), bottom + 4.2), 26)
    wires = [Line(1j * e, end + 1j * e, None) for e in range(emitters)]
    lines: dict[str, list[Line]] = {"CX": [], "CZ": [], "M": [], "photon": []}

    def draw(name: str, top: complex, low: complex) -> None:
        lines[name].append(Line(top, low, None))
        if name == "M":
            figure.discs += [
                Disc("measurement", top, 0.38, _WHITE, _GREY),
                Disc("correction", low, 0.38, _WHITE, _GREY),
            ]
            figure.texts += [Text("M", top, _FONT), Text("Z", low, _FONT)]
        else:
            colour = _RED if name == "CZ" else _BLUE
            figure.discs.append(Disc("control", top, 0.17, colour, colour))
            radius, fill = (0.17, colour) if name == "CZ" else (0.3, _WHITE)
            figure.discs.append(Disc("target", low, radius, fill, colour))
            figure.texts += [Text("+", low, 0.75, colour)] * (name == "CX")

    for time, (name, (first, second)) in enumerate(steps, 1):
        draw(name, complex(time, rows[first]), place := complex(time, rows[second]))
        if name == "CX":
            lines["photon"].append(Line(place, complex(end, place.imag), None))
    names = short_names([printable(str(name)) for name in vertex_names or range(n)], _LONGEST_NAME)
    for qubit, row in rows.items():
        label = f"emitter {qubit - n + 1}" if qubit >= n else f"photon {names[qubit]}"
        figure.texts.append(
            Text(label, complex(-0.3, row), _FONT, _INK if qubit >= n else _BLUE, -1)
        )
    legend = {
        "CX": "an emission",
        "CZ": "a CZ between emitters",
        "M": "a measurement and reset, with its correction",
    }
    for i, (name, words) in enumerate(legend.items()):
        draw(name, place := complex(-4.5, bottom + i + 0.3), place + 1.2)
        figure.texts.append(Text(words, place + 2, _FONT, side=1))
    figure.strokes += [
        Strokes("emitter", wires, _INK, 0.07),
        Strokes("photon", lines["photon"], _BLUE, 0.04),
        Strokes("emission", lines["CX"], _BLUE, 0.04),
        Strokes("gate", lines["CZ"], _RED, 0.09),
        Strokes("feedback", lines["M"], _GREY, 0.04, is_dashed=True),
    ]
    return figure.svg() if kind == "svg" else figure.tikz()
