"""What a picture shows, whatever its format. Lengths are as in a layout, and y points down."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.formats.writing.printable import printable
from catalogue.render.drawing.layout import Layout, clutter, layout, on_circle
from catalogue.render.drawing.short_names import short_names
from catalogue.solvers.answers.answer import Answer, Entry, steps_of

# Okabe and Ito's vermilion and blue, which colour-blind readers tell apart too.
COLOURS = {"kept": "6B7280", "removed": "D55E00", "added": "0072B2", "ink": "1F2937"}
_LONGEST_INSIDE, _LONGEST_NAME = 3, 16
_MAX_NAMED, _MAX_SHARED = 128, 64


class Line(NamedTuple):
    """An edge. If it bends, it is the quadratic Bézier curve with this control point."""

    start: complex
    stop: complex
    control: complex | None


class Label(NamedTuple):
    text: str
    place: complex
    # Of the place, on which the text lies: -1 left, 0 centred, 1 right.
    side: int


@dataclass(frozen=True)
class Panel:
    """A graph. Its edges that `other` lacks are of the kind `changed`."""

    caption: str
    graph: Graph
    layout: Layout
    names: Sequence[str] = ()
    other: Graph | None = None
    changed: str = "added"
    marked: int | None = None

    def lines(self) -> dict[str, list[Line]]:
        found: dict[str, list[Line]] = {self.changed: [], "kept": []}
        places, other = self.layout.places.tolist(), self.other or self.graph
        for u, v in self.graph.edges():
            line = Line(places[u], places[v], self.layout.controls.get((u, v)))
            found["kept" if other.rows[u] >> v & 1 else self.changed].append(line)
        return found

    @property
    def font(self) -> float:
        is_tight = self._is_inside and max(map(len, self.names), default=0) == _LONGEST_INSIDE
        return max(self.layout.radius * 1.05, 0.04) * (0.85 if is_tight else 1)

    @property
    def _is_inside(self) -> bool:
        longest = max(map(len, self.names), default=0)
        return longest <= _LONGEST_INSIDE and self.layout.radius >= 0.03

    def labels(self) -> Iterator[Label]:
        places = self.layout.places.tolist()
        names = short_names(self.names if len(places) <= _MAX_NAMED else (), _LONGEST_NAME)
        for v, name in enumerate(names):
            if self._is_inside:
                yield Label(name, places[v], 0)
                continue
            way = self._free_way(v, places)
            side = (way.real > 0.1) - (way.real < -0.1)
            yield Label(name, places[v] + way * (self.layout.radius + 0.7 * self.font), side)

    def _free_way(self, v: int, places: list[complex]) -> complex:
        """Outwards on a circle, and elsewhere through the widest gap between the edges."""
        if self.layout.slots is not None or not self.graph.rows[v]:
            return places[v] if self.layout.slots is not None and places[v] else -1j
        angles = sorted(cmath.phase(places[u] - places[v]) for u in members(self.graph.rows[v]))
        gaps = zip(angles, [*angles[1:], angles[0] + 2 * cmath.pi], strict=True)
        return cmath.rect(1, sum(max(gaps, key=lambda gap: round(gap[1] - gap[0], 3))) / 2)

    def reach(self) -> tuple[float, float]:
        """Half of its width, and of its height."""
        places, margin = self.layout.places.tolist(), self.layout.radius + 0.1
        across = 1.08 + margin
        down = max([0.1, *(abs(place.imag) for place in places)]) + margin
        for (u, v), control in self.layout.controls.items():
            # A parabola lies between its ends and the midpoints of its two tangents.
            down = max(down, *(min(abs((places[w] + control).imag) / 2, 1.2) for w in (u, v)))
        for text, place, side in () if self._is_inside else self.labels():
            width = 0.62 * self.font * len(text)
            across = max(across, abs(place.real + side * width / 2) + width / 2 + 0.05)
            down = max(down, abs(place.imag) + self.font)
        return max(across, 1.2), down


def reach_of(panels: Sequence[Panel]) -> tuple[float, float]:
    """Half of the width, and of the height, that each of them fits into."""
    across, down = zip(*(panel.reach() for panel in panels), strict=True)
    return max(across), max(down)


class Scene:
    """The panels of an answer."""

    def __init__(self, answer: Answer) -> None:
        self._answer = answer
        self._input, self._mer = from_graph6(answer.input), from_graph6(answer.mer)
        self.names = [printable(str(name)) for name in answer.vertex_names or range(answer.qubits)]
        self._layout = layout(self._mer)

    def before_and_after(self) -> list[Panel]:
        answer, names = self._answer, self.names
        given = f"Input: {edge_count(answer.edges)}"
        best = f"MER: {edge_count(answer.mer_edges)}, certified"
        if not answer.certified:
            is_solved = not isinstance(answer, Entry) or answer.orbit is not None
            title = "Best known" if is_solved else "Not solved"
            best = f"{title}: {edge_count(answer.mer_edges)}, bound {answer.lower_bound}"
        return [
            Panel(given, self._input, self._input_layout(), names, self._mer, "removed"),
            Panel(best, self._mer, self._layout, names, self._input, "added"),
        ]

    def _input_layout(self) -> Layout:
        """The best graph's places, unless that hides a shape or makes a mess."""
        graph, best = self._input, self._layout
        if graph == self._mer:
            return best
        if (own := layout(graph)).is_shaped:
            return own
        if own.slots is not None:
            return on_circle(graph, best.circle_slots())
        if len(graph) > _MAX_SHARED or (shared := best.carrying(graph)) is None:
            return own
        allowed = 2 * clutter(graph, own.places) + (3 if best.slots is None else graph.edge_count)
        return shared if clutter(graph, shared.places) <= allowed else own

    def step_captions(self) -> list[str]:
        return [self._caption(v, graph) for v, _, graph in self._steps()]

    def steps(self) -> list[Panel]:
        """The graph after each complementation, with that vertex marked, all on the same places.

        They are the best graph's, or a circle if many edges would have to bend there.
        """
        steps, layouts = list(self._steps()), list[Layout]()
        for _, _, graph in steps:
            shared = self._layout.carrying(graph)
            if shared is None or len(shared.controls) > max(2, graph.edge_count / 4):
                slots = self._layout.circle_slots()
                layouts = [on_circle(graph, slots) for _, _, graph in steps]
                break
            layouts.append(shared)
        return [
            Panel(self._caption(v, graph), graph, placed, self.names, before, "added", v)
            for (v, before, graph), placed in zip(steps, layouts, strict=True)
        ]

    def _steps(self) -> Iterator[tuple[int, Graph, Graph]]:
        graph = self._input
        for v in steps_of(self._answer):
            before, graph = graph, graph.after([v])
            yield v, before, graph

    def _caption(self, v: int, graph: Graph) -> str:
        return f"At {self.names[v]}: {edge_count(graph.edge_count)}"


def edge_count(count: int) -> str:
    return f"{count:,} edge{'s' * (count != 1)}"
