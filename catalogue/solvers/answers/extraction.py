"""The measurements and corrections that take the user's state G to the user's state H.

Local gates take G to the state of the witness. Measuring Z there deletes a vertex, and leaves a Z
on each of its neighbours if the outcome is -1. The gates on a measured qubit only turn its basis.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from catalogue.core.graphs.graph import Graph, members
from catalogue.core.states.clifford import role_letters
from catalogue.core.states.gates import gates_for, image_of_z, inverted, shortened
from catalogue.formats.named import NamedGraph


class Measurement(NamedTuple):
    """`basis` is "X", "Y" or "Z". The outcome is 0 for the eigenvalue +1, and 1 for -1."""

    vertex: Hashable
    basis: str


class Correction(NamedTuple):
    """Apply `gates` in order, and then `pauli` if the outcomes of `if_odd` have an odd sum."""

    vertex: Hashable
    gates: list[str]
    pauli: str
    if_odd: list[Hashable]


def extraction(
    g: NamedGraph, h: NamedGraph, kept: Sequence[int], sequence: Sequence[int], witness: Graph
) -> tuple[list[Measurement], list[Correction], str]:
    """With the circuit in stim's format, in which qubit v is the v-th vertex of G."""
    words = gates_for(g.graph, sequence)
    for v, word in enumerate(g.cliffords or ()):
        words[v] = inverted(word) + words[v]
    others = sorted(set(range(len(words))) - set(kept))
    signed = {v: image_of_z(inverted(words[v])) for v in others}
    bases = {v: role_letters([abs(pauli)]) for v, pauli in signed.items()}
    record = {v: index - len(others) for index, v in enumerate(others)}
    lines = [f"M{basis} {v}" for v, basis in bases.items()]
    corrections = []
    for index, v in enumerate(kept):
        last = h.cliffords[index] if h.cliffords else []
        sources = [u for u in members(witness.rows[v]) if u in signed]
        is_flipped = sum(signed[u] < 0 for u in sources) % 2
        gates = shortened(words[v] + ["Z"] * is_flipped + last)
        pauli = role_letters([abs(image_of_z(last))])
        corrections.append(Correction(g.name_of(v), gates, pauli, [*map(g.name_of, sources)]))
        lines += [f"{gate} {v}" for gate in gates]
        if sources:
            lines.append(" ".join([f"C{pauli}", *(f"rec[{record[u]}] {v}" for u in sources)]))
    measurements = [Measurement(g.name_of(v), basis) for v, basis in bases.items()]
    return measurements, corrections, "".join(f"{line}\n" for line in lines)
