"""A graph together with the names that its user gave the vertices."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from unicodedata import normalize

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, check_size
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states.codes import Code
from catalogue.core.states.gates import Words
from catalogue.core.states.paulis import pauli_strings, reduce_to_graph


@dataclass(frozen=True, slots=True)
class NamedGraph:
    """Vertex i of `graph` is called `names[i]`; with no names it is called i."""

    graph: Graph
    graph6: str
    names: tuple[Hashable, ...] | None = None
    # Whether its vertices have only an order, as those of graph6 do.
    is_anonymous: bool = False
    # If it came as a stabilizer state: the gates that take the graph's state to that.
    cliffords: Words | None = field(default=None, hash=False)
    # If it came as the name of a code, and so is that code's logical zero by default.
    code: Code | None = field(default=None, compare=False, repr=False)
    # If it was chosen among the states of a code: the operators that fix it, beside the checks.
    logical_operators: list[str] | None = field(default=None, hash=False)

    @classmethod
    def from_text(cls, text: str) -> NamedGraph:
        """From graph6 or sparse6, or else from Pauli strings or the name of a state."""
        try:
            graph = from_graph6(text)
        except InputError:
            if (generators := pauli_strings(text)) is not None:
                return cls.from_generators(generators)
            from catalogue.core.states import names  # A lookup by graph6 does without it.

            if not names.is_meant_as_name(text):
                raise
            name = names.parse_name(text)
            if (code := name.code()) is not None:
                return replace(cls.from_generators(code.logical_zero()), code=code)
            graph, cliffords = name.state()
            return cls(graph, to_graph6(graph), is_anonymous=True, cliffords=cliffords)
        text = text.strip()
        return cls(graph, to_graph6(graph) if text[0] in ":>" else text, is_anonymous=True)

    @classmethod
    def from_generators(cls, generators: Sequence[str]) -> NamedGraph:
        graph, cliffords = reduce_to_graph(generators)
        return cls(graph, to_graph6(graph), is_anonymous=True, cliffords=cliffords)

    @classmethod
    def from_edges(
        cls, names: Sequence[Hashable], edges: Iterable[tuple[Hashable, Hashable]]
    ) -> NamedGraph:
        """Whole numbers as names are put in rising order; other names keep the order given."""
        check_size(len(names))
        if all(isinstance(name, Integral) for name in names):
            names = sorted(names)  # type: ignore[type-var]
        index = {name: i for i, name in enumerate(names)}
        graph = Graph.from_edges(len(names), ((index[u], index[v]) for u, v in edges))
        plain = all(type(name) is int and name == i for i, name in enumerate(names))
        return cls(graph, to_graph6(graph), None if plain else tuple(names))

    def name_of(self, vertex: int) -> Hashable:
        return vertex if self.names is None else self.names[vertex]

    def positions(self, names: Iterable[Hashable], who: str) -> list[int]:
        """The vertex with each name, or with a name that prints the same. All must differ."""
        own = self.names or range(len(self.graph))
        index: dict[Hashable, int] = {normalize("NFC", str(name)): v for v, name in enumerate(own)}
        index |= {name: v for v, name in enumerate(own)}
        found: dict[int, Hashable] = {}
        for name in names:
            if (vertex := index.get(name, index.get(normalize("NFC", str(name))))) is None:
                known = ", ".join(map(str, own[:5])) + (f", ..., {own[-1]}" if own[5:] else "")
                raise InputError(
                    f"{who} the vertex {name}, and the graph has only {known or 'none'}"
                )
            if vertex in found:
                raise InputError(f"{who} the vertex {name} twice")
            found[vertex] = name
        return list(found)
