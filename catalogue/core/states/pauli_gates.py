"""Two-qubit gates without signs or single-qubit gates, which is all that decides their number.

Up to single-qubit Cliffords and a swap, a gate that costs one CZ is one of nine: control on a Pauli
of one qubit, and apply a Pauli to the other. Each is its own inverse. A list of them *disentangles*
a state if it leaves a product state, and then prepares that state from one when it runs backwards.
"""

import random
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from catalogue.core.errors import InconsistencyError
from catalogue.core.graphs.graph import Graph
from catalogue.core.states.clifford import Transform, X, Z

# Up to here, the fewest gates are known for every state.
EXACT_QUBITS = 10
_LETTERS, _WRITTEN = "IXZY", re.compile(2 * "([XYZ])([0-9]{1,4})")


class Gate(NamedTuple):
    u: int
    on_u: int
    v: int
    on_v: int


Layers = list[list[Gate]]


def gates_of(layers: Layers) -> list[Gate]:
    return [gate for layer in layers for gate in layer]


def cost_of(layers: Layers, *, by_depth: bool = False) -> tuple[int, int]:
    """What is minimised first, and what among equals."""
    count = sum(map(len, layers))
    return (len(layers), count) if by_depth else (count, len(layers))


def at_once(circuits: Iterable[Layers]) -> Layers:
    """Of circuits that share no qubit."""
    return [list(chain(*row)) for row in zip_longest(*circuits, fillvalue=[])]


def shuffled(layers: Layers, rng: random.Random) -> list[Gate]:
    """The gates in a random order that keeps their order on each qubit."""
    times: dict[int, int] = {}
    timed = []
    for gate in gates_of(layers):
        chance = rng.randrange(1000)
        delay = 1 + (1000 * chance // (1200 - chance)) ** 3  # Most are short, and a few very long.
        time = times[gate.u] = times[gate.v] = (
            max(times.get(gate.u, 0), times.get(gate.v, 0)) + delay
        )
        timed.append((time, gate))
    return [gate for _, gate in sorted(timed)]


def graph_layers(graph: Graph) -> Layers:
    """One CZ for each edge."""
    from catalogue.core.graphs.layers import layers_of  # Loads rustworkx.

    return [[Gate(u, Z, v, Z) for u, v in layer] for layer in layers_of(graph)]


def write_layers(layers: Layers) -> str:
    """
    >>> write_layers([[Gate(0, Z, 1, X), Gate(2, Z, 3, Z)], [Gate(1, Z, 2, Z)]])
    'Z0X1 Z2Z3,Z1Z2'
    """
    return ",".join(
        " ".join(f"{_LETTERS[p]}{u}{_LETTERS[q]}{v}" for u, p, v, q in layer) for layer in layers
    )


def read_gate(word: str) -> Gate:
    if not (found := _WRITTEN.fullmatch(word)):
        raise InconsistencyError(f"{word!r:.60} is not a gate")
    return Gate(int(found[2]), _LETTERS.index(found[1]), int(found[4]), _LETTERS.index(found[3]))


def read_layers(text: str) -> Layers:
    layers: Layers = []
    for part in text.split(",") if text else ():
        layers.append([*map(read_gate, part.split(" "))])
        if len({w for gate in layers[-1] for w in (gate.u, gate.v)}) < 2 * len(layers[-1]):
            raise InconsistencyError(f"the layer {part!r:.60} uses a qubit twice")
    return layers


def pulled_back(gates: Iterable[Gate], way: Transform) -> list[Gate]:
    """The gates on the source of a transform that do what these do on its target."""
    return [Gate(*way.source_of(u, p), *way.source_of(v, q)) for u, p, v, q in gates]


def columns_after(graph: Graph, gates: Iterable[Gate]) -> tuple[list[int], list[int]]:
    """For each qubit, the generators that have an X part there, and those that have a Z part."""
    xs, zs = [1 << v for v in range(len(graph))], list(graph.rows)
    for gate in gates:
        apply_gate(xs, zs, gate)
    return xs, zs


def apply_gate(xs: list[int], zs: list[int], gate: Gate) -> None:
    u, p, v, q = gate
    against_p = (zs[u] if p & X else 0) ^ (xs[u] if p & Z else 0)
    against_q = (zs[v] if q & X else 0) ^ (xs[v] if q & Z else 0)
    if q & X:
        xs[v] ^= against_p
    if q & Z:
        zs[v] ^= against_p
    if p & X:
        xs[u] ^= against_q
    if p & Z:
        zs[u] ^= against_q


def product_after(graph: Graph, gates: Sequence[Gate]) -> list[int]:
    """The Pauli that stabilizes each qubit in the end. The gates have to disentangle the state.

    >>> product_after(Graph.from_edges(2, [(0, 1)]), [Gate(0, Z, 1, Z)]) == [X, X]
    True
    """
    n = len(graph)
    if not all(
        0 <= u < n and 0 <= v < n and u != v and 0 < p < 4 and 0 < q < 4 for u, p, v, q in gates
    ):
        raise InconsistencyError("a circuit has a gate that does not fit its state")
    columns = list(zip(*columns_after(graph, gates), strict=True))
    if any(x and z and x != z for x, z in columns):
        raise InconsistencyError("a circuit does not prepare its state")
    return [bool(x) * X | bool(z) * Z for x, z in columns]


def in_layers(gates: Iterable[Gate]) -> Layers:
    """Each gate moves to the earliest layer with room, past those gates that it commutes with."""
    layers: Layers = []
    taken: dict[int, int] = {}
    # For each qubit: its Pauli in its last gates, and the first layer that is open to that Pauli.
    runs: dict[int, tuple[int, int]] = {}
    for gate in gates:
        for w, pauli in (gate[:2], gate[2:]):
            if w not in runs or runs[w][0] != pauli:
                runs[w] = pauli, taken.setdefault(w, 0).bit_length()
        closed = taken[gate.u] | taken[gate.v] | (1 << max(runs[gate.u][1], runs[gate.v][1])) - 1
        layer = (~closed & closed + 1).bit_length() - 1
        if layer == len(layers):
            layers.append([])
        layers[layer].append(gate)
        taken[gate.u] |= 1 << layer
        taken[gate.v] |= 1 << layer
    return layers


def packed_in_layers(
    gates: Sequence[Gate], is_stopped: Callable[[], bool] = lambda: False
) -> Layers:
    """Pushing the gates to one end and then to the other often frees a layer."""
    best = in_layers(gates)
    while not is_stopped():
        backwards = in_layers(gate for layer in best[::-1] for gate in layer)
        again = in_layers(gate for layer in backwards[::-1] for gate in layer)
        if len(again) >= len(best):
            break
        best = again
    return best
