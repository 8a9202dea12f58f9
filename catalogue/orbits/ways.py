"""The way from one graph to another by complementations and a relabelling, found by orbit keys."""

from collections import defaultdict

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Transform


def way_between(source: Graph, target: Graph) -> Transform | bool | None:
    """A transform, or False if there is none, or None if that is unknown."""
    pieces = source.split(), target.split()
    if sorted(len(g) for _, g in pieces[0]) != sorted(len(g) for _, g in pieces[1]):
        return False
    order, cliffords = [0] * len(source), [0] * len(source)
    unmatched: dict[tuple[bool, Graph], list[tuple[list[int], Transform]]] = defaultdict(list)
    for vertices, component in pieces[0]:
        form, way = normal_form(component)
        unmatched[form].append((vertices, way))
    missing = []
    for vertices, component in pieces[1]:
        form, way = normal_form(component)
        if not unmatched[form]:
            missing.append(form)
            continue
        origin, to_form = unmatched[form].pop()
        whole = to_form.then(way.inverse())
        for v, u, clifford in zip(vertices, whole.order, whole.cliffords, strict=True):
            order[v], cliffords[v] = origin[u], clifford
    if not missing:
        return Transform(order, cliffords)
    # Having a key is a property of the orbit, so only two components without one can still match.
    left = [form for form, entries in unmatched.items() for _ in entries]
    kinds = [sorted((is_key, len(graph)) for is_key, graph in forms) for forms in (left, missing)]
    return None if kinds[0] == kinds[1] and not kinds[0][-1][0] else False


def normal_form(graph: Graph) -> tuple[tuple[bool, Graph], Transform]:
    """The key, or else the canonical form, and the way there."""
    from catalogue.orbits.keys import orbit_key  # Loads Numba, which Bouchet's test does without.

    if (key := orbit_key(graph)) is not None:
        return (True, key.graph), key.transform
    order = canonical(graph).order
    return (False, graph.induced(order)), Transform.relabelling(order)
