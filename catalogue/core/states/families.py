"""The table of named states. A family is a word, such as `ring`, and the numbers that it takes."""

from collections.abc import Callable
from math import prod
from typing import NamedTuple

from catalogue.core.graphs import shapes
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states import known_codes
from catalogue.core.states.classes import GRAPH6_OF_CLASS
from catalogue.core.states.codes import Code
from catalogue.core.states.gates import Words
from catalogue.core.states.paulis import reduce_to_graph


class Family(NamedTuple):
    """The three functions take the numbers of a name."""

    form: str
    example: str
    description: str
    qubits: Callable[..., int]
    build: Callable[..., Graph | Code | tuple[Graph, Words]]
    # The words that complete "It takes ...", and their test.
    takes: str = "no number"
    accepts: Callable[..., bool] = lambda *numbers: not numbers

    @property
    def word(self) -> str:
        return self.form.partition(":")[0]


def _one_from(least: int) -> tuple[str, Callable[..., bool]]:
    return f"one number from {least} up", lambda n=0, *more: n >= least and not more


def _ghz(n: int) -> tuple[Graph, Words]:
    return shapes.star(n), [["H"] if v else [] for v in range(n)]


def _class(number: int) -> Graph:
    return from_graph6(GRAPH6_OF_CLASS[number])


def _code(word: str, code: str, qubits: int, build: Callable[[], Code]) -> Family:
    return Family(word, word, f"The logical zero of {code}", lambda: qubits, build)


def _state(word: str, description: str, generators: list[str]) -> Family:
    return Family(
        word, word, description, lambda: len(generators), lambda: reduce_to_graph(generators)
    )


_FAMILIES = (
    Family("ghz:N", "ghz:5", "The GHZ state on N qubits", int, _ghz, *_one_from(2)),
    Family("path:N", "path:6", "The linear cluster on N qubits", int, shapes.path, *_one_from(1)),
    Family("ring:N", "ring:8", "The ring on N qubits", int, shapes.ring, *_one_from(3)),
    Family(
        "complete:N",
        "complete:5",
        "The complete graph on N qubits",
        int,
        shapes.complete,
        *_one_from(1),
    ),
    Family(
        "grid:AxB[xC]",
        "grid:3x4",
        "The cluster on a square or cubic lattice",
        lambda *sides: prod(sides),
        shapes.grid,
        "two or three sides from 1 up",
        lambda *sides: len(sides) in (2, 3) and 0 not in sides,
    ),
    Family(
        "heavy-hex:D",
        "heavy-hex:3",
        "The heavy hexagon of distance D, as Qiskit's",
        shapes.heavy_hex_size,
        shapes.heavy_hex,
        "one odd number from 1 up",
        lambda d=0, *more: d % 2 == 1 and not more,
    ),
    Family(
        "tree:AxB...",
        "tree:2x3",
        "A root with A children, each with B, and so on",
        lambda *branching: shapes.tree_size(branching),
        shapes.tree,
        "a number of children from 1 up for each level",
        lambda *branching: bool(branching) and 0 not in branching,
    ),
    Family(
        "repeater:N",
        "repeater:4",
        "N fully connected qubits, with a leaf on each",
        lambda n: 2 * n,
        lambda n: shapes.with_leaves(shapes.complete(n)),
        "an even number of central qubits from 2 up",
        lambda n=0, *more: n >= 2 and n % 2 == 0 and not more,
    ),
    Family("petersen", "petersen", "The Petersen graph on 10 qubits", lambda: 10, shapes.petersen),
    _state("bell", "The Bell pair, the [[2,0,2]] state", known_codes.bell()),
    _state("hexacode", "The [[6,0,4]] state of the hexacode", known_codes.hexacode()),
    _state("dodecacode", "The [[12,0,6]] state of the dodecacode", known_codes.dodecacode()),
    _code("five-qubit", "the [[5,1,3]] code", 5, known_codes.five_qubit),
    _code("steane", "Steane's [[7,1,3]] code", 7, known_codes.steane),
    _code("shor", "Shor's [[9,1,3]] code", 9, known_codes.shor),
    _code("golay", "the [[23,1,7]] Golay code", 23, known_codes.golay),
    Family(
        "surface:D",
        "surface:3",
        "The logical zero of the rotated [[D*D,1,D]] code",
        lambda d: d * d,
        known_codes.surface,
        *_one_from(2),
    ),
    Family(
        "toric:D",
        "toric:3",
        "The logical zero of the [[2*D*D,2,D]] toric code",
        lambda d: 2 * d * d,
        known_codes.toric,
        *_one_from(2),
    ),
    _code("gross", "the [[144,12,12]] bicycle code", 144, known_codes.gross),
    Family(
        "class:K",
        "class:19",
        "Orbit K of the 146 on 2 to 8 qubits, as papers cite",
        lambda number: len(_class(number)),
        _class,
        f"one number from 1 to {len(GRAPH6_OF_CLASS)}",
        lambda number=0, *more: number in GRAPH6_OF_CLASS and not more,
    ),
)

FAMILIES = {family.word: family for family in _FAMILIES}
