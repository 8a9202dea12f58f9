"""Repeater states: a central graph, with a leaf on each vertex."""

import math
import random
from numbers import Integral

from catalogue.core.errors import InputError
from catalogue.core.graphs.graph import Graph, check_size
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.graphs.shapes import complete
from catalogue.core.validation import check_integer


def repeater_centre(qubits: int, *, ebits: int | None = None, seed: int = 0) -> str:
    """The central graph on `qubits` vertices, as graph6. Without `ebits`, it is complete.

    With them it is bipartite between two halves, with that rank over GF(2). Each vertex has a
    vector of `ebits` bits, and two in different halves are joined if their product is odd. A half
    has the unit vectors, and then random ones that are not zero.

    >>> repeater_centre(4), repeater_centre(4, ebits=1)
    ('C~', 'C]')
    """
    if not isinstance(qubits, Integral) or qubits < 2 or qubits % 2:
        raise InputError(f"a repeater has an even number of central qubits, not {qubits!r}")
    check_size(qubits)
    if ebits is None:
        return to_graph6(complete(qubits))
    half = qubits // 2
    if not isinstance(ebits, Integral) or not 1 <= ebits <= half:
        raise InputError(f"{qubits} central qubits can share 1 to {half} ebits, not {ebits!r}")
    rng = random.Random(checked_seed(seed))

    def vectors() -> list[int]:
        found = [1 << i for i in range(ebits)]
        while len(found) < half:
            # Python keeps no stream but that of random() the same across versions.
            if vector := sum((rng.random() < 0.5) << i for i in range(ebits)):
                found.append(vector)
        return found

    left, right = vectors(), vectors()
    pairs = ((u, v) for u in range(half) for v in range(half))
    edges = [(u, half + v) for u, v in pairs if (left[u] & right[v]).bit_count() % 2]
    return to_graph6(Graph.from_edges(qubits, edges))


def checked_seed(seed: int) -> int:
    return check_integer("seed", seed, 0, math.inf)
