"""A circuit of emitters and photons as callers get it, and what is known of it."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Annotated, Any

import stim

from catalogue.core.errors import InputError
from catalogue.core.states.gates import Words
from catalogue.solvers.answers.answer import json_names
from catalogue.synthesis.circuit import QASM_WORDS

# A gate's name in stim, and its qubits. "M" measures an emitter, corrects a photon by Z if that
# gives 1, and resets the emitter.
Operation = tuple[str, tuple[int, ...]]


@dataclass(frozen=True, kw_only=True)
class Emission:
    """Qubit v is the photon of vertex v, and the emitters follow. All start in |0>.

    The emitters end in |0> too. `emitter_gates` is the fewest found, and is not proved minimal.
    """

    input: str
    qubits: Annotated[int, "The number of photons."]
    emitters: int
    emitters_lower_bound: Annotated[int, "No circuit has fewer, in this order if it is fixed."]
    emitter_gates: Annotated[int, "The gates between two emitters."]
    order: Annotated[list[int], "The vertices as they are emitted. They count from 0."]
    order_fixed: bool
    vertex_names: tuple[Hashable, ...] | None = None
    local_cliffords: Words | None = None
    logical_operators: list[str] | None = None
    operations: list[Operation] = field(default_factory=list, repr=False)

    @property
    def emitters_certified(self) -> bool:
        return self.emitters == self.emitters_lower_bound

    def text(self, format: str = "stim") -> str:
        """As "stim" or as "qasm", which is OpenQASM 3."""
        if format not in ("stim", "qasm"):
            raise InputError(f"there is no format {format!r}; choose stim or qasm")
        lines = stim_lines(self.operations) if format == "stim" else self._qasm()
        if self.vertex_names is not None:
            names = json.dumps(json_names(self.vertex_names))
            lines.append(f"{'#' if format == 'stim' else '//'} The photons, from 0, are {names}")
        return "".join(f"{line}\n" for line in lines)

    def to_stim(self) -> stim.Circuit:
        return stim.Circuit(self.text())

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = {k: v for k, v in vars(self).items() if v is not None and k != "operations"}
        if self.vertex_names is not None:
            fields["vertex_names"] = json_names(self.vertex_names)
        return fields | {"emitters_certified": self.emitters_certified, "circuit": self.text()}

    def _qasm(self) -> list[str]:
        """Give each measurement its own register, since Cirq takes no condition on one bit."""
        lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
        if self.qubits:
            lines.append(f"qubit[{self.qubits + self.emitters}] q;")
        registers = [f"c{i}" for i in range(sum(name == "M" for name, _ in self.operations))]
        lines += [f"bit[1] {register};" for register in registers]
        unused_registers = iter(registers)
        for name, qubits in self.operations:
            operands = [f"q[{qubit}]" for qubit in qubits]
            if name == "M":
                register, (emitter, photon) = next(unused_registers), operands
                lines += [
                    f"{register}[0] = measure {emitter};",
                    f"if ({register} == 1) z {photon};",
                    f"reset {emitter};",
                ]
            else:
                gates = QASM_WORDS.get(name, name.lower()).split()
                lines += [f"{gate} {', '.join(operands)};" for gate in gates]
        return lines


def stim_lines(operations: list[Operation]) -> list[str]:
    lines = []
    for name, qubits in operations:
        if name == "M":
            lines += [f"M {qubits[0]}", f"CZ rec[-1] {qubits[1]}", f"R {qubits[0]}"]
        else:
            lines.append(f"{name} {' '.join(map(str, qubits))}")
    return lines
