"""Whether one graph is a vertex-minor of another, and how to make its state if so."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from catalogue.core.errors import InconsistencyError, InputError, UndecidedError
from catalogue.core.graphs.graph6 import to_graph6
from catalogue.core.progress import Reporter
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.formats.named import NamedGraph
from catalogue.solvers.answers.answer import joined, json_names
from catalogue.solvers.answers.extraction import Correction, Measurement, extraction
from catalogue.solvers.minors.anywhere import anywhere as find_anywhere
from catalogue.solvers.minors.placed import on_vertices
from catalogue.solvers.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Minor:
    """`minor` is None if time ran out.

    If it is true, `lc_sequence` takes G to `witness`, and deleting `deleted` from that leaves H on
    `vertices`. In a laboratory, `measurements` and then `corrections` take the state G to the state
    H, and `circuit` is those in stim's format.

    If it is false, `evidence` says what proves that. The proof is only for H on `vertices`, in that
    order, unless `anywhere` is true. It is then for all, and only a yes has `vertices`.
    """

    minor: bool | None
    vertices: list[Hashable] | None
    deleted: list[Hashable] | None
    lc_sequence: list[Hashable] | None
    witness: str | None
    evidence: str | None
    vertex_names: tuple[Hashable, ...] | None
    anywhere: bool = False
    measurements: list[Measurement] | None = None
    corrections: list[Correction] | None = None
    circuit: str | None = None

    def __bool__(self) -> bool:
        """Return `minor`. Raise `UndecidedError` if it is None."""
        if self.minor is None:
            raise UndecidedError(
                "the vertex-minor test is undecided, so it has no truth value. Give a longer "
                "time_limit, or test `result.minor is None` first"
            )
        return self.minor

    @property
    def verdict(self) -> str:
        return {True: "yes", False: "no", None: "unknown"}[self.minor]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, in which vertices count from 0."""
        names = self.vertex_names or range(len(self.vertices or ()) + len(self.deleted or ()))
        position: dict[Hashable, int] = {name: v for v, name in enumerate(names)}
        fields: dict[str, Any] = {"minor": self.minor, "verdict": self.verdict}
        for field in ("vertices", "deleted", "lc_sequence"):
            given = getattr(self, field)
            fields[field] = None if given is None else [position[name] for name in given]
        fields |= {"witness": self.witness, "evidence": self.evidence, "anywhere": self.anywhere}
        fields |= {"measurements": None, "corrections": None, "circuit": self.circuit}
        if self.measurements is not None and self.corrections is not None:
            fields["measurements"] = [
                {"vertex": position[name], "basis": basis} for name, basis in self.measurements
            ]
            fields["corrections"] = [
                each._asdict()
                | {"vertex": position[each.vertex], "if_odd": [position[u] for u in each.if_odd]}
                for each in self.corrections
            ]
        return fields | ({"vertex_names": json_names(names)} if self.vertex_names else {})


def minor(
    graph: GraphLike,
    wanted: GraphLike,
    *,
    vertices: Sequence[Hashable] | None = None,
    anywhere: bool = False,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    solver: str | None = None,
    report: Reporter | None = None,
) -> Minor:
    """Whether complementations and deletions of vertices take `graph` to exactly `wanted`.

    `vertices` are those of `graph` that play the ones of `wanted`, in order. Without them, vertices
    are matched by name, or if `wanted` is graph6 they are the first ones. With `anywhere`, all
    choices of them are open, and the result's `vertices` say where it was found.

    >>> found = minor("Ch", "A_", vertices=[0, 3])  # an edge between the ends of a path
    >>> found.minor, found.deleted
    (True, [1, 2])
    >>> minor("path:7", "ghz:5").minor, minor("path:7", "ghz:5", anywhere=True).minor
    (False, True)
    """
    settings = Settings(method=method, seed=seed, solver=solver)
    seconds = settings.time_limit(time_limit)
    g, h = as_named_graph(graph), as_named_graph(wanted)
    settings = settings.on_threads(threads, len(g.graph))
    if len(h.graph) > len(g.graph):
        raise InputError(
            f"H has {len(h.graph)} vertices and G only {len(g.graph)}. The larger graph comes first"
        )
    if anywhere and vertices is not None:
        raise InputError("H is sought either on the vertices that are named or anywhere, not both")
    kept: Sequence[int] | None
    if anywhere:
        found, proofs = find_anywhere(g.graph, h.graph, settings, seconds, report)
        kept = found.vertices if found else None
    else:
        kept = _kept(g, h, vertices)
        found, proofs = on_vertices(g.graph, h.graph, kept, settings, seconds, report)
    deleted = sorted(set(range(len(g.graph))) - set(kept or ()))
    answer = Minor(
        minor=False if proofs else None,
        vertices=None if kept is None else [g.name_of(v) for v in kept],
        deleted=None if kept is None else [g.name_of(v) for v in deleted],
        lc_sequence=None,
        witness=None,
        evidence=joined(set(proofs), "connectivity") if proofs else None,
        vertex_names=g.names,
        anywhere=bool(anywhere),
    )
    if found is None or kept is None:
        return answer
    witness = g.graph.after(found.sequence)
    if len(set(kept)) != len(h.graph) or witness.induced(kept) != h.graph:
        raise InconsistencyError("the way to a vertex-minor does not replay")
    measurements, corrections, circuit = extraction(g, h, kept, found.sequence, witness)
    return replace(
        answer,
        minor=True,
        lc_sequence=[g.name_of(v) for v in found.sequence],
        witness=to_graph6(witness),
        measurements=measurements,
        corrections=corrections,
        circuit=circuit,
    )


def _kept(g: NamedGraph, h: NamedGraph, vertices: Sequence[Hashable] | None) -> list[int]:
    size = len(h.graph)
    if vertices is not None:
        if len(vertices) != size:
            raise InputError(f"H has {size} vertices, and {len(vertices)} were named for it")
        return g.positions(vertices, "the list of vertices names")
    if h.is_anonymous:
        return list(range(size))
    return g.positions(h.names or range(size), "H has")
