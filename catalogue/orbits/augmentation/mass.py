"""The mass formula (Höhn, 2003; Danielsen and Parker, 2006), in whole numbers.

Without signs, an orbit on n qubits holds 6^n n! / |Aut| stabilizer states, which is its *mass*. If
a list lacks no orbit and overstates no order, the right total shows that it repeats none and that
every order is exact. The total alone shows neither, since a wrong group of a parent cancels out.
"""

from functools import cache
from math import comb, factorial, prod

from catalogue.core.errors import InconsistencyError


def mass_of(qubits: int, automorphisms: int) -> int:
    mass: int = 6**qubits * factorial(qubits) // automorphisms
    return mass


def total_mass(qubits: int) -> int:
    return prod(2**k + 1 for k in range(1, qubits + 1))


@cache
def connected_mass(qubits: int) -> int:
    """Every other state splits into the component of its first qubit, and the rest.

    >>> connected_mass(2) == mass_of(2, 12)
    True
    """
    split = (
        comb(qubits - 1, k - 1) * connected_mass(k) * total_mass(qubits - k)
        for k in range(1, qubits)
    )
    return total_mass(qubits) - sum(split)


def check_mass(what: str, mass: int, expected: int) -> None:
    if mass != expected:
        fault = "missing" if mass < expected else "counted twice"
        raise InconsistencyError(
            f"the {what} have the mass {mass}, and not {expected}. Some are {fault}, so the census "
            "is withheld"
        )
