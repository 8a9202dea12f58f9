"""Pictures are read back from their SVG and TikZ, and measured with plain arithmetic."""

import math
import re
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from catalogue import solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.render.drawing import layout, svg
from catalogue.render.drawing.orbit import orbit_scene
from catalogue.render.drawing.pictures import picture
from catalogue.render.drawing.scene import Panel, Scene
from tests.support import plain

NUMBER = r"-?[0-9.]+"
TIMES = np.linspace(0, 1, 200)[:, None]


def ours(graph):
    return from_graph6(plain.to_g6(nx.convert_node_labels_to_integers(graph)))


def shuffled(graph):
    order = np.random.default_rng(1).permutation(len(graph)).tolist()
    return ours(graph).induced(order)


def drawn_edges(element):
    """The edges that it shows. No vertex may touch another, or an edge that is not its own."""
    circles = element.findall("{*}circle") + element.findall("{*}a/{*}circle")
    places = [complex(float(c.get("cx")), float(c.get("cy"))) for c in circles]
    radius, edges = float(circles[0].get("r")), []
    assert all(abs(a - b) > 2 * radius for a, b in combinations(places, 2))
    for line in "".join(path.get("d") for path in element.findall("{*}path")).split("M")[1:]:
        start, *control, stop = np.array(re.findall(NUMBER, line), dtype=float).view(complex)
        [control] = control or [(start + stop) / 2]
        curve = (1 - TIMES) ** 2 * start + 2 * TIMES * (1 - TIMES) * control + TIMES**2 * stop
        edges.append(tuple(sorted([places.index(start), places.index(stop)])))
        assert abs(curve - np.delete(places, edges[-1])).min(initial=np.inf) > 1.05 * radius
    return sorted(edges)


def check(panels):
    for panel, text in zip(panels, svg.apart(panels), strict=True):
        assert drawn_edges(ElementTree.fromstring(text)) == panel.graph.edges()


def crossings(graph):
    places = layout.layout(graph).places

    def parts(a, b, c, d):
        return math.prod(((places[v] - places[a]) / (places[b] - places[a])).imag for v in (c, d))

    pairs = [(*e, *f) for e, f in combinations(graph.edges(), 2) if len({*e, *f}) == 4]
    return sum(max(parts(a, b, c, d), parts(c, d, a, b)) < 0 for a, b, c, d in pairs)


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(5),
        nx.complete_graph(30),
        nx.star_graph(40),
        nx.grid_graph((3, 3, 4)),
        nx.grid_graph((6, 6), periodic=True),
        nx.corona_product(nx.complete_graph(16), nx.empty_graph(1)),
        nx.disjoint_union_all([nx.complete_graph(18), nx.path_graph(9), nx.empty_graph(2)]),
        nx.random_regular_graph(3, 100, seed=1),
        nx.gnp_random_graph(90, 0.1, seed=1),
    ],
    ids=str,
)
def test_no_edge_touches_a_third_vertex(graph):
    graph = shuffled(graph)
    check([Panel("", graph, layout.layout(graph), ["v"] * len(graph))])


def test_nor_does_one_in_the_input_the_mer_or_the_steps():
    graphs = [plain.random_graph(seed, 2, 12) for seed in range(25)]
    graphs += [plain.scrambled(g, 1) for g in (nx.path_graph(7), nx.ladder_graph(5))]
    bent = 0
    for graph in graphs:
        answer = solve(graph)
        scene = Scene(answer)
        sides, steps = scene.before_and_after(), scene.steps()
        check(sides + steps)
        assert [side.graph for side in sides] == [*map(from_graph6, (answer.input, answer.mer))]
        assert len({step.layout.places.tobytes() for step in steps}) <= 1
        bent += sum(len(panel.layout.controls) for panel in sides + steps)
    assert bent


def test_tikz_draws_the_curves_of_the_svg():
    answer = solve(nx.complete_graph(16), time_limit=0)
    curves = re.findall(r"M([^MLQ]*Q[^M\"]*)", picture(answer, "svg"))
    cubics = re.findall(r"pt\] (.*controls.*);", picture(answer, "tikz"))
    assert curves
    for curve, cubic in zip(curves, cubics, strict=True):
        a, b, c = np.array(re.findall(NUMBER, curve), dtype=float).view(complex) / 180
        points = np.array(re.findall(r"-?[0-9]\.[0-9]+", cubic), dtype=float).view(complex)
        assert abs(points @ [1, 3, 3, 1] / 8 - (a + 2 * b + c) / 4) < 0.002


@pytest.mark.parametrize("n", [3, 8, 70])
def test_a_ring_is_a_regular_polygon(n):
    graph = shuffled(nx.cycle_graph(n))
    places = layout.layout(graph).places
    assert np.allclose(abs(places), 1)
    sides = [abs(places[u] - places[v]) for u, v in graph.edges()]
    assert np.allclose(sides, 2 * math.sin(math.pi / n))


@pytest.mark.parametrize(("rows", "columns"), [(1, 5), (2, 2), (2, 6), (3, 4), (5, 6)])
def test_a_grid_is_upright_even_if_its_mer_is_another_graph(rows, columns):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(columns, rows))
    given = Scene(solve(graph, time_limit=0)).before_and_after()[0]
    for places in (given.layout.places, layout.layout(shuffled(graph)).places):
        assert (len(set(places.imag.round(6))), len(set(places.real.round(6)))) == (rows, columns)
    assert crossings(given.graph) == 0


def test_a_tree_has_no_crossing():
    trees = [nx.random_labeled_tree(n, seed=n) for n in (6, 11, 17, 30, 60, 150)]
    for tree in (*trees, nx.balanced_tree(2, 3), nx.balanced_tree(3, 3), nx.path_graph(30)):
        assert layout.layout(shuffled(tree)).slots is None
        assert crossings(shuffled(tree)) == 0


def test_the_petersen_graph_is_a_pentagram_in_a_pentagon():
    graph = shuffled(nx.petersen_graph())
    places = layout.layout(graph).places
    _, counts = np.unique(abs(places - places.mean()).round(6), return_counts=True)
    assert (counts.tolist(), crossings(graph)) == ([5, 5], 5)


def test_a_graph_always_gets_the_same_picture():
    graph = ours(nx.gnm_random_graph(12, 18, seed=3))
    first = svg.thumbnail(graph, "")
    layout._remembered.cache_clear()
    assert svg.thumbnail(graph, "") == first


@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.cycle_graph(6), nx.path_graph(6)], ids=str)
def test_an_orbit_shows_each_member_and_each_complementation(graph):
    members, moves = [graph], set()
    for i, member in enumerate(members):
        for v in member:
            after = member.copy()
            for pair in combinations(member[v], 2):
                (after.remove_edge if after.has_edge(*pair) else after.add_edge)(*pair)
            if not any(nx.is_isomorphic(after, known) for known in members):
                members.append(after)
            j = next(j for j, known in enumerate(members) if nx.is_isomorphic(after, known))
            moves |= {frozenset((i, j))} if i != j else set()
    root = ElementTree.fromstring(svg.orbit(orbit_scene(ours(graph)), str))
    nodes = root.findall("{*}a")
    shown = [plain.from_g6(node.get("href")) for node in nodes]
    index = [next(i for i, m in enumerate(members) if nx.is_isomorphic(m, s)) for s in shown]
    assert (index[0], sorted(index)) == (0, list(range(len(members))))
    assert {frozenset((index[u], index[v])) for u, v in drawn_edges(root)} == moves
    least = min(member.number_of_edges() for member in members)
    marked = ["mer" in node.get("class").split() for node in nodes]
    assert marked == [member.number_of_edges() == least for member in shown]


def test_a_large_orbit_is_not_drawn():
    assert orbit_scene(ours(nx.cycle_graph(8))) is None
