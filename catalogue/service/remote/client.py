"""The side that asks a server, within its limits."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from catalogue.core.errors import InputError, NotStoredError, TooLargeError
from catalogue.core.options import Solution, SolveOptions
from catalogue.formats.graph_like import GraphLike, as_named_graph
from catalogue.service import wire
from catalogue.service.backend import LookupOptions, batches
from catalogue.service.certifying import Certificate
from catalogue.service.description import Description
from catalogue.service.names import labels
from catalogue.service.remote import solutions
from catalogue.service.remote.checking import Subject, certificate_from, entry_from, require
from catalogue.service.remote.listing import RemoteSearch
from catalogue.service.remote.property_checks import checked_description
from catalogue.service.remote.server import Server
from catalogue.service.searching import SearchQuery, SearchResult
from catalogue.solvers.answers.answer import Entry
from catalogue.solvers.state import GUARANTEED_QUBITS
from catalogue.synthesis.objective import Objective

# What the server may need beyond its time limit: for compiling, for keys, and to fill a size.
_GRACE_SECONDS = 300.0
_BYTES_AROUND_GRAPHS = 100


class HttpBackend:
    def __init__(self, server: Server, *, read_only: bool) -> None:
        self.server, self._read_only = server, read_only
        self.url: str | None = server.url
        self.public_url = server.public_url

    def close(self) -> None:
        self.server.transport.close()

    def lookup_entries(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Entry]:
        """The graphs of a request share its time, so each that needs time gets its own request."""
        time_limit, solve = options.time_limit, options.solve and not self._read_only
        may_solve = solve and not self.server.read_only
        room = self.server.limits.body_bytes - _BYTES_AROUND_GRAPHS
        for batch in batches(graphs, self._sized, self.server.limits.graphs, room):
            timed = [may_solve and len(batch) > 1 and _needs_time(subject) for subject in batch]
            small = [subject for subject, flag in zip(batch, timed, strict=True) if not flag]
            large = [subject for subject, flag in zip(batch, timed, strict=True) if flag]
            solved = self._look_up(small, time_limit, solve=solve)
            stored = self._look_up(large, time_limit, solve=False)
            for subject, is_timed in zip(batch, timed, strict=True):
                entry = next(stored if is_timed else solved)
                if is_timed and not (entry.certified and entry.orbit and entry.label):
                    [entry] = self._look_up([subject], time_limit, solve=True)
                if solve and not (entry.certified and entry.orbit):
                    self._note_limits(time_limit)
                yield entry

    def describe_graphs(
        self, graphs: Iterable[GraphLike], options: LookupOptions
    ) -> Iterator[Description]:
        return (self._describe_graph(graph, options) for graph in graphs)

    def _describe_graph(self, graph: GraphLike, options: LookupOptions) -> Description:
        time_limit, solve = options.time_limit, options.solve and not self._read_only
        subject = self._subject(graph)
        fields = {"graph6": _text(subject), **self._effort(time_limit, solve=solve)}
        with self.server.answering():
            body = self._ask("/describe", fields, options)
            found = checked_description(entry_from(Description, body, subject, self.server.url))
        if solve and (found.orbit is None or _needs_time(subject)):
            self._note_limits(time_limit)
        return found

    def get_certificate(self, graph: GraphLike, options: LookupOptions) -> Certificate:
        [entry] = self.lookup_entries([graph], options)
        if entry.orbit is None:
            raise NotStoredError(
                f"the server at {self.server.url} does not hold that graph, and so has no "
                "certificate for it. Use a catalogue that may solve it"
            )
        with self.server.answering():
            body = self._ask("/certificate", {"graph6": entry.input}, options)
            return Certificate(entry, certificate_from(body, entry))

    def get_solution[W](
        self, objective: Objective[W], entry: Entry, effort: SolveOptions, limit: float
    ) -> Solution[W]:
        return solutions.get_solution(self.server, objective, entry, effort, limit)

    def search_orbits(self, query: SearchQuery) -> SearchResult:
        return RemoteSearch(self.server, query).result()

    def complete_sizes(self) -> dict[int, int]:
        return {size.qubits: size.orbits for size in self.server.status().sizes if size.complete}

    def _ask(self, route: str, fields: dict[str, Any], options: LookupOptions) -> Any:
        return self.server.transport.ask(route, fields, self._wait(options.time_limit))

    def _look_up(
        self, subjects: list[Subject], time_limit: float, *, solve: bool
    ) -> Iterator[Entry]:
        """One request, which is sent when the first entry is wanted."""
        body = {"graphs": list(map(_text, subjects)), **self._effort(time_limit, solve=solve)}
        with self.server.answering():
            try:
                reply = self.server.transport.post("/lookup", body, self._wait(time_limit))
            except TooLargeError:  # A proxy may take less than the server.
                if not (half := len(subjects) // 2):
                    raise
                for part in subjects[:half], subjects[half:]:
                    yield from self._look_up(part, time_limit, solve=solve)
                return
            results = wire.read(wire.Results[dict[str, Any]], reply).results
            require(
                len(results) == len(subjects),
                f"it has {len(results)} results for the {len(subjects)} asked for",
            )
            for subject, result in zip(subjects, results, strict=True):
                if "error" in result and "mer" not in result:
                    raise self._refusal(subject, result["error"])
                yield entry_from(Entry, result, subject, self.server.url)

    def _refusal(self, subject: Subject, reason: object) -> Exception:
        kind = NotStoredError if isinstance(subject, str) else InputError
        return kind(f"the server at {self.server.url} says: {reason!s:.400}")

    def _effort(self, time_limit: float, *, solve: bool) -> dict[str, Any]:
        return {"solve": solve, "time_limit": float(min(time_limit, self.server.limits.time_limit))}

    def _wait(self, time_limit: float) -> float:
        """A description may take the time limit three times: twice to solve, once to describe."""
        return 3 * float(min(time_limit, self.server.limits.time_limit)) + _GRACE_SECONDS

    def _note_limits(self, time_limit: float) -> None:
        """For an answer that could be better."""
        if self.server.read_only:
            self.server.note("is read-only, and solves nothing that it does not hold")
        elif time_limit > (most := self.server.limits.time_limit):
            self.server.note(f"gives a graph at most {most:g} s, and not {float(time_limit):g} s")

    def _subject(self, graph: GraphLike) -> Subject:
        text = graph.strip() if isinstance(graph, str) else ""
        subject: Subject = text if labels.is_label(text) else as_named_graph(graph)
        if (qubits := _qubits(subject)) > (most := self.server.limits.qubits):
            raise TooLargeError(
                f"the graph has {qubits:,} vertices, and the server at {self.server.url} takes "
                f"{most:,}. Use a catalogue of your own for it"
            )
        return subject

    def _sized(self, graph: GraphLike) -> tuple[Subject, int, int]:
        subject = self._subject(graph)
        return subject, _qubits(subject), len(json.dumps(_text(subject))) + len(", ")


def _text(subject: Subject) -> str:
    return subject if isinstance(subject, str) else subject.graph6


def _qubits(subject: Subject) -> int:
    return int(subject.partition(".")[0][:9]) if isinstance(subject, str) else len(subject.graph)


def _needs_time(subject: Subject) -> bool:
    """Whether its answer can depend on the time limit."""
    if isinstance(subject, str):
        return _qubits(subject) > GUARANTEED_QUBITS
    return any(len(part) > GUARANTEED_QUBITS for part in subject.graph.components())
