"""Gates, layers and time of our circuits on chips, beside those of Qiskit and htstabilizer.

Each state is a scrambled member of a named one, in a random numbering. Qiskit's level 3 chooses its
placement, so compare it with our free one. It starts from the plain graph's circuit, and from our
best for any pairs, whose time is not counted. Its row is the best of its seeds, with the time of
them all. htstabilizer has tables for a fixed placement on up to 6 qubits. Every circuit is checked
for its couplers, and for its state if all its gates are Clifford. Its layers are counted with each
gate as early as it can be.
"""

import argparse
import os
import random
import tempfile
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from statistics import geometric_mean

from measuring import print_machine, timed
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import StabilizerState
from qiskit.transpiler import CouplingMap

from catalogue import circuit
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.chips.reader import as_chip
from catalogue.formats.named import NamedGraph

ROW = "{:<11} {:<12} {:<22} {:>6} {:>6} {:>8}  {}"
CASES = (
    "five-qubit@ring:5",
    "class:19@path:6",
    "steane@path:7",
    "petersen@grid:3x4",
    "ghz:12@heavy-hex:3",
    "repeater:6@heavy-hex:3",
    "toric:3@path:18",
    "golay@grid:5x5",
    "surface:5@heavy-hex:5",
    "surface:7@grid:7x7",
    "ghz:100@heavy-hex:7",
)
# The chips that both we and htstabilizer have a name for.
CONNECTIVITIES = {f"path:{n}": "linear" for n in range(3, 7)} | {
    f"ring:{n}": "cycle" for n in (4, 5)
}
FREE = "mer, free"


def scrambled(name: str, rng: random.Random) -> Graph:
    graph = NamedGraph.from_text(name).graph
    n = len(graph)
    return graph.after(rng.choices(range(n), k=10 * n)).induced(rng.sample(range(n), n))


def plain_circuit(graph: Graph, places: Sequence[int], qubits: int) -> QuantumCircuit:
    made = QuantumCircuit(qubits)
    made.h(places)
    for u, v in graph.edges():
        made.cz(places[u], places[v])
    return made


def counted(
    made: QuantumCircuit, graph: Graph, chip: Graph, places: Sequence[int]
) -> tuple[int, int, str]:
    """Gates, layers and a remark. Vertex v has to end on the qubit `places[v]`."""
    pairs = [
        [made.find_bit(qubit).index for qubit in step.qubits]
        for step in made.data
        if len(step.qubits) == 2 and step.name != "barrier"
    ]
    depths = [0] * len(chip)
    for u, v in pairs:
        depths[u] = depths[v] = max(depths[u], depths[v]) + 1
    remark = "" if all(chip.rows[u] >> v & 1 for u, v in pairs) else "OFF THE COUPLERS"
    undone = plain_circuit(graph, places, len(chip)).inverse().compose(made, front=True)
    try:
        left = StabilizerState(undone).clifford
    except QiskitError:
        return len(pairs), max(depths), remark or "state not checked"
    is_wrong = left.stab_x.any() or left.stab_phase.any()
    return len(pairs), max(depths), "ANOTHER STATE" if is_wrong else remark


def routed(made: QuantumCircuit, chip: Graph, seeds: int) -> QuantumCircuit:
    couplers = CouplingMap([*chip.edges(), *((v, u) for u, v in chip.edges())])
    tried = [
        transpile(
            made,
            coupling_map=couplers,
            basis_gates=["cz", "rz", "sx", "x"],
            optimization_level=3,
            seed_transpiler=seed,
        )
        for seed in range(seeds)
    ]
    return min(tried, key=lambda each: (each.count_ops().get("cz", 0), each.depth()))


def tabled(graph: Graph, connectivity: str) -> QuantumCircuit:
    from htstabilizer.stabilizer_circuits import Stabilizer, get_preparation_circuit

    n = len(graph)
    letters = [
        ["X" if u == v else "IZ"[graph.rows[v] >> u & 1] for u in range(n)] for v in range(n)
    ]
    return get_preparation_circuit(Stabilizer(list(map("".join, letters))), connectivity)


def from_qasm(text: str, qubits: int) -> QuantumCircuit:
    made = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return QuantumCircuit(qubits).compose(made)


def compare(case: str, options: argparse.Namespace) -> dict[str, int]:
    """The gates of each method."""
    state, _, name = case.partition("@")
    graph, chip = scrambled(state, random.Random(options.seed)), as_chip(name).graph
    given, n, gates = to_graph6(graph), len(graph), dict[str, int]()
    limits = {"time_limit": options.seconds, "seed": options.seed}

    def show(
        method: str, seconds: float, made: QuantumCircuit, places: Sequence[int], note: str = ""
    ) -> None:
        gates[method], layers, remark = counted(made, graph, chip, places)
        row = ROW.format(
            state, name, method, gates[method], layers, f"{seconds:.2f}", remark or note
        )
        print(row.rstrip(), flush=True)

    for placement in ("free", "fixed"):
        seconds, found = timed(circuit, given, chip=name, placement=placement, **limits)
        made, bound = from_qasm(found.text("qasm"), len(chip)), f"at least {found.gate_lower_bound}"
        show(f"mer, {placement}", seconds, made, found.placement, bound)
    starts = {
        "the graph": plain_circuit(graph, range(n), n),
        "any pairs": from_qasm(circuit(given, optimize="gates", **limits).text("qasm"), n),
    }
    for start, made in starts.items():
        seconds, best = timed(routed, made, chip, options.tries)
        show(f"qiskit, from {start}", seconds, best, best.layout.final_index_layout())
    if "htstabilizer" not in options.without and name in CONNECTIVITIES and n == len(chip):
        tabled(graph, CONNECTIVITIES[name])  # Reading its table is not timed.
        show("htstabilizer, fixed", *timed(tabled, graph, CONNECTIVITIES[name]), range(n))
    return gates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", default=CASES, metavar="STATE@CHIP", help="two names")
    parser.add_argument("--seconds", type=float, default=4, help="our limit for each circuit")
    parser.add_argument("--tries", type=int, default=5, help="the number of Qiskit's seeds")
    parser.add_argument("--without", nargs="+", choices=["htstabilizer"], default=[])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    try:
        peers = [peer for peer in ("qiskit", "htstabilizer") if peer not in options.without]
        print(", ".join(f"{peer} {version(peer)}" for peer in peers))
    except PackageNotFoundError:
        parser.error("htstabilizer is missing. Install the extra `bench`, or give --without")
    with tempfile.TemporaryDirectory() as home:
        os.environ["MER_HOME"] = home
        # Compiling is not timed. Building the table for a small chip is.
        for state, chip in (("ring:4", "path:4"), ("surface:5", "grid:5x6")):
            circuit(state, chip=chip, time_limit=1)
        circuit("surface:5", optimize="gates", time_limit=1)
        routed(plain_circuit(as_chip("ring:4").graph, range(4), 4), as_chip("path:4").graph, 1)
        print(ROW.format("state", "chip", "method", "gates", "layers", "seconds", "").rstrip())
        rows = [compare(case, options) for case in options.rows]
    for method in ("qiskit, from the graph", "qiskit, from any pairs"):
        ratios = [row[FREE] / row[method] for row in rows if row[method]]
        print(
            f"gates of '{FREE}' over '{method}': geometric mean {geometric_mean(ratios or [1]):.2f}"
        )


if __name__ == "__main__":
    main()
