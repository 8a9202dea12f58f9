"""Lower bounds on the gates that a state takes on a chip, where spare qubits may help.

They read no clock, since `mer verify` derives them again. docs/reference/chips.md has the proofs.
"""

from collections.abc import Sequence
from functools import lru_cache

from catalogue.core.graphs.graph import Graph
from catalogue.core.states.placed import embedded
from catalogue.synthesis.gates.bound import width_bound

# Up to here, a chip has a table of the fewest gates for every state.
TABLE_QUBITS = 8
# Up to here, a free placement gets the ranks of all 2^n cuts.
_ALL_CUTS_QUBITS = 20


def proved_bound(graph: Graph, chip: Graph, placement: Sequence[int] | None = None) -> int:
    """The best bound that needs no search for a circuit: the table's count, where there is one."""
    if not len(graph) <= len(chip) <= TABLE_QUBITS:
        return chip_bound(graph, chip, placement)
    from catalogue.synthesis.chips.table.table import exact_count  # Loads Numba.

    return exact_count(graph, chip, placement)


def chip_bound(graph: Graph, chip: Graph, placement: Sequence[int] | None = None) -> int:
    """Without a placement, the bound holds for every placement.

    >>> from catalogue.core.graphs.shapes import path, ring
    >>> chip_bound(ring(6), path(9)), chip_bound(ring(6), path(9), [0, 1, 2, 6, 7, 8])
    (8, 14)
    """
    return _chip_bound(graph, chip, None if placement is None else tuple(placement))


@lru_cache(maxsize=16)
def _chip_bound(graph: Graph, chip: Graph, placement: tuple[int, ...] | None) -> int:
    parts = [part for _, part in graph.split() if len(part) > 1]
    bound = width_bound(graph)
    if not parts or len(graph) > len(chip):
        return bound
    from catalogue.synthesis.chips.bounds import (
        bounds_fixed,  # They load Numba.
        bounds_free,  # They load Numba.
    )

    if placement is not None:
        state = embedded(graph, placement, len(chip))
        bound = max(bound, bounds_fixed.program_bound(state, chip))
    elif (joined := sum(map(len, parts))) <= _ALL_CUTS_QUBITS:
        state = graph.induced([v for v, row in enumerate(graph.rows) if row])
        bound = max(
            bound,
            bounds_free.line_bound(state, chip),
            joined - len(parts) + bounds_free.repeats_on_bridges(state, chip),
        )
    return bound
