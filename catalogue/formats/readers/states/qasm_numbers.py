"""The constants of an OpenQASM program. Version 3 divides whole numbers as whole numbers."""

import math
import operator
from collections.abc import Mapping
from typing import Any

from openqasm3 import ast

from catalogue.core.errors import InputError
from catalogue.formats.parsing import budget

CONSTANTS = {"pi": math.pi, "\N{GREEK SMALL LETTER PI}": math.pi, "tau": math.tau}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "%": operator.mod}
_OPERATORS["/"] = operator.truediv


def value_of(node: Any, scope: Mapping[str, Any], version: str | None) -> float:
    """An `int` if the language takes it for one."""
    found: Any = None
    match node:
        case ast.IntegerLiteral(value=value) | ast.FloatLiteral(value=value):
            found = value
        case ast.Identifier(name=name):
            found = scope.get(name)
        case ast.UnaryExpression(op=sign, expression=inner) if sign.name == "-":
            found = -value_of(inner, scope, version)
        case ast.BinaryExpression(op=sign, lhs=left, rhs=right) if sign.name in _OPERATORS:
            budget.spend(2)
            a, b = value_of(left, scope, version), value_of(right, scope, version)
            if sign.name not in "/%" or (b and (version == "2" or float in (type(a), type(b)))):
                found = _OPERATORS[sign.name](a, b)
            elif b and a % b and sign.name == "/" and (min(a, b) < 0 or version is None):
                advice = "Start with 'OPENQASM 3;', and divide no negative integers"
                raise InputError(f"programs differ on what {a} / {b} is. {advice}")
            elif b:
                found = a // b if sign.name == "/" else a % b
    if not (isinstance(found, int | float) and abs(found) < 2**53):
        raise InputError("an angle or index here is not a constant made with + - * / and pi")
    return found


def whole(value: float) -> int:
    if value % 1:
        raise InputError(f"expected a whole number, not {value}")
    return int(value)


def as_type(value: float, kind: Any, bits: int | None) -> float:
    """What would wrap around, or be rounded to few bits, is refused."""
    match kind:
        case ast.FloatType():
            return float(value)
        case ast.AngleType() if bits is None or (value / math.tau * 2.0 ** min(bits, 99)) % 1 == 0:
            return value % math.tau
        case ast.IntType() if abs(value) < 2.0 ** min((bits or 64) - 1, 99):
            return whole(value)
        case ast.UintType() if 0 <= value < 2.0 ** min(bits or 64, 99):
            return whole(value)
    raise InputError(f"the value {value} does not fit its type")
