"""The gates of OpenQASM's libraries, and of Braket's and Quantinuum's, as stim's up to a phase."""

import math

from catalogue.core.errors import InputError

# One of stim's gates, and the places among the operands on which it acts.
Step = tuple[str, tuple[int, ...]]

_ONE = {name: name.upper() for name in ("h", "x", "y", "z", "s", "i")}
_ONE |= {"id": "I", "sdg": "S_DAG", "si": "S_DAG", "sx": "SQRT_X", "v": "SQRT_X"}
_ONE |= dict.fromkeys(("sxdg", "vi"), "SQRT_X_DAG")
_TWO = {name: name.upper() for name in ("cx", "CX", "cnot", "cy", "cz", "swap", "iswap")}
_TWO |= {"ZZ": "SQRT_ZZ", "dcx": "SWAPCX"}
# Each is a rotation about these Paulis, and stim's gate for a quarter turn is SQRT_ and their name.
_AXES = {f"r{axis.lower()}": axis for axis in ("X", "Y", "Z", "XX", "YY", "ZZ")}
_AXES |= {"xx": "XX", "yy": "YY", "zz": "ZZ", "RZZ": "ZZ"}
_AXES |= dict.fromkeys(("Rz", "p", "phase", "phaseshift", "u1"), "Z")
_QUARTER = math.pi / 2
# Angles that were written as decimals are this close.
_TOLERANCE = 1e-9


def stim_gates(name: str, angles: list[float], qubits: int) -> list[Step]:
    """The gates that do the same, in order."""

    def turns(axis: str, angle: float, *places: int) -> list[Step]:
        count = angle / _QUARTER
        if not abs(count) < 1e6 or abs(count - round(count)) > _TOLERANCE:
            raise InputError(f"{name} is no Clifford gate at this angle, and only those are read")
        return [(f"SQRT_{axis}", places or tuple(range(qubits)))] * (round(count) % 4)

    def euler(theta: float, phi: float, lam: float) -> list[Step]:
        if len(middle := turns("Y", theta)) % 2 == 0:  # The two turns about Z are then one.
            phi, lam = phi + (-lam if middle else lam), 0
        return [*turns("Z", lam), *middle, *turns("Z", phi)]

    def about(theta: float, phi: float) -> list[Step]:
        return euler(theta, phi - _QUARTER, _QUARTER - phi)

    match name, angles, qubits:
        case _, [], 1 if name in _ONE:
            return [(_ONE[name], (0,))]
        case _, [], 2 if name in _TWO:
            return [(_TWO[name], (0, 1))]
        case _, [angle], _ if len(_AXES.get(name, "")) == qubits:
            return turns(_AXES[name], angle)
        case "cp" | "cphase" | "cphaseshift" | "cu1", [angle], 2:
            return [("CZ", (0, 1))] * len(turns("ZZ", angle / 2))
        case "U" | "u" | "u3", [theta, phi, lam], 1:
            return euler(theta, phi, lam)
        case "u2", [phi, lam], 1:
            return euler(_QUARTER, phi, lam)
        case "U1q" | "prx" | "r", [theta, phi], 1:
            return about(theta, phi)
        case "gpi" | "gpi2", [phi], 1:
            return about(math.pi if name == "gpi" else _QUARTER, phi)
        case "ecr", [], 2:
            return [("S", (0,)), ("SQRT_X", (1,)), ("CX", (0, 1)), ("X", (0,))]
        case "cphaseshift00" | "cphaseshift01" | "cphaseshift10", [angle], 2:
            flips: list[Step] = [("X", (q,)) for q in (0, 1) if name[q - 2] == "0"]
            return flips + stim_gates("cphaseshift", [angle], 2) + flips
        case "xy", [angle], 2:
            return turns("XX", -angle / 2) + turns("YY", -angle / 2)
        case "pswap", [angle], 2:
            return [*turns("ZZ", angle), ("SWAP", (0, 1))]
        case "ms", [first, second], 2:
            return stim_gates(name, [first, second, _QUARTER], 2)
        case "ms", [first, second, theta], 2:
            before = turns("Z", -first, 0) + turns("Z", -second, 1)
            return before + turns("XX", theta) + before * 3
        case "Rxxyyzz", [xx, yy, zz], 2:
            return turns("XX", xx) + turns("YY", yy) + turns("ZZ", zz)
        case "delay_", [_], 1:
            return []
    operands = f"{qubits} qubit{'s' * (qubits != 1)}"
    raise InputError(f"{name:.40} on {operands} is not a known Clifford gate")
