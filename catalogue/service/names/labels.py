"""Citable labels, such as `16.33.k3f9a2xq7bmd`: qubits, MER edges, and a hash of one MER.

Up to 16 qubits that MER is the least canonical graph6 among all the orbit's MERs, so every
catalogue gives the same label. Above that it is the MER that was certified.
"""

import itertools
import re
from collections.abc import Iterable, Sequence

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.canonical import canonical, canonical_now
from catalogue.core.graphs.graph import Graph, disjoint_union
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.service.names import orbit_keys
from catalogue.service.names.orbit_keys import MEANT_AS_ORBIT_KEY, ORBIT_KEY
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.storage.records import ALPHABET, HASH_LENGTH, Label, label_of

_LABEL_PROPER = rf"(0|[1-9][0-9]*)\.(0|[1-9][0-9]*)\.[{ALPHABET}]{{{HASH_LENGTH}}}"
# An orbit key is taken wherever a label is, so this matches both.
LABEL = re.compile(f"{_LABEL_PROPER}|{ORBIT_KEY.pattern}")
_MEANT_AS_LABEL = re.compile(r"[0-9]+\.[0-9]+\.")


def orbit_label(mer: Graph, minima: Sequence[Graph] | None = None) -> Label:
    """The label of a connected, certified MER. `minima` are all its orbit's MERs, if at hand."""
    if len(mer) <= GUARANTEED_QUBITS:
        return _least(minima or _minima(mer))
    return label_of(canonical(mer).graph6)


def union_label(parts: Sequence[str]) -> Label:
    """The label of a graph that is not connected, from the graph6 behind its components' labels.

    Above 16 qubits the components stand side by side in sorted order. That is canonical too, and
    nauty can take hours on a union.
    """
    graphs = [from_graph6(part) for part in sorted(parts)]
    if sum(map(len, graphs)) > GUARANTEED_QUBITS:
        return label_of(to_graph6(disjoint_union(graphs)))
    choices = [{canonical_now(mer).graph6: mer for mer in _minima(g)}.values() for g in graphs]
    return _least(map(disjoint_union, itertools.product(*choices)))


def is_label(text: object) -> bool:
    """Whether this is a label or an orbit key, and not a graph. A mistyped one is an error."""
    if not (
        isinstance(text, str) and (_MEANT_AS_LABEL.match(text) or MEANT_AS_ORBIT_KEY.match(text))
    ):
        return False
    return bool(checked(text))


def checked(text: str) -> str:
    """Text that has to be a label or an orbit key."""
    if MEANT_AS_ORBIT_KEY.match(text):
        orbit_keys.parsed(text)
    elif not LABEL.fullmatch(text):
        raise InputError(
            f"{text!r} is not a well-formed label, which has qubits, edges and {HASH_LENGTH} "
            "digits or small letters other than i, l, o and u, as in 16.33.k3f9a2xq7bmd"
        )
    return text


def _least(minima: Iterable[Graph]) -> Label:
    return label_of(min(canonical_now(mer).graph6 for mer in minima))


def _minima(mer: Graph) -> list[Graph]:
    from catalogue.solvers.walk.walk import all_minima  # Loads Numba, which a lookup may not need.

    _, minima = all_minima(mer)
    if minima[0].edge_count != mer.edge_count:
        raise InconsistencyError(
            f"{to_graph6(mer)} is stored as minimal with {mer.edge_count} edges, and the walk "
            f"reaches {minima[0].edge_count}"
        )
    return minima
