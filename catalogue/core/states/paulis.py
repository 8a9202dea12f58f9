"""A stabilizer state from its generators, as a graph and a Clifford on each qubit.

The method is that of Van den Nest, Dehaene and De Moor (2004), with signs. The graph depends on the
state alone, and a graph state gives its own graph.
"""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from catalogue.core.errors import CodeError, InputError
from catalogue.core.graphs import gf2
from catalogue.core.graphs.graph import MAX_VERTICES, Graph, check_size, members
from catalogue.core.states.gates import Words, shortened

_STRING = re.compile(r"([+-]?)(i?)([IXYZ_]+)")
# What may stand around the strings, as in a list that Python or stim prints.
_BETWEEN = re.compile(r"stim\.PauliString\(|[\s,;\[\])'\"]")
# A sign in a column of its own, as in "+ XZ" or "-1 XZ".
_LOOSE_SIGN = re.compile(r"([+-])(?:1(?:\.0*)?)?[ *]*")
_X_PARTS, _Z_PARTS = str.maketrans("IXYZ_", "01100"), str.maketrans("IXYZ_", "00110")
_LETTERS = {"00": "_", "10": "X", "01": "Z", "11": "Y"}
_MAX_NAMED = 6
MAX_GENERATORS = 2 * MAX_VERTICES


class _Pauli(NamedTuple):
    """i ** phase times X on `x` times Z on `z`."""

    x: int
    z: int
    phase: int

    def commutes(self, other: _Pauli) -> bool:
        return (self.x & other.z ^ self.z & other.x).bit_count() % 2 == 0

    def after_hadamards(self, qubits: int) -> _Pauli:
        swapped = (self.x ^ self.z) & qubits
        phase = self.phase + 2 * (self.x & self.z & qubits).bit_count()
        return _Pauli(self.x ^ swapped, self.z ^ swapped, phase % 4)


def pauli_strings(text: str) -> list[str] | None:
    """The Pauli strings that the text consists of, or None if it has anything else."""
    text = _BETWEEN.sub(" ", text.replace("\N{MINUS SIGN}", "-")).strip()
    words = (_LOOSE_SIGN.sub(r"\1", text) if text.startswith(("+", "-")) else text).split()
    return words if words and all(map(_STRING.fullmatch, words)) else None


def qubits_of(string: str) -> int:
    return len(string.lstrip("+-i"))


def string_of(x: int, z: int, qubits: int) -> str:
    """With no sign. Bit q stands for qubit q."""
    xs, zs = (f"{bits:0{qubits}b}"[::-1] for bits in (x, z))
    return "".join(_LETTERS[a + b] for a, b in zip(xs, zs, strict=True))


def is_of_one_kind(strings: Iterable[str]) -> bool:
    """Whether X is their only Pauli, or Z is."""
    return _kinds(strings) in ({"X"}, {"Z"})


def are_css_halves(first: Iterable[str], second: Iterable[str]) -> bool:
    return (_kinds(first), _kinds(second)) in (({"X"}, {"Z"}), ({"Z"}, {"X"}))


def _kinds(strings: Iterable[str]) -> set[str]:
    return set("".join(strings)) & set("XYZ")


def mirrored(strings: Iterable[str]) -> list[str]:
    """With the qubits in the opposite order, as between Qiskit and stim."""
    return [s[: len(s) - qubits_of(s)] + s[::-1][: qubits_of(s)] for s in strings]


def reduce_to_graph(generators: Sequence[str]) -> tuple[Graph, Words]:
    """The graph, and the gates that take its state to theirs. Qubit 0 is the leftmost.

    >>> graph, gates = reduce_to_graph(["+XX", "-ZZ"])
    >>> graph.edges(), gates
    ([(0, 1)], [[], ['H', 'X']])
    """
    n, rows = independent(generators)
    if len(rows) < n:
        spare = f", of which {len(rows)} are independent" * (len(rows) < len(generators))
        raise CodeError(
            f"too few generators: a state of {n} qubits needs {n}, and has only "
            f"{_named(generators, range(len(generators)))}{spare}. For a state of a code, add its "
            "logical operators",
            generators,
        )
    # Hadamards on the columns without a pivot give the X parts full rank.
    turned = (1 << n) - 1 - sum(1 << v for v in gf2.echelon((row.x for row in rows), range(n)))
    rows = [row.after_hadamards(turned) for row in rows]
    solved = gf2.echelon((row.x | 1 << n + i for i, row in enumerate(rows)), range(n))
    rows = [_product(rows, members(tagged >> n)) for tagged in solved.values()]
    gates = []
    for v, (_, z, phase) in enumerate(rows):
        has_y = z >> v & 1
        is_negative = (phase - has_y) % 4 == 2
        gates.append(shortened(["Z"] * is_negative + ["S"] * has_y + ["H"] * (turned >> v & 1)))
    return Graph(tuple(row.z & ~(1 << v) for v, row in enumerate(rows))), gates


def _product(rows: list[_Pauli], indices: list[int]) -> _Pauli:
    x = z = phase = 0
    for its_x, its_z, its_phase in map(rows.__getitem__, indices):
        x, z, phase = x ^ its_x, z ^ its_z, phase + its_phase + 2 * (z & its_x).bit_count()
    return _Pauli(x, z, phase % 4)


def free_qubits(generators: Sequence[str]) -> int | None:
    """The number of logical qubits, which is 0 for a state. None if no state has them all.

    >>> free_qubits(["ZZ_", "_ZZ", "Z_Z"]), free_qubits(["ZZ_", "_ZZ", "-Z_Z"])
    (1, None)
    """
    try:
        n, rows = independent(generators)
    except InputError:
        return None
    return n - len(rows)


def commuting(first: Sequence[str], second: Sequence[str]) -> list[bool]:
    """For each of the first, whether it commutes with all of the second."""
    _, rows = _parsed([*first, *second])
    return [all(map(row.commutes, rows[len(first) :])) for row in rows[: len(first)]]


def _named(generators: Sequence[str], indices: Iterable[int]) -> str:
    names = [f"{i + 1} ({_clipped(generators[i])})" for i in indices]
    if len(names) > _MAX_NAMED:
        names[_MAX_NAMED - 1 :] = [f"{len(names) - _MAX_NAMED + 1} more"]
    if len(names) == 1:
        return f"generator {names[0]}"
    return f"generators {', '.join(names[:-1])} and {names[-1]}"


def _parsed(generators: Sequence[str]) -> tuple[int, list[_Pauli]]:
    named = partial(_named, generators)
    if not generators:
        raise InputError("a stabilizer state needs generators, and there are none")
    check_size(n := qubits_of(generators[0]))
    rows = []
    for i, text in enumerate(generators):
        if not (parts := _STRING.fullmatch(text)):
            raise InputError(f"{named([i])} is no Pauli string, such as -XZ_Y")
        sign, imaginary, letters = parts.groups()
        if imaginary:
            raise InputError(f"{named([i])} has an imaginary sign, and so stabilizes nothing")
        if len(letters) != n:
            raise InputError(f"{named([0, i])} act on {n} and {len(letters)} qubits")
        x, z = (int(letters.translate(table)[::-1], 2) for table in (_X_PARTS, _Z_PARTS))
        rows.append(_Pauli(x, z, (2 * (sign == "-") + (x & z).bit_count()) % 4))
    return n, rows


def independent(generators: Sequence[str]) -> tuple[int, list[_Pauli]]:
    """Without those that are products of earlier ones, which have to have the product's sign."""
    named = partial(_named, generators)
    n, rows = _parsed(generators)
    tags = len(rows)
    tagged = ((row.x << n | row.z) << tags | 1 << i for i, row in enumerate(rows))
    dependencies = [members(rest) for rest in gf2.remainders(tagged, tags) if not rest >> tags]
    spare = {among[-1] for among in dependencies}
    kept = [(i, row) for i, row in enumerate(rows) if i not in spare]
    # If these commute, so do their products. Any n + 1 of them have a fault among them.
    for (i, a), (j, b) in combinations(kept[: n + 1], 2):
        if not a.commutes(b):
            raise InputError(f"{named([i, j])} do not commute")
    for among in dependencies:
        phase = _product(rows, among).phase
        if phase and len(among) == 1:
            raise InputError(f"{named(among)} is minus the identity, which stabilizes nothing")
        if phase:
            raise InputError(
                f"{named(among)} are dependent: their product is -1, so no state has them all. "
                "Check their signs"
            )
    return n, [row for _, row in kept]


def _clipped(text: str) -> str:
    return text if len(text) <= 33 else f"{text[:30]}..."
