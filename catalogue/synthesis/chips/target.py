"""Puts an answer's state on the caller's chip, in the chip's own numbering.

The solver sees only the living qubits, and the catalogue only their canonical form.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from catalogue.core.errors import InputError
from catalogue.core.graphs.chip import Chip
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.states.clifford import Transform
from catalogue.core.states.gates import Words
from catalogue.core.states.placed import Placed, embedded, qubits_of, renumbered, replayed
from catalogue.proof.couplers import find_named_qubits
from catalogue.solvers.answers.answer import Answer, json_names, steps_of
from catalogue.synthesis.chips.objective import ChipGates, objective_for, pulled_back
from catalogue.synthesis.chips.relocation import on_better_couplers, sum_errors
from catalogue.synthesis.compiling import Steps, compiled
from catalogue.synthesis.mer_phase import Search


class ChipTarget(NamedTuple):
    chip: Chip
    # Whether each vertex has to end on the qubit of its name.
    is_fixed: bool

    def living(self) -> Graph:
        return self.chip.graph.induced(self.chip.alive())

    def find_fixed_qubits(self, count: int, names: Sequence[Hashable] | None) -> list[int] | None:
        """Return the qubit of each of `count` vertices, or None if the placement is free.

        Raise `InputError` if the chip has no living qubit for each.
        """
        if count > (room := len(self.chip.alive())):
            alive = " that are not dead" * bool(self.chip.dead)
            raise InputError(
                f"the state has {count:,} qubits, and the chip only {room:,}{alive}. Give a "
                "larger chip"
            )
        if not self.is_fixed:
            return None
        vertices = json_names(names or range(count))
        qubits = find_named_qubits(vertices, json_names(self.chip.names or ()))
        unused = {*self.chip.alive()}
        for vertex, qubit in zip(vertices, qubits, strict=True):
            if qubit not in unused:
                raise InputError(
                    f"a fixed placement puts vertex {vertex} on the chip's qubit {vertex}, which "
                    "is dead or not listed, or taken. Rename the vertices, or leave it free"
                )
            unused.remove(qubit)
        return qubits

    def objective(self, graph: Graph) -> tuple[ChipGates, list[int]] | None:
        """With the chip's qubit for each of its own. None if a catalogue keeps no such circuit."""
        if self.is_fixed or len(graph.components()) != 1:
            return None
        alive, found = self.chip.alive(), objective_for(self.living())
        return found and (found[0], [alive[qubit] for qubit in found[1]])

    def get_fields(self, placed: Placed) -> dict[str, Any]:
        """Return the fields of a `Circuit` that are about its chip."""
        gate_error, qubit_error = sum_errors(self.chip, placed)
        return {
            "summed_error": gate_error if self.chip.coupler_errors else None,
            "summed_qubit_error": qubit_error if self.chip.qubit_errors else None,
            "placement": placed.placement,
            "chip": to_graph6(self.chip.graph),
            "chip_qubits": len(self.chip.graph),
            "chip_names": None if self.chip.names is None else json_names(self.chip.names),
            "dead_qubits": sorted(self.chip.dead),
            "placement_fixed": self.is_fixed,
        }


def synthesize_on_chip[A: Answer](
    answer: A, site: ChipTarget, effort: SolveOptions, search: Search[A] | None
) -> Solution[Placed]:
    """For the answer's input, from the catalogue if there is one that keeps such circuits."""
    given, mer, chip = from_graph6(answer.input), from_graph6(answer.mer), site.chip
    fixed = site.find_fixed_qubits(len(given), answer.vertex_names)
    transform = Transform.of_sequence(given, steps_of(answer))
    if search is not None and (keyed := site.objective(given)) is not None:
        found, qubits = search(keyed[0], answer, effort), keyed[1]
    else:
        from catalogue.synthesis.chips.search import on_chip  # Loads Numba.

        qubits = chip.alive()
        found = on_chip(mer, site.living(), effort, fixed and [*map(qubits.index, fixed)])
        found = found._replace(witness=pulled_back(found.witness, transform))
    placed = renumbered(found.witness, qubits)
    placed = on_better_couplers(given, chip, placed, is_fixed=site.is_fixed)
    if len({*chip.coupler_errors.values()}) > 1 and placed.layers:
        from catalogue.synthesis.chips.rerouting import Rerouter  # Loads Numba.

        if (better := Rerouter(mer, chip, placed, fixed, effort).find_better()) is not None:
            placed = pulled_back(better, transform)
    return Solution(placed, replayed(given, chip.graph, placed), found.lower_bound)


def compiled_on(chip: Chip, graph: Graph, placed: Placed) -> Steps:
    """Spare qubits that take part end in |0>, and the others get no gate."""
    used = qubits_of(placed)
    placement, layers = renumbered(placed, {qubit: i for i, qubit in enumerate(used)})
    before, pairs, last = compiled(embedded(graph, placement, len(used)), layers)
    for spare in {*range(len(used))} - {*placement}:
        last[spare].append("H")

    def spread(words: Words) -> Words:
        on = dict(zip(used, words, strict=True))
        return [on.get(qubit, []) for qubit in range(len(chip.graph))]

    oriented = [[chip.oriented(used[u], used[v]) for u, v in layer] for layer in pairs]
    return Steps([*map(spread, before)], oriented, spread(last))
