"""Writes a graph or a state in every format: by the real program where that can be installed.

A writer of graphs takes a NetworkX graph on 0..n-1, and one of states a stim circuit.
"""

import json
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import rustworkx
import scipy.io
import stim
from qiskit import qasm2, qasm3, transpile
from qiskit.quantum_info import Clifford, PauliList, StabilizerState

from tests.support import plain, stabilizers

LISTG = shutil.which("listg") or shutil.which("nauty-listg")


def saved(write):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        write(str(path := Path(folder, "file")))
        return next(path.parent.iterdir()).read_bytes()


def matrix(graph):
    return nx.to_numpy_array(graph, nodelist=range(len(graph)), dtype=int)


def named(graph):
    return nx.relabel_nodes(graph, {v: f"q{v}" for v in graph})


def in_igraph(graph, *, names=False):
    made = igraph.Graph(list(graph.edges), n=len(graph))
    if names:
        made.vs["name"] = [f"q{v}" for v in graph]
    return made


def in_rustworkx(graph):
    made = rustworkx.PyGraph()
    made.add_nodes_from(list(graph))
    made.add_edges_from_no_data(list(graph.edges))
    return made


def each_edge(graph, template, between="\n"):
    """U and V count from 1."""
    return between.join(template.format(u=u, v=v, U=u + 1, V=v + 1) for u, v in graph.edges)


def each_row(graph, within=" ", between="\n", template="{row}"):
    rows = (within.join(map(str, row)) for row in matrix(graph))
    return between.join(template.format(row=row, U=u + 1) for u, row in enumerate(rows))


def neighbours(graph, first=0):
    return [sorted(v + first for v in graph[u]) for u in range(len(graph))]


def from_one(graph, template="{}", between=", "):
    return between.join(template.format(v + 1) for v in range(len(graph)))


def program(*command):
    return lambda text: subprocess.run(command, input=text, capture_output=True, text=True).stdout


def listg(*options):
    return lambda g: program(LISTG, *options)(plain.to_g6(g) + "\n")


def sparse(graph):
    return scipy.sparse.csc_array(matrix(graph))


def by_igraph(kind, **options):
    return lambda g: saved(lambda path: in_igraph(g, **options).write(path, format=kind))


def as_dot(graph):
    return nx.nx_pydot.to_pydot(graph).to_string()


def layers(graph):
    edges = [f"{u}-{v}" for u, v in graph.edges]
    return "".join(f"({','.join(edges[i : i + 2])})" for i in range(0, len(edges), 2))


# These give back every graph whole.
WHOLE = {
    "graphml": lambda g: "\n".join(nx.generate_graphml(named(g))),
    "gml": lambda g: "\n".join(nx.generate_gml(named(g))),
    "pajek": lambda g: "\n".join(nx.generate_pajek(named(g))),
    "dot": as_dot,
    "node-link": lambda g: json.dumps(nx.node_link_data(g)),
    "indented node-link": lambda g: json.dumps(nx.node_link_data(named(g)), indent=2),
    "printed node-link": lambda g: str(nx.node_link_data(g, edges="links")),
    "adjacency json": lambda g: json.dumps(nx.adjacency_data(g)),
    "cytoscape": lambda g: json.dumps(nx.cytoscape_data(g)),
    "dict of lists": lambda g: str(nx.to_dict_of_lists(g)),
    "npy": lambda g: saved(lambda path: np.save(path, matrix(g))),
    "npy of bools": lambda g: saved(lambda path: np.save(path, matrix(g).T > 0)),
    "assigned array": lambda g: f"adj = np.array(\n    {matrix(g).tolist()}\n)",
    "matrix market": lambda g: saved(lambda path: scipy.io.mmwrite(path, sparse(g))),
    "general market": lambda g: saved(lambda p: scipy.io.mmwrite(p, sparse(g), symmetry="general")),
    "dense market": lambda g: saved(lambda path: scipy.io.mmwrite(path, 1.0 * matrix(g))),
    "data frame": lambda g: nx.to_pandas_adjacency(named(g), dtype=int).to_csv(),
    **{f"igraph {kind}": by_igraph(kind) for kind in ("graphml", "gml", "dot", "pajek")},
    **{f"named igraph {k}": by_igraph(k, names=True) for k in ("graphml", "gml", "dot", "pajek")},
    "rustworkx dot": lambda g: in_rustworkx(g).to_dot(),
    "rustworkx json": lambda g: rustworkx.node_link_json(in_rustworkx(g)),
    "house of graphs": lambda g: "".join(
        f"{u}: {' '.join(map(str, row))}\n" for u, row in enumerate(neighbours(g, 1), 1)
    ),
    "dimacs": lambda g: f"c a graph\np edge {len(g)} {g.size()}\n" + each_edge(g, "e {U} {V}"),
    "graphs.jl": lambda g: (
        f"{len(g)},{g.size()},u,graph,2,Int64,simplegraph\n" + each_edge(g, "{U},{V}")
    ),
    "tgf": lambda g: from_one(g, "{0} q{0}", "\n") + "\n#\n" + each_edge(g, "{U} {V}"),
    "mathematica graph": lambda g: (
        f"Graph[{{{from_one(g)}}}, {{{each_edge(g, 'UndirectedEdge[{U}, {V}]', ', ')}}}, "
        '{VertexLabels -> {"Name"}}]'
    ),
    "mathematica matrix": lambda g: "{" + each_row(g, ", ", ",\n ", "{{{row}}}") + "}",
    "matlab matrix": lambda g: f"A = [{each_row(g, ' ', '; ')}];",
    "matlab lines": lambda g: f"A = [{each_row(g, ', ')}]; % by rows\nG = graph(A);",
    "matlab display": lambda g: f"A =\n\n{each_row(g, '     ')}\n",
    "matlab lists": lambda g: (
        f"s = [{each_edge(g, '{U}', ' ')}]; t = [{each_edge(g, '{V}', ' ')}];\n"
        f"G = graph(s, t, [], {len(g)})"
    ),
    "julia matrix": lambda g: f"Bool[{each_row(g, ' ', '; ')}]",
    "julia display": lambda g: (
        f"{len(g)}\N{MULTIPLICATION SIGN}{len(g)} SparseMatrixCSC{{Int64, Int64}} with 9 stored "
        "entries:\n" + each_row(g, "  ").replace("0", "\N{DOT OPERATOR}")
    ),
    "r matrix": lambda g: f"m <- matrix(c({each_row(g, ', ', ',' + chr(10))}), nrow = {len(g)})",
    "r dput": lambda g: (
        f"structure(c({each_row(g, 'L, ', 'L, ')}L), .Dim = c({len(g)}L, {len(g)}L))"
    ),
    "r print": lambda g: from_one(g, "[,{}]", " ") + "\n" + each_row(g, template="[{U},] {row}"),
    "r csv": lambda g: (
        '"",' + from_one(g, '"V{}"', ",") + "\n" + each_row(g, ",", template='"{U}",{row}')
    ),
    "r igraph": lambda g: (
        f"make_graph(c({each_edge(g, '{U},{V}', ', ')}), n = {len(g)}, directed = FALSE)"
    ),
    "r summary": lambda g: (
        f"IGRAPH 4f2a9c1 U--- {len(g)} {g.size()} -- \n+ edges from 4f2a9c1:\n"
        f" [1] {each_edge(g, '{U:2}--{V:2}', ' ')}"
    ),
    "octave": lambda g: (
        f"# name: A\n# type: sparse matrix\n# nnz: {2 * g.size()}\n# rows: {len(g)}\n"
        f"# columns: {len(g)}\n" + each_edge(g, "{U} {V} 1\n{V} {U} 1")
    ),
}
if LISTG:
    WHOLE |= {f"showg {o}": listg(*o.split()) for o in ("-l20", "-a", "-A", "-e -l30", "-t", "-o1")}
if shutil.which("dot"):
    WHOLE["graphviz"] = lambda g: program("dot", "-Tdot")(as_dot(g))

# These name only the vertices that have edges.
EDGES = {
    "edgelist": lambda g: "\n".join(nx.generate_edgelist(g)),
    "ncol": by_igraph("ncol", names=True),
    "edge frame": lambda g: nx.to_pandas_edgelist(named(g)).to_csv(),
    "npy of edges": lambda g: saved(lambda path: np.save(path, list(g.edges))),
    "rustworkx list": lambda g: str(in_rustworkx(g).edge_list()),
    "danielsen": layers,
    "mathematica arrows": lambda g: "{" + each_edge(g, "{U} <-> {V}", ", ") + "}",
    "mathematica symbols": lambda g: (
        "g = {" + each_edge(g, "q{U} \\[UndirectedEdge] q{V}", ",\n") + "};"
    ),
    "mathematica export": lambda g: each_edge(g, "UndirectedEdge[{U}, {V}]"),
    "mathematica csv": lambda g: each_edge(g, '"UndirectedEdge[{U}, {V}]"'),
    "matlab table": lambda g: "EndNodes_1,EndNodes_2\n" + each_edge(g, "{U},{V}"),
    "matlab named": lambda g: "EndNodes_1,EndNodes_2,Weight\n" + each_edge(g, "q{U},q{V},3"),
    "matlab edges": lambda g: "    EndNodes\n    ________\n\n" + each_edge(g, "     {U}    {V}"),
    "matlab sparse": lambda g: each_edge(g, "   ({U},{V})        1\n   ({V},{U})        1"),
    "julia edges": lambda g: each_edge(g, "Edge {U} => {V}"),
    "julia vector": lambda g: (
        f"{g.size()}-element Vector{{Graphs.SimpleGraphs.SimpleEdge{{Int64}}}}:\n"
        + each_edge(g, " Edge {U} => {V}")
    ),
    "julia list": lambda g: f"g = SimpleGraph(Edge.([{each_edge(g, '({U}, {V})', ', ')}]))",
    "r table": lambda g: (
        '"","V1","V2"\n'
        + "".join(f'"{i}",{u + 1},{v + 1}\n' for i, (u, v) in enumerate(g.edges, 1))
    ),
    "r formula": lambda g: f"graph_from_literal({each_edge(g, 'q{U}--q{V}', ', ')})",
    "r frame": lambda g: (
        f"data.frame(from = c({each_edge(g, '{U}', ', ')}), to = c({each_edge(g, '{V}', ', ')}))"
    ),
}

# These may be refused, for some graphs or for all.
DOUBTFUL = {
    "adjlist": lambda g: saved(lambda path: nx.write_adjlist(g, path)),
    "multiline adjlist": lambda g: "\n".join(nx.generate_multiline_adjlist(g)),
    "gexf": lambda g: "\n".join(nx.generate_gexf(g)),
    "latex": lambda g: nx.to_latex(g, pos=nx.circular_layout(g)),
    "network text": lambda g: "\n".join(nx.generate_network_text(g, ascii_only=True)),
    "summary": str,
    "printed sparse": lambda g: str(sparse(g)),
    "mat": lambda g: saved(lambda path: scipy.io.savemat(path, {"A": matrix(g)})),
    "npz": lambda g: saved(lambda path: scipy.sparse.save_npz(path, sparse(g))),
    "raw bytes": lambda g: matrix(g).astype(np.int16).tobytes(),
    "laplacian": lambda g: str(nx.laplacian_matrix(g).toarray()),
    "degrees": lambda g: pd.DataFrame(g.degree, columns=["node", "degree"]).to_csv(index=False),
    "lists of neighbours": lambda g: str(neighbours(g)),
    "julia neighbours": lambda g: str(neighbours(g, 1)),
    "metis": lambda g: (
        f"{len(g)} {g.size()}\n" + "\n".join(" ".join(map(str, r)) for r in neighbours(g, 1))
    ),
    "counts first": lambda g: f"{len(g)} {g.size()}\n" + each_edge(g, "{u} {v}"),
    "count first": lambda g: f"{len(g)}\n" + each_edge(g, "{u} {v}"),
    "named counts": lambda g: f"nodes {len(g)}\nedges {g.size()}\n" + each_edge(g, "{u} {v}"),
    "calls": lambda g: each_edge(g, "cz({u}, {v})"),
    "keywords": lambda g: each_edge(g, "edge {u},{v}"),
    "prolog": lambda g: each_edge(g, "edge({u},{v})."),
    "python": lambda g: each_edge(g, "G.add_edge({u}, {v})"),
    "yaml": lambda g: "edges:\n" + each_edge(g, "- [{u}, {v}]"),
    "markdown": lambda g: "| a | b |\n|---|---|\n" + each_edge(g, "| {u} | {v} |"),
    "printed igraph": lambda g: str(in_igraph(g)),
    "printed named igraph": lambda g: str(in_igraph(g, names=True)),
    **{f"igraph {kind}": by_igraph(kind) for kind in ("lgl", "leda", "pickle")},
}
if LISTG:
    options = ("-q", "-e -q", "-E", "-d", "-c", "-H", "-M", "-W", "-G")
    DOUBTFUL |= {f"listg {option}": listg(*option.split()) for option in options}


def in_qiskit(circuit):
    return qasm2.loads(
        stim.Circuit(str(circuit)).to_qasm(open_qasm_version=2),
        custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS,
    )


def measured(circuit):
    return in_qiskit(circuit).measure_all(inplace=False)


def each_generator(circuit, spelt, between="\n"):
    """`spelt` takes a sign and the letters."""
    return between.join(spelt(g[0], g[1:]) for g in stabilizers.mixed_generators(circuit, 1))


def factors(letters, template, between, first=0):
    acting = ((q, p) for q, p in enumerate(letters, first) if p != "_")
    return between.join(template.format(p=p, q=q) for q, p in acting)


def bits(letters, between):
    return "|".join(between.join(str(int(p in part)) for p in letters) for part in ("XY", "ZY"))


STATES = {
    "stim": lambda c: f"{c}\nTICK",
    "printed stim": lambda c: repr(c + stim.Circuit("TICK")),
    "stim's qasm 2": lambda c: c.to_qasm(open_qasm_version=2),
    "stim's qasm 3": lambda c: c.to_qasm(open_qasm_version=3),
    "measured qasm 2": lambda c: qasm2.dumps(measured(c)),
    "measured qasm 3": lambda c: qasm3.dumps(measured(c)),
    "rotations": lambda c: qasm3.dumps(
        transpile(in_qiskit(c), basis_gates=["rz", "sx", "x", "ecr"], optimization_level=0)
    ),
    "u gates": lambda c: qasm2.dumps(
        transpile(in_qiskit(c), basis_gates=["u", "rxx"], optimization_level=0)
    ),
    "qiskit state": lambda c: str(StabilizerState(in_qiskit(c))),
    "qiskit clifford": lambda c: str(Clifford(in_qiskit(c))),
    "qiskit dictionary": lambda c: str(Clifford(in_qiskit(c)).to_dict()),
    "qiskit paulis": lambda c: repr(PauliList(Clifford(in_qiskit(c)).to_labels(mode="S"))),
    "sign column": lambda c: each_generator(c, lambda sign, letters: f"{sign} {letters}"),
    "sign table": lambda c: "sign,pauli\n" + each_generator(c, lambda s, p: f"{s}1,{p}"),
    "sign last": lambda c: each_generator(c, lambda sign, letters: f"{letters}\t{sign}"),
    "named generators": lambda c: each_generator(c, lambda sign, letters: f"g1 = {sign}{letters}"),
    "julia literal": lambda c: 'S"' + each_generator(c, str.__add__, " ") + '"',
    "products": lambda c: each_generator(c, lambda s, p: s + factors(p, "{p}{q}", "*")),
    "subscripts": lambda c: each_generator(c, lambda s, p: s + factors(p, "{p}_{q}", " ", 1), ", "),
    "check matrix": lambda c: each_generator(c, lambda s, p: f"{s}[{bits(p, ' ')}]"),
    "phase bits": lambda c: each_generator(c, lambda s, p: f"{bits(p, '')}|{int(s == '-')}"),
}
