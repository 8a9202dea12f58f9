"""Whether H is a vertex-minor of G on any of its vertices, in any order.

A smaller minor lacks some vertex, and so is a minor of what one of that vertex's three measurements
leaves. The search tries them all, down to the size of H. The answer depends only on the orbit up to
isomorphism, so an orbit that has been ruled out is skipped when it is met again.
"""

from collections.abc import Hashable, Iterator
from itertools import islice
from random import Random

from catalogue.core.graphs import shapes
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock
from catalogue.core.progress import Progress, Reporter
from catalogue.core.states.clifford import Transform, X, Y, Z
from catalogue.orbits.equivalence import roles_between
from catalogue.orbits.ways import normal_form, way_between
from catalogue.solvers import portfolio
from catalogue.solvers.minors import guesses
from catalogue.solvers.minors.guesses import Steps
from catalogue.solvers.minors.placed import Finding, on_vertices
from catalogue.solvers.minors.remnant import Remnant, core_size
from catalogue.solvers.settings import Settings

# Up to this size, an orbit key costs less than the work that it may spare.
_KEYED = 16
_STEPS_A_DIVE = 200
_STEPS_A_TURN = 4
_FIRST_GUESSES = 100
_SEARCH_SHARE = 0.8


def anywhere(
    g: Graph, h: Graph, settings: Settings, seconds: float, report: Reporter | None
) -> Finding:
    """If the search leaves it open, the method gets a try with H on the first vertices."""
    portfolio.check_solver(settings)
    finding = _search(g, h, Random(settings.seed), seconds * _SEARCH_SHARE, report)
    if not finding.is_open:
        return finding
    rest = seconds * (1 - _SEARCH_SHARE)
    return Finding(on_vertices(g, h, range(len(h)), settings, rest, report).found)


def _search(g: Graph, h: Graph, rng: Random, seconds: float, report: Reporter | None) -> Finding:
    whole, search = Remnant.whole(g), _Search(h, rng)
    if obstacle := search.obstacle(g):
        return Finding.no(obstacle)
    largest = max(g.components(), key=len, default=[])
    near = guesses.region(g, largest[0], len(h), rng) if largest else []
    # The second is connected, which is all that a connected H on up to three vertices needs.
    for vertices in (range(len(h)), sorted(near)):
        if len(vertices) == len(h) and (found := whole.induced(vertices).turned_into(h)):
            return Finding(found)
    tries = [guesses.induced_copies(whole, h, rng)]
    if roles_between(h, shapes.star(len(h))) is not None:
        tries.append(guesses.stars(whole, len(h), rng))
    for steps in tries:
        if hit := next(filter(None, islice(steps, _FIRST_GUESSES)), None):
            return Finding(hit.turned_into(h))
    normal_form(shapes.ring(5))  # Loading its kernels is not timed.
    everything, deadline = search.below(whole), clock.now() + seconds
    spent = dict.fromkeys([everything, search.dives(whole), *tries], 0.0)
    while (start := clock.now()) < deadline:
        turn = min(spent, key=spent.__getitem__)
        taken = 0
        for hit in islice(turn, _STEPS_A_TURN):
            if hit:
                return Finding(hit.turned_into(h))
            taken += 1
        spent[turn] += (clock.now() - start) / (1 + (turn is everything))
        if taken < _STEPS_A_TURN:
            if turn is everything:
                return Finding.no("exhaustion") if search.is_exact else Finding()
            del spent[turn]
        if report:
            report(Progress("trying other vertices", 1 - (deadline - start) / seconds))
    return Finding()


class _Search:
    def __init__(self, h: Graph, rng: Random) -> None:
        self._h, self._rng = h, rng
        self._sizes, self._core = _sizes(h), core_size(h)
        self._ruled_out: set[Hashable] = set()
        # False once a graph could not be compared with H, for want of a key.
        self.is_exact = True

    def obstacle(self, graph: Graph) -> str | None:
        """Components only ever split, so H's m largest have to fit into the graph's m largest."""
        sizes, room = _sizes(graph), 0
        for index, size in enumerate(self._sizes):
            room += sum(sizes[index : index + 1]) - size
            if room < 0:
                return "connectivity"
        return "core" if self._core and core_size(graph) < self._core else None

    def below(self, top: Remnant) -> Steps:
        """Depth first, in a random order. It ends only when every minor of `top` is ruled out."""
        stack: list[tuple[Hashable, Iterator[Remnant]]] = [(None, self._parts(top))]
        while stack:
            if (rest := next(stack[-1][1], None)) is None:
                self._ruled_out.add(stack.pop()[0])
                continue
            yield None
            if self.obstacle(rest.graph):
                continue
            form = _form(rest.graph) if len(rest.graph) <= _KEYED else rest.graph
            if form in self._ruled_out:
                continue
            if len(rest.graph) > len(self._h):
                stack.append((form, self._children(rest)))
            elif found := self._as_h(rest):
                yield found
            else:
                self._ruled_out.add(form)

    def dives(self, whole: Remnant) -> Steps:
        """Short searches of random regions, since one long search may stay in a barren corner."""
        n, k, rng = len(whole.graph), len(self._h), self._rng
        while True:
            size = round(k * (n / k) ** rng.random())
            near = guesses.region(whole.graph, rng.randrange(n), size, rng)
            top = whole.induced(near) if len(near) == size else whole
            yield from islice(self.below(top), size + _STEPS_A_DIVE)
            yield None

    def _children(self, rest: Remnant) -> Iterator[Remnant]:
        for v in self._rng.sample(range(len(rest.graph)), len(rest.graph)):
            for basis in self._rng.sample((X, Y, Z), 3):
                yield from self._parts(rest.measured(v, basis))

    def _parts(self, rest: Remnant) -> Iterator[Remnant]:
        """A connected H lies within one component."""
        if len(self._sizes) > 1 or len(parts := rest.graph.components()) == 1:
            return iter([rest])
        return (rest.induced(part) for part in parts if len(part) >= len(self._h))

    def _as_h(self, rest: Remnant) -> Remnant | None:
        if core_size(rest.graph) != self._core:
            return None
        way = way_between(rest.graph, self._h)
        self.is_exact &= way is not None
        return rest.induced(way.order) if isinstance(way, Transform) else None


def _sizes(graph: Graph) -> list[int]:
    return sorted(map(len, graph.components()), reverse=True)


def _form(graph: Graph) -> Hashable:
    """Equal only for graphs of one orbit, up to isomorphism."""
    return tuple(sorted(normal_form(part)[0][1].rows for _, part in graph.split()))
