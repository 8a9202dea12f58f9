"""The fewest two-qubit gates on one chip, where any vertex may go to any qubit."""

import re
from collections.abc import Sequence
from functools import lru_cache

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.options import Solution, SolveOptions
from catalogue.core.states import pauli_gates
from catalogue.core.states.clifford import Transform
from catalogue.core.states.pauli_gates import Gate
from catalogue.core.states.placed import Placed, replayed
from catalogue.synthesis.gates.objective import GATES
from catalogue.synthesis.objective import Objective

_PLACEMENT = re.compile(r"([0-9]{1,4}( [0-9]{1,4})*)?")


class ChipGates(Objective[Placed]):
    """Its parameters are the canonical form of the chip's living qubits and their couplers."""

    name, noun, joins = "chip-gates", "circuit", False

    def __post_init__(self) -> None:
        _chip_of(self.parameters)

    @property
    def chip(self) -> Graph:
        return _chip_of(self.parameters)

    def search(
        self, graph: Graph, effort: SolveOptions, known: Sequence[Placed]
    ) -> Solution[Placed]:
        from catalogue.synthesis.chips.search import on_chip  # Loads Numba.

        return on_chip(graph, self.chip, effort, None, known)

    def replay(self, graph: Graph, witness: Placed) -> int:
        return replayed(graph, self.chip, witness)

    def pulled_back(self, witness: Placed, way: Transform) -> Placed:
        return pulled_back(witness, way)

    def joined(self, witnesses: Sequence[Placed]) -> Placed:
        [only] = witnesses
        return only

    def evident_bound(self, graph: Graph) -> int:
        return GATES.evident_bound(graph)

    def derived_bound(self, graph: Graph) -> int:
        from catalogue.synthesis.chips.bounds.bounds import proved_bound

        return proved_bound(graph, self.chip, None)

    def read(self, text: str) -> Placed:
        places, mark, layers = text.partition(";")
        if not (mark and _PLACEMENT.fullmatch(places)):
            raise InconsistencyError(f"{text!r:.60} does not start with a placement")
        return Placed([*map(int, places.split())], pauli_gates.read_layers(layers))

    def write(self, witness: Placed) -> str:
        """
        >>> ChipGates("BW").write(Placed([2, 0], [[Gate(2, 2, 0, 2)]]))
        '2 0;Z2Z0'
        """
        places = " ".join(map(str, witness.placement))
        return f"{places};{pauli_gates.write_layers(witness.layers)}"

    def get_max_qubits(self) -> int:
        return max(map(len, self.chip.components()), default=0)


def objective_for(chip: Graph) -> tuple[ChipGates, list[int]] | None:
    """Its qubit i is the chip's `order[i]`. None if nauty gives up on the chip."""
    form = canonical(chip)
    return (ChipGates(form.graph6), form.order) if form.exact else None


def pulled_back(placed: Placed, way: Transform) -> Placed:
    """The same circuit for the source of a transform. Each vertex stays on its qubit."""
    vertex_on = {qubit: v for v, qubit in enumerate(placed.placement)}

    def end(qubit: int, pauli: int) -> tuple[int, int]:
        return qubit, way.source_of(vertex_on[qubit], pauli)[1] if qubit in vertex_on else pauli

    return Placed(
        [qubit for _, qubit in sorted(zip(way.order, placed.placement, strict=True))],
        [[Gate(*end(u, p), *end(v, q)) for u, p, v, q in layer] for layer in placed.layers],
    )


@lru_cache(maxsize=16)
def _chip_of(parameters: str) -> Graph:
    """Each stored circuit names its chip, and a large one's canonical form takes a while."""
    try:
        form = canonical(chip := from_graph6(parameters))
    except InputError as error:
        raise InputError(f"the objective {ChipGates.name} takes a chip's graph6: {error}") from None
    if not form.exact or form.graph6 != parameters:
        raise InputError(f"the objective {ChipGates.name} takes a chip only in its canonical form")
    return chip
