"""Names the kinds of text that users are known to try, and that hold no graph which we can read."""

import re

from catalogue.formats.parsing.head import Head
from catalogue.formats.readers.codes import bit_matrices

_EXPORT = "Save the graph as GraphML, graph6 or an edge list"
_AS_PAULIS = "Give the state's stabilizers as Pauli strings, as stim's to_stabilizers() does"
_BULLET = re.compile(r"- |[a-zKS]?_?\d++[.)]? ++- [IXYZ_]{2,}$")
_KEY = re.compile(r"[\w -]++:( |$)|---$")
_PROSE = re.compile(r"(?![-+])(?!.*[IXYZ_]{2})(.*[a-z]{3}|[^IXYZ\d]*$)")
# A vertex stands in what looks like a comment, above its neighbours.
_LGL = r"# \w+\n(?:\w+\n)*?(\w+)\n(?:\w+\n)*# \1\n"
_PROGRAM = r"^(import [\w.]+( as \w+)?$|from [\w.]+ import |def \w+\(|using [A-Z]\w+$|library\()"
_CALLS = r"^\w+\.(add_edge|add_node|cz|cx|h)\(|^add_edge!\("
_SUMMARY = r"\A(Multi|Di)*Graph (named .* )?with \d+ nodes|\A\{\d+, \d+\} \w+ simple \w+ graph$"
_KINDS = {
    r"\A<(?s:.*?)<gexf": f"GEXF, which is not read. {_EXPORT}",
    r"(?i)\A<(\?xml|!doctype|html|svg)": f"XML or a web page, and not GraphML. {_EXPORT}",
    r"\ALEDA\.GRAPH": f"a LEDA graph, which is not read. {_EXPORT}",
    r"\A(\(tlp |nodedef>|(?i:dl)\s+(?i:n)\s*=)": f"a Tulip, GUESS or UCINET file. {_EXPORT}",
    r"^(EDGE_DATA|NODE_COORD)_SECTION": f"a TSPLIB file, which is not read. {_EXPORT}",
    r"\A(graph|flowchart) (TD|TB|LR|RL|BT)\b": f"a Mermaid diagram. {_EXPORT}",
    r"\\(begin|documentclass|draw|node)[{\[ ]": f"LaTeX source. {_EXPORT}",
    f"{_PROGRAM}|{_CALLS}": "a program, which is not run. Have it print edges or OpenQASM",
    r"[\u2500-\u257f]{2}|^\w+: ?-{3}.*-{3}": "a drawing. Give a circuit or a table as text",
    r"(?i)^(cz|cx|cnot)[ (]+q?[\[(]?\d+[\])]?,": "a list of gates. Give OpenQASM or stim",
    r"\A(Statevector|DensityMatrix)\(|\|[01]{2,}[>\u27e9]": f"a state's amplitudes. {_AS_PAULIS}",
    r"\Astim\.Tableau|\A\+-xz-|\AClifford\(array": f"a Clifford's tableau. {_AS_PAULIS}",
    r"\A\[?\s*cirq\.": "objects of Cirq. Print each DensePauliString on a line, or use to_qasm()",
    r"^\[[01\s]*+(?:(?:w|\$\.1)(?:\^2)?[01\s]*+)+\]$": (
        "a code over GF(4). Write each row as a Pauli string, with I, X, Z and Y for 0, 1, w and "
        "w^2, and check that the rows generate it by addition alone"
    ),
    _SUMMARY: "only the summary of a graph. Print its edges",
    r'\A\{\s*"(format": "mer-catalogue|input":)': "an answer of this catalogue. Give its graph6",
    r'^[^\[\n]+[,;\t]"\[\(\w+, \w+\)': "a table with lists of edges. Give one such list on a line",
}


def kind_of(head: Head) -> str | None:
    if bit_matrices.is_alist(head.texts):
        return "an alist, which holds one half of a code. Give both, with --hx and --hz"
    if re.match(_LGL, "\n".join(line.text[:99] for line in head.lines)):
        return f"an LGL file, which is not read. {_EXPORT}"
    return next((_KINDS[mark] for mark in _KINDS if re.search(f"(?m){mark}", head.opening)), None)


def list_of_bullets(head: Head) -> str | None:
    others = [text for text in head.texts if not _BULLET.match(text)]
    bullets, keys = len(head.texts) - len(others), any(map(_KEY.match, others))
    if bullets < 2 - keys or not all(_KEY.match(text) or _PROSE.match(text) for text in others):
        return None
    kind = "a list with bullets. Remove the dashes, or if they are signs, the space after each"
    return "YAML, which is not read. Convert it to JSON" if keys else kind
