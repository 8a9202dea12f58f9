"""The fewest gates for each state of up to 10 qubits, by a breadth-first search over the orbits.

Orbits are told apart by a fingerprint. All states of an orbit share it, so there can be no more
fingerprints than orbits. A table is used only if it has as many as there are orbits, which proves
that no two orbits share one. Only the distances are kept, since some gate always leads one nearer.
"""

import fcntl
import hashlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cache
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.graph import Graph
from catalogue.core.kernels import clock
from catalogue.core.kernels.jit import Array
from catalogue.core.machine import home_folder, usable_cores
from catalogue.core.progress import Progress, Reporter, ignore_progress
from catalogue.core.states.clifford import X, Y, Z
from catalogue.core.states.pauli_gates import Gate
from catalogue.formats.writing.files import write_atomically
from catalogue.orbits.published import ALL_ORBITS
from catalogue.synthesis.gates import table_kernel
from catalogue.synthesis.gates.digests import DIGESTS

_BATCH, _WIDTH = 32, 3
_POLL_SECONDS = 0.1
_NO_GATE = np.zeros((1, 4), dtype=np.int64)
_TABLES: dict[int, dict[int, int]] = {}
_LOADING = threading.Lock()


class _Partial(NamedTuple):
    """Gates that each led one nearer, and the moves that can still join their last layer."""

    state: Array
    gates: list[Gate]
    moves: Array


def exact_gates(graph: Graph, report: Reporter = ignore_progress) -> list[Gate]:
    """The fewest that disentangle the state, which need not be connected.

    Among those, a beam search seeks few layers. After each it keeps the states that are nearest.

    >>> len(exact_gates(Graph.from_edges(5, [(v, (v + 1) % 5) for v in range(5)])))
    5
    """
    n = len(graph)
    if graph.edge_count == 0:
        return []
    table, count = _table(n, report), fewest_gate_count(graph)
    beam = [_Partial(_generators(graph), [], _moves(n))]
    while len(beam[0].gates) < count:
        ends: dict[int, _Partial] = {}
        while beam:
            beam = _one_nearer(beam, table, count, ends)
        if not ends:
            raise InconsistencyError("no gate leads nearer in the table of gates")
        nearest = sorted(ends.values(), key=lambda end: -len(end.gates))[:_WIDTH]
        beam = [end._replace(moves=_moves(n)) for end in nearest]
    return beam[0].gates


def _one_nearer(
    beam: list[_Partial], table: dict[int, int], count: int, ends: dict[int, _Partial]
) -> list[_Partial]:
    """Those with the most moves left. `ends` gets one for each orbit that is reached."""
    longer = {}
    for state, gates, moves in beam:
        states, marks = _after(state, moves)
        nearer = [at for at, mark in enumerate(marks) if table[mark] == count - len(gates) - 1]
        # The gates of a layer commute, so each of them leads nearer by itself too.
        good = moves[nearer]
        qubits = 1 << good[:, 0] | 1 << good[:, 2]
        for at, move, own in zip(nearer, good.tolist(), qubits.tolist(), strict=True):
            left = qubits & own == 0
            key = marks[at], int(np.bitwise_or.reduce(qubits[left]))
            if key not in longer:
                longer[key] = _Partial(states[at], [*gates, Gate(*move)], good[left])
                ends.setdefault(marks[at], longer[key])
    ranked = sorted(longer, key=lambda key: (-key[1].bit_count(), -len(longer[key].moves)))
    return [longer[key] for key in ranked[: 3 * _WIDTH] if key[1]]


def fewest_gate_count(graph: Graph) -> int:
    return _table(len(graph), ignore_progress)[_after(_generators(graph), _NO_GATE)[1][0]]


def _generators(graph: Graph) -> Array:
    return np.array([1 << v | row << 16 for v, row in enumerate(graph.rows)])


def _table(n: int, report: Reporter) -> dict[int, int]:
    with _LOADING:
        if n not in _TABLES:
            _TABLES[n] = _read(n) or _built(n, report)
        return _TABLES[n]


def _built(n: int, report: Reporter) -> dict[int, int]:
    """Processes that share a folder take turns, so that one builds it and the rest read it."""
    began = clock.now()
    with ExitStack() as held:
        with suppress(OSError):  # Without a folder or locks, each builds its own.
            _path(n).parent.mkdir(parents=True, exist_ok=True)
            lock = held.enter_context(_path(n).with_name(f"{n}.lock").open("a"))
            for _ in range(ALL_ORBITS[n] // 10):  # The builder may have been suspended.
                with suppress(BlockingIOError):
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                report(Progress("waiting for another process to build the table of gates", 0))
                time.sleep(_POLL_SECONDS)
        table = _read(n) or _written(n, _searched(n, report))
    clock.discount(clock.now() - began)  # Like compiling, this is done once and uses up no limit.
    return table


def _searched(n: int, report: Reporter) -> dict[int, int]:
    level = [1 << np.arange(n)]
    table = {_after(level[0], _NO_GATE)[1][0]: 0}
    done = distance = 0
    with ThreadPoolExecutor(usable_cores()) as pool:
        while level:
            states, level, distance = level, [], distance + 1
            for first in range(0, len(states), _BATCH):
                batch = states[first : first + _BATCH]
                for after, found in pool.map(lambda state: _after(state, _moves(n)), batch):
                    for at, mark in enumerate(found):
                        if mark not in table:
                            table[mark] = distance
                            level.append(after[at].copy())
                done += len(batch)
                report(Progress("building the table of gates", done / ALL_ORBITS[n]))
    if len(table) != ALL_ORBITS[n]:
        raise InconsistencyError(
            f"{len(table)} fingerprints do not tell {ALL_ORBITS[n]} orbits apart"
        )
    return table


def _after(state: Array, gates: Array) -> tuple[Array, list[int]]:
    n = len(state)
    work = (
        np.empty(n, np.int64),
        np.empty(1 << n, np.int64),
        np.empty((1 << n, n), np.uint8),
        np.empty((2 + 4 * n, 4 * n), np.int64),
    )
    states, found = np.empty((len(gates), n), np.int64), np.empty(len(gates), np.int64)
    table_kernel.fingerprints_after(state, gates, work, states, found)
    return states, found.tolist()


@cache
def _moves(n: int) -> Array:
    """Plain CZ gates come first, which keeps circuits simple."""
    paulis = product((Z, X, Y), repeat=2)
    return np.array([(u, p, v, q) for p, q in paulis for u, v in combinations(range(n), 2)])


def _path(n: int) -> Path:
    return home_folder() / "gates" / f"{n}-{DIGESTS[n][:12]}.npz"


def _is_ours(n: int, table: dict[int, int]) -> bool:
    pairs = np.array(sorted(table.items()), "<i8")
    return hashlib.sha256(pairs.tobytes()).hexdigest() == DIGESTS[n]


def _read(n: int) -> dict[int, int] | None:
    """A file with any other content is computed again."""
    with suppress(Exception), _path(n).open("rb") as file, np.load(file) as archive:
        table = dict(archive["table"].tolist())
        return table if _is_ours(n, table) else None
    return None


def _written(n: int, table: dict[int, int]) -> dict[int, int]:
    if not _is_ours(n, table):
        raise InconsistencyError(f"the table of gates on {n} qubits is not the published one")
    about = f"mer-catalogue's fewest gates on {n} qubits, by fingerprint. SHA-256 {DIGESTS[n]}"
    # Without a folder, each process computes its own.
    with suppress(OSError, InputError), write_atomically(_path(n)) as draft:
        np.savez(draft, table=list(table.items()), about=about)
    return table
