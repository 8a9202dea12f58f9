"""Random chips with dead qubits and couplers, and each form in which a user may give one."""

import io
import json
from typing import NamedTuple

import igraph
import networkx as nx
import pandas as pd
import rustworkx as rx
from qiskit.circuit import Measure
from qiskit.circuit.library import CZGate, RZZGate, SXGate
from qiskit.transpiler import InstructionProperties, Target


class Device(NamedTuple):
    """An error of 1 marks a qubit or a coupler as dead."""

    qubit_errors: list[float]
    coupler_errors: dict[tuple[int, int], float]

    def list_arcs(self):
        return [
            (*ends, e) for pair, e in self.coupler_errors.items() for ends in (pair, pair[::-1])
        ]

    def list_rows(self):
        """A table of couplers marks a dead qubit through its couplers."""
        dead = {qubit for qubit, error in enumerate(self.qubit_errors) if error == 1}
        return [(u, v, 1.0 if {u, v} & dead else e) for (u, v), e in self.coupler_errors.items()]


def make_device(rng):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, rng.choice([4, 5])))
    qubit_errors = [rng.randint(1, 9) / 10_000 for _ in grid]
    qubit_errors[rng.randrange(len(grid))] = 1.0
    coupler_errors = {pair: rng.randint(1, 90) / 1000 for pair in grid.edges}
    coupler_errors |= dict.fromkeys(rng.sample(list(coupler_errors), 3), 1.0)
    return Device(qubit_errors, coupler_errors)


def to_frame(device):
    return pd.DataFrame(device.list_rows(), columns=["source", "target", "error"])


def to_flag_frame(device):
    frame = to_frame(device)
    return frame.assign(operational=frame.pop("error") < 1)


def to_networkx(device):
    graph = nx.Graph()
    graph.add_nodes_from((q, {"error": error}) for q, error in enumerate(device.qubit_errors))
    graph.add_edges_from((*pair, {"error": error}) for pair, error in device.coupler_errors.items())
    return graph


def to_edge_graph(device):
    return nx.from_pandas_edgelist(to_frame(device), edge_attr=True)


def to_flag_graph(device):
    graph = to_networkx(device)
    for *_, attributes in (*graph.nodes(data=True), *graph.edges(data=True)):
        attributes["operational"] = attributes.pop("error") < 1
    return graph


def to_rustworkx(device):
    graph = rx.PyGraph()
    graph.add_nodes_from([{"error": error} for error in device.qubit_errors])
    graph.add_edges_from([(*pair, {"error": e}) for pair, e in device.coupler_errors.items()])
    return graph


def to_target(device):
    def describe(rows):
        return {tuple(qubits): InstructionProperties(error=error) for *qubits, error in rows}

    target = Target(num_qubits=len(device.qubit_errors))
    target.add_instruction(SXGate(), describe(enumerate(device.qubit_errors)))
    target.add_instruction(Measure(), describe((q, 0.3) for q in range(target.num_qubits)))
    target.add_instruction(RZZGate(0.1), describe((u, v, 0.0) for u, v, _ in device.list_arcs()))
    target.add_instruction(CZGate(), describe(device.list_arcs()))
    return target


def to_ibm_properties(device):
    def describe(gate, *qubits, error):
        parameters = [{"name": "gate_error", "value": error}]
        return {"gate": gate, "qubits": qubits, "parameters": parameters}

    gates = [describe("sx", q, error=error) for q, error in enumerate(device.qubit_errors)]
    for u, v, error in device.list_arcs():
        gates += [describe("rzz", u, v, error=0.001), describe("cz", u, v, error=error)]
    return {"backend_name": "test", "qubits": [[] for _ in device.qubit_errors], "gates": gates}


def to_ibm_table(device):
    rows = [
        {
            "Qubit": qubit,
            "T1 (us)": 120.5,
            "\N{SQUARE ROOT}x (sx) error": error,
            "CZ error": ";".join(f"{v}:{e}" for u, v, e in device.list_arcs() if u == qubit),
            "RZZ error": ";".join(f"{v}:0.001" for u, v, _ in device.list_arcs() if u == qubit),
            "Operational": "Yes",
        }
        for qubit, error in enumerate(device.qubit_errors)
    ]
    return pd.DataFrame(rows).to_csv(index=False)


def to_braket(device):
    graph = {str(u): list(map(str, others)) for u, others in to_networkx(device).adjacency()}
    kind = {"name": "RANDOMIZED_BENCHMARKING"}
    qubits = {
        str(qubit): {"oneQubitFidelity": [{"fidelityType": kind, "fidelity": 1 - error}]}
        for qubit, error in enumerate(device.qubit_errors)
    }
    couplers = {
        f"{u}-{v}": {"twoQubitGateFidelity": [{"gateName": "CZ", "fidelity": 1 - error}]}
        for (u, v), error in device.coupler_errors.items()
    }
    connectivity = {"fullyConnected": False, "connectivityGraph": graph}
    return {
        "paradigm": {"qubitCount": len(graph), "connectivity": connectivity},
        "standardized": {"oneQubitProperties": qubits, "twoQubitProperties": couplers},
    }


def save_graph(write, graph):
    write(graph, file := io.BytesIO())
    return file.getvalue().decode()


def name_qubits(frame):
    return frame.assign(
        source=frame.source.map("Q{}".format), target=frame.target.map("Q{}".format)
    )


OBJECTS = {
    "pandas": to_frame,
    "pandas with flags": to_flag_frame,
    "networkx": to_networkx,
    "networkx with flags": to_flag_graph,
    "edge view": lambda d: to_edge_graph(d).edges(data=True),
    "igraph": lambda d: igraph.Graph.from_networkx(to_networkx(d), vertex_attr_hashable="name"),
    "rustworkx": to_rustworkx,
    "target": to_target,
    "ibm properties": to_ibm_properties,
    "braket": to_braket,
}
TEXTS = {
    "table": lambda d: to_frame(d).to_csv(index=False),
    "index": lambda d: to_frame(d).to_csv(),
    "printed": lambda d: to_frame(d).to_string(),
    "reversed": lambda d: to_frame(d).iloc[:, ::-1].to_csv(index=False, sep="\t"),
    "decimal commas": lambda d: to_frame(d).to_csv(index=False, sep=";", decimal=","),
    "title": lambda d: "Calibration of the caf\xe9's chip\n\n" + to_frame(d).to_csv(index=False),
    "commented header": lambda d: "# " + to_frame(d).to_csv(index=False, sep=" "),
    "named qubits": lambda d: name_qubits(to_frame(d)).to_csv(index=False),
    "flags": lambda d: to_flag_frame(d).to_csv(index=False),
    "fidelities": lambda d: to_frame(d).eval("fidelity = 1 - error").drop(columns="error").to_csv(),
    "edge list": lambda d: save_graph(nx.write_edgelist, to_edge_graph(d)),
    "graphml": lambda d: save_graph(nx.write_graphml, to_networkx(d)),
    "gml": lambda d: save_graph(nx.write_gml, to_flag_graph(d)),
    "dot": lambda d: nx.nx_pydot.to_pydot(to_networkx(d)).to_string(),
    "node-link": lambda d: json.dumps(nx.node_link_data(to_networkx(d))),
    "ibm properties": lambda d: json.dumps(to_ibm_properties(d), indent=1),
    "ibm table": to_ibm_table,
    "braket": lambda d: json.dumps(to_braket(d)),
}
