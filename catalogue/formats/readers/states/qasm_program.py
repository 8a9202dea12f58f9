"""Carries out the statements of an OpenQASM program, as gates of a stim circuit."""

import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from typing import Any

import stim
from openqasm3 import ast

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import check_size
from catalogue.formats.parsing import budget
from catalogue.formats.readers.states.qasm_gates import Step, stim_gates
from catalogue.formats.readers.states.qasm_numbers import CONSTANTS, as_type, value_of, whole

# By name: a number, qubits, or None for a variable, whose value is not followed.
_Scope = ChainMap[str, Any]
_LIBRARIES = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc")
# The subroutines in which stim writes a measurement in another basis, or one with a reset.
_OF_STIM = ("mx", "my", "mr", "mrx", "mry")
# stim 1.16 exports these gates under these names, with the definitions of other gates.
_STIM_GATES = {"sydg": "SQRT_Y_DAG", "hxy": "H_XY", "hnxy": "H_NXY", "hnxz": "H_NXZ"}
_STIM_GATES |= {"cnxyz": "C_NXYZ", "cxynz": "C_XYNZ", "czyx": "C_ZYX", "cznyx": "C_ZNYX"}
_STATEMENT_STEPS, _GATE_STEPS = 6, 6


class Program:
    """Qubits are numbered in the order in which they are declared."""

    def __init__(self, version: str | None) -> None:
        self.measured: set[int] = set()
        self.version = version
        self._globals: dict[str, Any] = {}
        # Of gates and subroutines, each with its scope and whether it measures.
        self._definitions: dict[str, tuple[Any, _Scope, bool]] = {}
        self._expansions: dict[tuple[object, ...], list[Step]] = {}
        self._lines: list[str] = []
        self._declared = self._hardware = 0

    def circuit(self) -> stim.Circuit:
        if self._declared and self._hardware:
            raise InputError("the circuit mixes declared qubits with hardware qubits such as $0")
        count = self._declared or self._hardware
        return stim.Circuit("\n".join([f"I {count - 1}"] * bool(count) + self._lines))

    def run(self, statements: list[Any], indices: dict[str, int]) -> None:
        self._run(statements, ChainMap(self._globals, indices, CONSTANTS))

    def _run(self, statements: list[Any], scope: _Scope) -> None:
        if scope.maps[0] is not self._globals:  # The text itself has paid for the others.
            budget.spend(_STATEMENT_STEPS * (len(statements) + 1))
        for statement in statements:
            match statement:
                case ast.QuantumGate():
                    for name, qubits in self._gates(statement, scope):
                        self._append(name, qubits)
                case ast.QuantumReset(qubits=target):
                    budget.spend(budget.RESET_STEPS * len(reset := self._qubits(target, scope)))
                    self._append("R", reset)
                case ast.QuantumMeasurementStatement(measure=value):
                    self._effect_of(value, scope)
                case ast.ExpressionStatement(expression=ast.FunctionCall() as value):
                    self._effect_of(value, scope)
                case ast.ClassicalAssignment(lvalue=target, rvalue=value):
                    if scope.get(_name_of(target)) is not None:
                        raise InputError(f"{_name_of(target):.40} cannot be given another value")
                    self._effect_of(value, scope)
                case ast.ClassicalDeclaration(identifier=variable, init_expression=value):
                    self._effect_of(value, scope)
                    scope[variable.name] = None
                case ast.ForInLoop():
                    self._loop(statement, scope)
                case ast.Box(body=body):
                    self._run(body, scope.new_child())
                case _:
                    self._declare(statement, scope)

    def _loop(self, loop: ast.ForInLoop, scope: _Scope) -> None:
        values = self._indices(loop.set_declaration, scope)
        for done, value in enumerate(values):
            before = budget.spend(0)
            variable = {loop.identifier.name: self._typed(value, loop.type, scope)}
            self._run(loop.block, scope.new_child(variable))
            if done == 1:  # An endless loop is refused at once. Its later turns may be shorter.
                forecast = (budget.spend(0) - before) * (len(values) - 2) // 2
                budget.spend(forecast)
                budget.spend(-forecast)

    def _effect_of(self, value: Any, scope: _Scope) -> None:
        """Of an expression, whose result nothing may depend on."""
        match value:
            case ast.QuantumMeasurement(qubit=target):
                self.measured.update(self._qubits(target, scope))
            case ast.FunctionCall(name=name, arguments=given):
                routine, own, measures = self._definitions.get(name.name, (None, scope, False))
                if not isinstance(routine, ast.SubroutineDefinition):
                    raise InputError(f"the subroutine {name.name:.40} is not defined")
                if len(given) != len(routine.arguments):
                    raise InputError(f"{name.name:.40} is defined with other arguments")
                bound = {
                    formal.name.name: self._qubits(actual, scope)
                    if isinstance(formal, ast.QuantumArgument)
                    else self._typed(value_of(actual, scope, self.version), formal.type, scope)
                    for formal, actual in zip(routine.arguments, given, strict=True)
                }
                qubits = [q for each in bound.values() if isinstance(each, list) for q in each]
                if measures and len(qubits) == 1:
                    self.measured.update(qubits)
                    return
                *body, last = routine.body or [ast.ReturnStatement()]
                is_return = isinstance(last, ast.ReturnStatement)
                self._run(body if is_return else routine.body, inner := own.new_child(bound))
                self._effect_of(last.expression if is_return else None, inner)
            case _ if _holds(value, "FunctionCall|Quantum.*"):
                raise InputError("this is neither a measurement, nor a call on its own")

    def _declare(self, statement: Any, scope: _Scope) -> None:
        match statement:
            case ast.QubitDeclaration(qubit=register, size=size):
                count = 1 if size is None else self._whole(size, scope)
                if register.name in scope or count < 0:
                    raise InputError(f"the register {register.name} cannot be declared so")
                check_size(self._declared + count)
                scope[register.name] = range(self._declared, self._declared + count)
                self._declared += count
            case ast.QuantumGateDefinition(name=name) | ast.SubroutineDefinition(name=name):
                measures = name.name in _OF_STIM and _holds(statement, "QuantumMeasurement")
                self._definitions[name.name] = statement, scope, measures
                self._expansions.clear()
            case ast.ConstantDeclaration(type=kind, identifier=name, init_expression=value):
                scope[name.name] = self._typed(value_of(value, scope, self.version), kind, scope)
            case ast.Include(filename=name) if name not in _LIBRARIES:
                raise InputError(f"the file {name:.60} is not read; paste its gates in")
            case ast.Include() | ast.QuantumBarrier() | ast.DelayInstruction():
                pass
            case ast.QuantumPhase(modifiers=[]):
                pass
            case _:
                kinds = "Clifford gates, resets, loops and final measurements"
                raise InputError(f"only {kinds} are read, and nothing such as a condition")

    def _append(self, name: str, qubits: Sequence[int]) -> None:
        if not self.measured.isdisjoint(qubits):
            raise InputError("a qubit that was measured gets a gate; measurements must be final")
        self._lines.append(f"{name} {' '.join(map(str, qubits))}")

    def _gates(self, call: ast.QuantumGate, scope: _Scope) -> Iterator[Step]:
        """A gate on whole registers acts on their qubits in turn."""
        angles = [float(value_of(argument, scope, self.version)) for argument in call.arguments]
        operands = [self._qubits(operand, scope) for operand in call.qubits]
        if len(sizes := {len(qubits) for qubits in operands} - {1}) > 1:
            raise InputError("the registers of this gate differ in size")
        steps, turns = self._modified(call, angles), max(sizes, default=1)
        budget.spend(turns * (len(operands) + _GATE_STEPS * len(steps)))
        for turn in range(turns):
            qubits = [qubits[turn % len(qubits)] for qubits in operands]
            if len(set(qubits)) < len(qubits):
                raise InputError("this gate names one qubit twice")
            yield from ((name, tuple(map(qubits.__getitem__, places))) for name, places in steps)

    def _modified(self, call: ast.QuantumGate, angles: list[float]) -> list[Step]:
        name, kinds = call.name.name, [(m.modifier.name, m.argument) for m in call.modifiers]
        if kinds == [("ctrl", None)] and name in ("x", "y", "z") and name not in self._definitions:
            return stim_gates(f"c{name}", angles, len(call.qubits))
        if any(kind != "inv" for kind, _ in kinds):
            raise InputError("of the modifiers, only inv @, and ctrl @ before a Pauli, are read")
        if (key := (name, len(call.qubits), *angles)) not in self._expansions:
            self._expansions[key] = steps = list(self._expanded(name, angles, len(call.qubits)))
            if name in _STIM_GATES and len(call.qubits) == 1:
                defined = stim.Circuit("".join(f"{gate} 0\n" for gate, _ in [("I", 0), *steps]))
                if defined.to_tableau() != stim.gate_data(meant := _STIM_GATES[name]).tableau:
                    cause = f"{name} is stim's name for {meant}, but stim 1.16 defines it wrongly"
                    raise InputError(f"{cause}. Give the circuit in stim's own format")
        if len(kinds) % 2:
            return [(stim.gate_data(g).inverse.name, on) for g, on in self._expansions[key][::-1]]
        return self._expansions[key]

    def _expanded(self, name: str, angles: list[float], qubits: int) -> Iterator[Step]:
        definition, own, _ = self._definitions.get(name, (None, ChainMap(), False))
        if not isinstance(definition, ast.QuantumGateDefinition):
            yield from stim_gates(name, angles, qubits)
            return
        if (len(angles), qubits) != (len(definition.arguments), len(definition.qubits)):
            raise InputError(f"the gate {name} is defined with other angles or qubits")
        names = [identifier.name for identifier in (*definition.arguments, *definition.qubits)]
        bound = dict(zip(names, [*angles, *([place] for place in range(qubits))], strict=True))
        numbers = {key: value for key, value in own.items() if isinstance(value, int | float)}
        for step in definition.body:
            budget.spend(_STATEMENT_STEPS + len(own.maps[0]))
            if isinstance(step, ast.QuantumGate):
                yield from self._gates(step, ChainMap(bound, numbers, {"_hardware": None}))
            elif not isinstance(step, ast.QuantumBarrier) and getattr(step, "modifiers", True):
                raise InputError(f"the definition of {name} holds more than gates")

    def _qubits(self, operand: Any, scope: _Scope) -> list[int]:
        name = _name_of(operand)
        is_argument = isinstance(operand, ast.IndexExpression)
        indices = [operand.index] if is_argument else getattr(operand, "indices", [])
        if indices[1:] or (indices and isinstance(indices[0], list) and indices[0][1:]):
            raise InputError(f"{name} has one dimension")
        index = next((each[0] if isinstance(each, list) else each for each in indices), None)
        if name == "_hardware" and name not in scope:
            self._hardware = max(self._hardware, (qubit := abs(self._whole(index, scope))) + 1)
            check_size(self._hardware)
            return [qubit]
        if not isinstance(register := scope.get(name), range | list):
            raise InputError(f"the qubits {name:.40} are not declared, as by 'qreg {name:.40}[5];'")
        if index is None:
            budget.spend(len(register) // 8)
            return list(register)
        chosen = self._indices(index, scope)
        if not all(-len(register) <= i < len(register) for i in chosen):
            raise InputError(f"an index lies outside {name}, which has {len(register)} qubits")
        budget.spend(len(chosen) - 1)
        return [register[i] for i in chosen]

    def _indices(self, node: Any, scope: _Scope) -> range | list[int]:
        if isinstance(node, ast.DiscreteSet):
            return [self._whole(value, scope) for value in node.values]
        if not isinstance(node, ast.RangeDefinition):
            return [self._whole(node, scope)]
        step = 1 if node.step is None else self._whole(node.step, scope)
        start, end = self._whole(node.start, scope), self._whole(node.end, scope)
        if step == 0 or min(start, end) < 0:
            raise InputError("a range needs two ends from 0, and a step that is not 0")
        return range(start, end + (1 if step > 0 else -1), step)

    def _whole(self, node: Any, scope: _Scope) -> int:
        return whole(value_of(node, scope, self.version))

    def _typed(self, value: float, kind: Any, scope: _Scope) -> float:
        size = getattr(kind, "size", None)
        return as_type(value, kind, None if size is None else self._whole(size, scope))


def _name_of(operand: Any) -> str:
    inner = getattr(operand, "collection", None) or getattr(operand, "name", "an expression")
    return inner if isinstance(inner, str) else _name_of(inner)


def _holds(node: Any, kinds: str) -> bool:
    budget.spend(1)
    parts = vars(node).values() if isinstance(node, ast.QASMNode) else node
    is_nested = isinstance(node, ast.QASMNode | list)
    is_one = re.fullmatch(kinds, type(node).__name__) is not None
    return is_one or (is_nested and any(_holds(part, kinds) for part in parts))
