"""Graphs and states as the objects of other Python libraries.

An object is known by the modules of its classes, so no library is imported for another's object.
"""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Real
from typing import Any
from unicodedata import normalize

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, check_size
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.states.paulis import mirrored
from catalogue.formats.named import NamedGraph
from catalogue.formats.parsing import budget
from catalogue.formats.parsing.builder import to_attributes
from catalogue.formats.parsing.description import CONTROL_TITLE, Description, Edge, build_state
from catalogue.formats.parsing.entries import NO_LINE, LineError
from catalogue.formats.parsing.lines import LineSource
from catalogue.formats.readers.languages import values
from catalogue.formats.readers.plain.header import find_end_columns

_DEEPEST_GATES = 20


@budget.for_one_graph()
def from_object(given: Any) -> NamedGraph:
    libraries = list_libraries(given)
    if "networkx" in libraries and hasattr(given, "is_directed"):
        vertices, edges = given.nodes(data=True), given.edges(data=True)
        return _from_graph(vertices, edges, given.graph, is_directed=given.is_directed())
    if "igraph" in libraries and hasattr(given, "get_edgelist"):
        return _from_igraph(given)
    if "rustworkx" in libraries and hasattr(given, "node_indices"):
        vertices = zip(given.node_indices(), given.nodes(), strict=True)
        named = ((v, data if isinstance(data, dict) else {"name": data}) for v, data in vertices)
        edges = given.weighted_edge_list()
        return _from_graph(named, edges, given.attrs, is_directed=hasattr(given, "in_degree"))
    if "stim" in libraries:
        from catalogue.formats.readers.states import stim

        return stim.state_of(given, NO_LINE, warn).graph
    if "qiskit" in libraries:
        return _from_qiskit(given)
    if "scipy" in libraries and hasattr(given, "toarray") and len(given.shape) == 2:
        check_size(max(given.shape))
        return _from_matrix(given.toarray().tolist())
    if "pandas" in libraries and hasattr(given, "columns"):
        return _from_frame(given)
    if "numpy" in libraries and getattr(given, "ndim", 0) == 2:
        check_size(given.shape[1])
        return _from_items(given.tolist())
    is_dictionary = isinstance(given, Mapping) and not isinstance(given, Set)  # EdgeView is both.
    if isinstance(given, Iterable) and not is_dictionary and getattr(given, "ndim", 1) == 1:
        return _from_items(list(given))
    kinds = "graph6, a library's graph, a matrix, edges, Pauli strings, or a circuit or state"
    raise InputError(f"expected {kinds} of stim or Qiskit, not {type(given).__name__}")


def list_libraries(given: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(given).__mro__}


def warn(message: str) -> None:
    warnings.warn(message.removeprefix("line 1: "), stacklevel=2)


def _from_graph(vertices: Any, triples: Any, attributes: Any, *, is_directed: bool) -> NamedGraph:
    """`vertices` are pairs of a name and its attributes, and `triples` are edges with theirs."""
    named = {name: to_attributes(data) for name, data in vertices}
    check_size(len(named))
    edges = [Edge(u, v, to_attributes(data), is_directed) for u, v, data in triples]
    description = Description(named, edges, to_attributes(attributes), is_object=True)
    return build_state(replace(description, is_multigraph=True), warn)


def _from_igraph(graph: Any) -> NamedGraph:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    if len({name for name in names if isinstance(name, Hashable)} - {None}) < graph.vcount():
        names = list(range(graph.vcount()))
    vertices = ((names[vertex.index], vertex.attributes()) for vertex in graph.vs)
    edges = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
    attributes = {name: graph[name] for name in graph.attributes()}
    return _from_graph(vertices, edges, attributes, is_directed=graph.is_directed())


def _from_matrix(rows: list[list[Any]], names: Sequence[Hashable] | None = None) -> NamedGraph:
    graph = values.from_matrix(rows, None, NO_LINE, lambda _: None).graph
    if names is None:
        return graph
    edges = ((names[u], names[v], None) for u, v in graph.graph.edges())
    return _from_graph(((name, {}) for name in names), edges, {}, is_directed=False)


def _from_frame(frame: Any) -> NamedGraph:
    """An adjacency matrix with the same labels on both sides, or a table of edges."""
    if len(names := list(frame.columns)) == len(frame.index) and set(names) == set(frame.index):
        check_size(len(names))
        return _from_matrix(frame.loc[names].to_numpy().tolist(), names)
    if len(ends := [names[i] for i in find_end_columns([*map(str, names)])]) != 2:
        raise InputError("a data frame needs the same labels on both sides, or source and target")
    edges = [(row.pop(ends[0]), row.pop(ends[1]), row) for row in frame.to_dict("records")]
    return _from_edges(edges, is_oriented=bool(CONTROL_TITLE.match(str(ends[0]))))


def _from_items(items: list[Any]) -> NamedGraph:
    if all(isinstance(item, str) or "stim" in list_libraries(item) for item in items):
        return NamedGraph.from_generators([str(generator).strip() for generator in items])
    if all("qiskit" in list_libraries(item) and hasattr(item, "to_label") for item in items):
        return NamedGraph.from_generators(mirrored([pauli.to_label() for pauli in items]))
    items = [item.tolist() if hasattr(item, "tolist") else item for item in items]
    if values.is_matrix(items):
        return _from_matrix(items)
    if all(isinstance(row, list) and all(isinstance(v, int | float) for v in row) for row in items):
        return values.graph_of(items, NO_LINE, warn).graph
    return _from_edges(items, is_oriented=True)


def _from_edges(items: list[Any], *, is_oriented: bool) -> NamedGraph:
    """The names stay the caller's own objects, in the order in which they first come."""
    description = Description({}, [], is_oriented=is_oriented)
    for item in items:
        ends = list(item) if isinstance(item, list | tuple | set | frozenset) else []
        data = ends.pop() if isinstance(item, tuple) and len(item) == 3 else None
        if len(ends) != 2 or not all(map(_is_name, ends)):
            raise InputError(f"{item!r:.60} is not an edge, which is a pair of vertices")
        u, v = (normalize("NFC", end) if isinstance(end, str) else end for end in ends)
        description.vertices |= {u: {}, v: {}}
        check_size(len(description.vertices))
        description.edges.append(Edge(u, v, to_attributes(data)))
    return build_state(description, lambda _: None)


def _is_name(end: Any) -> bool:
    try:
        hash(end)
    except TypeError:
        return False
    return end is not None and not (isinstance(end, Real) and not float(end).is_integer())


def _from_qiskit(given: Any) -> NamedGraph:
    from qiskit import QuantumCircuit
    from qiskit.circuit import Gate
    from qiskit.quantum_info import Clifford, PauliList, StabilizerState

    if isinstance(given, Gate):
        given = QuantumCircuit(given.num_qubits).compose(given)
    if isinstance(given, QuantumCircuit):
        return _from_qiskit_circuit(given)
    if isinstance(given, StabilizerState | Clifford):
        check_size(given.num_qubits)
        labels = getattr(given, "clifford", given).to_labels(mode="S")
    elif isinstance(given, PauliList):
        labels = given.to_labels()
    else:
        kinds = "QuantumCircuit, Gate, StabilizerState, Clifford or PauliList"
        raise InputError(f"of Qiskit's objects, give a {kinds}, not a {type(given).__name__}")
    return NamedGraph.from_generators(mirrored(labels))


def _from_qiskit_circuit(given: Any) -> NamedGraph:
    """By way of OpenQASM, since Qiskit's own Clifford rounds gates that are only near to one."""
    from qiskit import QuantumCircuit, qasm3
    from qiskit.circuit.library import get_standard_gate_name_mapping
    from qiskit.exceptions import QiskitError

    from catalogue.formats.readers.states import qasm

    check_size(given.num_qubits)
    known = {*get_standard_gate_name_mapping(), "barrier"}
    # A transpiled circuit says where each qubit of its original ends. The spare ones come last.
    every = list(range(given.num_qubits))
    own_places = given.layout.final_index_layout() if given.layout else every
    places = [*own_places, *sorted({*every} - {*own_places})]
    try:  # In one register, in that order.
        flat = QuantumCircuit(given.num_qubits, given.num_clbits)
        flat.compose(given, sorted(every, key=places.__getitem__), inplace=True)
        for _ in range(_DEEPEST_GATES):  # A matrix as a gate's parameter cannot be written.
            if not (own := flat.count_ops().keys() - known):
                break
            flat = flat.decompose(list(own))
        text = qasm3.dumps(flat, disable_constants=True)
    except QiskitError as error:
        raise InputError(f"Qiskit cannot write this circuit in OpenQASM: {error}") from None
    try:
        [entry] = qasm.read(LineSource.from_bytes(text.encode(), warn), warn)
    except LineError as error:
        raise InputError(f"{error.line.text.strip():.60} in the circuit: {error}") from None
    assert not isinstance(entry, LineError)
    if own_places == every:
        return entry.graph
    n, rows = len(own_places), entry.graph.graph.rows
    if any(rows[n:]):
        raise InputError("this transpiled circuit entangles qubits that its original did not have")
    warn(f"this circuit is transpiled, so its qubits {own_places} are read as its original's")
    graph, cliffords = Graph(rows[:n]), (entry.graph.cliffords or [])[:n]
    return replace(entry.graph, graph=graph, graph6=to_graph6(graph), cliffords=cliffords)
