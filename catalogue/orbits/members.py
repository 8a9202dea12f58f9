"""The members of an orbit, up to isomorphism.

nauty can take seconds on a large graph with many twins. So large members are compared with their
twins merged, and are complemented at only one of the vertices that an automorphism exchanges.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from operator import call
from typing import Any

from catalogue.core.graphs import nauty
from catalogue.core.graphs.canonical import canonical_now
from catalogue.core.graphs.graph import Graph, members
from catalogue.core.graphs.graph6 import from_graph6, to_graph6

_MAX_PLAIN = 40


def orbit_members(
    graph: Graph, run: Callable[[Callable[[], Any]], Any] = call
) -> Iterator[tuple[str, Graph]]:
    """Each member once, breadth first from `graph`: its canonical form, and that graph.

    Memory grows by about 150 bytes a member, and an orbit on 16 qubits can have 18 million.
    `run` carries out the calls of nauty on a large graph, which Ctrl-C cannot stop in this process.

    >>> [form for form, _ in orbit_members(from_graph6("Bw"))]
    ['Bw', 'BW']
    """
    is_large, seen, queue = len(graph) > _MAX_PLAIN, set[Hashable](), deque[str]()

    def reached() -> Iterator[Graph]:
        yield graph
        while queue:
            member = from_graph6(queue.popleft())
            for vertex in run(partial(_unlike, member)) if is_large else range(len(member)):
                if member.rows[vertex].bit_count() > 1:
                    yield member.after([vertex])

    for found in reached():
        if is_large:
            form, kinds = key = run(partial(_merged_form, found))
        else:
            form = key = canonical_now(found).graph6
        if key not in seen:
            if is_large and len(kinds) < len(found):
                form = run(partial(canonical_now, found)).graph6
            seen.add(key)
            queue.append(form)
            yield form, from_graph6(form)


class _Merged:
    """One vertex for each class of twins, coloured by its size and by whether it is a clique."""

    def __init__(self, graph: Graph) -> None:
        alike = defaultdict[int, list[int]](list)
        apart = Counter(graph.rows)
        for v, row in enumerate(graph.rows):
            alike[row if apart[row] > 1 else row | 1 << v].append(v)
        classes = sorted(((len(vs), mask >> vs[0] & 1), vs[0]) for mask, vs in alike.items())
        self.kinds, self.vertices = tuple(kind for kind, _ in classes), [v for _, v in classes]
        self.adjacency = dict(enumerate(map(members, graph.induced(self.vertices).rows)))
        self.cells = list(Counter(self.kinds).values())


def _merged_form(graph: Graph) -> tuple[str, tuple[tuple[int, int], ...]]:
    """The same for isomorphic graphs alone. With no twins, the first is the canonical form."""
    merged = _Merged(graph)
    order = nauty.order(merged.adjacency, merged.cells)
    return to_graph6(graph, [merged.vertices[i] for i in order]), merged.kinds


def _unlike(graph: Graph) -> list[int]:
    """The first vertex of each set that the automorphisms permute."""
    merged = _Merged(graph)
    return sorted({merged.vertices[i] for i in nauty.orbits(merged.adjacency, merged.cells)})
