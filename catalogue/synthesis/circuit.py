"""A circuit as callers get it: layers of CZ gates, single-qubit gates, and what is known of it."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any

import stim

from catalogue.core.errors import InputError, SolverError
from catalogue.core.graphs.layers import Edge
from catalogue.core.states.gates import Words
from catalogue.solvers.answers.answer import json_names
from catalogue.synthesis.compiling import Steps

if TYPE_CHECKING:
    import qiskit

# In OpenQASM 2's own library, up to a global phase.
QASM_WORDS = {"S_DAG": "sdg", "SQRT_X": "h s h", "SQRT_X_DAG": "h sdg h"}
_IF_OPTIMIZED = ("optimize", "gate_lower_bound", "gates_before")
_IF_GIVEN = (
    *("logical_operators", "local_cliffords"),
    *("chip", "chip_qubits", "chip_names", "dead_qubits", "placement", "placement_fixed"),
    *("summed_error", "summed_qubit_error"),
)
_DERIVED = ("gate_count", "gate_depth", "gates_certified")


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """From |0...0>: H on each qubit, the CZ gates of `layers`, and then `gates[q]` on each qubit q.

    If it was optimized for gates or depth, `gates_before[i][q]` act on q before layer i.

    On a chip, these are the chip's qubits, and vertex v ends on `placement[v]`. A qubit with no
    vertex ends in |0>. If it is in no layer, it gets no gate at all, not even the H.

    Depths count layers of CZ gates. Those of the input are what its own graph would take.
    """

    qubits: int
    layers: Annotated[list[list[Edge]], "The pairs of qubits of the CZ gates."]
    gates: Annotated[Words, "The last gates on each qubit."]
    cz_count: int
    cz_depth: int
    input_cz_count: int
    input_cz_depth: int
    certified: Annotated[bool, "Whether the best graph known is proved to be an MER."]
    vertex_names: tuple[Hashable, ...] | None
    optimize: str | None = None
    mer_edges: int | None = None
    gate_lower_bound: Annotated[int, "No Clifford circuit on these qubits has fewer gates."] = 0
    gates_before: list[Words] = field(default_factory=list)
    logical_operators: list[str] | None = None
    # As in the answer that it was made from, so that `verify` can check the circuit.
    input: str = ""
    local_cliffords: Words | None = None
    mer: str = ""
    lc_sequence: Annotated[list[int], "The vertices count from 0."] = field(default_factory=list)
    lower_bound: int = 0
    chip: Annotated[str | None, "Its qubits and usable couplers, in graph6."] = None
    chip_qubits: int | None = None
    chip_names: Annotated[list[int | str] | None, "If its qubits have other names."] = None
    dead_qubits: list[int] | None = None
    placement: Annotated[list[int] | None, "The chip's qubit that holds each vertex."] = None
    placement_fixed: Annotated[bool | None, "If so, the bound is for this placement."] = None
    summed_error: Annotated[float | None, "The sum of the two-qubit gates' error rates."] = None
    summed_qubit_error: Annotated[float | None, "That of the single-qubit gates."] = None

    @property
    def gate_count(self) -> int:
        return self.cz_count

    @property
    def gate_depth(self) -> int:
        return self.cz_depth

    @property
    def gates_certified(self) -> bool:
        return self.cz_count == self.gate_lower_bound

    def text(self, format: str = "stim") -> str:
        """As "stim" or as "qasm", which is OpenQASM 2."""
        if format not in ("stim", "qasm"):
            raise InputError(f"there is no format {format!r}; choose stim or qasm")
        lines, comment = (
            (self._steps().stim_lines(self._used()), "#")
            if format == "stim"
            else (self._qasm(), "//")
        )
        noun = "qubits" if self.placement is None else "vertices"
        if self.vertex_names is not None:
            names = json.dumps(json_names(self.vertex_names))
            lines.append(f"{comment} The {noun}, from 0, are {names}")
        if self.placement is not None:
            lines.append(f"{comment} The vertices, from 0, are on the qubits {self.placement}")
        return "".join(f"{line}\n" for line in lines)

    def to_stim(self) -> stim.Circuit:
        return stim.Circuit(self.text())

    def to_qiskit(self) -> "qiskit.QuantumCircuit":
        """Qubit q is Qiskit's qubit q, which its strings count from the right. It needs Qiskit."""
        try:
            from qiskit import QuantumCircuit
        except ImportError:
            raise SolverError("to_qiskit needs Qiskit. Run `pip install qiskit`") from None
        return QuantumCircuit.from_qasm_str("\n".join(self._qasm()))

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, but for `circuit`."""
        fields = dict(vars(self))
        if self.optimize is None:
            fields = {name: value for name, value in fields.items() if name not in _IF_OPTIMIZED}
        else:
            fields |= {name: getattr(self, name) for name in _DERIVED}
        for name in _IF_GIVEN:
            if fields[name] is None:
                del fields[name]
        names = fields.pop("vertex_names")
        return fields if names is None else fields | {"vertex_names": json_names(names)}

    def _steps(self) -> Steps:
        return Steps(self.gates_before or [[] for _ in self.layers], self.layers, self.gates)

    def _used(self) -> list[int]:
        held = range(self.qubits) if self.placement is None else self.placement
        return sorted({*held, *(q for layer in self.layers for pair in layer for q in pair)})

    def _qasm(self) -> list[str]:
        lines = ["OPENQASM 2.0;", 'include "qelib1.inc";']
        if size := len(self.gates):
            used = self._used()
            lines.append(f"qreg q[{size}];")
            lines += ["h q;"] if len(used) == size else [f"h q[{qubit}];" for qubit in used]
        before, layers, last = self._steps()
        for words, layer in zip([*before, last], [*layers, []], strict=True):
            for qubit, word in enumerate(words):
                names = (
                    name for gate in word for name in QASM_WORDS.get(gate, gate.lower()).split()
                )
                lines += [f"{name} q[{qubit}];" for name in names]
            lines += [f"cz q[{u}],q[{v}];" for u, v in layer]
        return lines
